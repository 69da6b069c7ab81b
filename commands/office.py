"""Commands that run and look after an installation."""

import typer

app = typer.Typer()
