"""Parts of a load that can be taken out: with each unit, a part holds all that is in that unit's way."""

from random import Random

import numpy as np
from numpy.typing import NDArray

from engine.balance.upload import Upload
from engine.loading_order import loading_order

Part = NDArray[np.bool_]  # by unit
LOOKS = 4  # at units, to find one that changes a part by little


class Parts:
    def __init__(self, upload: Upload) -> None:
        boxes, vehicle = upload.boxes, upload.vehicle
        order = loading_order([unit.place for unit in upload.units], vehicle.side_access)
        assert order is not None, "a load whose units block each other in a ring is not restowed"
        self.comes_out_for = np.eye(len(order), dtype=bool)  # [unit]: the smallest part that holds it
        for row in reversed(order):
            self.comes_out_for[row] |= self.comes_out_for[boxes.blocking(row, vehicle.side_access)].any(axis=0)
        self.where = boxes.low / (vehicle.length, vehicle.width, vehicle.height)
        self.where[:, 1] += boxes.size[:, 1] / (2 * vehicle.width)

    def cut(self, draw: Random, size: float) -> Part:
        """All beyond a plane that leans at random: the rear, the top, or a lane, which gives the longest levers."""
        slope = draw.random(), draw.uniform(-2, 2) * draw.choice((0, 1, 1)), draw.random() * draw.choice((0, 1, 2))
        part = np.zeros(len(self.where), bool)
        for row in np.argsort(-(self.where @ slope), kind="stable"):
            part |= self.comes_out_for[row]
            if np.count_nonzero(part) >= size:
                break
        return part

    def nudged(self, draw: Random, part: Part) -> Part:
        """With a few units more or fewer."""
        for _ in range(draw.randint(1, 3)):
            grows = draw.random() < 0.5
            rows = np.flatnonzero(part != grows).tolist()
            changes = (
                self.comes_out_for[row] & ~part if grows else self.comes_out_for[:, row] & part
                for row in draw.sample(rows, min(LOOKS, len(rows)))
            )
            part = part ^ min(changes, key=np.count_nonzero, default=False)
        return part
