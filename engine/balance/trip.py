"""What the other planners and the desk ask of balancing: the same goods, legal on every leg."""

from dataclasses import replace
from math import inf

from engine.balance.chain import Chain, weighs_legal
from engine.orders import Day, Line, Product
from engine.plan import Load, Part, Place, Unit
from engine.policy.handling import Handling
from engine.statics import heaviest_cargo
from engine.vehicle import Vehicle

WORK_A_UNIT, MOST_UNITS = 100_000, 200  # at effort 1: about 10 ms for 30 pallets, and 50 ms for 150 boxes
FREE = 0.01  # the price of a move before the truck is loaded; above 0, so that the layout changes only where it pays


def make_legal(
    day: Day, load: Load, handling: Handling, *, effort: int = 1, seed: int = 0, rearrange: bool = False
) -> Load | None:
    """The load with the fewest moves that this effort finds, or None. Moves that it came with are planned anew.

    The layout at the depot stays as it is, unless the units are boxes and `rearrange` lets them change place for free.
    """
    if not load.units:
        return replace(load, moves=())
    capacity = heaviest_cargo(day.fleet[load.vehicle])
    if capacity is not None and sum(map(day.weight_of, load.units)) > capacity:
        return None
    rearrange = rearrange and not any(unit.on_pallet for unit in load.units)
    chain = Chain(day, load, handling, FREE if rearrange else inf)
    chain.begin(seed)
    if not rearrange and (chain.trip.legs["kept_excess"][0] > 0 or chain.trip.goods["latest"].min() < 0):
        return _if_legal(chain)
    enough = max(int(chain.forced.sum()), 1) if not rearrange else 0.99
    chain.run(effort * WORK_A_UNIT * min(len(load.units), MOST_UNITS), enough)
    return chain.best_load() or _if_legal(chain)


def _if_legal(chain: Chain) -> Load | None:
    """The search counts in floats, and may just refuse a load that is exactly on a limit."""
    load = replace(chain.load, moves=())
    return load if not chain.forced.any() and weighs_legal(chain.day, load, chain.handling) else None


def warm() -> None:
    """Loads or compiles the kernels."""
    day = Day({"1": Line("1", 1, Product(length=1, width=1, height=1))}, {"van": Vehicle("van", 1, 1, 2, 2, 2)})
    chain = Chain(day, Load("van-1", "van", (Unit("1", (Part("1", 1),), Place(0, 0, 0, 1, 1, 1)),)), Handling(), 1)
    chain.begin(0)
    chain.resume(0, 0, chain.best_stays())
    chain.run(1)
