"""The `loadline` command."""

import io
import sys

from loadline.launcher import collect_garbage_seldom, prepare


def main() -> None:
    prepare()
    collect_garbage_seldom()
    if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows, output to a file has a code page that lacks many names
        sys.stdout.reconfigure(errors="backslashreplace")
    from cli import app

    app(prog_name="loadline")


if __name__ == "__main__":
    main()
