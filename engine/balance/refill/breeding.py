"""A population of trials. Each new one is a new part, or a leader's with a few changes, and is packed many times."""

from math import exp, inf
from typing import NamedTuple

from engine.balance.refill.filling import allowed, judge, place_of, put, start
from engine.balance.refill.job import FLOOR_TRAITS, MOST_TRIALS, Job
from engine.balance.refill.parts import draw_part, nudge
from engine.balance.refill.policy import finish
from engine.balance.refill.room import take_out
from engine.solving.compiling import assign, bare, helper, wide
from engine.solving.dice import chance, normal, pick
from engine.solving.lanes import LANES, load, spread, store, total
from engine.solving.records import Array, Record

FEWEST = 12  # trials before any is bred from, unless the load has too few units for so many parts
HEAT, FLOOR_WHIM = 0.6, 0.15  # of the policy's choice of blocks, and of floors
FIRST_PACKINGS = 3  # of a part, each from its parent's packing or from nothing; the later ones start from its own best
AFRESH, CUT_SHORT = 0.05, 0.3  # the chances that a later one starts from nothing, and that it keeps only a beginning
REACH = 2.0  # in mean sides: about how far around a block others are lifted too
OVERRUN = 1.3  # of the work asked for, at which even a promising part is left
ALIKE = 0.9  # of two parts, the share that they have in common if only the better is kept
WHIM, FORGIVEN, INHERITED = 3.6, 0.5, 0.2  # in moves, in the choice of a leader; shares of a gain, and of a wear


class Temper(NamedTuple):
    """How to search."""

    new_share: float  # of the trials, whose parts are new
    packings: int  # of one part, at most
    margin: float  # in units out: a part is packed again while it is this close to the lead, which shrinks each time
    out: float  # the least price in moves of a mean unit that is out
    excess: float  # and of a typical move of excess
    strict: float  # each trial draws a factor on both, up to this
    strictest: float  # or up to this, while nothing is legal
    wear: float  # in moves, that a leader falls back with each child
    flawed_wear: float
    need: float = 1.0  # the excess as found
    first_size: float = 1.0  # of a part, at a guess
    ample: float = 1.0  # a size that will probably do


@helper
def _flawed(trial: Record) -> bool:
    return bool(trial.missing + trial.excess > 0)


@helper
def _flaws(t: Job, size: int, missing: float, excess: float) -> float:
    """The smaller a part, the fewer ways it has to take in what is out."""
    return float(t.out_price * missing * max(t.enough / size, 1) + t.excess_price * excess)


@helper
def _price(t: Job, trial: Record) -> float:
    return float(trial.cost + _flaws(t, trial.size, trial.missing, trial.excess))


@helper
def _has_floor(t: Job, block: Record) -> bool:
    (x, y, z, x2, y2, _), has = place_of(block), False
    for index in range(t.filling.floor_count):
        floor = t.filling.floors[index]
        has |= (floor.z == z) & (floor.x <= x) & (floor.y <= y) & (floor.x2 >= x2) & (floor.y2 >= y2)
    return has


@helper
def _lift_around(t: Job, trial: Record) -> None:
    (x, y, z, x2, y2, _), reach = place_of(trial.path[pick(t, trial.placed)]), REACH * t.side
    far, near = reach * (2 * chance(t) ** 2 - 0.3), reach * (chance(t) ** 2 - 0.3)
    front, rear = (x - far, x2 + near) if t.from_doors else (x - near, x2 + far)
    left, right, middle_x, middle_y = (
        y - reach * (chance(t) ** 2 - 0.3),
        y2 + reach * (chance(t) ** 2 - 0.3),
        (x + x2) / 2,
        (y + y2) / 2,
    )
    for index in range(trial.placed):
        a, b, _, a2, b2, top = place_of(trial.path[index])
        if (
            a2 > min(front, middle_x)
            and a < max(rear, middle_x)
            and b2 > min(left, middle_y)
            and b < max(right, middle_y)
            and top > z
        ):
            t.lifted[index] = 1


@helper
def _keep_some(t: Job, trial: Record, cut_short: bool, sites: int) -> None:
    """Puts back the blocks of a packing that are not lifted, as far as they still can stand."""
    kept = pick(t, trial.placed) if cut_short else trial.placed
    for index in range(kept):
        t.lifted[index] = 0
    for _ in range(sites if kept else 0):
        _lift_around(t, trial)
    for index in range(kept):
        block = trial.path[index]
        if (
            not t.lifted[index]
            and t.filling.left[block.kind] >= block.pieces
            and _has_floor(t, block)
            and allowed(t, block)
        ):
            put(t, block)


@helper
def _pack(t: Job, parent: int, lead: float, temper: Temper, most_work: float) -> None:
    """Packs the new trial's part for as long as it stays in the race, and keeps the best."""
    new, s = t.new, t.filling
    take_out(t, new.part)
    new.cost, new.missing, new.excess, new.placed = inf, 0, 0, 0
    for packing in range(temper.packings):
        t.heat, first = HEAT * (packing > 0 or chance(t) < 0.5), packing < FIRST_PACKINGS
        for trait in range(FLOOR_TRAITS):
            t.floor_taste[trait] = t.policy.floors[trait] + FLOOR_WHIM * normal(t) * (trait > 0)
        start(t)
        if parent >= 0 if first else chance(t) >= AFRESH:
            cut_short, sites = packing > 0 and chance(t) < CUT_SHORT, min(packing, 1) if first else pick(t, 3)
            _keep_some(t, t.trials[parent] if first else new, cut_short, sites)
        finish(t)
        extra, missing, excess = judge(t)
        if new.size + extra + _flaws(t, new.size, missing, excess) < _price(t, new):
            new.cost, new.missing, new.excess, new.placed = new.size + extra, missing, excess, s.placed
            for index in range(s.placed):
                assign(new.path[index], s.path[index])
        behind = _price(t, new) > lead + temper.margin * t.out_price / (packing + 1) ** 0.6
        if (behind and packing + 1 >= FIRST_PACKINGS) or t.work > most_work:
            return


@helper
def _rival(t: Job) -> int:
    """The trial most like the new one, of those that are as flawed or as legal. Or -1."""
    rival, likeness = -1, ALIKE
    for index in range(t.trial_count):
        trial, shared = t.trials[index], spread(0)
        for row in range(0, t.units, LANES):
            shared += load(trial.part, row) * load(t.new.part, row)
        like = total(shared) / (trial.size + t.new.size - total(shared))
        if like > likeness and _flawed(trial) == _flawed(t.new):
            rival, likeness = index, like
    return rival


@helper
def _admit(t: Job, parent: int, best_legal: float) -> None:
    """In the place of a worse trial like it, or else of the least promising."""
    new, slot, price = t.new, _rival(t), _price(t, t.new)
    new.wear, beaten = 0, -inf
    if slot >= 0:
        beaten = _price(t, t.trials[slot])
        new.wear = max(t.trials[slot].wear - FORGIVEN * (beaten - price), 0)
    elif t.trial_count < MOST_TRIALS:
        slot, beaten, t.trial_count = t.trial_count, inf, t.trial_count + 1
    else:
        for index in range(t.trial_count):
            trial = t.trials[index]
            if _price(t, trial) + trial.wear > beaten and trial.cost != best_legal:
                slot, beaten = index, _price(t, trial) + trial.wear
    if parent >= 0 and _flawed(new):
        new.wear = max(new.wear, INHERITED * t.trials[parent].wear)
    if price < beaten:
        assign(t.trials[slot], new)


@helper
def _leader(t: Job, whim: float) -> int:
    leader, lead = -1, inf
    for index in range(t.trial_count):
        rank = _price(t, t.trials[index]) + t.trials[index].wear + whim * chance(t)
        if rank < lead:
            leader, lead = index, rank
    return leader


@helper
def _set_prices(t: Job, temper: Temper) -> float:
    """Returns the cost of the best legal trial."""
    best_legal, t.enough = inf, temper.ample
    for index in range(t.trial_count):
        trial = t.trials[index]
        if trial.cost < best_legal and not _flawed(trial):
            best_legal, t.enough = trial.cost, trial.size
    strictness = (temper.strict if best_legal < inf else temper.strictest) ** chance(t)
    # However little the load is out of balance, to leave it so must not seem cheaper than to mend it.
    t.out_price, t.excess_price = strictness * temper.out, strictness * max(temper.excess, t.enough / temper.need)
    return best_legal


@helper
def _draw_trial(t: Job, temper: Temper, any_legal: bool) -> tuple[int, float]:
    """Gives the new trial its part. Returns its parent or -1, and the price that it races against."""
    new, first, lead, size = t.new, _leader(t, 0.0), inf, temper.first_size
    if first >= 0:
        lead, size = _price(t, t.trials[first]) + t.trials[first].wear, float(t.trials[first].size)
    if t.trial_count < min(FEWEST, 1 + t.units // 3) or chance(t) < temper.new_share:
        size = size * exp(0.3 * normal(t)) if any_legal or chance(t) < 0.5 else temper.ample * (0.3 + chance(t))
        new.size = draw_part(t, new.part, max(size, 1.0))
        return -1, lead
    parent = _leader(t, WHIM)
    trial = t.trials[parent]
    trial.wear += temper.flawed_wear if _flawed(trial) else temper.wear
    for row in range(0, t.units, LANES):
        store(new.part, row, load(trial.part, row))
    wanted = trial.size + (0.7 + 0.04 * trial.size) * normal(t) - 0.5 + min(trial.excess + trial.missing, 2)
    new.size = nudge(t, new.part, trial.size, wanted)
    return parent, min(lead, _price(t, trial))


@bare
def breed(jobs: Array, temper: Temper, work: float) -> None:
    """Does about this much work. Given none, it admits the trial that was put in `new`."""
    t = jobs[0]
    t.work = 0
    if not work:
        _admit(t, wide(-1), _set_prices(t, temper))
    while t.work < work:
        best_legal = _set_prices(t, temper)
        parent, lead = _draw_trial(t, temper, best_legal < inf)
        _pack(t, parent, lead, temper, OVERRUN * work)
        _admit(t, parent, best_legal)
