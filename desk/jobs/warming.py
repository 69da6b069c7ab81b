"""Compiles all planners at once, a process for each. A kernel that several need is compiled by one."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Thread

import psutil

from desk.jobs import child
from desk.planners import NAMES
from desk.planners.table import planner_named

# All give way to pages. The sample day that is offered first needs what these compile first, each another part.
NICENESS = {"routes": 10, "boxes": 10, "balance": 12}
IDLE = 19
log = logging.getLogger("loadline.warming")


@dataclass(frozen=True)
class Progress:
    ready: tuple[str, ...] = ()
    failed: tuple[str, ...] = ()
    left: tuple[str, ...] = ()
    compiling: bool = False  # as opposed to only loading from the cache

    @property
    def share(self) -> float:
        return 1 - len(self.left) / len(NAMES)

    def __str__(self) -> str:
        if self.left:
            return f"Compiling for this machine, once: {len(self.ready)} of {len(NAMES)} planners are ready."
        return f"Could not compile {', '.join(self.failed)}." if self.failed else "All planners are ready."


latest = Progress()  # of the server's own warming, for its pages


def warm_all(stop: Event) -> Iterator[Progress]:
    """Yields each change that is worth telling, and last the end."""
    with TemporaryDirectory(prefix="loadline-", ignore_cleanup_errors=True) as flags, ExitStack() as running:
        processes = {}
        for name in NAMES:
            if planner_named(name).compiled:
                processes[name] = process = child.start("desk.jobs.warm", name, str(Path(flags, name)))
                running.callback(child.end, process)
                _give_way(process.pid, NICENESS.get(name, IDLE))
        told = None
        while not stop.wait(0.1):
            codes = dict.fromkeys(NAMES, 0) | {name: process.poll() for name, process in processes.items()}
            now = Progress(
                ready=tuple(name for name, code in codes.items() if code == 0),
                failed=tuple(name for name, code in codes.items() if code),
                left=tuple(name for name, code in codes.items() if code is None),
                compiling=any(Path(flags).iterdir()),
            )
            if now != told and (now.compiling or not now.left):
                yield (told := now)
            if not now.left:
                return


@contextmanager
def in_the_background() -> Iterator[None]:
    def follow() -> None:
        global latest
        for progress in warm_all(stop):
            latest = progress
            log.log(logging.ERROR if progress.failed else logging.INFO, "%s", progress)

    stop, thread = Event(), Thread(target=follow, name="warming")
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def _give_way(pid: int, niceness: int) -> None:
    on_windows = "IDLE_PRIORITY_CLASS" if niceness == IDLE else "BELOW_NORMAL_PRIORITY_CLASS"
    with suppress(psutil.Error):
        psutil.Process(pid).nice(getattr(psutil, on_windows, niceness))
