"""A leg's goods by kind, and every block that they can form."""

from functools import cache
from itertools import product

import numpy as np

from engine.balance.refill.job import BEYOND, COLUMNS, MOST_BLOCKS, Job
from engine.balance.restow.stowage import FOUND, SIDES, Stowage
from engine.solving.records import Array

# How many units a block may have in a row: along the body, and across or upwards. The first that gives few enough.
THINNINGS = (
    ((1, 2, 3, 4, 6, 8), (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)),
    ((1, 2, 4), (1, 2, 3, 4, 5, 6, 8, 10)),
    ((1, 2), (1, 2, 3, 5, 8)),
    ((1,), (1, 2, 4)),
    ((1,), (1,)),
)


def list_goods(t: Job, stowage: Stowage, rows: Array) -> Array:
    """Numbers the units as `rows` does, and the kinds by stop and from the bulkiest. Returns each unit's kind."""
    units = stowage["goods"][: len(rows)]
    keys = np.column_stack((units["stop"], -units["bulk"], units["kind"]))
    _, models, kinds, pieces = np.unique(keys, axis=0, return_index=True, return_inverse=True, return_counts=True)
    t["units"], t["kinds"], t["side"] = len(rows), len(models), t["mean_volume"] ** (1 / 3)
    goods = t["goods"][: len(models)]
    for name in ("weight", "max_top", "bulk", "miss", "stop", "removable"):
        goods[name] = units[name][models]
    goods["log_density"] = np.log(goods["weight"] / goods["bulk"] / units["weight"].mean()).clip(-1.5, 1.5)
    for name in SIDES.split():
        t["found"][name][: len(rows)] = stowage["layouts"][FOUND][name][rows]
    t["found"]["unit"][: len(rows)] = kinds[rows]
    turns = stowage["turns"][models].astype(np.int64)
    _list_stances(t, turns)
    _list_blocks(t, turns, pieces)
    return np.asarray(kinds)


def _list_stances(t: Job, turns: Array) -> None:
    t["stances"][: len(turns)] = BEYOND
    for kind, sizes in enumerate(turns.tolist()):
        stances = sorted(
            {(max(length, width), min(length, width), height) for length, width, height in sizes if height}
        )
        t["goods"]["stances"][kind], t["stances"][kind, : len(stances)] = len(stances), np.reshape(stances, (-1, 3))


@cache
def _repeats(along: tuple[int, ...], others: tuple[int, ...]) -> Array:
    return np.array(list(product(along, others, others)))


def _lattices(t: Job, turns: Array, pieces: Array) -> tuple[Array, Array, Array]:
    """Each one's kind, unit size and repeats."""
    goods, (kinds, ways) = t["goods"][: len(turns)], np.nonzero(turns[:, :, 2])
    sizes = turns[kinds, ways]
    most = np.array([t["x2"] - t["x"], t["y2"] - t["y"], t["z2"]]) // sizes
    most[:, 2] = np.minimum(most[:, 2], (goods["max_top"] / goods["weight"] + 1)[kinds])
    for counts in THINNINGS:
        repeats = _repeats(*counts)
        rows, columns = np.nonzero(repeats.prod(axis=1) <= pieces[kinds, None])
        fit = np.flatnonzero((repeats[columns] <= most[rows]).all(axis=1))
        if len(fit) <= MOST_BLOCKS:
            break
    fit = fit[np.lexsort((repeats[columns[fit]].prod(axis=1), kinds[rows[fit]]))]
    return kinds[rows[fit]], sizes[rows[fit]], repeats[columns[fit]]


def _list_blocks(t: Job, turns: Array, pieces: Array) -> None:
    kinds, sizes, repeats = _lattices(t, turns, pieces)
    goods, blocks = t["goods"][: len(turns)], t["block"][: len(kinds)]
    blocks["kind"], blocks["repeat"], blocks["size"], blocks["pieces"] = (
        kinds,
        repeats,
        sizes * repeats,
        repeats.prod(1),
    )
    goods["first"], goods["end"] = (np.searchsorted(kinds, range(len(turns)), side) for side in ("left", "right"))
    bases = turns[:, :, :2].prod(axis=2, dtype=float)
    least_base = bases.min(axis=1, where=bases > 0, initial=bases.max()) / t["side"] ** 2
    bulk, count, (length, width, height) = np.log(goods["bulk"][kinds]), np.log(blocks["pieces"]), blocks["size"].T
    traits = (
        (bulk + count) / 2,
        count / 2,
        2 * goods["log_density"][kinds],
        bulk,
        np.log(height / t["side"]),
        np.log(length / t["side"]),
        np.log(least_base[kinds]),
        np.log(sizes[:, 2] / t["side"]) - bulk / 3,
    )
    t["catalogue"][:COLUMNS, : len(kinds)] = (*traits, length, width, height, blocks["pieces"], range(len(kinds)))
