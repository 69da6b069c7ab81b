"""The steps that every way of building or improving a plan is made of."""

from collections import Counter
from collections.abc import Callable
from random import Random

import numpy as np

from engine.pallets import bounds, kernels
from engine.pallets.calendar import with_windows
from engine.pallets.dealing import Dealer, Manner
from engine.pallets.floors import footprint
from engine.pallets.goods import Counts, Goods
from engine.pallets.kernels.steps import MOST_PRESSURE
from engine.pallets.loads import Loads
from engine.pallets.ranking import Rank, Ranking
from engine.pallets.records import SCRATCH, Yard
from engine.pallets.yard import empty_yard, level, unload, without_empty_trucks
from engine.solving.budget import Budget

MOVES_A_CALL = 40_000  # between looks at the clock
HEATS = (0.005, 0.02, 0.02, 0.04)
LEVERAGES = (0.1, 0.1, 0.1, 0.6)


class OutOfTimeError(Exception):
    """The iteration under way is given up."""


class Workshop:
    def __init__(self, goods: Goods, budget: Budget) -> None:
        self.goods, self.problem, self.rules = goods, goods.problem, goods.problem.rules
        self.budget, self.random = budget, Random(budget.seed)
        self.empty = empty_yard(goods, budget.seed)
        self.dealer = Dealer(goods, self.empty, self.random)
        self.ranking, self.loads = Ranking(goods), Loads(goods, budget.seed)
        self.interrupted: Callable[[], bool] = lambda: False
        self.short = bounds.least_short_pallets(goods) if self.rules.heights == "minimum" else Counter[int]()
        self.moves_made = 0  # the measure of work, since the clock must not steer the search
        self.streams = self._streams()

    def _streams(self) -> Counts:
        """A number for each kind of layer. Trucks are dealt from one stream at a time, as streams seldom mix."""
        grid, exact = self.rules.floor == "grid", self.rules.days == "exact"
        numbers: dict[object, int] = {}
        first = min((layer.due for layer in self.goods.layers if layer.due >= 0), default=0)
        keys = [
            (grid and footprint(self.goods.groups[layer.group].base, self.rules), exact and max(layer.due, first))
            for layer in self.goods.layers
        ]
        return np.array([numbers.setdefault(key, len(numbers)) for key in keys])

    def spare_vehicles(self, yard: Yard) -> dict[int, int]:
        """How many more of each type there are, where there are any."""
        used, plenty = Counter(yard.fleet["vehicle"].tolist()), int(self.empty.waiting.sum())
        spare = {
            v: plenty if kind.count is None else kind.count - used[v] for v, kind in enumerate(self.goods.vehicles)
        }
        return {vehicle: number for vehicle, number in spare.items() if number > 0}

    def cost(self, fleet: list[int]) -> float:
        return sum(self.goods.vehicles[vehicle].cost for vehicle in fleet)

    def rank(self, yard: Yard) -> Rank | None:
        """None if a truck that needs moves has none that make it legal."""
        loads = [self.loads.verified(yard, t) for t in np.flatnonzero(yard.fleet["with_moves"]).tolist()]
        moves = [len(load.moves) for load in loads if load is not None]
        return self.ranking.of_yard(yard, sum(moves)) if len(moves) == len(loads) else None

    def open(self, yard: Yard) -> Yard:
        """A copy to work on, with fresh windows and random numbers."""
        yard = with_windows(yard, self.rules.days, self.random)
        yard.dials["random"] = self.random.getrandbits(62)
        return yard

    def deal(self, yard: Yard, counts: Counts, fleet: list[int], manner: Manner) -> Yard:
        """Smaller bodies come first, so that the goods that only the larger ones admit are left for those."""
        fleet = sorted(fleet, key=lambda vehicle: (self.dealer.admits[vehicle].sum(), vehicle))
        return self.open(self.dealer.deal(yard, counts, fleet, manner))

    def stow(self, yard: Yard, counts: Counts) -> bool:
        """The tallest layers first. False if some are left."""
        runs = sorted(self.goods.present(counts.clip(0)), key=lambda run: (run[1].due, -run[1].height))
        stowed = True
        for kind, _, number in runs:
            self.look_at_the_clock()
            stowed &= kernels.stow(yard, kind, number)
        return stowed

    def look_at_the_clock(self) -> None:
        if self.interrupted():
            raise OutOfTimeError

    def repair(self, yard: Yard, moves: int) -> bool:
        """Whether the search got every truck legal. Its dials vary, since no one setting suits every order."""
        heat, frugal_until = self.random.choice(HEATS), moves * self.random.choice((0.1, 0.5, 0.8))
        shaking = self.random.choice((0.03, 0.15, 0.5, 0.5))
        yard.dials["leverage"] = self.random.choice(LEVERAGES)
        kernels.refresh(yard, -1)
        while faulty := int(np.count_nonzero(yard.fleet["fault"])):
            if moves <= 0:
                return False
            self.look_at_the_clock()
            self._shake(yard, shaking)
            yard.dials["frugal"] = moves > frugal_until
            spell = min(max(700 * faulty, 3000), MOVES_A_CALL, moves)
            kernels.anneal(yard, spell, heat, False, -1)
            moves, self.moves_made = moves - spell, self.moves_made + spell
        return True

    def _shake(self, yard: Yard, chance: float) -> None:
        """Changes the number of pallets on trucks that are stuck, which takes too many single moves."""
        most = int(yard.dials["most_pallets"][0])
        for t in np.flatnonzero((yard.fleet["fault"] > 0) & (yard.fleet["pressure"] >= MOST_PRESSURE)).tolist():
            lowest = min(yard.aboard(t), key=lambda s: (yard.stacks["excused"][s], yard.stacks["height"][s]))
            group, before = int(yard.stacks["group"][lowest]), yard.waiting.copy()
            if self.random.random() >= chance or self.goods.groups[group].ready_made:
                continue
            yard.trucks["pressure"][t] = 1
            if not yard.dials["frugal"][0] and self.random.random() < 0.6:
                level(yard, t, group, min(self.random.choice((1, 2, 2)), most - int(yard.dials["pallets"][0])))
                continue
            unload(yard, t, [lowest])
            for limit in (yard.dials["pallets"][0], most):
                yard.dials["most_pallets"] = limit
                self.stow(yard, yard.waiting - before)

    def mend(self, yard: Yard, moves: int, *, waive: bool = False, at_stops: bool = False) -> bool:
        """Repairs in place. As a last resort it may `waive` the height rule, or count on moves `at_stops`."""
        self._excuse_the_hopeless(yard)
        legal = self.repair(yard, moves)
        if not legal and at_stops and self.goods.may_need_moves:
            yard.fleet["with_moves"] |= yard.fleet["fault"] > 0
            legal = self.repair(yard, moves // 2)
        for _ in range(3):
            if not legal and waive and self._excuse_the_blamed(yard):
                legal = self.repair(yard, moves // 4)
        return legal

    def shed(self, yard: Yard, *, waive: bool) -> None:
        """Takes goods off each faulty truck until it is legal, which at worst is when it is empty."""
        yard.dials[["frugal", "leverage"]] = (False, 1)
        kernels.refresh(yard, -1)
        for t in np.flatnonzero(yard.fleet["fault"]).tolist():
            yard.stacks["excused"][yard.aboard(t)] |= waive  # `close` takes back the excuses that aren't needed
            kernels.refresh(yard, t)
            while not kernels.anneal(yard, 150 if yard.trucks["fault"][t] < 8 else 1, HEATS[1], False, t):
                self.look_at_the_clock()
                kernels.lighten(yard, t)

    def close(self, yard: Yard) -> Yard:
        """A legal yard without the empty trucks, waivers and pressure that the search left in it."""
        yard = without_empty_trucks(yard)
        for t in range(len(yard.fleet)) if yard.stacks["excused"][yard.stacks["runs"] > 0].any() else ():
            excused = [s for s in yard.aboard(t) if yard.stacks["excused"][s]]
            for s in sorted(excused, key=lambda s: -yard.stacks["height"][s]):
                yard.stacks["excused"][s] = False
                kernels.refresh(yard, t)
                yard.stacks["excused"][s] = yard.trucks["fault"][t] > 0
            if excused:
                kernels.refresh(yard, t)
        yard.trucks["pressure"] = yard.stacks["pressure"] = 1
        return yard

    def _excuse_the_hopeless(self, yard: Yard) -> None:
        for group, number in self.short.items():
            stacks = np.flatnonzero((yard.stacks["group"] == group) & (yard.stacks["runs"] > 0))
            stacks = stacks[stacks < len(yard.stacks) - SCRATCH]
            order = np.lexsort((yard.stacks["height"][stacks], ~yard.stacks["excused"][stacks]))
            yard.stacks["excused"][stacks[order[:number]]] = True

    def _excuse_the_blamed(self, yard: Yard) -> bool:
        if self.rules.heights in ("free", "uniform"):
            return False
        kernels.refresh(yard, -1)
        for t in np.flatnonzero(yard.fleet["fault"]).tolist():
            spots = yard.spots[t, : yard.trucks["pallets"][t]]
            yard.stacks["excused"][spots["stack"][spots["blamed"]]] = True
        return True
