"""A server's chores: the daily backup, and errands from the command line.

Only one process can open the database. So while a server runs, `loadline backup` and `restore` leave a file in the
data folder's `errands`, and the server answers with another. Whoever may write there owns the data anyway.
"""

import logging
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import Event, Thread
from time import monotonic, sleep, time
from typing import TypedDict
from uuid import uuid4

import psutil

from desk.admin import backups
from desk.admin.access import OPERATOR, DeskError
from desk.desk import DATABASE_NAME, Desk, current_desk
from desk.jobs import files
from storage.database import InUseError, StorageError

ANSWER_SECONDS = 20  # for the server to take an errand
FIRST_BACKUP_SECONDS, BACKUP_CHECK_SECONDS = 60, 600
log = logging.getLogger("loadline.backups")


class Errand(TypedDict):
    restore: str | None  # the backup's path; None asks for a backup
    until: float


class Taken(TypedDict):
    pid: int


class Answer(TypedDict, total=False):
    path: str
    refusal: str


def back_up_folder(folder: Path, copy_to: Path | None = None) -> Path:
    """Returns the new backup, or its copy."""
    if not (folder / DATABASE_NAME).exists():
        raise DeskError(f"There is no database in {folder}.")
    if copy_to and copy_to.resolve() == (folder / DATABASE_NAME).resolve():
        raise DeskError(f"{copy_to} is the database itself. Name another file.")
    made = _here_or_by_server(folder, None)
    return Path(shutil.copy(made, copy_to)) if copy_to else made


def restore_folder(folder: Path, backup: Path) -> Path:
    """Returns where the data that was replaced is kept."""
    return _here_or_by_server(folder, backup.resolve())


@contextmanager
def keeping_up() -> Iterator[None]:
    """Does the current desk's chores for as long as the block runs."""
    over = Event()
    thread = Thread(target=_keep_up, args=(current_desk().folder / "errands", over), name="upkeep")
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def _do(desk: Desk, restore_from: Path | None) -> Path:
    return backups.restore(desk, OPERATOR, restore_from) if restore_from else backups.back_up(desk, OPERATOR)


def _here_or_by_server(folder: Path, restore_from: Path | None) -> Path:
    try:
        desk = Desk(folder)
    except InUseError:
        return _ask_server(folder / "errands", restore_from)
    except StorageError:
        if restore_from is None:
            raise
        return backups.restore_over_unreadable(folder, restore_from)
    with closing(desk):
        return _do(desk, restore_from)


def _ask_server(errands: Path, restore_from: Path | None) -> Path:
    errands.mkdir(exist_ok=True)
    asked = errands / f"{uuid4().hex}.asked"
    taken, answered, until = asked.with_suffix(".taken"), asked.with_suffix(".answered"), time() + ANSWER_SECONDS
    files.write(asked, Errand(restore=str(restore_from) if restore_from else None, until=until))
    try:
        while not (answer := files.read(answered, Answer)):
            server = files.read(taken, Taken)
            if not (psutil.pid_exists(server["pid"]) if server else time() < until + 1):
                raise DeskError("The database is in use, but no server answered. Try again, or stop what is using it.")
            sleep(0.1)
    finally:
        for file in (asked, taken, answered):
            file.unlink(missing_ok=True)
    if "refusal" in answer:
        raise DeskError(answer["refusal"])
    return Path(answer["path"])


def _keep_up(errands: Path, over: Event) -> None:
    next_backup = monotonic() + (0 if backups.trouble(current_desk()) else FIRST_BACKUP_SECONDS)
    while not over.wait(0.25):
        try:
            for asked in errands.glob("*.asked"):
                _answer(asked)
            if monotonic() > next_backup:
                next_backup = monotonic() + BACKUP_CHECK_SECONDS
                backups.back_up_daily(current_desk())
        except Exception as error:  # tomorrow's backup still needs this thread
            log.error("A backup failed: %s", error, exc_info=not isinstance(error, DeskError | OSError))


def _answer(asked: Path) -> None:
    errand = files.read(asked, Errand)
    with suppress(FileNotFoundError):
        asked.unlink()
    if not errand or errand["until"] < time():  # nobody waits for it any more: a restore must not come as a surprise
        return
    files.write(asked.with_suffix(".taken"), Taken(pid=psutil.Process().pid))
    try:
        answer = Answer(path=str(_do(current_desk(), Path(errand["restore"]) if errand["restore"] else None)))
        current_desk()  # after a restore, takes the database again at once
    except Exception as error:
        log.warning("An errand failed: %s", error, exc_info=not isinstance(error, DeskError | OSError))
        answer = Answer(refusal=str(error))
    files.write(asked.with_suffix(".answered"), answer)
