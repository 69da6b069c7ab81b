"""Parts of a load that can be taken out: with each unit, a part holds all that is in that unit's way."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from engine.balance.upload import Upload
from engine.loading_order import loading_order
from engine.solving.records import Array

Part = NDArray[np.bool_]  # by unit
LEAN = 0.5  # of a cutting plane, at most
FACING = (0.45, 0.45, 0.1)  # the chances that it cuts off the rear, a lane or the top
PLANE_ALONE, DIG_ALONE = 0.25, 0.3  # the chances; other parts are cut first, and then dug deeper
WHIM = 0.3  # the spread of the logarithm of what a unit seems worth to a dig
OVERSHOOT = 1.15
LOOKS = 4  # at units, to find one that changes a part by little
NUDGED_SIZE, NUDGED_SHARE = (0.9, 1.05), 0.4


class Parts:
    def __init__(self, upload: Upload, *, front_heavy: bool) -> None:
        boxes, vehicle = upload.boxes, upload.vehicle
        order = loading_order([unit.place for unit in upload.units], vehicle.side_access)
        assert order is not None, "a load whose units block each other in a ring is not restowed"
        self.comes_out_for = np.eye(len(order), dtype=bool)  # [unit]: the smallest part that holds it
        for row in reversed(order):
            self.comes_out_for[row] |= self.comes_out_for[boxes.blocking(row, vehicle.side_access)].any(axis=0)
        self.where = boxes.low / (vehicle.length, vehicle.width, vehicle.height)
        self.where[:, 1] += boxes.size[:, 1] / (2 * vehicle.width)
        volumes, along = boxes.size.prod(axis=1, dtype=float), self.where[:, 0] + boxes.size[:, 0] / (2 * vehicle.length)
        self.bulk, heft = volumes / volumes.mean(), upload.weights / max(upload.weights.mean(), 1)
        # Where the rear is too heavy, it is the light goods there that must make way.
        self.leverage = (1 - along) * heft if front_heavy else along * (2 * self.bulk - heft)

    def drawn(self, draw: Random, size: float) -> Part:
        kind = draw.random()
        if kind < DIG_ALONE:
            return self.dug(draw, np.zeros(len(self.where), bool), size, self.bulk * self._one_side(draw))
        part = self.cut(draw, size * (1 if kind > 1 - PLANE_ALONE else draw.uniform(0.5, 0.9)))
        return self.dug(draw, part, size, self.leverage + 0.3 * self.bulk)

    def _one_side(self, draw: Random) -> Array:
        return np.exp(draw.uniform(-2, 2) * self.where[:, 1])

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
        """Each time with the unit that, with all in its way, brings the most for each unit handled."""
        worths, size = worths * [draw.lognormvariate(0, WHIM) for _ in worths], min(size, len(part))
        while (held := np.count_nonzero(part)) < size:
            digs = self.comes_out_for[~part] & ~part
            counts = np.count_nonzero(digs, axis=1)
            yields = np.where(held + counts <= OVERSHOOT * size + 2, digs @ worths / counts, -np.inf)
            part = part | digs[yields.argmax()]
        return part

    def nudged(self, draw: Random, part: Part) -> Part:
        """About as large: some units are left alone, and others dug out."""
        size = np.count_nonzero(part) * draw.uniform(*NUDGED_SIZE)
        core = size * (1 - NUDGED_SHARE * draw.random() ** 2)
        while len(rows := np.flatnonzero(part).tolist()) > core:
            spared = (self.comes_out_for[:, row] & part for row in draw.sample(rows, min(LOOKS, len(rows))))
            part = part ^ min(spared, key=np.count_nonzero)
        return self.dug(draw, part, size, self.leverage + draw.choice((0.3, 2)) * self.bulk)
