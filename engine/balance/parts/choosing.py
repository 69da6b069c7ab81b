"""Parts of a load that can be taken out: with each unit, a part holds all that is in that unit's way."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from engine.balance.manifest import Manifest
from engine.balance.parts.parameters import PartParameters
from engine.solving.records import Array

Part = NDArray[np.bool_]  # by unit
RAYS = 20  # across the doors, and up them, by which the room that a part leaves is measured


class Parts:
    def __init__(self, manifest: Manifest, parameters: PartParameters, *, front_heavy: bool) -> None:
        self.parameters, boxes, vehicle = parameters, manifest.boxes, manifest.vehicle
        alone = np.eye(len(manifest.units), dtype=bool)
        self.smallest = np.array([boxes.with_all_in_the_way(unit) for unit in alone])  # [unit]: the least part with it
        low, high = (corner / (vehicle.length, vehicle.width, vehicle.height) for corner in (boxes.low, boxes.high))
        along, across, _ = (low + high).T / 2
        self.where = np.column_stack((low[:, 0], across, low[:, 2]))
        rays = (np.arange(RAYS) + 0.5) / RAYS
        abreast, below_top = (low[:, [1]] < rays) & (rays < high[:, [1]]), rays < high[:, [2]]
        # [unit, y, z]: up to where, from the front wall, the unit shuts off a ray while it stays
        self.shuts = high[:, 0, None, None] * (abreast[:, :, None] & below_top[:, None, :])
        volumes = manifest.volumes
        self.bulk, weight = volumes / volumes.mean(), manifest.weights / max(manifest.weights.mean(), 1)
        # Where the rear is too heavy, it is the light goods there that have to make way.
        self.leverage = (1 - along) * weight if front_heavy else along * (2 * self.bulk - weight)

    def drawn(self, rng: Random, size: float) -> Part:
        return min((self._any(rng, size) for _ in range(self.parameters.drawn)), key=self.roughness)

    def roughness(self, part: Part) -> float:
        """The ledges in the room that a part leaves, against that room's volume. Each ledge wastes some of it."""
        depths = 1 - self.shuts[~part].max(axis=0, initial=0)
        ledges = sum(np.abs(np.diff(depths, axis=axis)).sum() for axis in (0, 1))
        return float(ledges / max(depths.sum(), 1e-9))

    def _any(self, rng: Random, size: float) -> Part:
        """A cut leaves a smooth room to pack. A dig frees more weight for each unit handled."""
        way, p = rng.random(), self.parameters
        if way < p.p_only_dug:
            one_side = np.exp(rng.uniform(-2, 2) * self.where[:, 1])
            return self.dug(rng, np.zeros(len(self.where), bool), size, self.bulk * one_side)
        part = self.cut(rng, size if way > 1 - p.p_only_cut else size * rng.uniform(*p.cut_share))
        return self.dug(rng, part, size, self.leverage + p.bulk_worths[0] * self.bulk)

    def cut(self, rng: Random, size: float) -> Part:
        """All beyond a plane that leans at random: the rear, the top, or a lane, which gives the longest levers."""
        slope = np.array([self.parameters.lean * rng.random() ** 2 for _ in range(3)])
        slope[rng.choices(range(3), self.parameters.p_facing)[0]] = 1
        slope[1] *= rng.choice((-1, 1))
        part = np.zeros(len(self.where), bool)
        for row in np.argsort(-(self.where @ slope), kind="stable"):
            part |= self.smallest[row]
            if np.count_nonzero(part) >= size:
                break
        return part

    def dug(self, rng: Random, part: Part, size: float, worths: Array) -> Part:
        """Grown each time by the unit that, with all in its way, is worth the most for each unit handled."""
        worths = worths * [rng.lognormvariate(0, self.parameters.noise) for _ in worths]
        digs = self.smallest & ~part
        counts, gains = digs.sum(axis=1), digs @ worths
        while (held := np.count_nonzero(part)) < min(size, len(part)):
            # There is always such a row: a unit that nothing outside the part blocks adds only itself.
            rows = np.flatnonzero(~part & (held + counts <= self.parameters.overshoot * size + 2))
            new = self.smallest[rows[(gains[rows] / counts[rows]).argmax()]] & ~part
            part, counts, gains = part | new, counts - digs[:, new].sum(axis=1), gains - digs[:, new] @ worths[new]
        return part

    def exchanged(self, rng: Random, part: Part, factor: float) -> Part:
        """A part about this many times as large: some units are left alone, and others dug out."""
        p = self.parameters
        size = max(np.count_nonzero(part) * factor, 1)
        core = size * (1 - p.exchanged_share * rng.random() ** 2)
        while len(rows := np.flatnonzero(part).tolist()) > core:
            spared = (self.smallest[:, row] & part for row in rng.sample(rows, min(p.looks, len(rows))))
            part = part ^ min(spared, key=np.count_nonzero)
        return self.dug(rng, part, size, self.leverage + rng.choice(p.bulk_worths) * self.bulk)
