"""Put the app's folders on the path. They are never installed under their own, very common, names."""

import atexit
import gc
import io
import os
import pkgutil
import sys
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path


def prepare() -> Path:
    """Returns the folder that holds `app.py`: inside this package when installed, its parent in a checkout."""
    package = Path(__file__).resolve().parent
    root = package.parent if (package.parent / "engine" / "statics.py").exists() else package / "_app"
    if str(root) not in sys.path:
        sys.path.insert(0, str(root))
    # The install may be read-only, so compiled kernels go to the user's cache.
    os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("loadline", appauthor=False) / "kernels"))
    # No search uses BLAS, and its idle threads slow start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return root


def call(target: str, *arguments: object) -> Any:
    """Calls `module:function` of the app in a process that has only this package on its path, such as a Dask worker."""
    prepare()
    return pkgutil.resolve_name(target)(*arguments)


def main() -> None:
    prepare()
    # The compiler's many objects live until the end. Looking them over again, early on and at exit, slows each command.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows, output to a file has a code page that lacks many names
        sys.stdout.reconfigure(errors="backslashreplace")
    from cli import app

    app(prog_name="loadline")
