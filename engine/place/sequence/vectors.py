"""Sixteen 32-bit floats that a kernel works on at once. Numba does not vectorise loops that are this short.

`+`, `-`, `*`, `lesser` and `greater` take a vector and a vector or a number. LLVM splits a vector to suit the
processor, and every processor gives the same result.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16
_FLOATS, _INDEX = ir.VectorType(ir.FloatType(), WIDTH), ir.IntType(32)


class _Vector(types.Type):
    pass


_VECTOR = _Vector("vector")
register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if kind == _VECTOR:
        return value
    first = builder.insert_element(_FLOATS(None), context.cast(builder, value, kind, types.float32), _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, WIDTH)(None))


def _elementwise(name: Any, build: Callable[[Any, Any, Any], Any]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return build(
            builder, *(_spread(context, builder, *each) for each in zip(arguments, signature.args, strict=True))
        )

    type_callable(name)(lambda _: lambda a, b: _VECTOR if _VECTOR in (a, b) else None)
    for kinds in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(name, *kinds)(generate)
    return name


_elementwise(operator.add, ir.IRBuilder.fadd)
_elementwise(operator.sub, ir.IRBuilder.fsub)
_elementwise(operator.mul, ir.IRBuilder.fmul)
lesser = _elementwise(lambda a, b: min(a, b), lambda build, a, b: build.select(build.fcmp_ordered("<", a, b), a, b))
greater = _elementwise(lambda a, b: max(a, b), lambda build, a, b: build.select(build.fcmp_ordered(">", a, b), a, b))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    cells = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(cells, _FLOATS.as_pointer()), [arguments[1]])


@intrinsic
def _read(_typing: Any, table: Any, row: Any) -> Any:
    return _VECTOR(table, types.int64), lambda *call: call[1].load(_address(*call), align=4)


@intrinsic
def _write(_typing: Any, table: Any, row: Any, vector: Any) -> Any:
    def generate(*call: Any) -> None:
        call[1].store(call[3][2], _address(*call), align=4)

    return types.none(table, types.int64, vector), generate


@intrinsic
def _any_below(_typing: Any, vector: Any, limit: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        below = builder.fcmp_ordered("<", arguments[0], _spread(context, builder, arguments[1], limit))
        return builder.icmp_unsigned("!=", builder.bitcast(below, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0))

    return types.boolean(vector, limit), generate


# A table is a contiguous array of float32 with WIDTH columns.
read: Any = _read
write: Any = _write
any_below: Any = _any_below
