"""Runs in real worker processes."""

import sys
import traceback
from contextlib import closing
from dataclasses import replace
from threading import Event

import pytest
from numba import njit

from desk.desk import Desk
from desk.jobs import files, local
from desk.jobs.worker import Keeper
from desk.plans.plans import open_plan
from desk.runs import runs, solving
from desk.runs.setup import set_up
from engine.solving.budget import Outcome, Silent
from engine.solving.kernels import noticing_compilation
from sheets.reading import check_tables
from tests.browser import until
from tests.office import ANN, BOB, is_gone, long_request, small_day, small_request, workers_in


@pytest.fixture
def desk(tmp_path):
    with closing(Desk(tmp_path)) as opened:
        yield opened


def test_runs_side_by_side_each_get_their_own_plan(desk):
    bobs_day = replace(small_request(), tables=check_tables(small_day("b", pieces=8)))
    anns, bobs = runs.start(desk, ANN, small_request(), "Ann's"), runs.start(desk, BOB, bobs_day, "Bob's")
    ended = [runs.wait(desk, run_id) for run_id in (anns, bobs)]
    assert [(run.state, run.owner, run.progress[-1]["trucks"]) for run in ended] == [
        ("done", "ann", 1),
        ("done", "bob", 2),
    ]
    assert open_plan(desk, anns).checked.plan.quantities() == {"a/1": 4, "a/2": 4}
    assert open_plan(desk, bobs).checked.plan.quantities() == {"b/1": 8, "b/2": 8}
    until(lambda: not any((desk.folder / "jobs").iterdir()))


def test_stop_keeps_the_best_plan_and_leaves_no_process(desk):
    run_id = runs.start(desk, ANN, long_request(), "Long")
    shown = until(lambda: runs.get(desk, run_id).progress)[-1]
    (worker,) = workers_in(desk.folder)
    runs.stop(desk, ANN, run_id)
    assert runs.wait(desk, run_id).state == "cancelled"
    opened = open_plan(desk, run_id)
    assert opened.document["objective"] >= shown["objective"]
    assert not opened.checked.failures
    assert is_gone(worker)


def test_bad_input_fails_the_run_with_its_faults(desk):
    run = runs.wait(desk, runs.start(desk, ANN, replace(small_request(), settings={"urgency": "high"}), "Bad"))
    assert (run.state, run.has_plan) == ("failed", False)
    assert "urgency" in run.message


def test_a_job_over_its_memory_is_ended(tmp_path):
    job = local.LocalJob(tmp_path, long_request().to_json(), memory_mb=5)
    assert until(job.poll) == ("failed", "The run passed the memory limit of 5 MB, and was ended.")
    assert job.process.poll() is not None


def test_a_job_far_past_its_time_is_ended_but_compiling_does_not_count(tmp_path, monkeypatch):
    request = small_request()
    with noticing_compilation(
        Keeper(tmp_path, request, set_up(request.planner, request.tables, {}), Event()).compiling
    ):
        njit(lambda: 1)()
    assert files.status_in(tmp_path)["phase"] == "compiling"
    start = local.child.start
    monkeypatch.setattr(local.child, "start", lambda *_, output: start("json.tool", output=output))  # it only waits
    job = local.LocalJob(tmp_path, request.to_json(), memory_mb=4000)
    hour_later = local.monotonic() + 3600
    monkeypatch.setattr(local, "monotonic", lambda: hour_later)
    assert job.poll() is None
    files.write(tmp_path / files.STATUS, {"phase": "searching"})
    monkeypatch.setattr(local, "monotonic", lambda: hour_later + 3600)
    assert job.poll() == ("failed", "The search ran far past its limit of 600 s, and was ended.")


def test_a_plan_that_fails_its_check_is_neither_kept_nor_shown(tmp_path, monkeypatch):
    errors = []
    monkeypatch.setattr(traceback, "print_exc", lambda: errors.append(sys.exception()))
    request = small_request()
    good = solving.solve(request, Silent()).checked.plan
    keeper = Keeper(tmp_path, request, set_up(request.planner, request.tables, {}), Event())
    keeper.improved(Outcome(replace(good, loads=good.loads * 2), "feasible", 99, None, "running", 0, 0, 0))
    assert "failed its check" in str(until(lambda: errors)[0])
    assert not any(tmp_path.iterdir())
    keeper.improved(Outcome(good, "feasible", 8, None, "running", 1, 0, 0))
    assert [point["objective"] for point in until(lambda: files.status_in(tmp_path))["progress"]] == [8]
