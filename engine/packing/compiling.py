"""How the inner loop is compiled.

Numba counts references to each array in a tuple at every call, with atomic operations that threads fight over.
Kernels that allocate nothing can do without, and run several times faster.
"""

from collections.abc import Callable
from typing import Any, cast

from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic

from engine.solving.kernels import Function

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def bare(function: Function) -> Function:
    """A kernel that Python calls, and that allocates nothing."""
    return cast(Function, njit(cache=True, **_OPTIONS)(function))


def inner(function: Function) -> Function:
    """A function that only kernels call."""
    return cast(Function, njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """One that is compiled into each of its callers."""
    return cast(Function, njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


@intrinsic
def _assign(_typing: Any, target: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        cgutils.raw_memmove(builder, *arguments, context.get_constant(types.intp, 1), target.size)

    return (types.none(target, source), generate) if target == source else None


# `assign(a, b)` copies the record b over a in one move. `array[i] = b` would copy it byte by byte.
assign = cast(Callable[[Any, Any], None], _assign)
