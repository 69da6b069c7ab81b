import json

from typer.testing import CliRunner

from cli import app
from sample_data.make import write_tables
from tests.office import long_request, small_day


def batch(tmp_path, *arguments):
    return CliRunner().invoke(app, ["batch", "dispatch", *map(str, arguments), f"--out={tmp_path / 'out'}"])


def test_each_scenario_gets_its_own_settings_folder_and_row(tmp_path):
    write_tables(small_day(), tmp_path / "north")
    scenarios = ["--scenario=usual", "--scenario=urgent:urgency=2,plan_date=2026-03-03", "--set=plan_date=2026-03-02"]
    result = batch(tmp_path, tmp_path / "north", *scenarios, "--iterations=0", "--formats=json")
    assert result.exit_code == 0, result.output
    rows = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert [(row["case"], row["state"], row["trucks"]) for row in rows] == [
        ("north/usual", "done", 1),
        ("north/urgent", "done", 1),
    ]
    used = [json.loads((tmp_path / "out" / row["case"] / "plan.json").read_text())["run"]["settings"] for row in rows]
    assert [(own["urgency"], own["plan_date"]) for own in used] == [(1.1, "2026-03-02"), (2, "2026-03-03")]


def test_the_faults_of_every_input_are_listed_before_anything_is_planned(tmp_path):
    for name, pieces in [("north", "many"), ("east", 4), ("south", -1)]:
        write_tables(small_day(pieces=pieces), tmp_path / name)
    result = batch(tmp_path, tmp_path / "north", tmp_path / "east", tmp_path / "south", tmp_path / "east")
    assert result.exit_code == 2
    for told in ("north: orders.csv, row 2", "south: orders.csv, row 3", "would share a folder"):
        assert told in result.stderr
    assert not (tmp_path / "out").exists()


def test_a_scenarios_name_cannot_lead_out_of_the_folder(tmp_path):
    write_tables(small_day(), tmp_path / "north")
    result = batch(tmp_path, tmp_path / "north", "--scenario=../elsewhere:urgency=2")
    assert result.exit_code == 2
    assert "A scenario's name" in result.stderr


def test_a_time_limit_that_is_no_number_is_bad_input(tmp_path):
    write_tables(small_day(), tmp_path / "north")
    result = batch(tmp_path, tmp_path / "north", "--time-limit=inf")
    assert (result.exit_code, "a number of seconds" in result.stderr) == (2, True)


def test_a_case_that_fails_is_told_and_sets_the_exit_code(tmp_path):
    write_tables(long_request().tables, tmp_path / "north")  # a short run could end before its memory is measured
    result = batch(tmp_path, tmp_path / "north", "--memory-mb=1", "--time-limit=600")
    assert result.exit_code == 1
    assert "north: failed. The run passed the memory limit" in result.stdout
