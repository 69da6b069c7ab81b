from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from engine.assign.subset_sum import fullest, largest_sum


def test_among_equal_fills_the_earlier_sizes_go_first():
    assert fullest([4, 3, 2], [9, 9, 9], 9) == [1, 1, 1]


@given(st.lists(st.tuples(st.integers(1, 12), st.integers(0, 4)), min_size=1, max_size=4), st.integers(0, 40))
def test_no_choice_of_pieces_fills_the_room_better(goods, room):
    sizes, counts = zip(*goods, strict=True)
    fills = {
        taken: sum(size * n for size, n in zip(sizes, taken, strict=True))
        for taken in product(*(range(count + 1) for count in counts))
    }
    assert fills[tuple(fullest(sizes, counts, room))] == max(fill for fill in fills.values() if fill <= room)
    assert largest_sum(room, goods) == max(fill for fill in fills.values() if fill <= room)


def test_sizes_finer_than_the_grid_never_overfill_and_leave_no_gap():
    large, small = fullest([1_000_003, 7], [10**6, 10**9], 10**9)
    assert 0 <= 10**9 - 1_000_003 * large - 7 * small < 7
