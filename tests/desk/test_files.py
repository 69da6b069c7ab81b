from datetime import date
from pathlib import Path
from types import SimpleNamespace

import pytest

from desk.runs import files


def write(monkeypatch, out, *trucks):
    document = {"loads": [{"truck": truck} for truck in trucks]}
    papers = {f"trucks/{truck}-dock.pdf": truck.encode() for truck in trucks}
    monkeypatch.setattr(files, "day_papers", lambda *_: SimpleNamespace(files=papers, remarks=[]))
    files.write_plan(out, SimpleNamespace(checked=None, document=document), date(2031, 1, 1), {"pdf"}, "A4", "metric")


def contents(out):
    return {path.name: path.read_bytes() for path in out.rglob("*") if path.is_file()}


def test_old_papers_go_only_once_the_new_ones_are_written(tmp_path, monkeypatch):
    write(monkeypatch, tmp_path, "van-1", "van-2")
    before = contents(tmp_path)

    def full_disk(path, content):
        raise OSError("No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(Path, "write_bytes", full_disk)
        write(monkeypatch, tmp_path, "van-1", "van-3")
    assert contents(tmp_path) == before
    write(monkeypatch, tmp_path, "van-1", "van-3")
    assert set(contents(tmp_path)) == {"plan.json", "van-1-dock.pdf", "van-3-dock.pdf"}
