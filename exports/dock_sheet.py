"""The dock sheet, in the order of the work: see the load, build it, load it, block it, sign for it."""

from collections.abc import Sequence

from engine.model.measures import KG
from engine.model.plan import Unit
from engine.rules import Checked
from engine.steadiness import steadiness
from exports import sections
from exports.notices import notices
from exports.pallet_cards import pallet_cards
from exports.paper import BODY, MARGIN, SMALL, TICK, Column, Paper
from exports.pictures import LIGHT, STOP_SHADES, Elevations, Frame, Shape
from views.gaps import Gap, gap_words, gaps_to_block, steadiness_words
from views.itinerary import without_blanks
from views.load_view import LoadView, id_ranges
from views.loading import Step, loading_steps, pattern, walls
from views.measures import counted
from views.stops import TOUCHING, carrier_of, depot_work, named_boxes, off_rows

DOOR_VIEW = 42  # mm, at most, each way
MANY_STEPS = 30  # more than these get one line of small print each
HEAVY = 15 * KG  # a one-line step gives the weight of a box from here up


def dock_sheet(paper: Paper, checked: Checked, view: LoadView) -> None:
    steps, gaps = loading_steps(view), gaps_to_block(view)
    sections.failures(paper, checked, view)
    paper.facts(_facts(view))
    sections.not_assessed(paper, checked, view)
    notices(paper, view)
    _overview(paper, view, steps, gaps)
    if view.policy.uploaded:
        _changes(paper, view)
    if any(unit.kind == "pallet" for unit in view.load.units):
        pallet_cards(paper, view)
    title = "The whole load, step by step" if view.policy.uploaded else "Load in this order"
    if steps:
        (_pallet_steps if view.noun == "pallet" else _block_steps)(paper, view, steps, title)
    _securing(paper, view, steps, gaps)
    sections.floor_by_order(paper, view)
    sections.weight_limits(paper, view, legs=1)
    paper.signatures("Loaded by", "Checked by", "Date and time", "Seal number")


def _facts(view: LoadView) -> dict[str, str]:
    vehicle, measures = view.vehicle, view.measures
    return {
        **sections.unit_facts(view),
        "Cargo": measures.weight_text(view.legs[0].mass.weight),
        "Stops": str(len(view.load.stops) or 1),
        "Body inside": measures.sizes_text(vehicle.length, vehicle.width, vehicle.height),
        "Access": "side" if vehicle.side_access else "rear doors",
    }


def _overview(paper: Paper, view: LoadView, steps: Sequence[Step], gaps: Sequence[Gap]) -> None:
    several, shapes = len(view.load.stops) > 1, []
    for step in steps:
        first = step.pieces[0]
        shade, note = STOP_SHADES[first.stop % len(STOP_SHADES)], f"stop {first.stop + 1}" * several
        label = first.unit.id if view.noun == "pallet" else str(step.number)
        pallet = view.is_pallet(first.unit)
        shapes.append(Shape(step.place, label, shade, note, None if pallet else first.place, pallet))
    Elevations(paper, view, 125).draw(shapes, gaps=gaps, labels=sections.gap_letters(gaps))
    numbers = "Numbers are pallets." if view.noun == "pallet" else "Numbers are loading steps."
    key = " Hatching is a gap to block." * bool(gaps) + " Shades change from stop to stop." * several
    key += " Dark or dashed shapes are obstacles." * bool(view.vehicle.obstacles)
    paper.paragraph(f"{numbers}{key} Left and right are as seen from the doors.", SMALL)
    if view.load.stops:
        paper.paragraph("Stops: " + ",  ".join(view.stop_name(stop) for stop in range(len(view.load.stops))), SMALL)


def _changes(paper: Paper, view: LoadView) -> None:
    work, uploaded = depot_work(view), view.as_uploaded().legs[0].pieces
    paper.heading("Change the load that stands on the truck", keep=82 if work.marked else 6)
    if work.off:
        paper.paragraph(f"Remove {counted(len(work.off), view.noun)} for another truck:", bold=True, keep=76)
        shapes = sections.singled_out(uploaded, {piece.unit.id for piece in work.off})
        Elevations(paper, view, 62).draw(shapes, "Remove")
        sections.rows_table(paper, off_rows(view, work), tick=True)
    if work.moves:
        sections.moves(paper, view, work, uploaded, view.legs[0].pieces)
    if not work.off and not work.moves:
        paper.paragraph("Nothing has to change at the depot.")


def _pallet_steps(paper: Paper, view: LoadView, steps: Sequence[Step], title: str) -> None:
    measures, rows = view.measures, []
    all_built = all(unit.on_pallet for unit in view.load.units)  # else the goods need the room of the stop's name
    numbered_in_order = all(step.pieces[0].unit.id == str(step.number) for step in steps)
    for step in steps:
        piece, (x, y, z, length, width, _) = step.pieces[0], step.place
        under = carrier_of(step.place, view.legs[0].pieces)
        level = f"on {under.unit.id}" if under else f"{measures.length_text(z)} up" if z else ""
        gap, wall = min((y, "left"), (view.vehicle.width - y - width, "right"))
        across = f"at the {wall} wall" if gap < TOUCHING else f"{measures.length_text(gap)} from the {wall} wall"
        centred = gap >= TOUCHING and abs(2 * y + width - view.vehicle.width) < TOUCHING
        stop = view.stop_name(piece.stop) if all_built else str(piece.stop + 1)
        rows.append(
            {
                "Step": None if numbered_in_order else step.number,
                "Pallet": piece.unit.id,
                "Goods": _finished_goods(view, piece.unit),
                "Stop": stop if view.load.stops else "",
                "From the front wall": measures.length_text(x) if x else "against it",
                "Across": "in the middle" if centred else across,
                "Stacked": level,
                "Facing the cab": "long side" if width > length else "short side" if width < length else "any side",
                "Weight": measures.weight_text(piece.weight),
            }
        )
    paper.heading(title)
    _ask_for_numbers(paper, view)
    sections.rows_table(paper, without_blanks(rows), tick=True)


def _ask_for_numbers(paper: Paper, view: LoadView) -> None:
    named = named_boxes(view)
    if not view.day.placements and any(view.is_pallet(unit) or unit.id in named for unit in view.load.units):
        ask = f"Write its number on each {view.noun} that has one below: the driver must find it again."
        paper.paragraph(ask, SMALL)


def _finished_goods(view: LoadView, unit: Unit) -> str:
    """How the dock finds a pallet that stands ready. One that it builds has a card instead."""
    order = view.day.lines[unit.contents[0].line].order
    return "" if unit.on_pallet else ", ".join(filter(None, [view.goods(unit), order]))


def _block_steps(paper: Paper, view: LoadView, steps: Sequence[Step], title: str) -> None:
    """Each run of steps beside a picture from the doors, since most of them are hidden in the whole load."""
    vehicle, left = view.vehicle, MARGIN + DOOR_VIEW + 3
    scale = DOOR_VIEW / max(vehicle.width, vehicle.height)
    dense = len(steps) > MANY_STEPS
    columns, row_of, size = (_dense_columns(view), _dense_row, SMALL) if dense else (_columns(view), _box_row, BODY)
    paper.heading(title, keep=DOOR_VIEW + 22)
    paper.paragraph(
        "Pictures are seen from the doors. Sizes are along × across × high. A step is a block of equal boxes"
        + (", or a pallet." if view.noun == "unit" else ".")
        + f" Its corner is measured from the front wall, the left wall and the floor, in {view.measures.size_unit}."
        * dense,
        SMALL,
    )
    named = named_boxes(view)
    _ask_for_numbers(paper, view)
    for run in walls(steps, 16 if dense else 10):
        rows = [row_of(view, step, named) for step in run]
        paper.need(max(vehicle.height * scale + 7, min(paper.table_height(columns, rows, left, size), 200)))
        top, page = paper.y, paper.page
        loaded = [Shape(step.place) for step in steps[: run[0].number - 1]]
        new = [Shape(step.place, str(step.number), LIGHT, box=step.pieces[0].place) for step in run]
        frame = Frame(paper, vehicle, "doors", MARGIN, top + 1.5 + vehicle.height * scale, scale)
        frame.load(loaded + new)
        paper.put(MARGIN, frame.y + 3, "left", 6.5)
        paper.put(frame.at(vehicle.width, 0)[0], frame.y + 3, "right", 6.5, align="right")
        paper.tabulate(columns, rows, left, size)
        paper.y = max(paper.y, frame.y + 5.5) if paper.page == page else paper.y


def _columns(view: LoadView) -> list[Column]:
    return [
        Column("", 6),
        Column("Step", 10, "right", True),
        Column("Goods", 50),
        Column(f"Each {view.noun}, and the block", 45),
        Column("Its corner", 37),
    ]


def _dense_columns(view: LoadView) -> list[Column]:
    return [
        Column("", 5.5),
        Column("Step", 9.5, "right", True),
        Column("Goods", 38),
        Column("Stop", 9.5, "right"),
        Column(f"Each ({view.measures.size_unit})", 22.5),
        Column("Block", 26),
        *(Column(heading, share, "right") for heading, share in (("Front", 11), ("Left", 9.5), ("Up", 9.5))),
    ]


def _dense_row(view: LoadView, step: Step, named: set[str]) -> list[str]:
    first, measures = step.pieces[0], view.measures
    line = view.day.lines[first.unit.contents[0].line]
    others = (other for other in view.day.lines.values() if other.site == line.site and other.order != line.order)
    twin = any(other.product == line.product for other in others)
    pallet = view.is_pallet(first.unit)
    goods = [f"{f'Pallet {first.unit.id}:' if pallet else f'{len(step.pieces)} ×'} {view.goods(first.unit)}"]
    goods += [measures.weight_text(first.weight) + " each" * (len(step.pieces) > 1)] * (first.weight >= HEAVY)
    goods += [line.order or ""] * twin  # otherwise the stop tells which order it is
    if not pallet and (ids := [piece.unit.id for piece in step.pieces if piece.unit.id in named]):
        goods.append(f"No. {id_ranges(ids)}")
    sizes = [f"{measures.size(extent):.0f}" for extent in (*first.place[3:], *step.place[:3])]
    about = ", ".join(filter(None, goods)), str(first.stop + 1), "×".join(sizes[:3]), pattern(step)
    return [TICK, str(step.number), *about, *sizes[3:]]


def _box_row(view: LoadView, step: Step, named: set[str]) -> list[str]:
    first, measures = step.pieces[0], view.measures
    line = view.day.lines[first.unit.contents[0].line]
    about = [measures.weight_text(first.weight) + " each" * (len(step.pieces) > 1)]
    about += [f"stop {first.stop + 1}"] * (len(view.load.stops) > 1) + [line.order or ""] * bool(line.order)
    pallet = view.is_pallet(first.unit)
    goods = [
        f"{f'Pallet {first.unit.id}:' if pallet else f'{len(step.pieces)} ×'} {view.goods(first.unit)}",
        ", ".join(about),
    ]
    if not pallet and (ids := [piece.unit.id for piece in step.pieces if piece.unit.id in named]):
        goods.append(f"No. {id_ranges(ids)}")
    x, y, z = map(measures.length_text, step.place[:3])
    corner = [
        f"{x} from front" if step.place.x else "at the front wall",
        f"{y} from left" if step.place.y else "at the left wall",
        f"{z} up" if step.place.z else "on the floor",
    ]
    block = [measures.sizes_text(*first.place[3:]), pattern(step)]
    return [TICK, str(step.number), *("\n".join(filter(None, cell)) for cell in (goods, block, corner))]


def _securing(paper: Paper, view: LoadView, steps: Sequence[Step], gaps: Sequence[Gap]) -> None:
    paper.heading("Block the gaps")
    paper.paragraph(gap_words(view, gaps))
    if gaps:
        sections.gap_table(paper, view, gaps)
    for sentence in steadiness_words(view):
        paper.paragraph(sentence)
    if cliffs := set(steadiness(view.vehicle, view.load).cliffs):
        numbers = id_ranges(str(step.number) for step in steps if any(p.unit.id in cliffs for p in step.pieces))
        paper.paragraph(f"Take most care over step {numbers}: goods could fall there.", bold=True)
