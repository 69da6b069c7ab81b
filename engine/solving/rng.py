"""Random numbers for kernels. Their state is the `random` field of the search's own record, so threads share none."""

from typing import Any

import numpy as np

from engine.solving.compiling import inner

BITS = 31


@inner
def _draw(search: Any) -> int:
    """Knuth's congruential generator. Unsigned, since the compiler assumes that no signed number overflows."""
    state = np.uint64(search.random) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    search.random = np.int64(state)
    return int(np.int64(state >> np.uint64(64 - BITS)))


@inner
def chance(search: Any) -> float:
    return _draw(search) / (1 << BITS)


@inner
def pick(search: Any, count: int) -> int:
    """From 0 up to, but not including, `count`."""
    return (_draw(search) * count) >> BITS
