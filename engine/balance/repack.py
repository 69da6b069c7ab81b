"""Pack the whole load anew with the block packer. That moves every unit, but can keep aboard what nothing less can."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.balance.chain import FIRST_PENALTY, Chain, Draft
from engine.balance.upload import Upload
from engine.packing.beam import Beam
from engine.packing.cargo import Cargo, Hold
from engine.packing.style import Style

IN_TURN = Style(
    blocks=4000, fill=0.97, broad=-0.3, deep=-0.3, near=0.08, cover_power=2, loss_power=5, pull=(1, 0.15, 0)
)
SIDE_BY_SIDE = replace(IN_TURN, stops="woven", order_bias=25, near=0.2, scarcity=0.3, pull=(1, 0.5, 0.5), lean=2)
# The first and the last leave the later legs to moves. The second needs none, which is harder to pack.
STYLES = (
    replace(IN_TURN, depot_only=True),
    replace(SIDE_BY_SIDE, axle_price=2),
    replace(SIDE_BY_SIDE, depot_only=True),
)
FIRST_WIDTH, WIDEST = 6, 48


class Repack:
    """Later attempts search more widely."""

    def __init__(self, upload: Upload, attempt: int) -> None:
        self.upload, self.rows = upload, defaultdict[str, list[int]](list)
        stops = [Counter[str]() for _ in range(upload.stops.max() + 1)]
        volumes = upload.boxes.size.prod(axis=1, dtype=float)
        values = {}
        for row in np.flatnonzero(upload.losses).tolist():
            line = upload.units[row].contents[0].line
            self.rows[line].append(row)
            stops[upload.stops[row]][line] += 1
            values[line] = float(upload.losses[row] + volumes[row] / volumes.mean())
        cargo = Cargo(Hold(upload.day, upload.vehicle, upload.problem.handling), stops, values)
        self.beam = Beam(cargo, STYLES[attempt % len(STYLES)])
        self.steps: Iterator[None] = self.beam.run(min(FIRST_WIDTH * 2 ** (attempt // len(STYLES)), WIDEST))
        self.finished = False

    def advance(self) -> None:
        self.finished = next(self.steps, True) is not None

    def draft(self, chain: Chain) -> tuple[Draft, float] | None:
        """The packing as a state of the chain, and the loss of what it leaves out."""
        found = chain.trip["stays"][: len(self.upload.units)].copy()
        packed, rows = found.copy(), {line: list(rows) for line, rows in self.rows.items()}
        found["last"], packed["first"], packed["last"], packed["placed"] = -1, 0, packed["stop"], 0
        for unit in self.beam.packing().units():
            row, (x, y, z, length, width, height) = rows[unit.contents[0].line].pop(), unit.place
            stop = packed["stop"][row]
            packed[row] = (row, stop, 0, stop, x, y, z, x + length, y + width, z + height, 1, 0)
        aboard, body = packed[packed["placed"] == 1], chain.trip["body"][0]
        if not len(aboard) or any(aboard[a].min() < body[a] or aboard[f"{a}2"].max() > body[f"{a}2"] for a in "xy"):
            return None  # the clearance is kept at the other wall
        draft = Draft(np.concatenate((found, packed)), np.full(len(chain.legs), 2 * FIRST_PENALTY))
        return draft, float(self.upload.losses[packed["placed"] == 0].sum())
