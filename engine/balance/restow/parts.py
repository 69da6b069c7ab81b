"""Parts of a load that can be taken out: with each unit, a part holds all that is in that unit's way."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from engine.balance.restow.search import Restow
from engine.loading_order import loading_order
from engine.solving.records import Array

Part = NDArray[np.bool_]  # by unit
CANDIDATES, RAYS = 4, 20  # for one part, and across and up the doors to look at the room that it leaves
ONLY_DUG, ONLY_CUT = 0.3, 0.25  # the chances; other parts are cut first, and then dug deeper
CUT_SHARE = (0.5, 0.9)  # of such a part
FACING = (0.45, 0.45, 0.1)  # the chances that a plane cuts off the rear, a lane or the top
LEAN = 0.5  # of that plane, at most
WHIM = 0.3  # the spread of the logarithm of what a unit seems worth to a dig
LITTLE_BULK, MUCH_BULK = 0.3, 2.0  # what a unit's volume counts for in that worth, beside its leverage
OVERSHOOT = 1.15  # of the size that a dig is after
LOOKS = 4  # at units, to find one that changes a part by little
NUDGED_SIZE, NUDGED_SHARE = (0.9, 1.05), 0.4  # against the part's size: the new one's, and at most what is exchanged


class Parts:
    def __init__(self, restow: Restow) -> None:
        upload = restow.upload
        boxes, vehicle = upload.boxes, upload.vehicle
        order = loading_order([unit.place for unit in upload.units], vehicle.side_access)
        assert order is not None, "a load whose units block each other in a ring is not restowed"
        self.comes_out_for = np.eye(len(order), dtype=bool)  # [unit]: the smallest part that holds it
        for row in reversed(order):
            self.comes_out_for[row] |= self.comes_out_for[boxes.blocking(row, vehicle.side_access)].any(axis=0)
        low, high = (corner / (vehicle.length, vehicle.width, vehicle.height) for corner in (boxes.low, boxes.high))
        along, across, _ = (low + high).T / 2
        self.where = np.column_stack((low[:, 0], across, low[:, 2]))
        rays = (np.arange(RAYS) + 0.5) / RAYS
        abreast, below_top = (low[:, [1]] < rays) & (rays < high[:, [1]]), rays < high[:, [2]]
        # [unit, y, z]: up to where, from the front wall, the unit shuts off a ray while it stays
        self.shuts = high[:, 0, None, None] * (abreast[:, :, None] & below_top[:, None, :])
        self.bulk, heft = restow.stowage["goods"]["bulk"][: len(order)], upload.weights / max(upload.weights.mean(), 1)
        # Where the rear is too heavy, it is the light goods there that have to make way.
        self.leverage = (1 - along) * heft if restow.front_heavy else along * (2 * self.bulk - heft)

    def drawn(self, draw: Random, size: float) -> Part:
        return min((self._candidate(draw, size) for _ in range(CANDIDATES)), key=self.roughness)

    def roughness(self, part: Part) -> float:
        """The ledges in the room that a part leaves, against that room's volume. Each ledge wastes some of it."""
        depths = 1 - self.shuts[~part].max(axis=0, initial=0)
        ledges = sum(np.abs(np.diff(depths, axis=axis)).sum() for axis in (0, 1))
        return float(ledges / max(depths.sum(), 1e-9))

    def _candidate(self, draw: Random, size: float) -> Part:
        """A cut leaves a tidy room to pack. A dig gets more goods for each unit handled."""
        way = draw.random()
        if way < ONLY_DUG:
            one_side = np.exp(draw.uniform(-2, 2) * self.where[:, 1])
            return self.dug(draw, np.zeros(len(self.where), bool), size, self.bulk * one_side)
        part = self.cut(draw, size if way > 1 - ONLY_CUT else size * draw.uniform(*CUT_SHARE))
        return self.dug(draw, part, size, self.leverage + LITTLE_BULK * self.bulk)

    def cut(self, draw: Random, size: float) -> Part:
        """All beyond a plane that leans at random: the rear, the top, or a lane, which gives the longest levers."""
        slope = np.array([LEAN * draw.random() ** 2 for _ in FACING])
        slope[draw.choices(range(3), FACING)[0]] = 1
        slope[1] *= draw.choice((-1, 1))
        part = np.zeros(len(self.where), bool)
        for row in np.argsort(-(self.where @ slope), kind="stable"):
            part |= self.comes_out_for[row]
            if np.count_nonzero(part) >= size:
                break
        return part

    def dug(self, draw: Random, part: Part, size: float, worths: Array) -> Part:
        """Grown each time by the unit that, with all in its way, is worth the most for each unit handled."""
        worths = worths * [draw.lognormvariate(0, WHIM) for _ in worths]
        digs = self.comes_out_for & ~part
        counts, gains = digs.sum(axis=1), digs @ worths
        while (held := np.count_nonzero(part)) < min(size, len(part)):
            rows = np.flatnonzero(~part & (held + counts <= OVERSHOOT * size + 2))  # a unit that nothing blocks is one
            new = self.comes_out_for[rows[(gains[rows] / counts[rows]).argmax()]] & ~part
            part, counts, gains = part | new, counts - digs[:, new].sum(axis=1), gains - digs[:, new] @ worths[new]
        return part

    def nudged(self, draw: Random, part: Part) -> Part:
        """About as large: some units are left alone, and others dug out."""
        size = np.count_nonzero(part) * draw.uniform(*NUDGED_SIZE)
        core = size * (1 - NUDGED_SHARE * draw.random() ** 2)
        while len(rows := np.flatnonzero(part).tolist()) > core:
            spared = (self.comes_out_for[:, row] & part for row in draw.sample(rows, min(LOOKS, len(rows))))
            part = part ^ min(spared, key=np.count_nonzero)
        return self.dug(draw, part, size, self.leverage + draw.choice((LITTLE_BULK, MUCH_BULK)) * self.bulk)
