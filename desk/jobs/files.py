"""A job's folder. Each file is replaced whole, so a process killed at any moment leaves none half written.

request.json  from the supervisor: what to plan
status.json   from the worker: its phase, and the progress of the plans that passed their check
best.json     the best checked plan: its `document` and `summary`
end.json      how the job ended: its `state` and `message`
"""

import json
import os
from pathlib import Path
from time import sleep
from typing import Any

REQUEST, STATUS, BEST, END = "request.json", "status.json", "best.json", "end.json"
Json = dict[str, Any]


def job_folder(data_folder: Path, run_id: int) -> Path:
    return data_folder / "jobs" / str(run_id)


def write(path: Path, content: Json) -> None:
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


def read(path: Path) -> Json:
    """Empty if the file is not there yet."""
    for _ in range(100):
        try:
            return dict(json.loads(path.read_text("utf-8")))
        except (FileNotFoundError, NotADirectoryError):
            break
        except PermissionError:  # nor open one while it is being replaced
            sleep(0.02)
    return {}
