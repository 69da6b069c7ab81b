"""The order in which the dock loads a truck."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from engine.model.plan import Part, Place
from engine.model.replay import Piece
from engine.rules.solids import Solids
from engine.steadiness import NEAR, REACH
from views.cells import Cells, Rows
from views.load_view import LoadView, id_ranges, with_all_columns

CORNER = ("From front", "From left", "From floor")
WAYS = {"across": 1, "high": 2, "deep": 0}  # with the axis of each


class Step(NamedTuple):
    """Equal boxes that go in together as one solid block, or one pallet."""

    number: int
    pieces: tuple[Piece, ...]
    place: Place


def loading_steps(view: LoadView) -> list[Step]:
    """The plan's order, but for boxes that can go in earlier with their equals and stand in nothing's way.

    A block grows across, then up, then towards the doors, until it would leave an unfinished wall out of reach.
    """
    pieces = view.legs[0].pieces
    solids, waiting = Solids(piece.place for piece in pieces), np.ones(len(pieces), dtype=bool)
    at = {(piece.unit.contents, piece.place): number for number, piece in enumerate(pieces)}
    lefts = sorted({piece.place.y for piece in pieces})
    steps: list[Step] = []
    for first, piece in enumerate(pieces):
        if not waiting[first]:
            continue
        waiting[first] = False
        members, box = [first], piece.place
        starts = [[corner] for corner in box[:3]]
        for axis in () if view.is_pallet(piece.unit) else (1, 2, 0):
            while True:
                end = starts[axis][-1] + box[3 + axis]
                # A row that stands against both walls has a little play in it.
                nearby = lefts[bisect_left(lefts, end) : bisect_right(lefts, end + NEAR)] if axis == 1 else [end]
                slabs = {start: _slab(at, piece, [*starts[:axis], [start], *starts[axis + 1 :]]) for start in nearby}
                start, slab = next((each for each in slabs.items() if each[1]), (end, []))
                if not slab or not waiting[slab].all() or _shuts_out(solids, slab, waiting, view.vehicle.side_access):
                    break
                if axis == 0 and (solids.x_end[waiting] < end + box.length - REACH).any():
                    break
                waiting[slab] = False
                members += slab
                starts[axis].append(start)
        block = Place(*box[:3], *(starts[axis][-1] + box[3 + axis] - box[axis] for axis in range(3)))
        steps.append(Step(len(steps) + 1, tuple(pieces[number] for number in members), block))
    return steps


def _slab(at: dict[tuple[tuple[Part, ...], Place], int], like: Piece, starts: list[list[int]]) -> list[int]:
    """The equal pieces at each of these corners, or none if one is missing."""
    found = [at.get((like.unit.contents, Place(x, y, z, *like.place[3:])), -1) for x, y, z in product(*starts)]
    return [] if -1 in found else found


def _shuts_out(solids: Solids, slab: list[int], waiting: np.ndarray, side_access: bool) -> bool:
    others = waiting.copy()
    others[slab] = False
    return bool(solids.blocks(np.array(slab)[:, None], np.flatnonzero(others), side_access).any())


def walls(steps: Sequence[Step], most: int = 10) -> list[list[Step]]:
    """The steps in runs that one picture from the doors can show, since none of a run hides another."""
    runs: list[list[Step]] = []
    for step in steps:
        if not runs or len(runs[-1]) >= most or any(_hides(step.place, earlier.place) for earlier in runs[-1]):
            runs.append([])
        runs[-1].append(step)
    return runs


def _hides(near: Place, far: Place) -> bool:
    """Whether so much is covered that the far block's number would not be seen."""
    across = min(near.y + near.width, far.y + far.width) - max(near.y, far.y)
    up = min(near.z + near.height, far.z + far.height) - max(near.z, far.z)
    return across > 0 and up > 0 and 3 * across * up > min(far.width * far.height, near.width * near.height)


def pattern(step: Step) -> str:
    """Such as `3 across × 2 high`."""
    counts = {way: len({piece.place[axis] for piece in step.pieces}) for way, axis in WAYS.items()}
    return " × ".join(f"{count} {way}" for way, count in counts.items() if count > 1)


def step_rows(view: LoadView, steps: Sequence[Step]) -> Rows:
    measures, rows = view.measures, []
    for step in steps:
        first, ids = step.pieces[0], id_ranges(piece.unit.id for piece in step.pieces)
        pallet = view.is_pallet(first.unit)
        row: Cells = {"Pallet": ids} if pallet else {"Count": len(step.pieces), "Block": pattern(step)}
        row |= {f"{name} ({measures.size_unit})": measures.size(n) for name, n in zip(CORNER, step.place, strict=False)}
        row["Along × across × high"] = measures.sizes_text(*first.place[3:])
        row[f"Weight ({measures.weight_unit})"] = round(measures.weight(sum(piece.weight for piece in step.pieces)), 1)
        goods = {"Goods": view.goods(first.unit)}
        row = row | goods if pallet else goods | row | {"Boxes": ids}
        rows.append({"Step": step.number, "Stop": first.stop + 1} | row)
    return with_all_columns(rows)


def unit_rows(view: LoadView) -> Rows:
    """Every unit as it leaves the depot, in the plan's order."""
    measures = view.measures
    headings = [f"{name} ({measures.size_unit})" for name in (*CORNER, "Along", "Across", "High")]
    return [
        {
            "Unit": piece.unit.id,
            "Line": piece.unit.contents[0].line,
            "Goods": view.goods(piece.unit),
            "Stop": view.stop_name(piece.stop),
        }
        | dict(zip(headings, map(measures.size, piece.place), strict=True))
        | {f"Weight ({measures.weight_unit})": measures.weight(piece.weight)}
        for piece in view.legs[0].pieces
    ]
