import json
import os
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from cli import app
from sample_data.make import write_tables
from tests.browser import ROOT
from tests.days import BODY, box_line


@pytest.fixture
def day(tmp_path):
    write_tables({"orders": [box_line("1", 3, site="A")], "fleet": [BODY | {"payload_kg": 25}]}, tmp_path / "day")
    return tmp_path / "day"


def run(*words):
    return CliRunner().invoke(app, [str(word) for word in words])


def plan(day, *options):
    return run("plan", "boxes", day, "--out", day.parent / "out", "--iterations", 1, *options)


def test_plan_writes_the_plan_and_each_trucks_papers_and_check_accepts_it(day):
    assert plan(day).exit_code == 0
    out = day.parent / "out"
    assert len(json.loads((out / "plan.json").read_text("utf-8"))["loads"]) == 2
    assert {path.suffix for path in (out / "trucks").iterdir()} == {".json", ".xlsx", ".pdf"}
    result = run("check", day, out / "plan.json")
    assert result.exit_code == 0
    assert "Not assessed: Axle loads" in result.stdout


def test_a_second_plan_leaves_no_papers_of_the_first_behind(day):
    plan(day, "--formats", "json")
    write_tables({"fleet": [BODY]}, day)
    plan(day, "--formats", "json")
    assert [path.name for path in (day.parent / "out" / "trucks").iterdir()] == ["body-1.json"]


def test_check_exits_with_one_and_names_the_violation(day):
    plan(day, "--formats", "json")
    write_tables({"fleet": [BODY | {"payload_kg": 19}]}, day)
    result = run("check", day, day.parent / "out" / "plan.json")
    assert result.exit_code == 1
    assert "20 kg against at most 19 kg: 1 kg over" in result.stdout


def test_a_name_that_the_outputs_code_page_lacks_is_escaped(day):
    write_tables({"fleet": [BODY | {"vehicle": "Ω"}]}, day)
    plan(day, "--formats", "json")
    write_tables({"fleet": [BODY]}, day)
    command = [sys.executable, "-m", "loadline", "check", day, day.parent / "out" / "plan.json"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert rb"The fleet has no vehicle \u03a9." in done.stdout


def test_check_says_which_settings_were_chosen_for_the_plan(day):
    plan(day, "--formats", "json", "--set", "support_pct=50")
    assert "support_pct=50" in run("check", day, day.parent / "out" / "plan.json").stderr


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--set", "support_pct=lots"], '"lots"'),
        (["--set", "suport_pct=50"], "no such setting"),
        (["--set", "support_pct"], "NAME=VALUE"),
        (["--formats", "docx"], '"docx"'),
        (["--time-limit", "inf"], "time limit"),
    ],
)
def test_a_bad_option_exits_with_two_and_writes_nothing(day, options, words):
    result = plan(day, *options)
    assert result.exit_code == 2
    assert words in result.stderr
    assert not (day.parent / "out").exists()


def test_all_faults_are_listed_at_once_by_file_row_and_column(day):
    write_tables({"orders": [box_line("1", "twelve"), box_line("2", kg=-4)]}, day)
    result = plan(day)
    assert result.exit_code == 2
    assert 'orders.csv, row 2, column quantity "twelve"' in result.stderr
    assert 'orders.csv, row 3, column weight_kg "-4"' in result.stderr


def test_too_many_pieces_are_refused_with_the_limit(day):
    write_tables({"orders": [box_line("1", 100_001)]}, day)
    assert "limit of 100,000" in plan(day).stderr


@pytest.mark.parametrize("content", ["", "[]", '{"schema_version": 1}', "\x00\xff"])
def test_a_file_that_is_no_plan_is_bad_input(day, content):
    (day.parent / "plan.json").write_text(content, "latin-1")
    result = run("check", day, day.parent / "plan.json")
    assert result.exit_code == 2
    assert "plan.json" in result.stderr
