"""How many pallets stand on a floor: at most, as a proof, and on the paper's grid."""

from functools import lru_cache

from engine.assign.pallets.goods import Base
from engine.assign.pallets.records import CROSSWISE, EITHER_WAY, LENGTHWISE
from engine.assign.subset_sum import largest_sum
from engine.model.policy.pallets import PalletRules
from engine.model.vehicle import Vehicle

Size = tuple[int, int]


def footprint(base: Base, rules: PalletRules) -> Size:
    """The long and the short side, each with the clearance."""
    return max(base.length, base.width) + rules.clearance, min(base.length, base.width) + rules.clearance


def floor_size(vehicle: Vehicle, rules: PalletRules) -> Size:
    """With the clearance added, since the last pallet needs none to the wall."""
    return vehicle.length + rules.clearance, vehicle.width + rules.clearance


def grids(floor: Size, pallet: Size) -> list[Size]:
    """The (depth, width) of a place on the grids that hold the most pallets. The paper's choice comes first."""
    places = {(depth, width): (floor[0] // depth) * (floor[1] // width) for depth, width in (pallet[::-1], pallet)}
    return [way for way, number in places.items() if number == max(places.values())]


def stance(base: Base) -> int:
    if base.turn or base.length == base.width:
        return EITHER_WAY
    return LENGTHWISE if base.length > base.width else CROSSWISE


def grid_place(vehicle: Vehicle, base: Base, rules: PalletRules) -> Size:
    """The (depth, width) of a place on the grid."""
    if stance(base):
        return base.length + rules.clearance, base.width + rules.clearance
    return grids(floor_size(vehicle, rules), footprint(base, rules))[0]


def most_places(vehicle: Vehicle, base: Base, rules: PalletRules) -> int:
    """No layout holds more pallets of this size."""
    floor, pallet = floor_size(vehicle, rules), footprint(base, rules)
    if rules.floor == "grid" or stance(base):
        depth, width = grid_place(vehicle, base, rules)
        return (floor[0] // depth) * (floor[1] // width)
    # No cut across the body meets more pallets than fit abreast, so they fall into that many files.
    by_files = (floor[1] // pallet[1]) * (floor[0] // pallet[1])
    return min(by_files, usable_area(floor, pallet) // (pallet[0] * pallet[1]))


@lru_cache(maxsize=1024)
def usable_area(floor: Size, sides: tuple[int, ...]) -> int:
    """Pushed into a corner, pallets reach no further either way than some sum of their sides."""
    length, width = (largest_sum(limit, tuple((side, limit // side) for side in sides)) for limit in floor)
    return length * width
