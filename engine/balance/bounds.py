"""What the models prove: the least that must be removed, and the fewest moves for what is."""

from math import ceil, inf
from typing import TYPE_CHECKING

from engine.balance.chain import Score
from engine.balance.counting import counting_bound
from engine.balance.upload import Upload
from engine.solving.search import Search

if TYPE_CHECKING:
    from engine.balance.model import Candidate

MOST_FOR_SMALL, MOST_FOR_FULL = 900, 24  # units, each counted once for every leg that it is aboard
SMALL_NODES, FULL_NODES = 20, 2000
QUICKLY: dict[str, object] = {
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
}


class Bounds:
    def __init__(self, upload: Upload, search: Search) -> None:
        self.upload, self.search = upload, search
        self.least_loss = upload.least_loss
        self.least_moves = {inf: 0.0}  # for any plan whose loss is at most the key
        self.candidate: Candidate | None = None
        self.size = int((upload.stops + 1).sum())
        self._asked: set[tuple[bool, float]] = set()

    def moves_for(self, loss: float) -> float:
        if loss not in self.least_moves:
            self.least_moves[loss] = counting_bound(self.upload, loss) * min(self.upload.problem.depot_cost, 1)
        return max(moves for most, moves in self.least_moves.items() if most >= loss)

    def question(self, best: Score, patient: bool) -> tuple[bool, float] | None:
        """The next model worth solving: whether it is the full one, and the loss that it allows."""
        kinds = [False] * (self.size <= MOST_FOR_SMALL) + [True] * (patient and self.size <= MOST_FOR_FULL)
        losses = [best.loss] * (best.moves > self.moves_for(best.loss) + 1e-6)
        losses += [best.loss - 1] * (best.loss > self.least_loss and patient)
        return next(((full, loss) for full in kinds for loss in losses if (full, loss) not in self._asked), None)

    def answer(self, full: bool, loss: float) -> None:
        # Pyomo is slow to import, and the first plan need not wait for it.
        from engine.balance.model import candidate, full_model, small_model
        from engine.solving.milp import solve_model

        search = self.search
        self._asked.add((full, loss))
        self.candidate = None
        model = (full_model if full else small_model)(self.upload, loss)
        solved = solve_model(
            model,
            search.budget,
            seconds=search.seconds_left,
            nodes=FULL_NODES if full else SMALL_NODES,
            highs_options=QUICKLY,
            cancelled=search.report.cancelled,
        )
        if solved.ended == "time":
            return
        if solved.ended == "infeasible":
            self.least_loss = max(self.least_loss, loss + 1)
        elif solved.bound is not None:
            whole = float(self.upload.problem.depot_cost).is_integer()
            bound = ceil(solved.bound - 1e-4) if whole else solved.bound
            self.least_moves[loss] = max(bound, self.moves_for(loss))
        if solved.found:
            self.candidate = candidate(model)

    def publish(self, best: Score) -> None:
        """The bound is on the plain count of moves, among plans that remove no more than the best one does."""
        moves, problem = self.moves_for(best.loss), self.upload.problem
        # A plan that removes more may be the better one where a removal has a price.
        spared = problem.removal_cost is None or best.moves <= problem.removal_cost + self.moves_for(inf)
        least_loss = self.least_loss if self.upload.counts_units else self.upload.least_loss
        optimal = best.loss <= least_loss and best.moves <= moves + 1e-6 and spared and not self.upload.held
        self.search.prove(ceil(moves / max(problem.depot_cost, 1) - 1e-4), optimal=optimal)
