"""The memory in which the packer's kernels build a load."""

from math import inf

import numpy as np

from engine.place.packing.cargo import Cargo
from engine.place.packing.layout import CONTACT, PLACED, RANKING, SPACE, STAGE, TOTALS, Catalogue, Scratch, State
from engine.place.packing.rollout.spaces import spaces_around
from engine.place.packing.style import Style
from engine.solving.records import Array

MOST_SPACES = 2048  # beyond these, spaces and contacts are dropped: a load may be poorer, never wrong
MOST_CONTACTS = 64


class Workspace:
    """For one cargo in one style."""

    def __init__(self, cargo: Cargo, style: Style, catalogue: Catalogue | None = None) -> None:
        self.cargo, self.style = cargo, style
        self.catalogue, self.rules = catalogue or cargo.catalogue(style), cargo.rules(style)
        self.depth = min(int(cargo.kinds["pieces"].sum()), int(cargo.space / cargo.volumes.min(initial=inf))) + 1

    def empty_state(self, pieces: Array) -> State:
        """With so many pieces of each kind to load."""
        state, kinds = self._new_state(), self.cargo.kinds
        state.totals["spaces"], state.spaces[0], state.left[:] = 1, ((0, 0, 0), self.cargo.body, 0), pieces
        for name, each in (("pieces_left", 1), ("volume_left", self.cargo.volumes), ("weight_left", kinds["weight"])):
            state.stages[name] = np.bincount(kinds["stage"], pieces * each, len(state.stages))
        if len(obstacles := self.cargo.obstacles):
            ahead = np.zeros(int(self.style.set_back > 0), PLACED)
            ahead["high"] = self.style.set_back // self.cargo.grid, *self.cargo.body[1:]
            self.build_around(state, obstacles, np.concatenate((obstacles, ahead), dtype=PLACED))
        return state

    def build_around(self, state: State, tops: Array, taken: Array) -> None:
        fresh, indices = np.empty(2 * MOST_SPACES + 2, SPACE), np.empty(MOST_SPACES + 1, np.int64)
        count = int(state.totals["spaces"][0])
        state.totals["spaces"] = spaces_around(tops, taken, state.spaces, count, self.rules, fresh, indices)

    def scratch(self, breadth: int) -> Scratch:
        """For one thread, which asks for this many blocks at a time."""
        return Scratch(
            self._new_state(),
            self._new_state(),
            np.empty(2 * MOST_SPACES + 2, SPACE),
            np.empty(max(MOST_SPACES + 1, 3 * self.depth), np.int64),
            np.empty((6, MOST_CONTACTS), CONTACT),
            np.zeros(6, np.int64),
            np.empty(self.depth),
            np.zeros(1, RANKING),
            np.zeros(breadth + 1, PLACED),
            np.zeros(breadth),
            np.empty(self.depth, PLACED),
        )

    def _new_state(self) -> State:
        return State(
            np.zeros(1, TOTALS),
            np.empty(MOST_SPACES, SPACE),
            np.empty(self.depth, PLACED),
            self.cargo.kinds["pieces"].copy(),
            np.full(self.catalogue.fitting.shape[2], ~np.uint64(0)),
            np.zeros(self.rules["stages"], STAGE),
        )
