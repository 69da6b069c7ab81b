"""Subset sums: which pieces of a few sizes fill a room best. The sums that can be made are the bits of one integer."""

from collections.abc import Sequence
from math import gcd

FINEST_GRID = 1 << 16  # steps of a subset sum; sizes that need more are rounded up


def largest_sum(room: int, pieces: Sequence[tuple[int, int]]) -> int:
    """Of some of these (size, number) pieces. It is exact, so bounds may rest on it."""
    grid, sums = gcd(*(size for size, _ in pieces)) or 1, 1
    for size, number in pieces:
        sums = _with_more(sums, size // grid, number, max(room, 0) // grid)
    return (sums.bit_length() - 1) * grid


def fullest(sizes: Sequence[int], counts: Sequence[int], room: int) -> list[int]:
    """How many of each size fill the room best. Among equals, earlier sizes are used first."""
    if sum(size * count for size, count in zip(sizes, counts, strict=True)) <= room:
        return list(counts)
    if room <= 0:
        return [0] * len(counts)
    grid = max(gcd(*sizes), -(-room // FINEST_GRID))
    steps = [-(-size // grid) for size in sizes]
    reach = [1]  # bit n of reach[k] is set if the last k sizes can add up to n steps
    for step, count in zip(reversed(steps), reversed(counts), strict=True):
        reach.append(_with_more(reach[-1], step, count, room // grid))
    target, taken = reach.pop().bit_length() - 1, []
    for step, count in zip(steps, counts, strict=True):
        rest = reach.pop()
        taken.append(next(n for n in range(min(count, target // step), -1, -1) if rest >> (target - n * step) & 1))
        target -= taken[-1] * step
    free = room - sum(size * count for size, count in zip(sizes, taken, strict=True))
    for at, size in enumerate(sizes):  # a coarse grid leaves space unused
        more = min(counts[at] - taken[at], free // size)
        taken[at], free = taken[at] + more, free - more * size
    return taken


def _with_more(sums: int, size: int, number: int, limit: int) -> int:
    """The sums up to `limit`, with up to `number` pieces more. Batches that double can make any such number."""
    left, batch = min(number, limit // size) if size else 0, 1
    while left > 0:
        sums |= (sums << min(batch, left) * size) & ((2 << limit) - 1)
        left, batch = left - batch, 2 * batch
    return sums
