"""What the compiled searches share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import config, event

from engine.solving.kernel_cache import cache_by_content

Function = TypeVar("Function", bound=Callable[..., Any])
PER_WEIGHT, PER_X, PER_Y, MOST = range(4)

cache_by_content()
# The searches' loops are short. Vectorised, none ran faster, and the placing of few large pieces took twice as long.
config.LOOP_VECTORIZE = 0  # type: ignore[attr-defined]


def kernel(function: Function) -> Function:
    """Compiled once into the user's cache, and free of the interpreter's lock so that threads can run it."""
    return cast(Function, njit(cache=True, nogil=True, error_model="numpy")(function))


@contextmanager
def noticing_compilation(tell: Callable[[], None]) -> Iterator[None]:
    """Calls `tell` whenever Numba finds a kernel missing from its cache."""

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            tell()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
