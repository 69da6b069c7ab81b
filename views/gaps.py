"""Gaps to block. Goods need blocking where the gaps along one direction add up to more than 15 cm (the CTU Code)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.model.measures import MM
from engine.model.plan import Place
from engine.model.vehicle import Vehicle
from engine.steadiness import FALL, REACH, steadiness
from views.cells import Rows
from views.load_view import LoadView
from views.measures import counted

MOST_PLAY = 150 * MM
THINNEST = 30 * MM  # thinner gaps count in the sum, but dunnage goes into the wider ones
ALONG, ACROSS = 0, 1


class Gap(NamedTuple):
    """An empty stretch of floor, as high as the goods beside it."""

    axis: int
    place: Place

    @property
    def size(self) -> int:
        return self.place[3 + self.axis]


def gaps_to_block(view: LoadView, leg: int = 0) -> list[Gap]:
    """Between the units on the floor, and between them and the walls or obstacles. The widest come first."""
    floor = [piece.place for piece in view.legs[leg].pieces if not piece.place.z]
    gaps = []
    for axis in (ALONG, ACROSS):
        found = _joined(axis, _beside_loose_units(floor, axis, view.vehicle))
        gaps += [gap for gap in found if gap.size >= THINNEST] or found
    kept: list[Gap] = []
    for gap in sorted(gaps, key=lambda gap: -gap.place.length * gap.place.width):
        if not any(_holds(larger.place, gap.place) for larger in kept):  # one hole may be a gap both ways
            kept.append(gap)
    return sorted(kept, key=lambda gap: (-gap.size, gap.place))


def _holds(outer: Place, inner: Place) -> bool:
    return all(outer[a] <= inner[a] and inner[a] + inner[3 + a] <= outer[a] + outer[3 + a] for a in (ALONG, ACROSS))


def loose_above_the_floor(view: LoadView, leg: int = 0) -> list[str]:
    """The stacked units that could slide more than 15 cm, which dunnage on the floor does not hold."""
    pieces = view.legs[leg].pieces
    if not any(piece.place.z for piece in pieces):
        return []
    places = [piece.place for piece in pieces]
    play = np.maximum(_play(places, ALONG, view.vehicle), _play(places, ACROSS, view.vehicle))
    return [piece.unit.id for piece, free in zip(pieces, play, strict=True) if piece.place.z and free > MOST_PLAY]


def gap_words(view: LoadView, gaps: Sequence[Gap]) -> str:
    """What stands above the list of gaps, or in its place."""
    play = view.measures.length_text(MOST_PLAY)
    words = f"No row on the floor has gaps that add up to more than {play}."
    if gaps:
        words = f"Where a row's gaps add up to more than {play}, fill them, or hold the goods with bars or straps."
    if loose := loose_above_the_floor(view):
        words += f" Above the floor, {counted(len(loose), view.noun)} can slide more than {play}: use straps or a net."
    return words


def steadiness_words(view: LoadView) -> list[str]:
    """What is less than steady about the load as it leaves. Nothing, if all is well."""
    figures, show = steadiness(view.vehicle, view.load), view.measures.length_text
    cliffs, far = counted(len(figures.cliffs), view.noun), counted(len(figures.overreach), view.noun)
    sentences = {
        f"{cliffs} could fall more than {show(FALL)} towards the cab or a side.": figures.cliffs,
        f"{far} must be loaded over more than {show(REACH)} of other goods.": figures.overreach,
        f"The load stands {show(figures.off_wall)} from the front wall.": figures.off_wall > MOST_PLAY,
        f"{show(figures.gaps)} within the load is empty from wall to wall.": figures.gaps > MOST_PLAY,
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def gap_rows(view: LoadView, gaps: Sequence[Gap]) -> Rows:
    return [
        {
            "Gap": view.measures.length_text(gap.size),
            "Direction": ("Along", "Across")[gap.axis],
            "Where": _where(view, gap),
        }
        for gap in gaps
    ]


def _where(view: LoadView, gap: Gap) -> str:
    x, y, _, length, width, _ = gap.place
    show, vehicle = view.measures.length_text, view.vehicle
    lengthwise = f"{show(x)} to {show(x + length)} from the front wall"
    if gap.axis == ACROSS:
        wall = "At the left wall" if not y else "At the right wall" if y + width >= vehicle.width else None
        return f"{wall or f'{show(y)} from the left wall'}, {lengthwise}"
    end = "At the front wall" if not x else "At the doors" if x + length >= vehicle.length else None
    whole = width >= vehicle.width - MOST_PLAY
    sideways = "across the body" if whole else f"{show(y)} to {show(y + width)} from the left wall"
    return f"{end or f'{show(x)} from the front wall'}, {sideways}"


def _ends(places: Sequence[Place]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    columns = np.array(places, dtype=np.int64).reshape(-1, 6).T.copy()
    return columns[:3], columns[:3] + columns[3:]


def _in_line(low: NDArray[np.int64], high: NDArray[np.int64], unit: int, axis: int) -> NDArray[np.intp]:
    """The units that this one would meet if it slid along the axis, and itself."""
    side = 1 - axis
    abreast = (low[side] < high[side, unit]) & (high[side] > low[side, unit])
    return np.flatnonzero(abreast & (low[2] < high[2, unit]) & (high[2] > low[2, unit]))


def _limits(places: Sequence[Place], axis: int, vehicle: Vehicle) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Where a wall or an obstacle would stop each unit, if it slid along the axis one way and the other.

    It would swing round an obstacle that meets less than half of its side.
    """
    low, high = _ends([*vehicle.obstacles, *places])
    fixed, side = len(vehicle.obstacles), 1 - axis
    first, last = np.zeros_like(low[axis]), np.full_like(low[axis], (vehicle.length, vehicle.width)[axis])
    for obstacle in range(fixed):
        row, start, end = _in_line(low, high, obstacle, axis), low[axis, obstacle], high[axis, obstacle]
        met = np.minimum(high[side, row], high[side, obstacle]) - np.maximum(low[side, row], low[side, obstacle])
        row = row[2 * met >= high[side, row] - low[side, row]]
        after, before = row[low[axis, row] >= end], row[high[axis, row] <= start]
        first[after], last[before] = np.maximum(first[after], end), np.minimum(last[before], start)
    return first[fixed:], last[fixed:]


def _play(places: Sequence[Place], axis: int, vehicle: Vehicle) -> NDArray[np.int64]:
    """How far each unit could slide from end to end, pushing its neighbours along: the sum of the gaps in its row."""
    low, high = _ends(places)
    size, order = high[axis] - low[axis], np.argsort(low[axis]).tolist()
    rows = {unit: _in_line(low, high, unit, axis) for unit in order}
    ahead, behind = np.zeros_like(size), np.zeros_like(size)
    room, (first, last) = (vehicle.length, vehicle.width)[axis], _limits(places, axis, vehicle)
    for packed, units, least in ((ahead, order, first), (behind, order[::-1], room - last)):
        for unit in units:
            packed[unit] = packed[rows[unit]].max(initial=least[unit]) + size[unit]  # units not yet reached are still 0
    play: NDArray[np.int64] = room - ahead - behind + size
    return play


def _beside_loose_units(places: Sequence[Place], axis: int, vehicle: Vehicle) -> Iterator[Place]:
    (low, high), (least, most) = _ends(places), _limits(places, axis, vehicle)
    for unit in np.flatnonzero(_play(places, axis, vehicle) > MOST_PLAY).tolist():
        row = _in_line(low, high, unit, axis)
        starts, ends, start, end = low[axis, row], high[axis, row], int(low[axis, unit]), int(high[axis, unit])
        before = int(ends[ends <= start].max(initial=least[unit]))
        after = int(starts[starts >= end].min(initial=most[unit]))
        for first, last in ((before, start), (end, after)):
            if last > first:
                stretch = {"x": first, "length": last - first} if axis == ALONG else {"y": first, "width": last - first}
                yield from _clear_of(vehicle.obstacles, places[unit]._replace(**stretch), 1 - axis)


def _clear_of(obstacles: Sequence[Place], space: Place, side: int) -> list[Place]:
    """The strips of this space that pass the obstacles on either side."""
    start, extent = Place._fields[side], Place._fields[3 + side]
    strips = [(space[side], space[side] + space[3 + side])]
    for block in obstacles:
        if all(block[a] < space[a] + space[3 + a] and space[a] < block[a] + block[3 + a] for a in range(3)):
            near, far = block[side], block[side] + block[3 + side]
            strips = [part for low, high in strips for part in ((low, min(high, near)), (max(low, far), high))]
    return [space._replace(**{start: low, extent: high - low}) for low, high in strips if high > low]


def _joined(axis: int, spaces: Iterator[Place]) -> list[Gap]:
    """Spaces side by side that start and end alike are one gap."""
    side, gaps = 1 - axis, []
    alike = defaultdict(list)
    for space in spaces:
        alike[space[axis], space[3 + axis]].append(space)
    for row in alike.values():
        row.sort(key=lambda space: space[side])
        runs = [list(row[0])]
        for space in row[1:]:
            run = runs[-1]
            if space[side] - run[side] - run[3 + side] > MOST_PLAY:
                runs.append(list(space))
            else:
                run[3 + side] = max(run[3 + side], space[side] + space[3 + side] - run[side])
                run[5] = max(run[5], space.height)
        gaps += [Gap(axis, Place(*run)) for run in runs]
    return gaps
