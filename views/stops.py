"""The work at each stop: what comes off, what is lifted out to reach it, what changes place and what goes on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from engine.model.measures import KG, MM
from engine.model.plan import Place
from engine.model.replay import Leg, Piece
from engine.rules.access import blockings
from engine.rules.placements import handled_at_depot
from engine.rules.solids import Solids
from views.cells import Rows
from views.colours import BLOCKED, IN_THE_WAY, MOVED, NEWEST, REMOVED
from views.load_view import LoadView, goods_name, id_ranges

TWO_PEOPLE_LIFT = 50 * KG  # where the settings give no lifting limit
TOUCHING = 10 * MM


class Handled(NamedTuple):
    """A unit that is taken out and put back, at the place where it ends up."""

    piece: Piece
    was: Place
    origin: str  # `was` in words, if that is another place
    words: str
    needs_equipment: bool


@dataclass(frozen=True, slots=True)
class Work:
    """All of `lift_out` and `moves` come out. Then `lift_out` go back in order, then `moves`, then `collect`."""

    name: str
    off: tuple[Piece, ...]  # in the order to unload; at the depot, those that are removed
    lift_out: tuple[Handled, ...]
    moves: tuple[Handled, ...]
    marked: dict[str, str]
    collect: tuple[Handled, ...] = ()

    @property
    def handled(self) -> tuple[Handled, ...]:
        return self.lift_out + self.moves


def stop_work(view: LoadView) -> list[Work]:
    return [work_at(view, stop) for stop in range(len(view.legs))]


def work_at(view: LoadView, stop: int) -> Work:
    arriving = view.legs[stop]
    leaving = view.legs[stop + 1] if stop + 1 < len(view.legs) else replace(arriving, pieces=(), moved=(), collected=())
    was = {piece.unit.id: piece.place for piece in arriving.pieces}
    moved = {piece.unit.id for piece in leaving.moved}
    in_the_way, blocked = obstructions(view, stop)
    lifted = [piece for piece in leaving.pieces if piece.unit.id in in_the_way - moved]
    moves = _handled(view, leaving.moved, was, leaving)
    marked = dict.fromkeys(blocked, BLOCKED) | dict.fromkeys(in_the_way, IN_THE_WAY) | _marks(moves)
    off = tuple(piece for piece in reversed(arriving.pieces) if piece.stop == stop)
    collect = _handled(view, leaving.collected, was, leaving)
    marked |= {piece.unit.id: NEWEST for piece in leaving.collected}
    return Work(view.stop_name(stop), off, _handled(view, lifted, was, leaving), moves, marked, collect)


def depot_work(view: LoadView) -> Work:
    """What turns the load that was handed in to be balanced into the planned one."""
    uploaded, leaving = view.as_uploaded().legs[0].pieces, view.legs[0]
    aboard, touched = {unit.id for unit in view.load.units}, handled_at_depot(view.day, view.load)
    removed = tuple(piece for piece in uploaded if piece.unit.id not in aboard)
    was = {piece.unit.id: piece.place for piece in uploaded}
    moves = _handled(view, [piece for piece in leaving.pieces if piece.unit.id in touched], was, leaving)
    return Work("Depot", removed, (), moves, {piece.unit.id: REMOVED for piece in removed} | _marks(moves))


def named_boxes(view: LoadView) -> set[str]:
    """The units that the papers speak of by number. An uploaded load's all have names of their own."""
    if view.day.placements:
        return {unit.id for unit in view.load.units}
    return {move.unit for move in view.load.moves}.union(*(obstructions(view, n)[0] for n in range(len(view.legs))))


def leg_marks(view: LoadView, leg: int) -> dict[str, str]:
    """The units that changed place before this leg, and those that are blocked or in the way at its end."""
    was = {piece.unit.id: piece.place for piece in view.legs[leg - 1].pieces}
    moved = {piece.unit.id: MOVED for piece in view.legs[leg].moved if piece.place != was[piece.unit.id]}
    in_the_way, blocked = obstructions(view, leg)
    return dict.fromkeys(blocked, BLOCKED) | dict.fromkeys(in_the_way, IN_THE_WAY) | moved


def obstructions(view: LoadView, stop: int) -> tuple[set[str], set[str]]:
    """The later stops' units that must come out at this stop, and this stop's units that they block."""
    leg = view.legs[stop]
    now_or_later = tuple(piece._replace(stop=int(piece.stop > stop)) for piece in leg.pieces)
    found = list(blockings(replace(leg, after=None, pieces=now_or_later), view.vehicle, view.policy.handling))
    if not found:
        return set(), set()
    late, staying = {blocking.late.unit.id for blocking in found}, [piece for piece in now_or_later if piece.stop]
    wanted = (number for number, piece in enumerate(staying) if piece.unit.id in late)
    out = Solids(piece.place for piece in staying).with_all_in_the_way(wanted, view.vehicle.side_access)
    return {staying[number].unit.id for number in out}, {blocking.early.unit.id for blocking in found}


def _marks(moves: Sequence[Handled]) -> dict[str, str]:
    return {move.piece.unit.id: IN_THE_WAY if move.was == move.piece.place else MOVED for move in moves}


def _handled(view: LoadView, pieces: Sequence[Piece], was: dict[str, Place], leaving: Leg) -> tuple[Handled, ...]:
    limit = TWO_PEOPLE_LIFT if view.policy.handling.lift_limit is None else view.policy.handling.lift_limit
    by_top: dict[int, list[Piece]] = {}
    for piece in leaving.pieces if pieces else ():
        by_top.setdefault(piece.place.z + piece.place.height, []).append(piece)
    handled = []
    for piece in pieces:
        old, heavy = was.get(piece.unit.id, piece.place), view.noun_of(piece.unit) == "pallet" or piece.weight > limit
        level = f"{view.measures.length_text(old.z)} up" if old.z else "on the floor"
        before = None if piece in leaving.collected else old
        words = _move_in_words(view, piece, before, by_top.get(piece.place.z, [])) + " Needs equipment." * heavy
        origin = "" if old == piece.place else _at(level, _spot(view, old))
        handled.append(Handled(piece, old, origin, words, heavy))
    return tuple(handled)


def _move_in_words(view: LoadView, piece: Piece, old: Place | None, below: list[Piece]) -> str:
    """A collected unit has no old place."""
    new, measures = piece.place, view.measures
    put = (
        f"Put {view.noun_of(piece.unit)} {piece.unit.id}, {measures.weight_text(piece.weight)},{' back' * (new == old)}"
    )
    level = "on the floor"
    if new.z:
        carrier = carrier_of(new, below)
        rests = f"on {view.noun_of(carrier.unit)} {carrier.unit.id}, " if carrier else ""
        level = f"{rests}{measures.length_text(new.z)} up"
    sizes = f"{measures.sizes_text(*new[3:])} (along × across × high)"
    turned = f", as {sizes}" if old is None else f", turned to {sizes}" * (new[3:] != old[3:])
    return f"{put} {_at(level, _spot(view, new))}{turned}."


def _at(level: str, spot: str) -> str:
    return f"{level} {spot}" if level.endswith("floor") and spot.startswith("at") else f"{level}, {spot}"


def carrier_of(place: Place, pieces: Sequence[Piece]) -> Piece | None:
    """The piece that most of this place rests on."""
    under = [p for p in pieces if p.place.z + p.place.height == place.z and _contact(p.place, place)]
    return max(under, key=lambda piece: _contact(piece.place, place), default=None)


def _contact(a: Place, b: Place) -> int:
    along = min(a.x + a.length, b.x + b.length) - max(a.x, b.x)
    return max(along, 0) * max(min(a.y + a.width, b.y + b.width) - max(a.y, b.y), 0)


def _spot(view: LoadView, place: Place) -> str:
    """Measured from the nearer side wall and from the doors, where the driver stands."""
    show, vehicle = view.measures.length_text, view.vehicle
    gap, wall = min((place.y, "left"), (vehicle.width - place.y - place.width, "right"))
    side = f"at the {wall} wall" if gap < TOUCHING else f"{show(gap)} from the {wall} wall"
    to_doors = vehicle.length - place.x - place.length
    end = "at the doors" if to_doors < TOUCHING else f"{show(to_doors)} from the doors"
    return f"{side}, {'against the front wall' if place.x < TOUCHING else end}"


def off_rows(view: LoadView, work: Work, every_number: bool = True) -> Rows:
    """What comes off, one row for each order line. Boxes of one line are alike, so their numbers may be left out."""
    pieces = Counter[str]()
    units: dict[str, list[str]] = {}
    for piece in work.off:
        for part in piece.unit.contents:
            pieces[part.line] += part.quantity
            if every_number or view.noun_of(piece.unit) == "pallet":
                units.setdefault(part.line, []).append(piece.unit.id)
    return [
        {
            "Order": view.day.lines[name].order,
            "Line": name,
            "Goods": goods_name(view.day.lines[name]),
            "Pieces": count,
            f"{view.noun.capitalize()} no.": id_ranges(dict.fromkeys(units.get(name, ()))),
        }
        for name, count in pieces.items()
    ]


def collect_rows(view: LoadView, work: Work) -> Rows:
    """What to collect, one row for each order line."""
    return off_rows(view, replace(work, off=tuple(one.piece for one in work.collect)))


def stowing_rows(view: LoadView, work: Work) -> Rows:
    return [
        {"Step": number, "Where it goes": one.words, "Goods": view.goods(one.piece.unit)}
        for number, one in enumerate(work.collect, 1)
    ]


def move_rows(view: LoadView, work: Work) -> Rows:
    return [
        {"Step": number, "What to do": move.words, "Goods": view.goods(move.piece.unit), "It stood": move.origin}
        for number, move in enumerate(work.handled, 1)
    ]
