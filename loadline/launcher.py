"""Put the app's folders on the path. They are never installed under their own, very common, names."""

import atexit
import gc
import os
import pkgutil
import sys
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path


def prepare() -> Path:
    """Returns the folder that holds `app.py`: inside this package when installed, its parent in a checkout."""
    package = Path(__file__).resolve().parent
    root = package.parent if (package.parent / "engine" / "model").is_dir() else package / "_app"
    if str(root) not in sys.path:
        sys.path.insert(0, str(root))
    # The install may be read-only, so compiled kernels go to the user's cache.
    os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("loadline", appauthor=False) / "kernels"))
    # No search uses BLAS, and its idle threads slow start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return root


def collect_garbage_seldom() -> None:
    """The compiler's many objects live until the end. Looking them over again, early on and at exit, takes long."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def call(target: str, *arguments: object) -> Any:
    """Calls `module:function` of the app in a process that has only this package on its path, such as a Dask worker."""
    prepare()
    return pkgutil.resolve_name(target)(*arguments)
