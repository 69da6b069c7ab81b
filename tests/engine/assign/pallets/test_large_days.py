"""The short cuts that a very large day takes, shown on small ones."""

import pytest

from engine.assign.pallets import kernels
from engine.assign.pallets.parameters import KernelParameters, Parameters
from engine.assign.pallets.preparing import goods_of
from engine.assign.pallets.problem import Problem
from engine.assign.pallets.stacking import Limits, stack_up
from engine.assign.pallets.state import NewTruck, empty_state, with_trucks
from engine.model.measures import KG, MM
from tests.pallet_days import layers, pallet_day


@pytest.mark.parametrize("taker", range(5))
def test_a_sample_of_the_trucks_does_not_miss_the_only_one_that_takes_a_layer(taker):
    sampling = Parameters(kernel=KernelParameters(trucks_a_layer=1))
    goods = goods_of(Problem(pallet_day([layers("1", 6, 200, 50)]), parameters=sampling))
    state = with_trucks(empty_state(goods, 0), [NewTruck(0, [])] * 5)
    state.layers["due"] = 1
    state.trucks["last_day"][:5] = [int(truck == taker) for truck in range(5)]

    assert kernels.stow(state, 0, 6)
    assert state.fleet["pallets"].nonzero()[0].tolist() == [taker]
    assert not state.waiting.any()


def test_lines_of_equal_layers_fill_each_pallet_before_the_next():
    goods = goods_of(Problem(pallet_day([layers(str(line), 3, 100, 100) for line in range(10)])))
    stacks = stack_up(goods, dict.fromkeys(range(10), 3), Limits(2000 * MM, 450 * KG))
    assert sorted(sum(number for _, number in stack) for stack in stacks) == [2, 4, 4, 4, 4, 4, 4, 4]
