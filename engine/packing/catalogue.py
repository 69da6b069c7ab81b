"""Build the blocks that a search chooses from (Fanslau and Bortfeldt 2010), and index them."""

import numpy as np

from engine.packing import blocks as kernels
from engine.packing.layout import BLOCK, PART, Array, Catalogue, Record, X, Y, Z
from engine.packing.style import Style

THINNING = (0.0, 0.15, 0.3, 0.5, 1.0, 2.0, 5.0, 1e6)
JOIN_ROUNDS = 3


def build_catalogue(kinds: Array, turns: Array, rules: Record, ldd: Array, style: Style) -> Catalogue:
    size, fill = style.blocks, style.fill
    for growth in THINNING:
        if (count := kernels.lattices(kinds, turns, rules, growth, np.zeros(0, PART))) <= size:
            break
    spare = 0 if fill is None else max(size - count, 0)
    blocks, parts = np.zeros(count + spare, BLOCK), np.zeros(count + spare * kernels.MOST_PARTS, PART)
    kernels.lattices(kinds, turns, rules, growth, parts)
    kernels.simple_blocks(kinds, parts, count, blocks)
    if fill is not None and count:
        count = _add_general_blocks(kinds, rules, blocks, parts, count, fill)
    blocks = blocks[:count]
    blocks["rank"] = blocks["merit"] * blocks["pieces"] ** -style.few_pieces
    blocks = blocks.take(np.lexsort((-blocks["rank"], blocks["stage"])))

    words = count // 64 + 1
    fitting = np.zeros((3, (int(rules["body"].max()) >> int(rules["fit_shift"])) + 1, words), np.uint64)
    kernels.fill_fitting(blocks, int(rules["fit_shift"]), fitting)
    stages = int(rules["stages"])
    gaps = (int(rules["body"].max()) >> int(rules["gap_shift"])) + 2
    usable = np.zeros((stages if rules["staged"] else 1, 3, gaps), np.int32)
    kernels.fill_usable(kinds, turns, rules, usable)
    stage_start = np.searchsorted(blocks["stage"], np.arange(stages + 1))
    return Catalogue(kinds, blocks, parts, stage_start, fitting, *_stock_sets(kinds, blocks, parts, words), usable, ldd)


def _add_general_blocks(kinds: Array, rules: Record, blocks: Array, parts: Array, count: int, fill: float) -> int:
    seen = np.zeros(4 * len(blocks) + 1, np.uint64)
    kernels.remember_all(blocks[:count], seen)
    for _ in range(JOIN_ROUNDS):
        known = count
        for axes_left, axis in ((3, Z), (2, Y), (1, X)):
            share = blocks[: count + (len(blocks) - count) // axes_left]
            slack = 0 if rules["stacked"] and axis != Z else 3 * (1 - fill)
            pairs = _partners(blocks[:known], X if axis == Z else Z, slack)
            count = kernels.join_blocks(kinds, rules, share, parts, seen, pairs, axis, count, fill)
        if count in (known, len(blocks)):
            break
    return count


def _partners(blocks: Array, axis: int, slack: float) -> Array:
    """Each block, with the range of those for the same stop whose side along `axis` is equal or a little shorter."""
    side, stage = blocks["size"][:, axis], blocks["stage"].astype(np.int64) << 32
    order = np.argsort(stage + side, kind="stable")
    keys, shortest = (stage + side)[order], (stage + np.ceil(side * (1 - slack)).astype(np.int64))[order]
    return np.column_stack((order, np.searchsorted(keys, shortest), np.searchsorted(keys, keys, "right")))


def _stock_sets(kinds: Array, blocks: Array, parts: Array, words: int) -> tuple[Array, Array, Array]:
    row_start = np.concatenate(([0], np.cumsum(kinds["pieces"] + 1, dtype=np.int64)))
    needed = np.zeros(row_start[-1], np.int64)
    needed[row_start[:-1]] = 1
    kernels.mark_needs(blocks, parts, row_start, needed)
    rows = np.cumsum(needed) - 1
    affordable = np.zeros((int(needed.sum()), words), np.uint64)
    kernels.fill_affordable(blocks, parts, row_start, rows, affordable)
    return affordable, row_start, rows
