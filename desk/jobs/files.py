"""A job's folder. Each file is replaced whole, so a process killed at any moment leaves none half written.

request.json  from the supervisor: a `RequestJson`
status.json   from the worker: a `Status`
best.json     from the worker: the `Best` plan that passed its check
end.json      from the worker: the job's `End`
"""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from time import sleep
from typing import Literal, NamedTuple, TypedDict, TypeVar

from engine.model.plan_document import PlanDocument
from storage.run_records import Point, State, Summary
from storage.run_requests import RequestJson

REQUEST, STATUS, BEST, END = "request.json", "status.json", "best.json", "end.json"
Phase = Literal["compiling", "searching"]
Content = TypeVar("Content")


class Status(TypedDict, total=False):
    phase: Phase | None
    progress: list[Point]
    message: str  # from the cluster


class Best(TypedDict):
    document: PlanDocument
    summary: Summary


class End(NamedTuple):
    state: State
    message: str = ""


def request_in(folder: Path) -> RequestJson:
    if (request := read(folder / REQUEST, RequestJson)) is None:
        raise FileNotFoundError(folder / REQUEST)
    return request


def status_in(folder: Path) -> Status:
    return read(folder / STATUS, Status) or Status()


def best_in(folder: Path) -> Best | None:
    return read(folder / BEST, Best)


def end_in(folder: Path) -> End | None:
    return read(folder / END, End)


def job_folder(data_folder: Path, run_id: int) -> Path:
    return data_folder / "jobs" / str(run_id)


def write(path: Path, content: Mapping[str, object]) -> None:
    draft = path.with_suffix(f".{os.getpid()}.draft")
    draft.touch(mode=0o600)
    with draft.open("w", encoding="utf-8") as file:
        file.write(json.dumps(content, allow_nan=False))
        file.flush()
        os.fsync(file.fileno())
    for _ in range(100):
        try:
            draft.replace(path)
            return
        except PermissionError:  # Windows does not replace a file while it is being read
            sleep(0.02)
    draft.replace(path)


def read(path: Path, kind: type[Content]) -> Content | None:
    """A record of the `kind` whose fields were written. None if the file is not there yet."""
    for _ in range(100):
        try:
            return kind(**json.loads(path.read_text("utf-8")))
        except (FileNotFoundError, NotADirectoryError):
            break
        except PermissionError:  # nor open one while it is being replaced
            sleep(0.02)
    return None
