"""Two chains anneal side by side. One improves the best plan; the other looks for a different kind of plan."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from math import inf
from random import Random

from engine.balance.bounds import Bounds
from engine.balance.chain import Chain, Draft, Terms, weighs_legal
from engine.balance.frontier import Frontier, recovered
from engine.balance.repack import Repack
from engine.balance.upload import Upload
from engine.plan import Load
from engine.solving.search import Search

SLICE_A_UNIT, LONGEST_SLICE = 250_000, 20_000_000  # work; the longest takes under a tenth of a second
FIRST_SLICES = 6  # at most, for the first plan
RUN_SLICES = (2, 3, 4, 6, 8, 10)  # of each run from hot to cold; the last is repeated
LOSS_PRICES = (12, 30, 80)  # in moves, for runs that are free to remove as much as they like
STALE_ROUNDS = 8  # of the explorer with no better plan, after which the search is finished
CHEAPEST_MOVE = 0.01  # so that free work at the depot is still done only where it pays

Tasks = Iterator[Callable[[], None]]


class Balancer:
    """Its two streams of tasks may run at once. They read what the other found only between tasks."""

    def __init__(self, upload: Upload, search: Search) -> None:
        problem = upload.problem
        self.upload, self.draw = upload, Random(search.budget.seed)
        self.frontier, self.bounds = Frontier(upload, search), Bounds(upload, search)
        price = max(problem.depot_cost, CHEAPEST_MOVE)
        self.chains = [Chain(upload.day, upload.load, problem.handling, price, upload.losses) for _ in range(2)]
        self.slice = min(SLICE_A_UNIT * len(upload.units), LONGEST_SLICE)
        self.unfinished: dict[float, Draft] = {}  # by allowance: where a run that found nothing legal had got to
        self.repacks = count()

    def first_load(self) -> Load:
        chain, upload = self.chains[0], self.upload
        if not chain.forced.any() and weighs_legal(upload.day, upload.load, upload.problem.handling):
            return recovered(upload, chain)
        for task in self._run(chain, Terms(inf, LOSS_PRICES[0]), None, FIRST_SLICES):
            task()
            if (load := chain.best_load()) and not upload.split_orders(load):
                return load
        return chain.best_load() or recovered(upload, chain)

    def improve(self) -> Tasks:
        chain, frontier = self.chains[0], self.frontier
        for turn in count():
            loss = frontier.best.loss
            if turn and (draft := frontier.nearest_draft(loss)):
                yield from self._run(chain, Terms(loss), draft, _slices(turn))
            else:
                yield from self._run(chain, Terms(inf, LOSS_PRICES[1]), self.unfinished.get(inf), _slices(turn))

    def explore(self) -> Tasks:
        chain, frontier, stale = self.chains[1], self.frontier, 0
        yield from self._run(chain, Terms(inf, LOSS_PRICES[2]), None, _slices(0))
        for turn in count(1):
            before, slices = frontier.best, _slices(turn)
            if self._repack_could_pay():
                yield from self._repack(chain, slices)
            terms = Terms(self._allowance(turn + stale))
            known = None if terms.allowance in frontier.found else self.unfinished.get(terms.allowance)
            fresh = turn % 2 == 0 and not known
            yield from self._run(
                chain, terms, None if fresh else known or frontier.nearest_draft(terms.allowance), slices
            )
            stale = stale + 1 if frontier.best == before else 0
            # The models are dear on a large load, where the first seconds are better spent on the search.
            if (stale or turn == 3) and (question := self.bounds.question(frontier.best, patient=stale > 1)):
                yield from self._follow_model(chain, question, slices)
            elif stale >= STALE_ROUNDS:
                return

    def _allowance(self, turn: int) -> float:
        """Less than the best plan removes, by a stride that varies. Where removals have a price, now and then more."""
        best, worth = self.frontier.best, self.upload.problem.removal_cost
        gap = best.loss - self.bounds.least_loss
        if worth is not None and best.moves > worth and (turn % 2 or not gap):
            return best.loss + 1
        return best.loss - max(gap // 2 ** (1 + turn % 4), 1) if gap > 0 else best.loss

    def _repack_could_pay(self) -> bool:
        upload, best = self.upload, self.frontier.best
        repacked = best._replace(loss=self.bounds.least_loss, moves=upload.problem.depot_cost * len(upload.units))
        return bool(upload.losses.any()) and self.frontier.rank(repacked) < self.frontier.rank(best)

    def _repack(self, chain: Chain, slices: int) -> Tasks:
        repack = Repack(self.upload, next(self.repacks))
        while not repack.finished:
            yield repack.advance
        if packed := repack.draft(chain):
            draft, loss = packed
            best, least = self.frontier.best.loss, self.bounds.least_loss
            yield from self._run(chain, Terms(min(loss, max(best - 1, least))), draft, slices)

    def _follow_model(self, chain: Chain, question: tuple[bool, float], slices: int) -> Tasks:
        yield partial(self.bounds.answer, *question)
        if hint := self.bounds.candidate:
            terms = Terms(float(self.upload.losses[hint.removed].sum()))
            chain.begin(self.draw.getrandbits(32), terms, *hint)
            yield from (partial(chain.run, self.slice, part, slices) for part in range(slices))

    def _run(self, chain: Chain, terms: Terms, draft: Draft | None, slices: int) -> Tasks:
        """From a draft, or else from the load as found less what has to come off."""
        if draft is None:
            removed = self.upload.losses == 0
            removed[self.upload.too_heavy] = True
            chain.begin(self.draw.getrandbits(32), terms, removed=removed)
        else:
            chain.resume(self.draw.getrandbits(32), terms, draft)
        yield from (partial(chain.run, self.slice, part, slices) for part in range(slices))
        if chain.score.loss == inf or chain.score.loss > terms.allowance:
            self.unfinished[terms.allowance] = chain.draft(best=False)


def _slices(turn: int) -> int:
    return RUN_SLICES[min(turn, len(RUN_SLICES) - 1)]
