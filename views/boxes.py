"""What the boxes planner shows of its own: the blockings, their price, and cargo against handling."""

from collections import Counter, defaultdict
from typing import Any

from engine.figures import Figures
from engine.rules import Checked
from engine.rules.access import Blocking, blockings
from views.trip import Rows, Trip, id_ranges, trip_of

MODES = {"hard": "Hard: nothing in the way", "soft": "Soft: blockings priced", "ignore": "Ignore: pack first"}
HOW: dict[Any, str] = {"above": "above", "in front": "nearer the doors", "reach": "to be reached over"}


def trip_blockings(trip: Trip) -> list[Blocking]:
    return [blocking for leg in trip.legs for blocking in blockings(leg, trip.vehicle, trip.policy.handling)]


def blocking_rows(checked: Checked, units: str = "metric") -> tuple[Rows, Rows]:
    """A row for each stop where something is in the way, and one for each box that is, the dearest first."""
    by_stop: Rows = []
    by_box: Rows = []
    for load in checked.plan.loads:
        trip = trip_of(checked, load, units)
        at_stop: dict[int, list[Blocking]] = defaultdict(list)
        of_box: dict[str, list[Blocking]] = defaultdict(list)
        for blocking in trip_blockings(trip):
            at_stop[blocking.early.stop].append(blocking)
            of_box[blocking.late.unit.id].append(blocking)
        by_stop += [_stop_row(trip, stop, found) for stop, found in sorted(at_stop.items())]
        by_box += [_box_row(trip, found) for found in of_box.values()]
    return by_stop, sorted(by_box, key=lambda row: -row["Price"])


def _stop_row(trip: Trip, stop: int, found: list[Blocking]) -> dict[str, object]:
    kinds = Counter(blocking.kind for blocking in found)
    return {
        "Truck": trip.load.truck,
        "Stop": trip.stop_name(stop),
        "Boxes blocked": len({blocking.early.unit.id for blocking in found}),
        "Boxes in the way": len({blocking.late.unit.id for blocking in found}),
        **{words.capitalize(): kinds[kind] for kind, words in HOW.items()},
        "Price": sum(blocking.penalty for blocking in found),
    }


def _box_row(trip: Trip, found: list[Blocking]) -> dict[str, object]:
    piece = found[0].late
    return {
        "Truck": trip.load.truck,
        "Box": piece.unit.id,
        "Goods": trip.goods(piece.unit),
        "For stop": trip.stop_name(piece.stop),
        f"Weight ({trip.measures.weight_unit})": trip.measures.weight(piece.weight),
        "In the way of": id_ranges({blocking.early.unit.id for blocking in found}),
        "How": ", ".join(words for kind, words in HOW.items() if any(blocking.kind == kind for blocking in found)),
        "Price": sum(blocking.penalty for blocking in found),
    }


def trade_off_rows(figures: dict[str, Figures]) -> Rows:
    """One row for each mode of unloading that has been planned."""
    return [
        {
            "Unloading": words,
            "Boxes loaded": figures[mode].pieces,
            "Value loaded": figures[mode].value,
            "Price of blockings": figures[mode].penalty,
            "Value less that price": figures[mode].value - figures[mode].penalty,
        }
        for mode, words in MODES.items()
        if mode in figures
    ]
