"""Jobs on a real Dask cluster: a scheduler and two worker processes on loopback."""

import json
from contextlib import closing

import psutil
import pytest
from typer.testing import CliRunner

from cli import app
from desk.desk import Desk
from desk.jobs import cluster as cluster_jobs
from desk.jobs import files
from desk.plans.plans import open_plan
from desk.runs import runs
from sample_data.make import write_tables
from tests.browser import free_port, until
from tests.office import ANN, is_gone, long_request, small_day, small_request, workers_in

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        local_directory=str(folder),
    ) as started:
        started.folder = folder
        yield started


def desk_on(folder, scheduler):
    (folder / "loadline.toml").write_text(f'[jobs]\nscheduler = "{scheduler}"')
    return closing(Desk(folder))


def test_a_run_outlives_the_loss_of_its_worker_and_can_still_be_stopped(tmp_path, cluster):
    with desk_on(tmp_path, cluster.scheduler_address) as desk:
        run_id = runs.start(desk, ANN, long_request(), "Long")
        shown = until(lambda: runs.get(desk, run_id).progress)[-1]
        (first,) = workers_in(cluster.folder)
        dask_worker = next(p for p in first.parents() if p.pid in {nanny.pid for nanny in cluster.workers.values()})
        dask_worker.kill()
        until(lambda: is_gone(first))
        until(lambda: runs.get(desk, run_id).message == cluster_jobs.LOST)
        (second,) = workers_in(cluster.folder)
        assert dask_worker not in psutil.Process(second.pid).parents()
        runs.stop(desk, ANN, run_id)
        assert runs.wait(desk, run_id).state == "cancelled"
        opened = open_plan(desk, run_id)
        assert opened.document["objective"] >= shown["objective"]
        assert not opened.checked.failures
        until(lambda: is_gone(second))


def test_a_job_on_the_cluster_ends_when_its_server_does(tmp_path, cluster):
    with desk_on(tmp_path, cluster.scheduler_address) as desk:
        runs.start(desk, ANN, long_request(), "Long")
        (worker,) = until(lambda: workers_in(cluster.folder))
    until(lambda: is_gone(worker))
    with closing(Desk(tmp_path)) as desk:
        assert runs.get(desk, 1).state == "interrupted"


def test_a_batch_plans_each_depot_on_the_cluster(tmp_path, cluster):
    write_tables(small_day(), tmp_path / "north")
    write_tables(small_day(pieces=8), tmp_path / "south")
    depots, out = [str(tmp_path / "north"), str(tmp_path / "south")], tmp_path / "out"
    options = ["--iterations=0", "--formats=json", f"--out={out}", f"--scheduler={cluster.scheduler_address}"]
    result = CliRunner().invoke(app, ["batch", "dispatch", *depots, *options])
    assert result.exit_code == 0, result.output
    assert [len(json.loads((out / name / "plan.json").read_text())["loads"]) for name in ("north", "south")] == [1, 2]


def test_a_scheduler_that_does_not_answer_fails_the_run_with_its_address(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_jobs, "CONNECT_SECONDS", 0.2)
    address = f"tcp://127.0.0.1:{free_port()}"
    with desk_on(tmp_path, address) as desk:
        run = runs.wait(desk, runs.start(desk, ANN, small_request(), "Small"))
    assert run.state == "failed"
    assert address in run.message


def test_a_second_attempt_replaces_the_kept_plan_only_once_it_has_caught_up(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_jobs.ClusterJob, "_follow", lambda *_: None)
    job = cluster_jobs.ClusterJob(tmp_path, {}, 4000, "unused")
    kept = []
    for attempt, iterations in [("first", 5), ("second", 0), ("second", 4), ("second", 6)]:
        job._mirror({"attempt": attempt, "status": {}, "best": {"document": {"run": {"iterations": iterations}}}})
        kept.append(files.best_in(tmp_path)["document"]["run"]["iterations"])
    assert kept == [5, 5, 5, 6]
