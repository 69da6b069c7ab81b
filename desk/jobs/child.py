"""Child processes that never outlive their parent: each holds a pipe from it, and exits when that closes."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import IO

import psutil

from loadline.launcher import collect_garbage_seldom

ROOT = Path(__file__).resolve().parents[2]


def start(module: str, *arguments: str, output: IO[bytes] | None = None) -> subprocess.Popen[bytes]:
    """Runs a module in a process group of its own: Ctrl-C does not reach it, and one kill ends its solver too."""
    paths = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
        bufsize=0,
        env=os.environ | {"PYTHONPATH": paths},
        # A group, not a session: Linux shares the cores evenly between sessions, however nice their processes are.
        process_group=0,  # Windows ignores this, and other systems the next
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def family(pid: int) -> list[psutil.Process]:
    """A process's descendants, then itself."""
    try:
        process = psutil.Process(pid)
        return [*process.children(recursive=True), process]
    except psutil.Error:
        return []


def kill_group(pid: int) -> None:
    if hasattr(os, "killpg"):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)
        return
    for process in family(pid):
        with suppress(psutil.Error):
            process.kill()


def end(process: subprocess.Popen[bytes]) -> None:
    kill_group(process.pid)
    process.wait()
    if process.stdin:
        process.stdin.close()


def follow_parent(on_message: Callable[[], None] = lambda: None) -> None:
    """Called first in the child. Anything that the parent writes is a message; the pipe's end is the child's."""
    collect_garbage_seldom()
    # A private copy: solvers must not read it, and on Windows a pending read of standard input blocks DLL loading.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def listen() -> None:
        with suppress(OSError):
            while os.read(pipe, 64):
                on_message()
        kill_group(os.getpid())
        os._exit(1)

    Thread(target=listen, daemon=True).start()
