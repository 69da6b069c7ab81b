"""Beam search over placements, each judged by the load that a greedy finish makes of it (Araya and Riff 2014)."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from math import inf

import numpy as np

from engine.place.packing.cargo import Cargo
from engine.place.packing.layout import PLACED, Catalogue, Children, Scratch
from engine.place.packing.packing import Packing
from engine.place.packing.rollout.expand import expand
from engine.place.packing.style import Style
from engine.place.packing.workspace import Workspace
from engine.solving.records import Array

BATCH = 40_000  # the work between two looks at the clock: about a twentieth of a second
NODES_A_BATCH = 4  # or a multiple of it, whatever the threads
NOTHING = np.zeros(0, PLACED)


class Threads:
    """Threads that share a batch of nodes. The caller's own thread is one of them."""

    def __init__(self, count: int = 1) -> None:
        self.size = max(count, 1)
        self.pool = ThreadPoolExecutor(max(self.size - 1, 1))


class Beam:
    """One style's search. It remembers the best legal load of all its runs; threads never change what it finds."""

    def __init__(
        self,
        cargo: Cargo,
        style: Style,
        threads: Threads | None = None,
        *,
        shortest: bool = False,
        catalogue: Catalogue | None = None,
    ) -> None:
        self.cargo, self.style, self.threads = cargo, style, threads
        self._workspace = Workspace(cargo, style, catalogue)
        self.catalogue, self.rules = self._workspace.catalogue, self._workspace.rules
        if shortest and len(cargo.kinds):
            self.rules["length_price"], self.rules["goal"] = cargo.kinds["value"].min() / (2 * cargo.body[0]), inf
        self.worth = 0.0  # of the best load: its value less penalties
        self.work = 0  # placements, weighted by what they cost: a measure of effort that is the same on any machine
        self.best = NOTHING
        self.exhausted = False  # the last run dropped no node, so a wider one would find the same
        self._empty = self._workspace.empty_state(cargo.kinds["pieces"])
        self._scratch: list[Scratch] = []
        self._blocks = 20  # in the largest load so far

    @property
    def complete(self) -> bool:
        return bool(self.worth >= self.rules["goal"])

    def packing(self) -> Packing:
        return Packing.of_blocks(self.cargo, self.catalogue, self.best, depot_only=bool(self.rules["depot_only"]))

    def restart(self, worth: float) -> None:
        """Forgets the best load, and looks for any that is worth more than this."""
        self.best, self.worth = NOTHING, worth

    def greedy(self, start: Array = NOTHING) -> None:
        self._expand(start[None], _no_children(1, 1))

    def run(self, width: int, start: Array = NOTHING) -> Iterator[None]:
        """Searches on from some placements with a beam of this width, pausing after each small batch of work."""
        paths, scores, signatures = start[None], np.full(1, np.nan), np.zeros(1, np.uint64)
        self.exhausted = True
        pause_at = self.work + BATCH
        while len(paths) and not self.complete:
            children = _no_children(len(paths), min(max(width * width // len(paths), width, 2), 4 * width))
            # A node's first child is its own greedy finish.
            children.scores[:, 0], children.signatures[:, 0] = scores, signatures
            for _ in self._score(paths, children):
                if self.complete:
                    return
                if self.work >= pause_at:
                    pause_at = self.work + BATCH
                    yield
            node, rank = _survivors(children, width)
            self.exhausted &= len(node) < width and bool(np.isnan(children.scores[:, -1]).all())
            paths = np.hstack((paths[node], children.placed[node, rank, None]), dtype=PLACED)
            scores, signatures = children.scores[node, rank], children.signatures[node, rank]

    @property
    def _placement_cost(self) -> float:
        """Each placement looks at those before it, and unless stops go in stages, does so for every stop."""
        return (1 + self._blocks / 60) * (1 if self.rules["staged"] else 1 + int(self.rules["stages"]) / 8)

    def _score(self, paths: Array, children: Children) -> Iterator[None]:
        """Fills in one level's children: some nodes at a time, or in very large loads, some of their children."""
        rollouts = int(BATCH / (self._placement_cost * max(self._blocks - paths.shape[1], 5)))
        breadth = children.scores.shape[1]
        nodes, ranks = NODES_A_BATCH * (1 + rollouts // (NODES_A_BATCH * breadth)), max(rollouts // 2, 1)
        for first in range(0, len(paths), nodes):
            batch = _rows(children, first, first + nodes)
            for rank in range(0, breadth, ranks):
                scores, due = np.zeros_like(batch.scores), slice(rank, rank + ranks)
                scores[:, due] = batch.scores[:, due]
                self._expand(paths[first : first + nodes], batch._replace(scores=scores))
                batch.scores[:, due] = scores[:, due]
                yield

    def _expand(self, paths: Array, children: Children) -> None:
        busy = min(self.threads.size, len(paths)) if self.threads else 1
        breadth = children.scores.shape[1]
        if len(self._scratch) < busy or len(self._scratch[0].choice_scores) < breadth:
            threads = self.threads.size if self.threads else 1
            self._scratch = [self._workspace.scratch(4 * breadth) for _ in range(threads)]
        cuts = pairwise(len(paths) * thread // busy for thread in range(busy + 1))
        first, *others = (
            (self._empty, paths[a:b], _rows(children, a, b), self.catalogue, self.rules, scratch, self.worth)
            for (a, b), scratch in zip(cuts, self._scratch, strict=False)
        )
        futures = [self.threads.pool.submit(expand, *share) for share in others] if self.threads else []
        results = [expand(*first), *(future.result() for future in futures)]
        placements = 0
        for (worth, length, work), scratch in zip(results, self._scratch, strict=False):
            if self.complete:
                break
            placements += work
            if worth > self.worth:
                self.worth, self.best = worth, scratch.record[:length].copy()
        self._blocks = max(self._blocks, len(self.best))
        self.work += int(placements * self._placement_cost)


def _no_children(nodes: int, breadth: int) -> Children:
    shape = (nodes, breadth)
    return Children(np.zeros(shape, PLACED), np.full(shape, np.nan), np.zeros(shape, np.uint64))


def _rows(children: Children, start: int, end: int) -> Children:
    return Children(children.placed[start:end], children.scores[start:end], children.signatures[start:end])


def _survivors(children: Children, width: int) -> tuple[Array, Array]:
    """The best children, as nodes and ranks. Of those that end in the same goods, all but one go last."""
    scores, signatures = children.scores.ravel(), children.signatures.ravel()
    order = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores == scores)]
    _, firsts = np.unique(signatures[order], return_index=True)
    repeats = np.ones(len(order), bool)
    repeats[firsts] = False
    return np.divmod(order[np.argsort(repeats, kind="stable")[:width]], children.scores.shape[1])
