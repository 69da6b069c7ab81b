"""One load, leg by leg, with the words that every picture, table and paper uses for it."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from engine.model.names import natural
from engine.model.orders import Day, Line
from engine.model.plan import Load, Unit
from engine.model.policy import Policy
from engine.model.replay import Leg, Piece, replay
from engine.model.statics import Mass
from engine.model.vehicle import Vehicle
from engine.rules import Checked
from views.cells import Rows
from views.colours import GOODS, colour
from views.measures import MEASURES, METRIC, Measures

OTHER_GOODS, COLLECTED = "Other goods", "Collected"
COLLECTED_GOODS = "#f3ead3"
MOST_NAMED = 3  # of a pallet's goods in one phrase; its build lists them all


class Waypoint(NamedTuple):
    """The cargo on one leg, as the load distribution diagram shows it."""

    label: str
    name: str
    mass: Mass
    collected: int = 0  # the weight that was taken on just before


@dataclass(frozen=True)
class LoadView:
    day: Day
    load: Load
    policy: Policy = field(default_factory=Policy)
    measures: Measures = METRIC

    @cached_property
    def vehicle(self) -> Vehicle:
        """With a sliding tandem where this load has it."""
        return self.day.fleet[self.load.vehicle].slid_to(self.load.tandem)

    @cached_property
    def legs(self) -> list[Leg]:
        return replay(self.day, self.load)

    @cached_property
    def noun(self) -> str:
        """For several units at once. One by itself is called by `noun_of`."""
        nouns = {self.noun_of(unit) for unit in self.load.all_units or self.day.placements}
        return nouns.pop() if len(nouns) == 1 else "unit"

    def noun_of(self, unit: Unit) -> str:
        return "pallet" if self.is_pallet(unit) else "box"

    def is_pallet(self, unit: Unit) -> bool:
        """Built here or finished: either goes in by itself, and is called by its number."""
        return unit.on_pallet or self.day.lines[unit.contents[0].line].product.finished_pallet

    @property
    def path(self) -> list[Waypoint]:
        return [
            Waypoint(str(n or "D"), self.leg_name(n), leg.mass, sum(piece.weight for piece in leg.collected))
            for n, leg in enumerate(self.legs)
        ]

    def leg_name(self, leg: int) -> str:
        return f"After stop {self.stop_name(leg - 1)}" if leg else "From the depot"

    def stop_name(self, stop: int) -> str:
        """Collected goods come off one past the last stop."""
        if self.load.collected and stop == len(self.load.stops):
            return "Back at the depot"
        return f"{stop + 1} · {self.load.stops[stop]}" if self.load.stops else "Delivery"

    def aboard(self, leg: int, only: Collection[str] | None = None) -> list[Piece]:
        return [piece for piece in self.legs[leg].pieces if only is None or piece.unit.id in only]

    def as_uploaded(self) -> "LoadView":
        """The load that was handed in to be balanced, and its trip if nobody touched it."""
        sites = {self.day.site_of(unit) for unit in self.day.placements}
        stops = self.load.stops if sites - {None} <= set(self.load.stops) else self.day.in_stop_order(sites)
        return replace(self, load=replace(self.load, units=self.day.placements, stops=stops, moves=()))

    def goods(self, unit: Unit) -> str:
        if not unit.on_pallet:
            return goods_name(self.day.lines[unit.contents[0].line])
        parts = [f"{part.quantity} × {goods_name(self.day.lines[part.line])}" for part in unit.contents]
        return ", ".join(parts[:MOST_NAMED]) + f" and {len(parts) - MOST_NAMED} more" * (len(parts) > MOST_NAMED)

    def describe(self, piece: Piece) -> dict[str, str]:
        """What hovering over a unit tells."""
        place, length = piece.place, self.measures.length_text
        return {
            "Unit": f"{self.noun_of(piece.unit).capitalize()} {piece.unit.id}",
            "Goods": self.goods(piece.unit),
            "Stop": f"Collected at {self.stop_name(piece.first_leg - 1)}"
            if piece.first_leg
            else self.stop_name(piece.stop),
            "Weight": self.measures.weight_text(piece.weight),
            "Size": self.measures.sizes_text(*place[3:]),
            "Place": f"{length(place.x)} from the front, {length(place.y)} from the left, {length(place.z)} up",
        }

    @cached_property
    def legend(self) -> dict[str, str]:
        """Colours by stop. With one stop that would say nothing, so then they go by product."""
        collected = {COLLECTED: COLLECTED_GOODS} if self.load.collected else {}
        if len(self.load.stops) > 1:
            return {self.stop_name(stop): colour(stop) for stop in range(len(self.load.stops))} | collected
        names = [name for name, _ in Counter(map(self._product, self.load.units)).most_common()]
        if len(names) > len(GOODS):
            names[len(GOODS) - 1 :] = [OTHER_GOODS]
        return {name: colour(number) for number, name in enumerate(names)} | collected

    def legend_entry(self, piece: Piece) -> str:
        if piece.first_leg:
            return COLLECTED
        name = self.stop_name(piece.stop) if len(self.load.stops) > 1 else self._product(piece.unit)
        return name if name in self.legend else OTHER_GOODS

    def _product(self, unit: Unit) -> str:
        names = {goods_name(self.day.lines[part.line]) for part in unit.contents}
        return names.pop() if len(names) == 1 else "Mixed pallet"


def view_of(checked: Checked, load: Load, units: str = "metric") -> LoadView:
    return LoadView(checked.day, load, checked.policy, MEASURES[units])


def with_all_columns(rows: Rows) -> Rows:
    """Rows for pallets and for boxes differ, and a table needs every column in each."""
    headings = dict.fromkeys(heading for row in rows for heading in row)
    return [headings | row for row in rows]


def goods_name(line: Line) -> str:
    return f"{line.product.name} {line.product.description}".strip() or f"Line {line.id}"


def id_ranges(ids: Iterable[str]) -> str:
    """Unit ids in order, with runs of numbers shortened: `1–4, 9, A7`."""
    names = list(ids)
    numbers = sorted(int(name) for name in names if _is_number(name))
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    short = [f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
    return ", ".join(short + sorted((name for name in names if not _is_number(name)), key=natural))


def _is_number(name: str) -> bool:
    return name.isascii() and name.isdigit() and name[0] != "0" and len(name) < 10
