"""When the fleet is short, use the last of each truck's payload for part of a layer that stays behind."""

from dataclasses import replace

import numpy as np

from engine.pallets import kernels
from engine.pallets.goods import Goods
from engine.pallets.records import Yard

MOVES = 1500
KINDS_TRIED = 3
MOST_TRUCKS = 60


def top_off(goods: Goods, yard: Yard) -> tuple[Goods, Yard]:
    """The goods with some layers cut in two, and a legal yard that has one part of each aboard."""
    if yard.fleet["with_moves"].any():
        return goods, yard
    slack = yard.vehicles["capacity"][yard.fleet["vehicle"]] - yard.fleet["weight"]
    for spare in sorted(slack.tolist(), reverse=True)[:MOST_TRUCKS]:
        for kind, pieces in _parts(goods, yard, spare):
            cut_goods, trial = _cut(goods, yard, kind, pieces)
            if kernels.stow(trial, len(goods.layers), 1) and kernels.anneal(trial, MOVES, 0.01, False, -1):
                goods, yard = cut_goods, trial
                break
    return goods, yard


def _parts(goods: Goods, yard: Yard, spare: int) -> list[tuple[int, int]]:
    """(kind, pieces) that weigh no more than `spare`, on a pallet that is aboard or on a new one."""
    parts = [
        (layer.urgency, -pieces, kind)
        for kind, layer, _ in goods.present(yard.waiting)
        if layer.weight
        for room in (spare, spare - goods.groups[layer.group].base.weight)
        if 0 < (pieces := room * layer.line.product.per_layer // layer.line.product.layer_weight) < layer.pieces
    ]
    return [(kind, -pieces) for _, pieces, kind in sorted(set(parts))[:KINDS_TRIED]]


def _cut(goods: Goods, yard: Yard, kind: int, pieces: int) -> tuple[Goods, Yard]:
    """The two parts become the last kinds of layer, so they go on top."""
    whole = goods.layers[kind]
    parts = [
        whole._replace(pieces=size, number=1, weight=whole.line.product.weight_in_layers(size))
        for size in (pieces, whole.pieces - pieces)
    ]
    layers = yard.layers.take([*range(len(yard.layers)), kind, kind])
    layers["weight"][-2:] = [part.weight for part in parts]
    trial = yard.copy()._replace(layers=layers, waiting=np.append(yard.waiting, [1, 1]))
    trial.waiting[kind] -= 1
    trial.dials["frugal"] = False
    return replace(goods, layers=goods.layers + parts), trial
