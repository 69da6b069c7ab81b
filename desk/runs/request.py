"""What a run is asked to do."""

from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Any, cast

from desk.runs.setup import Setup, set_up, set_up_stored, with_initial_load, with_vehicles_underway
from engine.model.plan import Load, Plan
from engine.model.plan_document import PlanJson, SettingValues
from engine.model.plan_format import plan_from_json
from engine.solving.budget import Budget
from sheets.records import Tables
from storage.run_requests import RequestJson


@dataclass(frozen=True)
class Request:
    """All that a run needs, as plain JSON values, so that it can be stored and sent to a worker."""

    planner: str
    tables: Tables
    settings: SettingValues = field(default_factory=dict)
    budget: Budget = field(default_factory=Budget)  # its solver is taken from the settings
    previous: PlanJson | None = None  # plan again from this plan, changing little
    locked: list[str] = field(default_factory=list)  # trucks of `previous` that stay exactly as they are
    lost: list[str] = field(default_factory=list)  # trucks of `previous` that have dropped out
    repair: str | None = None  # repack only this truck of `previous`
    reserved: list[str] = field(default_factory=list)  # names of released trucks, which no truck of this plan may take
    released: PlanJson | None = None  # the trucks released from the plans that this one replaces; not in `tables`
    named: str | None = None  # the name of the plan's one truck
    initial_load: PlanJson | None = None  # a plan of one truck: the run is about its goods alone, as they stand

    def to_json(self) -> RequestJson:
        given = {one.name: getattr(self, one.name) for one in fields(self)}
        return cast(RequestJson, given | {"budget": asdict(self.budget)})

    @classmethod
    def from_json(cls, data: RequestJson) -> "Request":
        given: dict[str, Any] = {**data, "budget": Budget(**data["budget"])}
        return cls(**given)

    @cached_property
    def previous_plan(self) -> Plan | None:
        return None if self.previous is None else plan_from_json(self.previous)

    @cached_property
    def released_loads(self) -> tuple[Load, ...]:
        return plan_from_json(self.released).loads if self.released else ()

    def set_up(self) -> Setup:
        """Raises `InputError` with every fault. The tables of an initial load passed their checks with its plan."""
        if self.initial_load:
            return self.set_up_stored({})
        return self._after_releases(set_up(self.planner, self.tables, self.settings))

    def set_up_stored(self, made_under: SettingValues) -> Setup:
        setup = self._after_releases(set_up_stored(self.planner, self.tables, self.settings | made_under))
        return with_initial_load(setup, plan_from_json(self.initial_load).loads[0]) if self.initial_load else setup

    def _after_releases(self, setup: Setup) -> Setup:
        if not (setup.policy.routed and self.released and self.previous_plan):
            return setup
        return with_vehicles_underway(setup, self.previous_plan, self.released_loads)
