"""How the inner loop is compiled.

Numba counts references to each array in a tuple at every call, with atomic operations that threads fight over.
Kernels that allocate nothing can do without, and run several times faster.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic

from engine.solving.kernels import Function
from engine.solving.linking import link_into_kernels

# Widens a 32-bit field, so that a function which takes it is compiled for one type only.
wide = cast(Callable[[Any], int], np.int64)
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INNER: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": False}  # or callers pass it on


def bare(function: Function) -> Function:
    """A kernel that Python calls, and that allocates nothing."""
    return cast(Function, njit(cache=True, **_OPTIONS)(function))


def inner(function: Function) -> Function:
    """A function that kernels call, and that LLVM may inline or not. Python calls it uncompiled."""
    link_into_kernels(function, _INNER)
    return function


def inline(function: Function) -> Function:
    """One that is compiled into each of its callers."""
    link_into_kernels(function, _INNER | {"forceinline": True})
    return function


@intrinsic
def _assign(_typing: Any, target: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        cgutils.raw_memmove(builder, arguments[0], arguments[1], context.get_constant(types.intp, 1), target.size)

    return (types.none(target, source), generate) if target == source else None


# `assign(a, b)` copies the record b over a in one move. `array[i] = b` would copy it byte by byte.
assign = cast(Callable[[Any, Any], None], _assign)


@intrinsic
def _holds(_typing: Any, outer: Any, inner: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        lanes = ir.VectorType(ir.IntType(32), 8)
        flip = ir.Constant(lanes, [0, 0, 0, -1, -1, -1, 0, 0])  # turns the order of the high corner round
        a, b = (
            builder.xor(builder.load(builder.bitcast(record, lanes.as_pointer()), align=4), flip)
            for record in arguments
        )
        sticks_out = builder.bitcast(builder.icmp_signed(">", a, b), ir.IntType(8))
        return builder.icmp_unsigned("==", builder.and_(sticks_out, ir.IntType(8)(0b111111)), ir.IntType(8)(0))

    return (types.boolean(outer, inner), generate) if outer == inner and outer.size == 32 else None


# `holds(a, b)`: whether the space a contains the space b, in one vector comparison. It is the commonest question.
holds = cast(Callable[[Any, Any], bool], _holds)
