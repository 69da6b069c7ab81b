"""The order lines as what the search stacks: layers, tops of single cases, and finished units.

Cases are packed beforehand, by `engine.unitise`, and the search can't take a top or a finished unit apart. So a day
that has them is prepared in a few ways, and the one with the best first plan is searched.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import NamedTuple

from engine.assign.pallets.goods import Base, Goods, Group, Layer, bearing, headroom
from engine.assign.pallets.problem import Problem
from engine.assign.pallets.records import NO_LIMIT, UNDATED
from engine.model.handling_unit import HandlingUnit
from engine.model.orders import Line
from engine.model.riding import Riding
from engine.unitise import layers as unitised
from engine.unitise.limits import Limits, carriers, tightest
from engine.unitise.pallets import build, levelled, pieces_on, standard_pallet


class Preparation(NamedTuple):
    fit_all: bool = False  # tops fit every vehicle that may take them, and not just the largest
    stacked: bool = False  # units may stand on each other
    low: bool = False  # tops are so low that no neighbour is too low for them


def goods_of(problem: Problem) -> Goods:
    return _Preparer(problem, Preparation()).goods()


def alternatives(problem: Problem) -> Iterator[Goods]:
    """The day in each way that differs, the plainest first."""
    seen = [goods_of(problem)]
    yield seen[0]
    has_cases = any(layer.cases for layer in seen[0].layers)
    has_units = any(layer.unit and layer.unit.max_top != 0 for layer in seen[0].layers)
    for wanted, how in (
        (has_cases and len(seen[0].vehicles) > 1, Preparation(fit_all=True)),
        (has_cases and problem.rules.heights == "step", Preparation(low=True)),
        (has_units or problem.day.stacking.double_stack, Preparation(stacked=True)),
    ):
        if wanted and _outline(goods := _Preparer(problem, how).goods()) not in map(_outline, seen):
            seen.append(goods)
            yield goods


def _outline(goods: Goods) -> tuple[object, ...]:
    return goods.groups, goods.layers


class _Preparer:
    def __init__(self, problem: Problem, how: Preparation) -> None:
        self.problem, self.day, self.how = problem, problem.day, how
        self.vehicles = [vehicle for vehicle in self.day.fleet.values() if vehicle.count != 0]
        self.present = {group for line in self.day.lines.values() for group in line.product.groups}
        self.groups: dict[Group, int] = {}
        self.layers: list[Layer] = []
        self.to_build: defaultdict[tuple[Group, tuple[bool, float], Limits], list[tuple[Line, int]]] = defaultdict(list)

    def goods(self) -> Goods:
        for line in self.day.lines.values():
            if line.quantity and not line.collect:
                self._add_line(line)
        for (group, _, limits), wanted in self.to_build.items():
            self._add_built(group, wanted, limits)
        # If any order of a pallet's layers crushes none of them, the strongest lowest does.
        self.layers.sort(
            key=lambda la: (
                not la.floor_only,
                la.max_stack == la.depth,
                la.fragile,
                -la.max_stack,
                -la.max_top - la.weight,
            )
        )
        pieces: Counter[str] = Counter()
        for layer in self.layers:
            pieces.update({line: quantity * layer.number for line, quantity in layer.parts})
        unfit = [(line, left) for name, line in self.day.lines.items() if (left := line.quantity - pieces[name])]
        return Goods(self.problem, self.vehicles, list(self.groups), self.layers, unfit, self._is_complete())

    def _is_complete(self) -> bool:
        built = [(group.site, group.base.name) for group in self.groups if group.base.name and not group.ready_made]
        units = [layer.unit for layer in self.layers if layer.unit]
        return (
            not (self.to_build or self.day.stacking.double_stack)
            and len(built) == len(set(built))
            and all(unit.max_top == 0 and unit.upright == "h" for unit in units)
        )

    def _add_line(self, line: Line) -> None:
        product, rest = line.product, line.quantity
        if line.id in self.problem.loose:
            self._add_unit(self.day.piece(line.id), rest)
            return
        if not (options := list(carriers(self.day, line, self.problem.rules.clearance).values())):
            return
        for limits in options:
            if stack := standard_pallet(self.day, line, limits):
                number, rest = divmod(rest, pieces_on(stack))
                self._add_unit(unitised.built(self.day, stack, limits), number)
                break
        if not rest:
            return
        limits = tightest(options) if self.how.fit_all else max(options, key=lambda o: (o.height, o.weight))
        tall = not product.in_cases and all(product.layer_height > option.height for option in options)
        base = Base(**asdict(self.day.pallets[product.pallet or ""]), turn=product.turn, one_layer=tall)
        group = self._group(line.site, base, product.ready_made or tall, self.day.riding_of(line))
        if (product.volume and not group.ready_made) or (self.how.stacked and self.day.stacking.double_stack):
            self.to_build[group, line.urgency, limits].append((line, rest))
        else:
            self._add_layers(group, line, rest)

    def _group(self, site: str | None, base: Base, ready_made: bool, riding: Riding) -> Group:
        barred = frozenset(vehicle.name for vehicle in self.vehicles if not riding.admitted_by(vehicle))
        shuns = riding.shuns & self.present
        return Group(site, replace(base, barred=barred), ready_made, riding.groups if shuns else frozenset(), shuns)

    def _add(self, group: Group, layer: Layer) -> None:
        due = UNDATED if layer.line.due is None or self.problem.rules.days == "ignore" else max(layer.line.due, 0)
        self.layers.append(layer._replace(group=self.groups.setdefault(group, len(self.groups)), due=due))

    def _add_layers(self, group: Group, line: Line, quantity: int) -> None:
        product, base = line.product, group.base
        takers = [v for v in self.vehicles if headroom(self.problem, v, base) >= product.layer_height]
        pieces = 1 if product.ready_made else product.per_layer
        if product.layer_weight:  # a full layer may be too heavy for any pallet
            pieces = min(pieces, max(bearing(v, base) for v in takers) * product.per_layer // product.layer_weight)
        full, rest = divmod(quantity, pieces)
        for size, number in ((pieces, full), (rest, 1)):
            if size and number:
                self._add_layer(group, unitised.layer_of(self.day, line, size), number)

    def _add_layer(self, group: Group, layer: unitised.Layer, number: int) -> None:
        line, pieces = self.day.lines[layer.parts[0].line], sum(part.quantity for part in layer.parts)
        max_top, max_stack = layer.max_top, layer.max_stack
        if group.ready_made:
            max_top, max_stack = NO_LIMIT if line.product.max_top is None else line.product.max_top, NO_LIMIT
        elif max_top < 0:
            max_top, max_stack = 0, layer.depth
        own = Layer(line, pieces, number, 0, 0, layer.height, layer.weight, max_top, max_stack, layer.fragile)
        self._add(group, own._replace(depth=layer.depth, cases=layer.cases))

    def _add_built(self, group: Group, wanted: list[tuple[Line, int]], limits: Limits) -> None:
        """Builds the pallets, and keeps only their tops: the search stacks the layers again."""
        step = min(min(self.problem.rules.steps(vehicle.height)) for vehicle in self.vehicles)
        if self.how.low:
            limits = limits._replace(height=min(limits.height, step))
        stacks = build(self.day, wanted, limits)
        if self.problem.rules.heights != "free":
            stacks = levelled(self.day, stacks, limits)
        if self.how.stacked and self.day.stacking.double_stack:
            for unit, number in Counter(unitised.built(self.day, stack, limits) for stack in stacks).items():
                self._add_unit(unit, number)
            return
        layers: unitised.Stack = Counter()
        for stack in stacks:
            layers.update(stack)
        room = max(headroom(self.problem, vehicle, group.base) for vehicle in self.vehicles)
        for layer, number in layers.items():
            if layer.height > room:  # one tier of cases may be taller than good practice lets a stack be
                self._add_unit(unitised.built(self.day, Counter([layer]), limits), number)
            else:
                self._add_layer(group, layer, number)

    def _add_unit(self, unit: HandlingUnit, number: int) -> None:
        """A unit stands the way up that it was given, if it may and some vehicle takes it so."""
        for length, width, height in sorted(unit.turns(), key=lambda way: (way[2] != unit.height, -way[0], way)):
            stacks = self.how.stacked and unit.heavy_ratio is None
            base = Base("", length, width, turn=unit.turn, lifted=bool(unit.headroom))
            group = self._group(unit.site, base, not stacks, unit.riding)
            if number and any(
                headroom(self.problem, v, group.base) >= height and bearing(v, base) >= unit.weight
                for v in self.vehicles
            ):
                line = min((self.day.lines[part.line] for part in unit.contents), key=lambda line: line.urgency)
                pieces, max_top = sum(part.quantity for part in unit.contents), unit.max_top
                layer = Layer(line, pieces, number, 0, 0, height, unit.weight, NO_LIMIT if max_top is None else max_top)
                if stacks:
                    most = 1 if max_top == 0 else unit.max_stack or NO_LIMIT
                    layer = layer._replace(max_stack=most, fragile=unit.fragile, floor_only=unit.floor_only)
                self._add(group, layer._replace(unit=unit))
                return
