"""Word that a search is being compiled. It is kept apart from `solving`, since no page may import Numba."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from desk.planners import planner_named


def telling_of_compilation(planner: str, tell: Callable[[], None]) -> AbstractContextManager[None]:
    """Calls `tell` if the block has to compile. Listening imports Numba, which a planner without kernels is spared."""
    if not planner_named(planner).compiled:
        return nullcontext()
    from engine.solving.kernels import noticing_compilation

    return noticing_compilation(tell)
