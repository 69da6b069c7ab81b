"""With stand-ins for the planners, since theirs take minutes to compile."""

import os
import subprocess
import sys
from threading import Event

import pytest

from desk.jobs import child, warming
from run import platform_fault
from tests.browser import PATIENCE_SECONDS, ROOT, until

# The first process stays inside the compilation until the second has had to wait for it.
SHARING = """
import sys, time
from pathlib import Path
from numba import njit
from engine.solving.kernel_lock import sharing_compilation
from engine.solving.kernels import noticing_compilation

@njit(cache=True)
def double(n):
    return 2 * n

def compiling():
    Path("compiling").touch()
    while not Path("waiting").exists():
        time.sleep(0.02)

with noticing_compilation(compiling), sharing_compilation(Path("waiting").touch):
    print(double(21), len(double.stats.cache_misses), len(double.stats.cache_hits))
"""
PLANNER = """
import sys, time
from pathlib import Path
from desk.jobs import child

child.follow_parent()
Path(sys.argv[2]).touch()
while sys.argv[1] != "pallets" and not Path(__file__).with_name("go on").exists():
    time.sleep(0.02)
sys.exit(sys.argv[1] == "routes")
"""


def test_a_kernel_that_two_processes_need_is_compiled_by_one(tmp_path):
    (tmp_path / "sharing.py").write_text(SHARING)
    env = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    processes = []
    try:
        for _ in range(2):
            command = [sys.executable, "sharing.py"]
            processes.append(subprocess.Popen(command, cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True))
            until((tmp_path / "compiling").exists)
        assert [process.communicate(timeout=PATIENCE_SECONDS)[0] for process in processes] == ["42 1 0\n", "42 0 1\n"]
    finally:
        for process in processes:
            process.kill()


def test_progress_is_told_as_planners_get_ready_and_a_failure_is_named(tmp_path, monkeypatch):
    (tmp_path / "stand_in.py").write_text(PLANNER)
    start = child.start
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(child, "start", lambda _, *arguments: start("stand_in", *arguments))
    told = []
    for progress in warming.warm_all(Event()):
        told.append(str(progress))
        if "pallets" in progress.ready:
            (tmp_path / "go on").touch()
    assert "Compiling for this machine, once: 2 of 5 planners are ready." in told  # dispatch has no kernels
    assert told[-1] == "Could not compile routes."


@pytest.mark.parametrize(
    ("system", "machine", "bits", "libc", "words"),
    [
        ("linux-x86_64", "x86_64", 64, "glibc", None),
        ("linux-aarch64", "aarch64", 64, "glibc", None),
        ("linux-x86_64", "x86_64", 64, "", "Alpine"),
        ("linux-ppc64le", "ppc64le", 64, "glibc", "other processors"),
        ("win-amd64", "ARM64", 64, "", None),
        ("macosx-10.9-universal2", "arm64", 64, "", None),
        ("macosx-10.9-universal2", "x86_64", 64, "", "Intel Macs"),
        ("win-arm64", "ARM64", 64, "", "Windows on ARM"),
        ("win32", "AMD64", 32, "", "32-bit"),
    ],
)
def test_a_platform_without_wheels_is_told_so(system, machine, bits, libc, words):
    fault = platform_fault(system, machine, bits, libc)
    assert words in fault if words else not fault
