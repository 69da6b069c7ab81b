"""Loads like those of Silva, Ramos and Oliveira (2018), whose own are not public.

Each BR instance is stacked with full support and no thought for axles, weighed to between 16.5 and 19.3 t, and cut
into three stops at half and at three quarters of the body's length. Those loads fill 75 to 95% of the body. An
ordinary one keeps only the first boxes, which fill 60 to 80% of it, and its stops are cut along its own length.
"""

from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import accumulate, product
from math import prod
from pathlib import Path
from random import Random

from benchmarks.balance import silva
from benchmarks.boxes import sets as boxes
from benchmarks.instance import BenchmarkSet, Instance
from engine.figures import plan_figures
from engine.model.measures import MM
from engine.model.names import natural
from engine.model.plan import Place
from engine.rules import Checked
from engine.rules.solids import Solids
from sheets.day import build_day
from sheets.records import Tables

Size = tuple[int, int, int]
Stacked = list[tuple[str, Place]]
TRIES, CARGO_KG, CUTS = 20, (16_500, 19_300), (0.75, 0.5)
ORDINARY_FILL = 0.6, 0.8


def _fill(space: Place, turns: dict[str, list[Size]], stock: Counter[str], draw: Random) -> Stacked:
    """A large block of one product in the corner, and then the spaces on it, beside it and behind it."""
    blocks = []
    for name, size in [(left, turn) for left in +stock for turn in turns[left]]:
        high = min(space.height // size[2], stock[name])
        wide = min(space.width // size[1], stock[name] // max(high, 1))
        deep = min(space.length // size[0], stock[name] // max(high * wide, 1))
        if pieces := high * wide * deep:
            blocks.append((pieces * prod(size) * draw.uniform(0.6, 1), name, size, (deep, wide, high)))
    if not blocks:
        return []
    _, name, size, counts = max(blocks)
    stock[name] -= prod(counts)
    starts = (range(at, at + side * n, side) for at, side, n in zip(space[:3], size, counts, strict=True))
    stacked = [(name, Place(x, y, z, *size)) for x, y, z in product(*starts)]
    length, width, height = (side * n for side, n in zip(size, counts, strict=True))
    above = space._replace(z=space.z + height, length=length, width=width, height=space.height - height)
    beside = space._replace(y=space.y + width, width=space.width - width)
    behind = space._replace(x=space.x + length, length=space.length - length)
    wall_first = behind.length >= beside.width
    for rest in (
        (above, beside._replace(length=length), behind) if wall_first else (above, behind._replace(width=width), beside)
    ):
        stacked += _fill(rest, turns, stock, draw)
    return stacked


def tables(source: boxes.Source, tries: int = TRIES, *, ordinary: bool = False) -> Tables:
    draw, offered = Random(source.name), boxes.tables(source, "supported")
    day = build_day(offered, date.today())
    turns = {line.product.name: line.product.turns() for line in day.lines.values()}
    stock = Counter({line.product.name: line.quantity for line in day.lines.values()})
    body = Place(0, 0, 0, *(10 * MM * cm for cm in source.body))
    stackings = (_fill(body, turns, stock.copy(), draw) for _ in range(tries))
    stacked = max(stackings, key=lambda stacked: sum(prod(place[3:]) for _, place in stacked))
    kg = {row["product"]: row["weight_kg"] for row in offered["products"]}
    scale, length = draw.uniform(*CARGO_KG) / sum(kg[name] for name, _ in stacked), body.length
    if ordinary:
        room = draw.uniform(*ORDINARY_FILL) * prod(body[3:])
        stacked = stacked[: bisect(list(accumulate(prod(place[3:]) for _, place in stacked)), room)]
        length = max(place.x + place.length for _, place in stacked)

    solids, stops = Solids(place for _, place in stacked), [len(CUTS) + 1] * len(stacked)
    for stop, cut in reversed(list(enumerate(CUTS, 1))):
        for row in solids.with_all_in_the_way(solids.all[solids.x >= cut * length].tolist(), side_access=False):
            stops[row] = stop
    lines = [(name, stop) for (name, _), stop in zip(stacked, stops, strict=True)]
    return {
        "orders": [
            {"line": f"{name}-{stop}", "product": name, "site": f"S{stop}", "quantity": pieces}
            for (name, stop), pieces in Counter(lines).items()
        ],
        "products": [row | {"weight_kg": round(row["weight_kg"] * scale, 3)} for row in offered["products"]],
        "sites": [{"site": f"S{stop}", "stop": stop} for stop in sorted(set(stops))],
        "fleet": [offered["fleet"][0] | boxes.AXLES],
        "placements": [
            {"unit": f"U{row + 1}", "line": f"{name}-{stops[row]}"}
            | {f"{k}_mm": v / MM for k, v in place._asdict().items()}
            for row, (name, place) in enumerate(stacked)
        ],
    }


def public(data: Path, *, ordinary: bool = False) -> Iterator[Instance]:
    for path in sorted((data / "boxes").glob("BR*.txt"), key=lambda path: natural(path.name)):
        for source in boxes.read(path):
            yield Instance(source.name, partial(tables, source, ordinary=ordinary))


def cartons(data: Path) -> Iterator[Instance]:
    """The same truck, with ten times as many boxes, of twelve invented types."""
    draw = Random(1200)
    types = [[n, draw.randint(25, 50), 1, draw.randint(20, 35), 1, draw.randint(15, 30), 1, 110] for n in range(1, 13)]
    yield Instance("cartons", partial(tables, boxes.Source("cartons", 1, [587, 233, 220], types)))


def measure(checked: Checked) -> dict[str, float]:
    figures = plan_figures(checked.day, checked.plan, checked.policy)
    return {
        "removed": sum(left.quantity for left in checked.plan.left_behind),
        "moved": figures.depot_moves + figures.moves,
        "moved_on_road": figures.moves,
    }


SETS = {
    "balance": BenchmarkSet("balance", public, measure, {"silva": silva.solve}),
    "balance-ordinary": BenchmarkSet("balance", partial(public, ordinary=True), measure, {"silva": silva.solve}),
    "balance-large": BenchmarkSet("balance", cartons, measure, seconds=60),
}
