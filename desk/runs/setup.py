"""Records and settings, checked and turned into what a planner and the checker work from."""

from dataclasses import dataclass, replace
from datetime import date
from importlib.util import find_spec

from pydantic import TypeAdapter, ValidationError

from desk import clock
from desk.planners import ALL_NAMES
from desk.planners.planner import CommonSettings, Planner
from desk.planners.table import planner_named
from engine.assign.remainder import only_load
from engine.assign.trips import by_vehicle
from engine.model.orders import Day
from engine.model.plan import Load, Plan
from engine.model.plan_document import PlanDocument, SettingValues
from engine.model.policy import Policy
from engine.model.policy.choices import Underway
from sheets.day import build_day
from sheets.empty_weight import empty_weight_faults
from sheets.records import Fault, InputError, Row, Tables

# What held before each of these settings existed.
BEFORE_THE_SETTING: SettingValues = {"practice": False, "lift_limit_kg": None, "piece_sizes": False}


@dataclass(frozen=True)
class Setup:
    planner: Planner
    settings: CommonSettings
    tables: Tables
    day: Day
    policy: Policy


def set_up(planner_name: str, tables: Tables, chosen: SettingValues) -> Setup:
    """`chosen` settings win over the `settings` table. Raises `InputError` with every fault."""
    planner = planner_named(planner_name)
    return _checked(planner, tables, *_settings(planner, tables, chosen))


def set_up_with_roads(
    planner_name: str, tables: Tables, chosen: SettingValues, allowed_servers: list[str] | None = None
) -> Setup:
    """For new input. Road distances join its tables, so that the checker and later readers see the same figures."""
    planner = planner_named(planner_name)
    settings, faults = _settings(planner, tables, chosen)
    if not faults and (server := settings.road_server()):
        if allowed_servers is not None and server not in allowed_servers:
            problem = "This server is not allowed here."
            remedy = "An admin can list it under `roads.osrm_servers` in loadline.toml."
            raise InputError([Fault(problem, "settings", None, "osrm_server", server, remedy)])
        from desk.runs.osrm import with_road_distances  # its HTTP client is slow to import

        tables = with_road_distances(tables, server)
    return _checked(planner, tables, settings, faults)


def set_up_stored(planner_name: str, tables: Tables, chosen: SettingValues) -> Setup:
    """A stored run passed the checks when it was made, and must open whatever is asked of new input since."""
    planner = planner_named(planner_name)
    return _built(planner, tables, _settings(planner, tables, chosen)[0])


def with_initial_load(setup: Setup, load: Load) -> Setup:
    palletised = frozenset(part.line for unit in load.units if unit.on_pallet for part in unit.contents)
    day = replace(only_load(setup.day, replace(load, collected=())), placements=load.units)
    return replace(setup, day=day, policy=replace(setup.policy, palletised=palletised))


def with_vehicles_underway(setup: Setup, previous: Plan, released: tuple[Load, ...]) -> Setup:
    """A released trip took its vehicle out of the fleet. It is back in for the later trips that it was to make."""
    fleet, later, underway = dict(setup.day.fleet), by_vehicle(previous.loads), []
    for key, trips in by_vehicle(released).items():
        name, number, backs = key[0], trips[0].number, [load.times.back for load in trips if load.times]
        if number and backs and name in fleet and key in later:
            vehicle, first = fleet[name], later[key][0].times
            if first and first.depart >= max(backs):
                fleet[name] = vehicle if vehicle.count is None else replace(vehicle, count=vehicle.count + 1)
                underway.append(Underway(name, number, max(backs) + vehicle.reload_min))
    day, policy = replace(setup.day, fleet=fleet), replace(setup.policy, underway=tuple(underway))
    return replace(setup, day=day, policy=policy) if underway else setup


def settings_made_under(document: PlanDocument) -> SettingValues:
    """The settings that a plan.json records. A rule that they don't mention did not exist when the plan was made."""
    recorded = document.get("run", {}).get("settings")
    return BEFORE_THE_SETTING | recorded if recorded else {}


def plan_date_of(tables: Tables, chosen: SettingValues) -> date:
    in_table = {row["name"]: row.get("value") for row in tables.get("settings", [])}
    written = chosen.get("plan_date") or in_table.get("plan_date") or clock.today()
    try:
        return TypeAdapter(date).validate_python(written)
    except ValidationError:
        raise InputError([Fault("Write the day as 2026-03-31.", "settings", None, "plan_date", str(written))]) from None


def _checked(planner: Planner, tables: Tables, settings: CommonSettings, faults: list[Fault]) -> Setup:
    # A stored fleet has not been through the reader's checks since they last changed.
    faults = faults + [fault for row in tables.get("fleet", []) for fault in empty_weight_faults(row)]
    if faults := faults + settings.faults(tables):
        raise InputError(faults)
    return _built(planner, tables, settings)


def _built(planner: Planner, tables: Tables, settings: CommonSettings) -> Setup:
    day = settings.applied_to(build_day(tables, settings.plan_date))
    policy = settings.policy(day)
    steady = settings.practice and policy.goods == "loose" and not policy.uploaded
    return Setup(planner, settings, tables, day, replace(policy, steady=steady, plan_date=settings.plan_date))


def _settings(planner: Planner, tables: Tables, chosen: SettingValues) -> tuple[CommonSettings, list[Fault]]:
    rows: dict[str, Row] = {row["name"]: row for row in tables.get("settings", []) if "value" in row}
    rows |= {name: {"_file": "settings", "name": name, "value": value} for name, value in chosen.items()}
    own = planner.settings.model_fields
    # One table of settings may serve all planners, so another planner's name is no fault.
    faults = [
        Fault.at(row, "name", "There is no such setting.", f"This planner has: {', '.join(own)}.")
        for name, row in rows.items()
        if name not in own and not any(name in planner_named(other).settings.model_fields for other in ALL_NAMES)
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
