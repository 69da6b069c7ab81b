"""The dock sheet, in the order of the work: see the load, build it, load it, block it, sign for it."""

from collections.abc import Sequence

from engine.rules import Checked
from exports import sections
from exports.paper import MARGIN, SMALL, TICK, Column, Paper
from exports.pictures import DARK, STOP_SHADES, Elevations, Frame, Shape
from views.gaps import MOST_PLAY, Gap, gaps_to_block, loose_above_the_floor
from views.loading import Step, loading_steps, pallet_builds, pattern, walls
from views.measures import counted
from views.stops import depot_work, off_rows
from views.tables import findings_of
from views.trip import Trip, id_ranges

DOOR_VIEW = 46  # mm, at most, each way


def dock_sheet(paper: Paper, checked: Checked, trip: Trip) -> None:
    steps, gaps = loading_steps(trip), gaps_to_block(trip)
    sections.failures(paper, findings_of(checked, trip.load))
    paper.facts(_facts(trip))
    _overview(paper, trip, steps, gaps)
    if checked.plan.planner == "balance":
        _changes(paper, trip)
    if trip.noun == "pallet":
        _builds(paper, trip)
        _pallet_steps(paper, trip, steps)
    elif steps:
        _box_steps(
            paper,
            trip,
            steps,
            "The whole load, step by step" if checked.plan.planner == "balance" else "Load in this order",
        )
    _securing(paper, trip, gaps)
    sections.weight_limits(paper, trip, legs=1)
    paper.signatures("Loaded by", "Checked by", "Date and time", "Seal number")


def _facts(trip: Trip) -> dict[str, str]:
    vehicle, measures = trip.vehicle, trip.measures
    return {
        "Pallets" if trip.noun == "pallet" else "Boxes": f"{len(trip.load.units):,}",
        "Cargo": measures.weight_text(trip.legs[0].mass.weight),
        "Stops": str(len(trip.legs)),
        "Body inside": measures.sizes_text(vehicle.length, vehicle.width, vehicle.height),
        "Access": "side" if vehicle.side_access else "rear doors",
    }


def _overview(paper: Paper, trip: Trip, steps: Sequence[Step], gaps: Sequence[Gap]) -> None:
    several, shapes = len(trip.load.stops) > 1, []
    for step in steps:
        first = step.pieces[0]
        shade, note = STOP_SHADES[first.stop % len(STOP_SHADES)], f"stop {first.stop + 1}" * several
        label, box = (first.unit.id, None) if first.unit.on_pallet else (str(step.number), first.place)
        shapes.append(Shape(step.place, label, shade, note, box))
    picture = Elevations(trip, paper.epw, 125)
    paper.need(picture.height)
    picture.draw(paper, shapes, gaps=gaps, labels=sections.gap_letters(gaps))
    paper.y += picture.height
    numbers = "Numbers are pallets." if trip.noun == "pallet" else "Numbers are loading steps."
    key = " Hatching is a gap to block." * bool(gaps) + " Shades change from stop to stop." * several
    paper.paragraph(f"{numbers}{key} Left and right are as seen from the doors.", SMALL)
    if trip.load.stops:
        paper.paragraph("Stops: " + ",  ".join(trip.stop_name(stop) for stop in range(len(trip.load.stops))), SMALL)


def _changes(paper: Paper, trip: Trip) -> None:
    work = depot_work(trip)
    paper.heading("Change the load that stands on the truck")
    if work.off:
        paper.paragraph(f"Remove {counted(len(work.off), trip.noun)} for another truck:", bold=True, keep=14)
        sections.rows_table(paper, off_rows(trip, work), tick=True)
    if work.moves:
        sections.moves(paper, trip, work, trip.as_uploaded().legs[0].pieces, trip.legs[0].pieces)
    if not work.off and not work.moves:
        paper.paragraph("Nothing has to change at the depot.")


def _builds(paper: Paper, trip: Trip) -> None:
    measures, rows = trip.measures, []
    for build in pallet_builds(trip):
        first = build.pieces[0]
        tiers = [f"{number}. {tier}" for number, tier in enumerate(build.tiers, 1)] if build.tiers[1:] else build.tiers
        ids = id_ranges(piece.unit.id for piece in build.pieces)
        figures = measures.sizes_text(first.place.height), measures.weight_text(first.weight)
        rows.append([TICK, ids, build.base, "\n".join(tiers), *figures])
    paper.heading("Build the pallets")
    columns = [Column("", 7), Column("Pallets", 22, bold=True), Column("Base", 19), Column("From the bottom up", 100)]
    paper.table([*columns, Column("Height", 19, "right"), Column("Weight", 19, "right")], rows)


def _pallet_steps(paper: Paper, trip: Trip, steps: Sequence[Step]) -> None:
    measures, rows = trip.measures, []
    for step in steps:
        piece, (x, y, _, length, width, _) = step.pieces[0], step.place
        right = trip.vehicle.width - y - width
        side = "centre" if abs(y - right) < MOST_PLAY // 10 else "left" if y < right else "right"
        gap = min(y, right)
        across = (
            side if side == "centre" else f"{measures.length_text(gap)} from {side} wall" if gap else f"at {side} wall"
        )
        turn = "long side" if width > length else "short side" if width < length else "any side"
        where = measures.length_text(x) if x else "at the wall", across, turn
        rows.append(
            [
                TICK,
                str(step.number),
                piece.unit.id,
                trip.stop_name(piece.stop),
                *where,
                measures.weight_text(piece.weight),
            ]
        )
    paper.heading("Load in this order")
    columns = [Column("", 7), Column("Step", 11, "right"), Column("Pallet", 13, "right", True), Column("Stop", 50)]
    places = [Column("From the front", 25), Column("Across", 39), Column("Facing the cab", 23)]
    paper.table([*columns, *places, Column("Weight", 19, "right")], rows)


def _box_steps(paper: Paper, trip: Trip, steps: Sequence[Step], title: str) -> None:
    """Each run of steps beside a picture from the doors, since most of them are hidden in the whole load."""
    vehicle, left = trip.vehicle, MARGIN + DOOR_VIEW + 3
    scale = DOOR_VIEW / max(vehicle.width, vehicle.height)
    columns = [
        Column("", 7),
        Column("Step", 11, "right", True),
        Column("Goods", 53),
        Column("Each box, and the block", 40),
        Column("Its corner", 30),
    ]
    paper.heading(title, keep=DOOR_VIEW + 22)
    paper.paragraph(
        "Pictures are seen from the doors. A box's size is along × across × high. "
        "A block's corner is measured from the front wall, the left wall and the floor.",
        SMALL,
    )
    for run in walls(steps):
        rows = [_box_row(trip, step) for step in run]
        paper.need(max(vehicle.height * scale + 7, min(paper.table_height(columns, rows, left), 200)))
        top, page = paper.y, paper.page
        loaded = [Shape(step.place) for step in steps[: run[0].number - 1]]
        new = [Shape(step.place, str(step.number), DARK + 25, box=step.pieces[0].place) for step in run]
        frame = Frame(paper, vehicle, "doors", MARGIN, top + 1.5 + vehicle.height * scale, scale)
        frame.load(loaded + new)
        paper.put(MARGIN, frame.y + 3, "left", 6.5)
        paper.put(frame.at(vehicle.width, 0)[0], frame.y + 3, "right", 6.5, align="right")
        paper.table(columns, rows, left)
        paper.y = max(paper.y, frame.y + 5.5) if paper.page == page else paper.y


def _box_row(trip: Trip, step: Step) -> list[str]:
    first, measures = step.pieces[0], trip.measures
    line = trip.day.lines[first.unit.contents[0].line]
    about = [f"stop {first.stop + 1}"] * (len(trip.load.stops) > 1) + [f"order {line.order}"] * bool(line.order)
    about.append(f"{'boxes' if step.pieces[1:] else 'box'} {id_ranges(piece.unit.id for piece in step.pieces)}")
    goods = f"{len(step.pieces)} × {trip.goods(first.unit)}, {measures.weight_text(first.weight)}\n{' · '.join(about)}"
    x, y, z = map(measures.length_text, step.place[:3])
    corner = [f"front {x}" if step.place.x else "at front wall", f"left {y}" if step.place.y else "at left wall"]
    corner.append(f"up {z}" if step.place.z else "on the floor")
    return [
        TICK,
        str(step.number),
        goods,
        f"{measures.sizes_text(*first.place[3:])}\n{pattern(step)}".strip(),
        "\n".join(corner),
    ]


def _securing(paper: Paper, trip: Trip, gaps: Sequence[Gap]) -> None:
    play = trip.measures.length_text(MOST_PLAY)
    paper.heading("Block the gaps")
    if gaps:
        paper.paragraph(
            f"These add up to more than {play} in a row. Fill them, or hold the goods with bars or straps.", SMALL
        )
        sections.gap_table(paper, trip, gaps)
    else:
        paper.paragraph(f"No row on the floor has more than {play} of gaps in all.")
    if loose := loose_above_the_floor(trip):
        paper.paragraph(
            f"Above the floor, {counted(len(loose), trip.noun)} can slide more than {play}: strap or net them."
        )
