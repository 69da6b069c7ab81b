"""Compares 64 entries of a column with one value at once. Each step asks dozens of such questions."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from engine.solving.compiling import inner
from engine.solving.records import Array

WORD = 64
lowest_bit: Any = trailing_zeros


def _comparison(operator: str) -> Callable[[Array, int, int], int]:
    """`(column, word, value)` gives a bit for each of that word's entries, which are 32-bit integers."""

    def compare(_typing: Any, column: Any, _word: Any, _value: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            vector, index = ir.VectorType(ir.IntType(32), WORD), ir.IntType(32)(0)
            data = context.make_array(column)(context, builder, arguments[0]).data
            entries = builder.load(builder.gep(builder.bitcast(data, vector.as_pointer()), [arguments[1]]), align=4)
            one = builder.insert_element(vector(None), arguments[2], index)
            all_alike = builder.shuffle_vector(one, one, vector(None))
            return builder.bitcast(builder.icmp_signed(operator, entries, all_alike), ir.IntType(WORD))

        return types.int64(column, types.int64, types.int32), generate

    return cast(Callable[[Array, int, int], int], intrinsic(compare))


less, more, equal = _comparison("<"), _comparison(">"), _comparison("==")


@inner
def without_lowest(bits: int) -> int:
    """Unsigned, since the compiler assumes that no signed number overflows."""
    return int(np.int64(np.uint64(bits) & (np.uint64(bits) - np.uint64(1))))
