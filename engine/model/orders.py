"""What is asked: the order lines of a day, their products and sites, and the fleet to carry them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from math import inf
from operator import or_

from engine.model.built_pallet import bears, in_layers, most_in_stack
from engine.model.handling_unit import Goods, HandlingUnit, turned
from engine.model.plan import Case, Load, Part, Unit
from engine.model.product import FOOD, TOXIC, Product
from engine.model.riding import Riding
from engine.model.vehicle import Vehicle

__all__ = ["FOOD", "TOXIC", "Day", "Line", "PalletBase", "Product", "Road", "Site", "Stacking"]


@dataclass(frozen=True, slots=True)
class PalletBase:
    """An empty pallet. Its two limits are for the loaded pallet, the base included."""

    name: str
    length: int
    width: int
    height: int = 0
    weight: int = 0
    max_height: int | None = None
    max_weight: int | None = None


@dataclass(frozen=True, slots=True)
class Site:
    """A place that goods go to, or the depot. Times are minutes from the day's start."""

    name: str
    address: str = ""
    stop: float = 0  # sites with the same number may be visited in any order
    customer: str | None = None
    route: str | None = None
    travel_days: int = 0
    depot: bool = False
    lat: float | None = None
    lon: float | None = None
    x_km: float | None = None
    y_km: float | None = None
    opens: float = 0
    closes: float | None = None
    service_min: float = 0
    equipment: bool = True  # a forklift or the like, for units too heavy to lift
    needs: frozenset[str] = frozenset()  # features that a truck must have to call
    vehicles: frozenset[str] | None = None  # the only types that may call
    opens_2: float | None = None
    closes_2: float | None = None
    service_min_per_unit: float = 0
    phone: str = ""
    notes: str = ""


NO_SITE = Site("")


@dataclass(frozen=True, slots=True)
class Road:
    km: float | None = None
    minutes: float | None = None


@dataclass(frozen=True, slots=True)
class Line:
    id: str
    quantity: int
    product: Product
    site: str | None = None
    order: str | None = None
    due: int | None = None  # days from the plan's day; negative is overdue
    must_ship: bool = False  # goes before every other objective
    ship_whole: bool = False  # its order ships complete or not at all
    collect: bool = False  # picked up at the site, and brought to the depot
    ready: float = 0  # when the goods can leave the depot

    @property
    def urgency(self) -> tuple[bool, float]:
        """Sorts the most urgent first."""
        return not self.must_ship, inf if self.due is None else self.due

    @property
    def stock_name(self) -> str:
        """A line without a product has its stock to itself."""
        return self.product.name or f"line {self.id}"


@dataclass(frozen=True, slots=True)
class Stacking:
    """What the settings add to the products' own limits. The defaults add nothing."""

    double_stack: bool = False  # built pallets may stand on other units, and bear them
    heavy_ratio: float | None = None  # for a piece with no `max_top`: see `HandlingUnit`
    room_to_lift: int = 0  # that a pallet keeps under the roof and the door
    pallet_height: int | None = None  # of a built pallet of several layers whose base has no limit
    part_layers_bear: bool = True  # goods may stand on a part layer of pieces whose sizes are known


@dataclass(frozen=True, slots=True)
class Day:
    """Everything that a plan is made from. Keys are sorted, so that row order never changes a plan."""

    lines: dict[str, Line]
    fleet: dict[str, Vehicle]
    sites: dict[str, Site] = field(default_factory=dict)  # holds every site that a line names
    pallets: dict[str, PalletBase] = field(default_factory=dict)
    credit: dict[str, int] = field(default_factory=dict)  # by customer; absent means no limit
    roads: dict[tuple[str, str], Road] = field(default_factory=dict)
    placements: tuple[Unit, ...] = ()
    apart: frozenset[frozenset[str]] = frozenset()  # pairs of groups that never share a trip
    stacking: Stacking = field(default_factory=Stacking)
    _handling_units: dict[object, HandlingUnit] = field(default_factory=dict, init=False, repr=False, compare=False)
    _ridings: dict[object, Riding] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def depot(self) -> Site | None:
        return next((site for site in self.sites.values() if site.depot), None)

    def customer_of(self, line: Line) -> str | None:
        return self.sites[line.site].customer if line.site else None

    def piece(self, line: str) -> HandlingUnit:
        """One loose piece of a line."""
        if line not in self._handling_units:
            self._handling_units[line] = self._loose(self.lines[line])
        return self._handling_units[line]

    def pieces(self) -> Goods:
        """All the order lines as loose pieces."""
        return Counter({self.piece(name): line.quantity for name, line in self.lines.items() if line.quantity})

    def handling_unit(self, unit: Unit) -> HandlingUnit:
        """What a placed unit is, apart from its name and its place."""
        if not unit.on_pallet:
            return self.piece(unit.contents[0].line)
        if (key := (unit.contents, unit.place[3:], unit.cases)) not in self._handling_units:
            cases = unit.cases if unit.place.length == self.base_of(unit).length else turned(unit.cases)
            self._handling_units[key] = self.built_pallet(unit.contents, cases, unit.place.height)
        return self._handling_units[key]

    def _loose(self, line: Line) -> HandlingUnit:
        product = line.product
        return HandlingUnit(
            (Part(line.id, 1),),
            product.length,
            product.width,
            product.height,
            product.weight,
            product.upright,
            product.max_top,
            product.floor_only,
            site=line.site,
            collected=line.collect,
            worth=product.worth,
            must_ship=line.must_ship,
            due=line.due,
            turn=product.turn,
            fragile=product.fragile,
            max_stack=product.max_stack,
            heavy_ratio=self.stacking.heavy_ratio if product.max_top is None else None,
            headroom=self.stacking.room_to_lift if product.finished_pallet else 0,
            ready=line.ready,
            riding=self.riding_of(line),
        )

    def riding_of(self, line: Line) -> Riding:
        """What a line, and its site, ask of the truck that takes it."""
        product, site = line.product, self.sites[line.site] if line.site else NO_SITE
        if (key := (product.needs, product.group, product.adr_class, site.needs, site.vehicles)) not in self._ridings:
            groups, pairs = product.groups, (*self.apart, frozenset((TOXIC, FOOD)))
            shuns = frozenset(other for pair in pairs if pair & groups for other in pair - groups)
            self._ridings[key] = Riding(product.needs | site.needs, site.vehicles, groups, shuns)
        return self._ridings[key]

    def riding(self, lines: Iterable[Line]) -> Riding:
        """What these lines ask of the truck that takes them all."""
        return reduce(or_, set(map(self.riding_of, lines)) or [Riding()])

    def built_pallet(self, contents: tuple[Part, ...], cases: tuple[Case, ...], height: int) -> HandlingUnit:
        """`cases` are placed as on a pallet whose length is along the truck. `height` includes the base."""
        lines = [self.lines[part.line] for part in contents]
        base, stacks = self.pallets[lines[0].product.pallet or ""], self.stacking.double_stack
        runs = [(line.product, part.quantity) for line, part in zip(lines, contents, strict=True)]
        return HandlingUnit(
            contents,
            base.length,
            base.width,
            height,
            base.weight + self._weight_on_base(contents, cases),
            max_top=bears(runs) if stacks and not cases else 0,
            floor_only=not stacks or any(line.product.floor_only for line in lines),
            pallet=base.name,
            site=lines[0].site,
            worth=sum(product.worth * pieces for product, pieces in runs),
            must_ship=any(line.must_ship for line in lines),
            due=min((line.due for line in lines if line.due is not None), default=None),
            turn=all(line.product.turn for line in lines),
            max_stack=most_in_stack(runs) if stacks and not cases else None,
            headroom=self.stacking.room_to_lift,
            ready=max(line.ready for line in lines),
            riding=self.riding(lines),
            cases=cases,
        )

    def _weight_on_base(self, contents: tuple[Part, ...], cases: tuple[Case, ...]) -> int:
        singles = Counter(case.line for case in cases)
        layers = sum(self.lines[line].product.weight_in_layers(pieces) for line, pieces in in_layers(contents, cases))
        return layers + sum(self.lines[line].product.weight_as_cases(pieces) for line, pieces in singles.items())

    def goods_of(self, load: Load) -> Goods:
        return Counter(map(self.handling_unit, load.all_units))

    def site_of(self, unit: Unit) -> str | None:
        return self.lines[unit.contents[0].line].site

    def base_of(self, unit: Unit) -> PalletBase:
        return self.pallets[self.lines[unit.contents[0].line].product.pallet or ""]

    def weight_of(self, unit: Unit) -> int:
        if unit.on_pallet:
            return self.handling_unit(unit).weight
        return sum(self.lines[line].product.weight * pieces for line, pieces in unit.contents)

    def space_of(self, unit: Unit) -> int:
        """On a deck."""
        return sum(self.lines[line].product.size * pieces for line, pieces in unit.contents)

    def room_on_decks(self, load: Load) -> list[tuple[int, float]]:
        """The space and the payload that each deck has left."""
        vehicle, room = self.fleet[load.vehicle], []
        for deck, space in enumerate(vehicle.decks, 1):
            units, most = [unit for unit in load.units if unit.deck == deck], vehicle.deck_payload(deck)
            payload = inf if most is None else most - sum(map(self.weight_of, units))
            room.append((space - sum(map(self.space_of, units)), payload))
        return room

    def dues_of(self, load: Load) -> list[int]:
        """The due day of each dated line aboard. Overdue goods count as due today."""
        return [max(due, 0) for name in load.quantities() if (due := self.lines[name].due) is not None]

    def in_departure_order(self, loads: Iterable[Load]) -> tuple[Load, ...]:
        """By their day, and within it those with the earliest due goods first."""

        def departure(load: Load) -> tuple[int, int, int]:
            dues = self.dues_of(load)
            return load.day, min(dues, default=0), max(dues, default=0)

        return tuple(sorted(loads, key=departure))

    def in_stop_order(self, sites: set[str | None]) -> tuple[str, ...]:
        known = (self.sites[name] for name in sites if name is not None)
        return tuple(site.name for site in sorted(known, key=lambda site: (site.stop, site.travel_days, site.name)))
