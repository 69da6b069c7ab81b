"""Eight numbers that a kernel works on at once. The compiler does this by itself only in the plainest loops.

Arithmetic and comparisons work as on single numbers, and a single number beside lanes counts for each of them.
Comparisons give truths, which combine with `&` and `|`. The numbers are 32-bit: whole ones are exact up to 2 ** 24.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8
Lanes = Any
lowest_bit: Any = trailing_zeros

_INDEX, _VECTOR = ir.IntType(32), ir.VectorType(ir.FloatType(), LANES)
_FUSED = ("contract",)  # a product and a sum may be one instruction


class _Lanes(types.Type):
    pass


_NUMBERS, _TRUTHS = _Lanes("numbers"), _Lanes("truths")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, _VECTOR if kind == _NUMBERS else ir.VectorType(ir.IntType(1), LANES))


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, LANES)(order))


def _as_lanes(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if isinstance(kind, _Lanes):
        return value
    one = builder.insert_element(_VECTOR(None), context.cast(builder, value, kind, types.float32), _INDEX(0))
    return _shuffled(builder, one, [0] * LANES)


def _on_lanes(emit: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(
            builder, *(_as_lanes(context, builder, *pair) for pair in zip(arguments, signature.args, strict=True))
        )

    return generate


def _define(result: _Lanes, emit: Callable[..., Any], *functions: Any) -> None:
    for function in functions:
        type_callable(function)(lambda _: lambda a, b: result if _Lanes in (type(a), type(b)) else None)
        for kinds in ((_Lanes, _Lanes), (_Lanes, types.Number), (types.Number, _Lanes)):
            lower_builtin(function, *kinds)(_on_lanes(emit))


def _chooser(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, a, b), a, b)


def _comparer(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def least(a: Lanes, b: Lanes) -> Lanes:
    return min(a, b)


def most(a: Lanes, b: Lanes) -> Lanes:
    return max(a, b)


_define(_NUMBERS, lambda builder, a, b: builder.fadd(a, b, flags=_FUSED), operator.add, operator.iadd)
_define(_NUMBERS, lambda builder, a, b: builder.fsub(a, b, flags=_FUSED), operator.sub)
_define(_NUMBERS, lambda builder, a, b: builder.fmul(a, b, flags=_FUSED), operator.mul)
_define(_NUMBERS, ir.IRBuilder.fdiv, operator.truediv)
_define(_NUMBERS, _chooser("<"), least)
_define(_NUMBERS, _chooser(">"), most)
_define(_TRUTHS, ir.IRBuilder.and_, operator.and_)
_define(_TRUTHS, ir.IRBuilder.or_, operator.or_)
for _name, _sign in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="), ("eq", "=="), ("ne", "!=")):
    _define(_TRUTHS, _comparer(_sign), getattr(operator, _name))


def _address(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    return builder.bitcast(
        builder.gep(context.make_array(kind)(context, builder, array).data, [offset]), _VECTOR.as_pointer()
    )


def _load(_typing: Any, array: Any, _offset: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, array, *arguments), align=4)

    return (_NUMBERS(array, types.int64), generate) if array.dtype == types.float32 else None


def _store(_typing: Any, array: Any, _offset: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        builder.store(
            _as_lanes(context, builder, arguments[2], value), _address(context, builder, array, *arguments[:2]), align=4
        )

    return (types.none(array, types.int64, value), generate) if array.dtype == types.float32 else None


def _spread(_typing: Any, number: Any) -> Any:
    return _NUMBERS(number), _on_lanes(lambda _builder, lanes: lanes)


def _where(_typing: Any, truths: Any, yes: Any, no: Any) -> Any:
    return _NUMBERS(truths, yes, no), _on_lanes(ir.IRBuilder.select)


def _bits(_typing: Any, truths: Any) -> Any:
    return types.int64(truths), _on_lanes(
        lambda builder, lanes: builder.zext(builder.bitcast(lanes, ir.IntType(LANES)), ir.IntType(64))
    )


def _folded(combine: Callable[..., Any]) -> Any:
    def emit(builder: Any, lanes: Any) -> Any:
        for step in (4, 2, 1):
            lanes = combine(builder, lanes, _shuffled(builder, lanes, [lane ^ step for lane in range(LANES)]))
        return builder.extract_element(lanes, _INDEX(0))

    def fold(_typing: Any, lanes: Any) -> Any:
        return types.float32(lanes), _on_lanes(emit)

    return intrinsic(fold)


load: Any = intrinsic(_load)  # (array, offset): the offset counts through the array as if it were flat
store: Any = intrinsic(_store)  # (array, offset, lanes)
spread: Any = intrinsic(_spread)  # (number)
where: Any = intrinsic(_where)  # (truths, yes, no)
bits: Any = intrinsic(_bits)  # (truths): a whole number with a bit for each lane
total, lowest, highest = map(_folded, (ir.IRBuilder.fadd, _chooser("<"), _chooser(">")))  # (lanes)
