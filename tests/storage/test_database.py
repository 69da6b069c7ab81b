import shutil
import subprocess
import sys
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import duckdb
import pytest

from storage import database
from storage.database import Database, StorageError, rows
from tests.browser import ROOT


@pytest.fixture
def db(tmp_path):
    with closing(Database(tmp_path / "data.duckdb")) as opened:
        with opened.write() as cursor:
            cursor.execute("CREATE TABLE notes (text TEXT); INSERT INTO notes VALUES ('kept')")
        yield opened


@pytest.fixture
def scripts(tmp_path, monkeypatch):
    """A copy of the migrations, to which a test adds the next version's."""
    monkeypatch.setattr(database, "MIGRATIONS", shutil.copytree(database.MIGRATIONS, tmp_path / "migrations"))
    return database.MIGRATIONS


def notes(source):
    with source.read() if isinstance(source, Database) else duckdb.connect(source, read_only=True) as cursor:
        return [row["text"] for row in rows(cursor, "SELECT text FROM notes")]


def add_note(db, text):
    with db.write() as cursor:
        cursor.execute("INSERT INTO notes VALUES (?)", [text])


def test_threads_never_get_each_others_rows(db):
    def echo(number):
        with db.read() as cursor:
            return rows(cursor, f"SELECT {number} AS n")[0]["n"]

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(echo, range(800))) == list(range(800))


def test_a_failed_transaction_stores_nothing(db):
    with pytest.raises(ZeroDivisionError), db.write() as cursor:
        cursor.execute("INSERT INTO notes VALUES ('half')")
        raise ZeroDivisionError
    assert notes(db) == ["kept"]


def test_the_file_keeps_its_storage_version(db):
    with db.read() as cursor:
        (own,) = rows(cursor, "SELECT tags FROM duckdb_databases() WHERE database_name = 'data'")
    assert own["tags"]["storage_version"] == "v1.4.0+"


def test_an_upgrade_is_preceded_by_a_backup(db, scripts, tmp_path):
    db.close()
    (scripts / "900_next.sql").write_text("UPDATE notes SET text = upper(text)")
    with closing(Database(db.path, tmp_path / "backups")) as upgraded:
        assert notes(upgraded) == ["KEPT"]
    Database(db.path, tmp_path / "backups").close()
    (backup,) = (tmp_path / "backups").iterdir()
    assert backup.name.endswith("before-upgrade.duckdb")
    assert notes(backup) == ["kept"]


def test_an_upgrade_that_fails_halfway_changes_nothing(db, scripts):
    db.close()
    (scripts / "900_next.sql").write_text("DELETE FROM notes")
    (scripts / "901_faulty.sql").write_text("SELECT * FROM missing")
    with pytest.raises(duckdb.CatalogException):
        Database(db.path)
    assert notes(db.path) == ["kept"]


def test_a_database_from_a_newer_version_is_refused_and_untouched(db):
    with db.write() as cursor:
        cursor.execute("INSERT INTO migrations VALUES (999, '999_future')")
    db.close()
    before = db.path.read_bytes()
    with pytest.raises(StorageError, match="newer version of Loadline"):
        Database(db.path)
    assert db.path.read_bytes() == before


def test_a_nearly_full_disk_refuses_writes_and_backups_but_not_reads(db, tmp_path, monkeypatch):
    with monkeypatch.context() as full:
        full.setattr(shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(2_000_000))
        for attempt in (lambda: add_note(db, "lost"), lambda: db.back_up(tmp_path / "copy.duckdb")):
            with pytest.raises(StorageError, match=r"disk is full.* 2 MB free"):
                attempt()
        assert notes(db) == ["kept"]
    add_note(db, "later")
    assert notes(db) == ["kept", "later"]


FILLING = """
import resource, sys
from pathlib import Path
from storage.database import Database, StorageError
db = Database(Path(sys.argv[1]))
def add(text):
    with db.write() as cursor:
        cursor.execute("INSERT INTO notes VALUES (?)", [text])
resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, resource.RLIM_INFINITY))
try:
    add("x" * 200_000)
except StorageError as error:
    print(error)
resource.setrlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
add("later")
"""


def test_a_write_that_the_system_cuts_short_is_absent_and_later_ones_work(db):
    pytest.importorskip("resource", reason="Only POSIX systems can limit the size of a process's files.")
    db.close()
    done = subprocess.run([sys.executable, "-c", FILLING, db.path], cwd=ROOT, capture_output=True, text=True)
    assert "The disk is full or can't be written, so nothing was saved." in done.stdout, done.stderr
    assert notes(db.path) == ["kept", "later"]


def test_after_a_fatal_error_the_database_is_opened_again(db):
    with pytest.raises(StorageError, match="disk may be full"), db.read() as cursor:
        cursor.execute("COMMIT; SET debug_checkpoint_abort = 'before_header'; CHECKPOINT")
    add_note(db, "later")
    assert notes(db) == ["kept", "later"]


def test_a_backup_holds_no_transaction_that_is_under_way(db, tmp_path):
    target = tmp_path / "it's here" / "copy.duckdb"
    with db.write() as cursor:
        cursor.execute("INSERT INTO notes VALUES ('half')")
        db.back_up(target)
    assert notes(target) == ["kept"]
    assert list(target.parent.iterdir()) == [target]
