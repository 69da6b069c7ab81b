"""Records and settings, checked and turned into what a planner and the checker work from."""

from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

from pydantic import ValidationError

from desk.planners import NAMES, planner_named
from desk.planners.planner import CommonSettings, Planner
from engine.orders import Day
from engine.policy import Policy
from sheets.day import build_day
from sheets.limits import too_many_pieces
from sheets.records import Fault, InputError, Row, Tables


@dataclass(frozen=True)
class Setup:
    planner: Planner
    settings: CommonSettings
    day: Day
    policy: Policy


def set_up(planner_name: str, tables: Tables, chosen: dict[str, Any], *, stored: bool = False) -> Setup:
    """`chosen` settings win over the `settings` table. Raises `InputError` with every fault.

    A `stored` run passed these checks when it was made, and must open whatever is asked of new input since.
    """
    planner = planner_named(planner_name)
    settings, faults = _settings(planner, tables, chosen)
    if not stored and (faults := faults + (too_many_pieces(planner_name, tables) or planner.needs(tables, settings))):
        raise InputError(faults)
    return Setup(planner, settings, build_day(tables, settings.plan_date), planner.policy(settings))


def with_roads(planner_name: str, tables: Tables, chosen: dict[str, Any], allowed: list[str] | None = None) -> Tables:
    """Road distances become part of a run's input, so that the checker and later readers see the same figures."""
    settings, faults = _settings(planner_named(planner_name), tables, chosen)
    if faults or not (server := getattr(settings, "osrm_server", "")):
        return tables
    if allowed is not None and server.rstrip("/") not in allowed:
        remedy = "An admin can list it under `roads.osrm_servers` in loadline.toml."
        raise InputError([Fault("This server is not allowed here.", "settings", None, "osrm_server", server, remedy)])
    from desk.osrm import with_road_distances

    return with_road_distances(tables, server)


def _settings(planner: Planner, tables: Tables, chosen: dict[str, Any]) -> tuple[CommonSettings, list[Fault]]:
    rows: dict[str, Row] = {row["name"]: row for row in tables.get("settings", []) if "value" in row}
    rows |= {name: {"_file": "settings", "name": name, "value": value} for name, value in chosen.items()}
    own = planner.settings.model_fields
    # One table of settings may serve all planners, so another planner's name is no fault.
    faults = [
        Fault.at(row, "name", "There is no such setting.", f"This planner has: {', '.join(own)}.")
        for name, row in rows.items()
        if name not in own and not any(name in planner_named(other).settings.model_fields for other in NAMES)
    ]
    try:
        settings = planner.settings.model_validate({name: row["value"] for name, row in rows.items() if name in own})
    except ValidationError as error:
        for fault in error.errors():
            name = str(fault["loc"][0]) if fault["loc"] else "settings"
            faults.append(Fault.at(rows.get(name, {}), "value", f"{name}: {fault['msg']}."))
        settings = planner.settings.model_validate({})
    if settings.solver == "cbc" and find_spec("cbcbox") is None:
        faults.append(Fault.at(rows["solver"], "value", "CBC is not installed.", "Install the `cbc` extra."))
    return settings, faults
