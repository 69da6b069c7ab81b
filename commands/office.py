"""Commands that run and look after an installation."""

import os
from pathlib import Path
from typing import Annotated

import typer

from commands.terminal import refusing_bad_input, say

app = typer.Typer()
Data = Annotated[Path | None, typer.Option(help="The data folder. Default: LOADLINE_DATA, or the system's usual one.")]


@app.command()
def serve(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Default: 8501.")] = None,
    data: Data = None,
    warm: Annotated[bool, typer.Option(help="Compile the planners in the background at the start.")] = True,
) -> None:
    """Start the app."""
    from desk.desk import current_desk
    from desk.jobs import child
    from server.serve import serve

    if data:
        os.environ["LOADLINE_DATA"] = str(data)
    with refusing_bad_input():
        desk = current_desk()
    port = port or desk.config.server.port
    say(f"Loadline is at http://127.0.0.1:{port}")
    warming = child.start("desk.jobs.warm") if warm else None
    try:
        serve("127.0.0.1", port)
    finally:
        if warming:
            child.end(warming)
        desk.close()
