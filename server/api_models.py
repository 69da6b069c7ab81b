"""What the HTTP API takes and gives. The OpenAPI description is made from these."""

from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from desk.planners import PlannerName
from desk.runs import State

Cell = str | bool | int | float | None
GivenTables = dict[str, list[dict[str, Cell]]]
Id = Annotated[int, Field(ge=1, lt=2**31)]
Count = Annotated[int, Field(ge=0, lt=2**31)]
TABLES = "Rows by table (`orders`, `products`, `fleet`, ...), under the clean column names and units."


class Given(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Sending(Given):
    name: str = Field("Sent by another system", min_length=1, max_length=200, description="Shown in the app.")
    plan_date: date = Field(default_factory=date.today, description="The day that a `due` in days counts from.")
    replaces: Id | None = Field(None, description="The import that this one corrects.")
    again: bool = Field(False, description="Take rows without a `line` as new orders, even if they came before.")


class Orders(Sending):
    tables: GivenTables = Field(description=TABLES)


class Imported(BaseModel):
    import_id: int
    repeat: bool = Field(description="The same content was sent before, and nothing was stored.")
    new: int
    changed: int
    gone: int
    already_stored: int
    summary: str
    warnings: list[str] = []


class NewRun(Given):
    planner: PlannerName
    label: str = Field("", max_length=200)
    settings: dict[str, str | bool | int | float] = Field({}, description="The planner's, as for `--set`.")
    time_limit: float | None = Field(None, ge=0, description="Seconds: 10, or with `iterations` the server's cap.")
    iterations: Count | None = Field(None, description="With `seed`, this repeats a run exactly.")
    seed: Count = 0
    threads: int = Field(1, ge=1, le=256, description="Cut to the server's cap.")
    imports: list[Id] | None = Field(None, description="Plan only these imports' open orders. Default: all.")
    due_by: date | None = Field(None, description="Leave out the lines that are due later.")
    vehicles: dict[str, Count | None] | None = Field(None, description="How many of each type. Default: the fleet.")
    tables: GivenTables | None = Field(None, description=f"Plan these in place of the stored orders. {TABLES}")


class Point(BaseModel):
    seconds: float
    objective: float
    bound: float | None
    trucks: int
    left: int = Field(description="Pieces left behind.")


class RunStatus(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    planner: str
    label: str
    owner: str
    state: State
    ended: bool
    has_plan: bool = Field(description="The plan and its papers can be fetched. A stopped run keeps its best plan.")
    message: str
    place_in_line: int | None
    created_at: datetime
    plan_date: date
    progress: list[Point] = Field(description="The checked plans so far, the best last.")


class Health(BaseModel):
    status: Literal["ok"]
    running: int
    queued: int


class FaultReport(BaseModel):
    problem: str
    file: str = Field("", description="The file or table.")
    row: int | None = None
    column: str = ""
    value: str | None = None
    remedy: str = ""


class Refusal(BaseModel):
    error: str
    faults: list[FaultReport] = []
