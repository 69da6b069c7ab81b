"""How high and how heavy the goods on a pallet may be, by its base, by good practice and by the vehicles."""

from collections.abc import Iterable
from typing import NamedTuple

from engine.model.orders import Day, Line, PalletBase, Product
from engine.model.statics import heaviest_cargo
from engine.model.vehicle import Vehicle

NO_LIMIT = 2**50


class Limits(NamedTuple):
    """For the goods alone, without their base."""

    base: PalletBase
    height: int
    one_layer: int  # the height of goods that stand only one high
    weight: int
    heavy_ratio: float | None

    def ways(self, product: Product) -> list[tuple[int, int, int]]:
        """Each (length, width, height) in which a piece fits on the base as a case."""
        return [way for way in ways_on(self.base, product) if way[2] <= self.one_layer]

    def take(self, product: Product) -> bool:
        """Whether a pallet can be built of one piece."""
        if product.in_cases:
            return bool(self.ways(product)) and product.weight_as_cases(1) <= self.weight
        return product.layer_height <= self.one_layer and product.weight_in_layers(1) <= self.weight


def ways_on(base: PalletBase, product: Product) -> list[tuple[int, int, int]]:
    if not product.volume or product.ready_made:
        return []
    return [way for way in product.turns() if way[0] <= base.length and way[1] <= base.width]


def limits_in(day: Day, base: PalletBase, vehicle: Vehicle, clearance: int, *, lifted: bool = True) -> Limits:
    lift = day.stacking.room_to_lift * lifted
    roof = min(vehicle.height - max(lift, clearance), (vehicle.door_height or NO_LIMIT) - lift)
    hard = roof if base.max_height is None else min(roof, base.max_height)
    usual = min(hard, day.stacking.pallet_height or hard) if base.max_height is None else hard
    weight = min(limit for limit in (heaviest_cargo(vehicle), base.max_weight, NO_LIMIT) if limit is not None)
    return Limits(base, usual - base.height, hard - base.height, weight - base.weight, day.stacking.heavy_ratio)


def carriers(day: Day, line: Line, clearance: int) -> dict[str, Limits]:
    """The vehicles that may take a pallet of this line, each with its limits."""
    product, riding = line.product, day.riding_of(line)
    base = day.pallets[product.pallet or ""]
    ways = [(base.length, base.width), (base.width, base.length)][: 1 + product.turn]
    found = {
        name: limits_in(day, base, vehicle, clearance)
        for name, vehicle in day.fleet.items()
        if vehicle.count != 0 and riding.admitted_by(vehicle) and any(vehicle.admits(*way, 0) for way in ways)
    }
    return {name: limits for name, limits in found.items() if limits.take(product)}


def tightest(options: Iterable[Limits]) -> Limits:
    """What keeps to all of these."""
    bases, heights, one_layer, weights, ratios = zip(*options, strict=True)
    return Limits(bases[0], min(heights), min(one_layer), min(weights), ratios[0])
