"""Which planner fits some orders, and what the others would need, in plain words."""

from desk.planners import NAMES
from desk.planners.table import planner_named
from engine.model.orders import Day
from engine.model.policy import Policy
from sheets.day import joined_lines
from sheets.records import Fault, Row, Tables

_BOX = {"length_mm", "width_mm", "height_mm"}
_IN_WORDS = {
    "length_mm": "a length",
    "width_mm": "a width",
    "height_mm": "a height",
    "weight_kg": "a weight",
    "layer_height_mm": "a height of its layer or its piece",
    "layer_weight_kg": "a weight of its layer or its piece",
    "site": "a site",
    "route": "a route",
    "lat": "coordinates",
    "deck_1": "deck space",
}
_TABLES_IN_WORDS = {
    "fleet": "a vehicle in the fleet",
    "pallets": "a pallet to stack on",
    "placements": "the load as it stands, as a placements table",
}


def suggest(tables: Tables) -> tuple[str | None, dict[str, str]]:
    """The planner that the orders speak for, and a sentence for each planner that lacks something.

    The best may lack something too, such as a vehicle, if no planner that the orders speak for has all it needs.
    """
    faults: dict[str, list[Fault]] = {name: _lacks(name, tables) for name in NAMES}
    fitting = _spoken_for(tables)
    best = next((name for name in fitting if not faults[name]), fitting[0] if fitting else None)
    return best, {name: _sentence(found) for name, found in faults.items() if found}


def vehicles_for(planner: str, fleet: list[Row]) -> list[Row]:
    """An office keeps one fleet, in which some vehicles have a body and others decks."""
    if planner_named(planner).any_vehicle:
        return fleet
    needed = "deck_1" if usual_policy(planner).goods == "deck" else "length_mm"
    return [row for row in fleet if needed in row]


def usual_policy(name: str) -> Policy:
    """How a planner works, before there is a day or a setting."""
    return planner_named(name).settings().policy(Day({}, {}))


def _lacks(name: str, tables: Tables) -> list[Fault]:
    planner, fleet = planner_named(name), tables.get("fleet", [])
    return planner.settings().faults(tables | {"fleet": vehicles_for(name, fleet) or fleet})


def _spoken_for(tables: Tables) -> list[str]:
    """The more that a planner would use of what is given, the earlier it comes."""
    lines = joined_lines(tables)
    given = {column for row in lines for column in row}
    is_boxes = given >= _BOX
    signs = {
        "balance": bool(tables.get("placements")),
        "routes": is_boxes and "stop" not in given and not given.isdisjoint(("lat", "x_km")),
        "pallets": not given.isdisjoint(("per_layer", "layer_height_mm", "ready_made")),
        "boxes": is_boxes,
        "dispatch": not given.isdisjoint(("route", "size", "travel_days")) or _only_decks(tables.get("fleet", [])),
    }
    return [name for name, is_shown in signs.items() if is_shown]


def _only_decks(fleet: list[Row]) -> bool:
    return bool(fleet) and all("deck_1" in row and "length_mm" not in row for row in fleet)


def _sentence(faults: list[Fault]) -> str:
    on_lines: list[str] = []
    on_vehicles: list[str] = []
    wanted: list[str] = []
    others: list[str] = []
    for fault in faults:
        if fault.file in _TABLES_IN_WORDS and not fault.column:
            wanted.append(_TABLES_IN_WORDS[fault.file])
        elif fault.column in _IN_WORDS and fault.problem.startswith("The line has no"):
            on_lines.append(_IN_WORDS[fault.column])
        elif fault.column in _IN_WORDS and fault.problem.startswith("This planner needs"):
            on_vehicles.append(_IN_WORDS[fault.column])
        else:
            others.append(fault.problem)
    wanted += [
        f"{_listed(words)} for {whom}"
        for words, whom in ((on_lines, "every line"), (on_vehicles, "a vehicle"))
        if words
    ]
    needs = [f"It needs {'; '.join(dict.fromkeys(wanted))}."] if wanted else []
    return " ".join(needs + list(dict.fromkeys(others))[:2])


def _listed(words: list[str]) -> str:
    *first, last = dict.fromkeys(words)
    return f"{', '.join(first)} and {last}" if first else last
