"""Backups of the database: by hand, daily, and before a restore. The database makes its own before an upgrade."""

import logging
import shutil
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

from desk.access import DeskError, User
from desk.desk import DATABASE_NAME, Desk, shut
from storage.database import log_of, require_restorable, require_room

log = logging.getLogger("loadline.backups")


@dataclass(frozen=True)
class Backup:
    path: Path
    made_at: datetime
    size: int


def back_up(desk: Desk, user: User) -> Path:
    user.require("admin")
    return _make(desk, "manual")


def back_up_daily(desk: Desk) -> None:
    """Makes today's if there is none, and then deletes the oldest daily ones. No other kind is ever deleted."""
    keep = desk.config.backups.keep
    if keep and not any(desk.backups.glob(f"{date.today()}-*-daily.duckdb")):
        _make(desk, "daily")
        for old in sorted(desk.backups.glob("*-daily.duckdb"))[:-keep]:
            old.unlink()
    for draft in desk.backups.glob("backup_*.draft*"):  # of a backup that was cut short
        if date.fromtimestamp(draft.stat().st_mtime) < date.today() - timedelta(days=1):
            draft.unlink()


def list_backups(desk: Desk, user: User) -> list[Backup]:
    """Newest first."""
    user.require("admin")
    found = ((path, path.stat()) for path in sorted(desk.backups.glob("*.duckdb"), reverse=True))
    return [Backup(path, datetime.fromtimestamp(facts.st_mtime), facts.st_size) for path, facts in found]


def restore(desk: Desk, user: User, backup: Path) -> Path:
    """Closes the desk. Returns the backup of what it held until now."""
    user.require("admin")
    staged = _staged(desk.folder, backup)
    try:
        before = _make(desk, "before-restore")
        with shut(desk):
            _put_in_place(staged)
    finally:
        staged.unlink(missing_ok=True)
    log.warning("%r restored %s.", user.name, backup)
    return before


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


def _make(desk: Desk, kind: str) -> Path:
    stamp = f"{datetime.now():%Y-%m-%d-%H%M%S}"
    while (target := desk.backups / f"{stamp}-{kind}.duckdb").exists():  # two in one second
        stamp += "a"
    desk.db.back_up(target)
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
