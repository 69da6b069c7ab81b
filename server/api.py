"""The HTTP API for other systems: send orders, start a plan, poll, and fetch the plan and its papers."""

from typing import Annotated, Literal

from fastapi import Depends, FastAPI, HTTPException, Path, Query, Request, Response
from fastapi.responses import JSONResponse
from fastapi.security import HTTPBearer
from starlette.middleware import Middleware

from desk import imports, planning, plans, runs
from desk.access import NotFoundError, User
from desk.budgets import budget_of
from desk.desk import Desk, current_desk
from desk.master_data import kept_tables, remembered_maps
from desk.papers import day_papers, stamp_of
from desk.release import frozen_papers
from exports.bundle import day_zip
from server import api_models as models
from server.api_door import ERROR_ANSWERS, Door
from sheets.formats import open_file
from sheets.intake import examine
from sheets.reading import check_tables
from sheets.records import Fault, InputError, Tables, facts
from storage.database import require_room

BASE_PATH = "/api/v1"

api = FastAPI(
    title="Loadline",
    version="1",
    description=__doc__,
    docs_url=None,  # both pages of docs would load scripts from an outside host
    redoc_url=None,
    telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    dependencies=[Depends(HTTPBearer(auto_error=False))],  # for the description: `Door` does the checking
    middleware=[Middleware(Door)],
    exception_handlers=ERROR_ANSWERS,  # type: ignore[arg-type]
    responses={"4XX": {"model": models.Refusal}, 503: {"model": models.Refusal}},
    generate_unique_id_function=lambda route: route.name,
)


def _user(request: Request) -> User:
    user: User = request.state.user
    return user


async def _body(request: Request) -> bytes:
    return await request.body()


TheDesk = Annotated[Desk, Depends(current_desk)]
Caller = Annotated[User, Depends(_user)]
RunId = Annotated[int, Path(ge=1, lt=2**31)]
A_FILE = {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}, "required": True}


@api.get("/health")
def health(desk: TheDesk) -> models.Health:
    """503 if the database can't be read, the disk is full, or runs can't be started or stored."""
    supervisor, states = desk.supervisor(), [run.state for run in runs.unfinished(desk)]
    require_room(desk.folder)
    if supervisor.trouble or not supervisor.alive():
        raise HTTPException(503, f"Runs are on hold. {supervisor.trouble}")
    return models.Health(status="ok", running=states.count("running"), queued=states.count("queued"))


@api.post("/orders")
def send_orders(desk: TheDesk, user: Caller, orders: models.Orders) -> models.Imported:
    """Stores orders and master data, all or nothing. Sending the same again stores nothing twice."""
    user.require("planner")
    return _import(desk, user, orders, _clean(orders.tables, kept_tables(desk)))


@api.post("/orders/file", openapi_extra={"requestBody": A_FILE})
def send_file(
    desk: TheDesk, user: Caller, sending: Annotated[models.Sending, Query()], content: Annotated[bytes, Depends(_body)]
) -> models.Imported:
    """The same for a workbook or a flat sheet, read with the mappings that the Import page remembers.

    `name` is the file's name, such as `orders.xlsx`.
    """
    user.require("planner")
    maps = list(remembered_maps(desk).values())
    reading = examine(open_file(sending.name, content), maps, kept_tables(desk))
    if faults := [question.as_fault() for question in reading.questions] + reading.faults:
        raise InputError(faults)
    if not any(reading.tables.values()):
        raise InputError([Fault("It holds no table that Loadline knows.", sending.name)])
    warnings = [str(warning) for warning in reading.warnings]
    return _import(desk, user, sending, reading.tables).model_copy(update={"warnings": warnings})


@api.post("/runs", status_code=202)
def start_plan(desk: TheDesk, user: Caller, new: models.NewRun) -> models.RunStatus:
    """Queues a run on the stored open orders, or on the `tables` given."""
    user.require("planner")
    budget = budget_of(new.time_limit, new.threads, new.seed, new.iterations)
    if new.tables is None:
        run_id = planning.start_plan(desk, user, new.planner, _scope(desk, new), new.settings, budget, new.label)
    elif (new.imports, new.due_by, new.vehicles) != (None, None, None):
        problem = "`imports`, `due_by` and `vehicles` are for stored orders."
        raise InputError([Fault(problem, "request", None, "tables")])
    else:
        run_id = planning.start_on_tables(desk, user, new.planner, _clean(new.tables), new.settings, budget, new.label)
    return poll(desk, run_id)


@api.get("/runs")
def list_runs(desk: TheDesk, limit: Annotated[int, Query(ge=1, le=500)] = 50) -> list[models.RunStatus]:
    """Newest first."""
    return [models.RunStatus.model_validate(run) for run in runs.recent(desk, limit=limit)]


@api.get("/runs/{run_id}")
def poll(desk: TheDesk, run_id: RunId) -> models.RunStatus:
    """Ask until `ended` is true."""
    return models.RunStatus.model_validate(runs.get(desk, run_id))


@api.post("/runs/{run_id}/stop", status_code=202)
def stop(desk: TheDesk, user: Caller, run_id: RunId) -> models.RunStatus:
    """Ends the search with its best plan so far."""
    runs.stop(desk, user, run_id)
    return poll(desk, run_id)


@api.get("/runs/{run_id}/plan")
def fetch_plan(desk: TheDesk, run_id: RunId) -> JSONResponse:
    """`plan.json`, with any edits made in the app."""
    return JSONResponse(_opened(desk, run_id).document)


@api.get("/runs/{run_id}/papers", response_class=Response, responses={200: {"content": {"application/zip": {}}}})
def fetch_papers(
    desk: TheDesk, run_id: RunId, paper: Literal["A4", "Letter"] = "A4", units: Literal["metric", "us"] = "metric"
) -> Response:
    """The day's ZIP. For a released plan, it is the one that was released."""
    opened = _opened(desk, run_id)
    if opened.release:
        content = frozen_papers(desk, opened.release)
    else:
        content = day_zip(day_papers(opened, stamp_of(opened, paper, units)))
    headers = {"Content-Disposition": f'attachment; filename="run-{run_id}.zip"'}
    return Response(content, media_type="application/zip", headers=headers)


def _opened(desk: Desk, run_id: int) -> plans.OpenedPlan:
    runs.get(desk, run_id)  # an unknown run is told apart from one without a plan
    return plans.open_plan(desk, run_id)


def _clean(given: models.GivenTables, kept: Tables | None = None) -> Tables:
    """Keys that start with "_" are Loadline's own notes on a row, and are not taken from outside."""
    return check_tables({name: [facts(row) for row in rows] for name, rows in given.items()}, kept)


def _import(desk: Desk, user: User, sending: models.Sending, tables: Tables) -> models.Imported:
    done = imports.import_tables(desk, user, sending.name, tables, sending.plan_date, sending.replaces, sending.again)
    return models.Imported(
        import_id=done.import_id,
        repeat=done.repeat,
        new=len(done.new),
        changed=len(done.changed),
        gone=len(done.gone),
        already_stored=len(done.already),
        summary=str(done),
    )


def _scope(desk: Desk, new: models.NewRun) -> planning.Scope:
    known = {done.id for done in imports.list_imports(desk)}
    if unknown := set(new.imports or []) - known:
        raise NotFoundError(f"There is no import {min(unknown)}.")
    fleet = {row["vehicle"] for row in kept_tables(desk)["fleet"]} if new.vehicles else set()
    if strangers := set(new.vehicles or []) - fleet:
        raise NotFoundError(f"The fleet has no vehicle called {min(strangers)}.")
    skipped = [] if new.imports is None else sorted(known - set(new.imports))
    return planning.Scope(skipped, new.due_by.isoformat() if new.due_by else None, new.vehicles)
