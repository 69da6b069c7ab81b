"""The balance planner: fewest removed, then fewest moved, over the whole trip.

Two chains anneal side by side. One improves the best plan. The other tries to remove less, or starts anew from what
a model suggests. An iteration is a slice of work for each chain, or one model.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import count
from math import inf
from random import Random

import numpy as np

from engine.balance import trip
from engine.balance.bounds import Bounds
from engine.balance.chain import Chain, Draft, Terms, weighs_legal
from engine.balance.frontier import Frontier, recovered
from engine.balance.problem import Problem, carrier
from engine.balance.upload import Upload, nothing_leaves
from engine.plan import Load, Plan
from engine.solving.budget import Budget, Outcome, Reporter
from engine.solving.search import Search

SLICE_A_UNIT, LONGEST_SLICE = 250_000, 20_000_000  # work; the longest takes under a tenth of a second
FIRST_SLICES = 6  # at most, for the first plan
ROUND_SLICES = (2, 2, 3, 4, 6, 8, 10)  # the last is repeated
FRESH_ROUNDS = 2  # these start from the load as found, at several prices of a removal
LOSS_PRICES = (12, 30, 60, 20, 120)
STALE_ROUNDS = 14  # with no better plan, after which the search is finished
CHEAPEST_MOVE = 0.01  # so that free work at the depot is still done only where it pays

Task = Callable[[], None]


def solve(problem: Problem, budget: Budget, report: Reporter, start: Plan | None = None) -> Outcome:
    search, vehicle = Search(budget, report), carrier(problem.day, problem.vehicle)
    if vehicle is None or not problem.day.placements:
        search.offer(nothing_leaves(problem.day), (0,), 0)
        search.prove(0, optimal=True)
        return search.outcome()

    balancer = Balancer(Upload(problem, vehicle), search)
    while split := balancer.upload.split_orders(first := balancer.first_load()):
        balancer = Balancer(Upload(problem, vehicle, {*balancer.upload.held, *split}), search)
    frontier = balancer.frontier
    if start is not None:
        frontier.offer(start.loads[0] if start.loads else None, plan=start)
    frontier.take(balancer.chains[0])
    frontier.offer(first)
    balancer.bounds.publish(frontier.best)

    iterations = balancer.iterations()
    with ThreadPoolExecutor(min(max(budget.threads, 1), len(balancer.chains))) as pool:
        while search.running() and (tasks := next(iterations, None)):
            for future in [pool.submit(task) for task in tasks] if len(tasks) > 1 else []:
                future.result()
            if len(tasks) == 1:
                tasks[0]()
            if search.interrupted():
                break
            for chain in balancer.chains:
                frontier.take(chain)
            balancer.bounds.publish(frontier.best)
            search.count()
    return replace(search.outcome(), advice={"choices": frontier.choices()})


class Balancer:
    def __init__(self, upload: Upload, search: Search) -> None:
        problem = upload.problem
        self.upload, self.draw = upload, Random(search.budget.seed)
        self.frontier, self.bounds = Frontier(upload, search), Bounds(upload, search)
        price = max(problem.depot_cost, CHEAPEST_MOVE)
        self.chains = [Chain(upload.day, upload.load, problem.handling, price, upload.losses) for _ in range(2)]
        self.slice = min(SLICE_A_UNIT * len(upload.units), LONGEST_SLICE)
        self.unfinished: dict[float, Draft] = {}  # by allowance: where a run that found nothing legal had got to

    def first_load(self) -> Load:
        chain, upload = self.chains[0], self.upload
        if not chain.forced.any() and weighs_legal(upload.day, upload.load, upload.problem.handling):
            return recovered(upload, chain)
        self._afresh(chain, Terms(inf, LOSS_PRICES[0]))
        for part in range(FIRST_SLICES):
            chain.run(self.slice, part, FIRST_SLICES)
            if (load := chain.best_load()) and not upload.split_orders(load):
                return load
        self.unfinished[inf] = chain.draft(best=False)
        return chain.best_load() or recovered(upload, chain)

    def iterations(self) -> Iterator[list[Task]]:
        stale = 0
        for turn in count():
            before, slices = self.frontier.best, ROUND_SLICES[min(turn, len(ROUND_SLICES) - 1)]
            terms = self._start_round(turn, stale)
            for part in range(slices):
                yield [partial(chain.run, self.slice, part, slices) for chain in self.chains]
            for chain, (allowance, _) in zip(self.chains, terms, strict=True):
                self.unfinished.pop(allowance, None)
                if chain.score.loss == inf or chain.score.loss > allowance:
                    self.unfinished[allowance] = chain.draft(best=False)
            stale = stale + 1 if self.frontier.best == before else 0
            # The models are dear on a large load, where the first seconds are better spent on the search.
            if turn == 4 or (stale and (turn > 4 or self.slice < LONGEST_SLICE)):
                if question := self.bounds.question(self.frontier.best, patient=stale > 1):
                    yield [partial(self.bounds.answer, *question)]
                elif stale >= STALE_ROUNDS:
                    return

    def _start_round(self, turn: int, stale: int) -> list[Terms]:
        (improver, explorer), loss = self.chains, self.frontier.best.loss
        if turn < FRESH_ROUNDS or not self.frontier.nearest_draft(loss):
            terms = [Terms(inf, LOSS_PRICES[(2 * turn + side) % len(LOSS_PRICES)]) for side in (1, 2)]
            self._go_on(improver, terms[0], self.unfinished.get(inf))
            self._afresh(explorer, terms[1])
            return terms
        self._go_on(improver, Terms(loss), self.frontier.nearest_draft(loss))
        gap = loss - self.bounds.least_loss
        less = Terms(loss - max(gap // 2 ** (1 + turn % 3 + stale), 1) if gap else loss)
        if (hint := self.bounds.candidate) is not None:
            self.bounds.candidate, less = None, Terms(float(self.upload.losses[hint.removed].sum()))
            explorer.begin(self._seed(), less, *hint)
        elif stale % 2:
            self._afresh(explorer, less)
        else:
            known = self.unfinished.get(less.allowance) if less.allowance not in self.frontier.found else None
            self._go_on(explorer, less, known or self.frontier.nearest_draft(less.allowance))
        return [Terms(loss), less]

    def _go_on(self, chain: Chain, terms: Terms, draft: Draft | None) -> None:
        if draft is None:
            self._afresh(chain, terms)
        else:
            chain.resume(self._seed(), terms, draft)

    def _afresh(self, chain: Chain, terms: Terms) -> None:
        removed = np.zeros(len(self.upload.units), bool)
        removed[self.upload.too_heavy] = True
        chain.begin(self._seed(), terms, removed=removed | (self.upload.losses == 0))

    def _seed(self) -> int:
        return self.draw.getrandbits(32)


def warm() -> None:
    trip.warm()
