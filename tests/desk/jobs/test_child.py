"""A child and its own children, such as a solver, end together. Windows has no process groups."""

import os

import pytest

from desk.jobs import child
from tests.browser import until
from tests.office import is_gone

WITH_A_SOLVER = """
import os, subprocess, sys
from desk.jobs import child
if sys.argv[1] == "False" and hasattr(os, "killpg"):
    del os.killpg
child.follow_parent()
subprocess.run([sys.executable, "-c", "import time; time.sleep(300)"])
"""


@pytest.mark.parametrize("groups", [True, False])
@pytest.mark.parametrize("ending", [child.end, lambda process: process.stdin.close()], ids=["killed", "orphaned"])
def test_no_process_is_left_behind(tmp_path, monkeypatch, groups, ending):
    (tmp_path / "with_a_solver.py").write_text(WITH_A_SOLVER)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    if not groups:
        monkeypatch.delattr(os, "killpg", raising=False)
    process = child.start("with_a_solver", str(groups))
    until(lambda: len(child.family(process.pid)) > 1)
    family = child.family(process.pid)
    ending(process)
    process.wait()
    until(lambda: all(map(is_gone, family)))
