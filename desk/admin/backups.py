"""Backups of the database: by hand, daily, and before a restore. The database makes its own before an upgrade."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryFile
from threading import Lock

from desk.admin.access import ConflictError, DeskError, User
from desk.desk import DATABASE_NAME, Desk, shut
from desk.jobs import files
from storage.database import Database, log_of, require_restorable, require_room

STALE_AFTER = timedelta(hours=26)
FIRST_DUE_AFTER = timedelta(minutes=15)
LAST_RESTORE = "last-restore.json"
log = logging.getLogger("loadline.backups")
_restoring = Lock()


@dataclass(frozen=True)
class Backup:
    path: Path
    made_at: datetime
    size: int


@dataclass(frozen=True)
class Restore:
    backup: str
    by: str
    at: str
    undo_copy: str

    def __str__(self) -> str:
        return f"{self.by} restored {self.backup} on {self.at}. The data as it was until then is in {self.undo_copy}."


def require_usable_folder(backups: Path) -> None:
    """Tries what a backup will do, since permissions alone say nothing of a read-only or absent disk."""
    try:
        backups.mkdir(mode=0o700, parents=True, exist_ok=True)
        next(backups.iterdir(), None)
        with TemporaryFile(dir=backups, buffering=0) as trial:
            trial.write(b"trial")
    except OSError as error:
        cause = "It is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise DeskError(
            f"The backup folder {backups} can't be used: {cause}. Mend it, or set another under [backups] in "
            "loadline.toml."
        ) from error


def trouble(desk: Desk) -> str:
    """Why the data is not backed up as it should be, or nothing. It names no path, so anyone may read it."""
    if desk.backup_failure:
        return "The last backup failed."
    if not desk.config.backups.keep:
        return ""
    if newest := max((backup.made_at for backup in _found(desk)), default=None):
        return f"The newest backup is from {newest:%Y-%m-%d %H:%M}." if datetime.now() - newest > STALE_AFTER else ""
    return "There is no backup." if datetime.now() - desk.opened_at > FIRST_DUE_AFTER else ""


def back_up(desk: Desk, user: User) -> Path:
    user.require("admin")
    with _noting_failure(desk):
        return _make(desk.db, desk.backups, "manual")


def back_up_daily(desk: Desk) -> None:
    """Makes one if today has none or the last failed. Then deletes the oldest daily ones, and never another kind."""
    keep = desk.config.backups.keep
    if keep and (desk.backup_failure or not any(desk.backups.glob(f"{date.today()}-*-daily.duckdb"))):
        with _noting_failure(desk):
            _make(desk.db, desk.backups, "daily")
        for old in sorted(desk.backups.glob("*-daily.duckdb"))[:-keep]:
            old.unlink()
    for draft in desk.backups.glob("backup_*.draft*"):  # of a backup that was cut short
        if date.fromtimestamp(draft.stat().st_mtime) < date.today() - timedelta(days=1):
            draft.unlink()


def list_backups(desk: Desk, user: User) -> list[Backup]:
    """Newest first."""
    user.require("admin")
    return _found(desk)


def restore(desk: Desk, user: User, backup: Path) -> Path:
    """Closes the desk. Returns the backup of what it held until now."""
    user.require("admin")
    with _only_restore(desk):
        # What would make the undo copy fail is found out before anybody's run is stopped.
        require_usable_folder(desk.backups)
        require_room(desk.backups, desk.db.path.stat().st_size)
        staged = _staged(desk.folder, backup)
        try:
            # The undo copy is made once the desk is shut, so that it holds every change that was acknowledged.
            with shut(desk):
                (desk.folder / LAST_RESTORE).unlink(missing_ok=True)
                with closing(Database(desk.db.path, desk.backups)) as present:
                    before = _make(present, desk.backups, "before-restore")
                _put_in_place(staged)
                done = Restore(backup.name, user.name, f"{datetime.now():%Y-%m-%d %H:%M}", before.name)
                files.write(desk.folder / LAST_RESTORE, asdict(done))
        finally:
            staged.unlink(missing_ok=True)
    log.warning("%r restored %s.", user.name, backup)
    return before


def last_restore(desk: Desk) -> Restore | None:
    return files.read(desk.folder / LAST_RESTORE, Restore)


def restore_over_unreadable(folder: Path, backup: Path) -> Path:
    """For a database that is damaged, or too new, and so can't be backed up. Returns where its files went."""
    staged, database = _staged(folder, backup), folder / DATABASE_NAME
    aside = folder / f"unreadable-{datetime.now():%Y-%m-%d-%H%M%S}"
    aside.mkdir()
    for file in (database, log_of(database)):
        if file.exists():
            shutil.copyfile(file, aside / file.name)
    _put_in_place(staged)
    return aside


def _found(desk: Desk) -> list[Backup]:
    found = []
    with suppress(OSError):  # the folder's disk may be gone
        for path in sorted(desk.backups.glob("*.duckdb"), reverse=True):
            with suppress(FileNotFoundError):  # an old daily one, deleted this very moment
                facts = path.stat()
                found.append(Backup(path, datetime.fromtimestamp(facts.st_mtime), facts.st_size))
    return found


@contextmanager
def _noting_failure(desk: Desk) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        desk.backup_failure = str(error) or repr(error)
        raise
    desk.backup_failure = ""


@contextmanager
def _only_restore(desk: Desk) -> Iterator[None]:
    if not _restoring.acquire(blocking=False):
        raise ConflictError("Another restore is under way, so this one was not begun.")
    try:
        if desk.closed:
            raise ConflictError("A backup has just been restored, so this restore was not begun.")
        yield
    finally:
        _restoring.release()


def _make(db: Database, folder: Path, kind: str) -> Path:
    require_usable_folder(folder)
    stamp = f"{datetime.now():%Y-%m-%d-%H%M%S}"
    while (target := folder / f"{stamp}-{kind}.duckdb").exists():  # two in one second
        stamp += "a"
    db.back_up(target)
    log.info("Backed up to %s.", target)
    return target


def _staged(folder: Path, backup: Path) -> Path:
    """A checked copy beside the database, so that one rename restores it."""
    if not backup.is_file():
        raise DeskError(f"There is no backup at {backup}.")
    if backup.resolve() == (folder / DATABASE_NAME).resolve():
        raise DeskError(f"{backup} is the database itself, and not a backup.")
    require_room(folder, backup.stat().st_size)
    staged = folder / "restoring.duckdb"
    try:
        shutil.copyfile(backup, staged)
        require_restorable(staged, backup.name)
    except BaseException:
        staged.unlink(missing_ok=True)
        raise
    return staged


def _put_in_place(staged: Path) -> None:
    # The old log and the old jobs belong to the old database, and must not be applied to this one.
    database = staged.with_name(DATABASE_NAME)
    shutil.rmtree(staged.with_name("jobs"), ignore_errors=True)
    log_of(database).unlink(missing_ok=True)
    staged.replace(database)
