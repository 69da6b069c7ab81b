"""What the desk knows of a planner, and the settings and checks that all of them share."""

from dataclasses import dataclass
from datetime import date

from pydantic import BaseModel, ConfigDict, Field
from pydantic.config import JsonDict

from desk.planners import PlannerName
from engine.model.measures import KG, MM
from engine.model.orders import Day, Stacking
from engine.model.policy import Policy
from engine.model.policy.practice import Practice, with_weight_margin
from engine.solving.budget import SolverName
from sheets.day import joined_lines
from sheets.records import Fault, Tables

ADVANCED: JsonDict = {"advanced": True}  # as `json_schema_extra`: the app folds this setting away


class CommonSettings(BaseModel):
    """Each setting's title and description are shown in the app and in the manual."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    solver: SolverName = Field(
        "highs",
        title="Solver",
        description="The solver behind the Pyomo models. `cbc` needs the `cbc` extra.",
        json_schema_extra=ADVANCED,
    )
    plan_date: date = Field(default_factory=date.today, title="Plan's day", description="Due dates count from it.")
    practice: bool = Field(
        True,
        title="Good practice",
        description="Adds what a loader takes for granted: left and right even, nothing heavy on something light, "
        "pallets that can be lifted, a way out for each unit, and drivers' hours. "
        "`no` leaves only the limits in the data.",
    )
    left_right_pct: float = Field(
        5,
        ge=0,
        le=50,
        title="Left and right (%)",
        description="Good practice, for a vehicle with no sideways limit: how far a full load's centre may be from "
        "the centre line, as a share of the body's width. A load of half the weight may be twice as far.",
        json_schema_extra=ADVANCED,
    )
    heavy_on_light: float = Field(
        3,
        ge=1,
        le=1000,
        title="Heavy on light",
        description="Good practice, for a piece with no `max_top_kg`: what rests directly on it may weigh this many "
        "times as much for each m² of base.",
        json_schema_extra=ADVANCED,
    )
    pallet_height_mm: float = Field(
        2000,
        gt=0,
        le=10_000,
        title="Tallest built pallet (mm)",
        description="Good practice, for a base with no `max_height_mm`. It includes the base. One layer may be taller.",
        json_schema_extra=ADVANCED,
    )
    room_to_lift_mm: float = Field(
        50,
        ge=0,
        le=1000,
        title="Room to lift (mm)",
        description="Good practice: what a pallet keeps free under the roof and under the door.",
        json_schema_extra=ADVANCED,
    )
    weight_margin_pct: float = Field(
        0,
        ge=0,
        le=50,
        title="Weight margin (%)",
        description="Plans keep this share of the payload, the gross limit and each axle limit free, for goods that "
        "weigh more than their records say. Checks and papers show the legal limits.",
        json_schema_extra=ADVANCED,
    )
    lift_limit_kg: float | None = Field(
        50,
        ge=0,
        le=1_000_000,
        title="Lifting limit (kg)",
        description="A heavier unit is moved only at a site that has equipment.",
        json_schema_extra=ADVANCED,
    )

    def faults(self, tables: Tables) -> list[Fault]:
        """What these records lack for this planner."""
        raise NotImplementedError

    def policy(self, day: Day) -> Policy:
        raise NotImplementedError

    def road_server(self) -> str:
        """The OSRM server to ask for distances, if any."""
        return ""

    def lift_limit(self) -> int | None:
        return None if self.lift_limit_kg is None else round(self.lift_limit_kg * KG)

    def applied_to(self, day: Day) -> Day:
        """The day with the rules that these settings add to its own limits."""
        return Practice(self.left_right_pct, self.stacking()).applied_to(day) if self.practice else day

    def with_margin(self, day: Day) -> Day:
        """The day to search on."""
        return with_weight_margin(day, self.weight_margin_pct)

    def stacking(self) -> Stacking:
        """Under good practice."""
        return Stacking(
            heavy_ratio=self.heavy_on_light,
            room_to_lift=round(self.room_to_lift_mm * MM),
            pallet_height=round(self.pallet_height_mm * MM),
            part_layers_bear=False,
        )


@dataclass(frozen=True)
class Planner:
    """Its recipe is in `engine/planners/`, and is imported only when a plan is to be made."""

    name: PlannerName
    title: str
    summary: str
    objective: str  # what `Outcome.objective` and its bound measure, in words
    settings: type[CommonSettings]
    compiled: bool = True  # its search has Numba kernels
    any_vehicle: bool = False  # it plans vehicles with a body, and those with decks


def too_many(found: int, limit: int, what: str) -> list[Fault]:
    problem = f"{found:,} {what} are over the limit of {limit:,} in one plan."
    return [Fault(problem, "orders", remedy="Check the quantities, or plan the orders in parts.")] * (found > limit)


def pieces_in(tables: Tables) -> int:
    return sum(row["quantity"] for row in tables.get("orders", []))


def missing_on_lines(tables: Tables, *choices: tuple[str, ...]) -> list[Fault]:
    """A fault for each order line that has none of a choice of columns, on itself, its product or its site."""
    return [
        Fault.at(row, choice[0], f"The line has no {' or '.join(choice)}.", "Give it here or in its master table.")
        for row in joined_lines(tables)
        for choice in choices
        if not any(column in row for column in choice)
    ]


def missing_in_table(tables: Tables, table: str, *columns: str) -> list[Fault]:
    """A fault if the table has no rows, and one for each of its rows that lacks one of the columns."""
    if not tables.get(table):
        return [Fault(f"This planner needs a `{table}` table.", table, remedy="Add one with at least one row.")]
    return [
        Fault.at(row, column, f"This planner needs {column}.", "Fill it in.")
        for row in tables[table]
        for column in columns
        if column not in row
    ]
