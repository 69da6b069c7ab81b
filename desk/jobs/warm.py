"""Compiles every planner's kernels in the background of a server: `python -m desk.jobs.warm`."""

import sys

import psutil

from desk.jobs import child


def main() -> None:
    child.follow_parent()
    psutil.Process().nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))  # pages and plans go first

    from desk.planners import NAMES
    from desk.solving import warm

    for name in NAMES:
        warm(name)
    print("All planners are ready.", file=sys.stderr)


if __name__ == "__main__":
    main()
