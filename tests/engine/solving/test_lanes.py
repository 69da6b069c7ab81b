import numpy as np
from numba import njit

from engine.solving.lanes import bits, highest, least, load, lowest, most, store, total, where


@njit
def worked(numbers):
    a, b = load(numbers, 0), load(numbers, 8)
    store(numbers, 16, where((a < b) | (a == 7), least(a, 2) * b, most(a - b, 4) / 2))
    return bits((a >= 2) & (b != 3)), total(a), lowest(1 + b), highest(b)


def test_each_lane_is_worked_out_like_a_single_number():
    numbers = np.array([range(8), range(7, -1, -1), [0] * 8], np.float32)
    assert worked(numbers) == (0b11101100, 28, 1, 7)
    assert numbers[2].tolist() == [0, 6, 10, 8, 2, 2, 2.5, 0]
