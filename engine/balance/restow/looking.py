"""Which units are in some part of the body. Each step asks this dozens of times, so 64 units are compared at once."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from engine.balance.floors import Cuboid
from engine.balance.restow.stowage import FAR, Stowage
from engine.solving.compiling import helper, wide
from engine.solving.lanes import lowest_bit
from engine.solving.records import Array, Record


def _comparison(operator: str) -> Callable[[Array, int, int], int]:
    """`(column, word, value)` gives a bit for each of that word's 64 entries."""

    def compare(_typing: Any, column: Any, _word: Any, _value: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            lanes, index = ir.VectorType(ir.IntType(32), 64), ir.IntType(32)(0)
            start = builder.bitcast(context.make_array(column)(context, builder, arguments[0]).data, lanes.as_pointer())
            entries = builder.load(builder.gep(start, [arguments[1]]), align=4)
            one = builder.insert_element(lanes(None), arguments[2], index)
            all_alike = builder.shuffle_vector(one, one, lanes(None))
            return builder.bitcast(builder.icmp_signed(operator, entries, all_alike), ir.IntType(64))

        return types.uint64(column, types.int64, types.int32), generate

    return cast(Callable[[Array, int, int], int], intrinsic(compare))


_less, _more, _equal = _comparison("<"), _comparison(">"), _comparison("==")


@helper
def _list_bits(t: Stowage, count: int, word: int, bits: Any) -> int:
    while bits:
        t.hits[count] = 64 * word + wide(lowest_bit(bits))
        count, bits = count + 1, bits & (bits - np.uint64(1))
    return count


@helper
def within(t: Stowage, at: Record, space: Cuboid) -> int:
    """Lists in `hits` the units that reach into a space, and counts them."""
    x, y, z, x2, y2, z2 = space
    count = wide(0)
    for word in range(t.words):
        bits = _less(at.x, word, x2) & _less(at.y, word, y2) & _less(at.z, word, z2)
        count = _list_bits(t, count, word, bits & _more(at.x2, word, x) & _more(at.y2, word, y) & _more(at.z2, word, z))
    return count


@helper
def having(t: Stowage, column: Array, value: int) -> int:
    """Likewise, the units with this value in a column."""
    count = wide(0)
    for word in range(t.words):
        count = _list_bits(t, count, word, _equal(column, word, value))
    return count


@helper
def place_of(at: Record, unit: int) -> Cuboid:
    return wide(at.x[unit]), wide(at.y[unit]), wide(at.z[unit]), wide(at.x2[unit]), wide(at.y2[unit]), wide(at.z2[unit])


@helper
def corners(spot: Record) -> Cuboid:
    return wide(spot.x), wide(spot.y), wide(spot.z), wide(spot.x2), wide(spot.y2), wide(spot.z2)


@helper
def set_corners(spot: Record, place: Cuboid) -> None:
    spot.x, spot.y, spot.z, spot.x2, spot.y2, spot.z2 = place


@helper
def in_line(t: Stowage, at: Record, unit: int, blocking: bool) -> int:
    """Lists in `hits` the units that are `blocking` this one, or else those that it blocks."""
    x, y, z, x2, y2, z2 = place_of(at, unit)
    count = 0
    for hit in range(within(t, at, (x, y, z, FAR, y2, FAR) if blocking else (0, y, 0, x2, y2, z2))):
        other = t.hits[hit]
        t.hits[count] = other
        stacked = (at.x[other] < x2) & (x < at.x2[other])
        count += (other != unit) & (stacked | ((t.rear_doors == 1) & (at.z[other] < z2) & (z < at.z2[other])))
    return count
