"""A plan to and from the data of `plan.json`, where lengths are in millimetres."""

from typing import Any, get_args

from engine.plan import NOWHERE, LeftBehind, Load, Move, Part, Place, Plan, Reason, Unit, Waiver
from engine.units import MM

SCHEMA_VERSION = 1
Json = dict[str, Any]


class PlanFormatError(ValueError):
    """The data is not a plan that this version can read."""


def plan_to_json(plan: Plan) -> Json:
    return {
        "schema_version": SCHEMA_VERSION,
        "planner": plan.planner,
        "loads": [load_to_json(load) for load in plan.loads],
        "left_behind": [
            {"line": left.line, "quantity": left.quantity, "reason": left.reason, "note": left.note}
            for left in plan.left_behind
        ],
        "waived": sorted({waiver.rule for waiver in plan.waived}),
        "waivers": [{"rule": waiver.rule, "truck": waiver.truck, "why": waiver.why} for waiver in plan.waived],
    }


def load_to_json(load: Load) -> Json:
    return {
        "truck": load.truck,
        "vehicle": load.vehicle,
        "day": load.day,
        "route": load.route,
        "stops": list(load.stops),
        "units": [
            {
                "id": unit.id,
                **(_place_to_json(unit.place) if unit.deck is None else {"deck": unit.deck}),
                "contents": [{"line": part.line, "quantity": part.quantity} for part in unit.contents],
            }
            for unit in load.units
        ],
        "moves": [{"after_stop": m.after_stop, "unit": m.unit, **_place_to_json(m.place)} for m in load.moves],
    }


def plan_from_json(data: Json) -> Plan:
    """Reads our own plans, and those of any program that follows the format."""
    try:
        if data["schema_version"] != SCHEMA_VERSION:
            raise ValueError(f"its schema_version is {data['schema_version']!r}, and this version reads 1")
        planner = _text(data["planner"])
        told = [Waiver(w["rule"], w.get("truck"), w.get("why", "")) for w in data.get("waivers") or []]
        waived = [
            waiver
            for rule in data.get("waived") or []
            for waiver in [w for w in told if w.rule == rule] or [Waiver(_text(rule))]
        ]
        return Plan(
            planner,
            tuple(_load(load, planner) for load in data["loads"]),
            tuple(_left_behind(left) for left in data["left_behind"]),
            tuple(waived),
        )
    except KeyError as error:
        raise PlanFormatError(f"the field {error} is missing") from error
    except (TypeError, ValueError, AttributeError, OverflowError) as error:
        raise PlanFormatError(str(error)) from error


def _load(data: Json, planner: str) -> Load:
    units = tuple(
        Unit(
            _text(unit["id"]),
            tuple(Part(_text(part["line"]), _whole(part["quantity"])) for part in unit["contents"]),
            NOWHERE if planner == "dispatch" else _place(unit),
            on_pallet=planner == "pallets",
            deck=_whole(unit["deck"]) if planner == "dispatch" else None,
        )
        for unit in data["units"]
    )
    moves = tuple(Move(_text(m["after_stop"]), _text(m["unit"]), _place(m)) for m in data.get("moves") or [])
    stops = tuple(_text(stop) for stop in data.get("stops") or [])
    route = None if data.get("route") is None else _text(data["route"])
    return Load(_text(data["truck"]), _text(data["vehicle"]), units, stops, moves, _whole(data.get("day") or 0), route)


def _left_behind(data: Json) -> LeftBehind:
    if data["reason"] not in get_args(Reason):
        raise ValueError(f"{data['reason']!r} is not a reason for leaving goods behind")
    return LeftBehind(_text(data["line"]), _whole(data["quantity"]), data["reason"], str(data.get("note", "")))


def _place_to_json(place: Place) -> Json:
    return {name: n // MM if n % MM == 0 else n / MM for name, n in zip(Place._fields, place, strict=True)}


def _place(data: Json) -> Place:
    for name in Place._fields:
        if not isinstance(data[name], int | float) or not abs(data[name]) <= 1e6:
            raise ValueError(f"{name} is {data[name]!r}, which is not a length in mm inside a vehicle")
    return Place(*(round(data[name] * MM) for name in Place._fields))


def _text(value: object) -> str:
    if not isinstance(value, str | int):
        raise TypeError(f"{value!r} stands where a name belongs")
    return str(value)


def _whole(value: object) -> int:
    if not isinstance(value, int | float) or value != int(value):
        raise ValueError(f"{value!r} stands where a whole number belongs")
    return int(value)
