"""The operators that construction and improvement are made of: assign, stow, repair and shed."""

from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import count
from random import Random

import numpy as np

from engine.assign.pallets import bounds, kernels
from engine.assign.pallets.assignment import Assigner, Strategy
from engine.assign.pallets.calendar import with_windows
from engine.assign.pallets.floors import footprint, stance
from engine.assign.pallets.goods import Counts, Goods, Group
from engine.assign.pallets.loads import Loads
from engine.assign.pallets.ranking import Rank, Ranking
from engine.assign.pallets.records import SCRATCH, State
from engine.assign.pallets.state import empty_state, level, unload, without_empty_trucks
from engine.solving.budget import Budget
from engine.solving.search import InterruptedIterationError


def _parties(groups: list[Group]) -> list[int]:
    """A number for each group, such that those with the same number may all share a truck."""
    members: defaultdict[int, set[str]] = defaultdict(set)
    numbers = []
    for group in groups:
        numbers.append(next(party for party in count() if group.shuns.isdisjoint(members[party])))
        members[numbers[-1]] |= group.member_of
    return numbers


class Operators:
    def __init__(self, goods: Goods, budget: Budget) -> None:
        self.goods, self.problem, self.rules = goods, goods.problem, goods.problem.rules
        self.budget, self.parameters, self.rng = budget, goods.problem.parameters, Random(budget.seed)
        self.empty = empty_state(goods, budget.seed)
        self.assigner = Assigner(goods, self.empty, self.rng)
        self.ranking, self.loads = Ranking(goods), Loads(goods, budget.seed)
        self.interrupted: Callable[[], bool] = lambda: False
        self.short = bounds.least_short_pallets(goods) if self.rules.heights == "minimum" else Counter[int]()
        self.moves_made = 0  # the measure of work, since the clock must not steer the search
        self.streams = self._streams()

    def _streams(self) -> Counts:
        """A number for each kind of layer. Different floor grids, exact days or parties seldom share a truck."""
        grid, exact = self.rules.floor == "grid", self.rules.days == "exact"
        numbers: dict[object, int] = {}
        first = min((layer.due for layer in self.goods.layers if layer.due >= 0), default=0)
        of_group = [
            (grid and (footprint(group.base, self.rules), stance(group.base)), party)
            for group, party in zip(self.goods.groups, _parties(self.goods.groups), strict=True)
        ]
        keys = [(of_group[layer.group], exact and max(layer.due, first)) for layer in self.goods.layers]
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys])

    def spare_vehicles(self, state: State) -> dict[int, int]:
        """How many more of each type there are, where there are any."""
        used, plenty = Counter(state.fleet["vehicle"].tolist()), int(self.empty.waiting.sum())
        spare = {
            v: plenty if kind.count is None else kind.count - used[v] for v, kind in enumerate(self.goods.vehicles)
        }
        return {vehicle: number for vehicle, number in spare.items() if number > 0}

    def cost(self, fleet: list[int]) -> float:
        return sum(self.goods.vehicles[vehicle].cost for vehicle in fleet)

    def rank(self, state: State) -> Rank | None:
        """None if a truck that needs moves has none that make it legal."""
        loads = [self.loads.verified(state, t) for t in np.flatnonzero(state.fleet["with_moves"]).tolist()]
        moves = [len(load.moves) for load in loads if load is not None]
        return self.ranking.of_state(state, sum(moves)) if len(moves) == len(loads) else None

    def open(self, state: State) -> State:
        """A copy to work on, with fresh windows and random numbers."""
        state = with_windows(state, self.rules.days, self.rng)
        state.control["random"] = self.rng.getrandbits(62)
        return state

    def assign(self, state: State, counts: Counts, fleet: list[int], strategy: Strategy) -> State:
        """Smaller bodies come first, so that the goods that only the larger ones admit are left for those."""
        fleet = sorted(fleet, key=lambda vehicle: (self.assigner.admits[vehicle].sum(), vehicle))
        return self.open(self.assigner.assign(state, counts, fleet, strategy))

    def stow(self, state: State, counts: Counts) -> bool:
        """The tallest layers first. False if some are left."""
        runs = sorted(self.goods.present(counts.clip(0)), key=lambda run: (run[1].due, -run[1].height))
        stowed = True
        for kind, _, number in runs:
            self.look_at_the_clock()
            stowed &= kernels.stow(state, kind, number)
        return stowed

    def look_at_the_clock(self) -> None:
        if self.interrupted():
            raise InterruptedIterationError

    def repair(self, state: State, moves: int) -> bool:
        """Whether the search got every truck legal."""
        temperature, frugal_until = (
            self.rng.choice(self.parameters.temperatures),
            moves * self.rng.choice(self.parameters.frugal_shares),
        )
        perturb_chance = self.rng.choice(self.parameters.perturb_chances)
        state.control["leverage"] = self.rng.choice(self.parameters.leverages)
        kernels.refresh(state, -1)
        while illegal := int(np.count_nonzero(state.fleet["violation"])):
            if moves <= 0:
                return False
            self.look_at_the_clock()
            self._perturb(state, perturb_chance)
            state.control["frugal"] = moves > frugal_until
            spell = min(max(700 * illegal, 3000), self.parameters.moves_a_call, moves)
            kernels.anneal(state, spell, temperature, False, -1)
            moves, self.moves_made = moves - spell, self.moves_made + spell
        return True

    def _perturb(self, state: State, chance: float) -> None:
        """Changes the number of pallets on trucks that are stuck. Single moves would take too long to do that."""
        most = int(state.control["most_pallets"][0])
        for t in np.flatnonzero(
            (state.fleet["violation"] > 0) & (state.fleet["penalty"] >= self.parameters.kernel.most_penalty)
        ).tolist():
            lowest = min(state.aboard(t), key=lambda s: (state.stacks["waived"][s], state.stacks["height"][s]))
            group, before = int(state.stacks["group"][lowest]), state.waiting.copy()
            if self.rng.random() >= chance or self.goods.groups[group].ready_made:
                continue
            state.trucks["penalty"][t] = 1
            if not state.control["frugal"][0] and self.rng.random() < 0.6:
                level(state, t, group, min(self.rng.choice((1, 2, 2)), most - int(state.control["pallets"][0])))
                continue
            unload(state, t, [lowest])
            for limit in (state.control["pallets"][0], most):
                state.control["most_pallets"] = limit
                self.stow(state, state.waiting - before)

    def mend(self, state: State, moves: int, *, waive: bool = False, at_stops: bool = False) -> bool:
        """Repairs in place. As a last resort it may `waive` the height rule, or count on moves `at_stops`."""
        self._waive_the_unavoidable(state)
        legal = self.repair(state, moves)
        if not legal and at_stops and self.goods.may_need_moves:
            state.fleet["with_moves"] |= state.fleet["violation"] > 0
            legal = self.repair(state, moves // 2)
        for _ in range(3):
            if not legal and waive and self._waive_the_violating(state):
                legal = self.repair(state, moves // 4)
        return legal

    def shed(self, state: State, *, waive: bool) -> None:
        """Takes goods off each illegal truck until it is legal, which at worst is when it is empty."""
        state.control[["frugal", "leverage"]] = (False, 1)
        kernels.refresh(state, -1)
        for t in np.flatnonzero(state.fleet["violation"]).tolist():
            state.stacks["waived"][state.aboard(t)] |= waive  # `close` takes back the waivers that aren't needed
            kernels.refresh(state, t)
            while not kernels.anneal(
                state, 150 if state.trucks["violation"][t] < 8 else 1, self.parameters.shed_temperature, False, t
            ):
                self.look_at_the_clock()
                kernels.lighten(state, t)

    def close(self, state: State) -> State:
        """A legal state without the empty trucks, waivers and penalty that the search left in it."""
        state = without_empty_trucks(state)
        for t in range(len(state.fleet)) if state.stacks["waived"][state.stacks["runs"] > 0].any() else ():
            waived = [s for s in state.aboard(t) if state.stacks["waived"][s]]
            for s in sorted(waived, key=lambda s: -state.stacks["height"][s]):
                state.stacks["waived"][s] = False
                kernels.refresh(state, t)
                state.stacks["waived"][s] = state.trucks["violation"][t] > 0
            if waived:
                kernels.refresh(state, t)
        state.trucks["penalty"] = state.stacks["penalty"] = 1
        return state

    def _waive_the_unavoidable(self, state: State) -> None:
        """Waives the height rule for as many of each group's lowest pallets as the bound says must be short."""
        for group, number in self.short.items():
            stacks = np.flatnonzero((state.stacks["group"] == group) & (state.stacks["runs"] > 0))
            stacks = stacks[stacks < len(state.stacks) - SCRATCH]
            order = np.lexsort((state.stacks["height"][stacks], ~state.stacks["waived"][stacks]))
            state.stacks["waived"][stacks[order[:number]]] = True

    def _waive_the_violating(self, state: State) -> bool:
        if self.rules.heights in ("free", "uniform"):
            return False
        kernels.refresh(state, -1)
        for t in np.flatnonzero(state.fleet["violation"]).tolist():
            spots = state.spots[t, : state.trucks["pallets"][t]]
            state.stacks["waived"][spots["stack"][spots["violating"]]] = True
        return True
