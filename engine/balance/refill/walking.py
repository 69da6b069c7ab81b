"""A walk is an annealing over trials. A step packs some of the part anew, or exchanges some of the part's units."""

from math import exp, inf, log

from engine.balance.refill.filling import judge, start
from engine.balance.refill.job import FLOOR_TRAITS, Job
from engine.balance.refill.lifting import lift, put_back
from engine.balance.refill.parts import nudge
from engine.balance.refill.policy import finish
from engine.balance.refill.room import take_out
from engine.balance.refill.sliding import close_up
from engine.solving.compiling import assign, helper, wide
from engine.solving.dice import chance, normal, pick
from engine.solving.lanes import LANES, load, store
from engine.solving.records import Array, Record

OUT_PRICE, EXCESS_PRICE = 2.7, 7.5  # in moves: of a mean unit that is out, and of a typical move of excess
LENIENT, STRICTEST, SOFTENING = 0.7, 10.0, 0.035  # the range of a walk's factor on both, and its fall in a legal step
POLICY_HEAT, FLOOR_WHIM = 0.94, 0.3  # of the choice of blocks, and of floors
PACKING_HEAT, PART_HEAT = 0.75, 0.65  # in moves, for taking a worse packing, and a worse part
TWO_GAPS, CUT_SHORT = 0.5, 0.1  # the chances that a step opens two gaps, and that it keeps only a packing's beginning
REACH = 1.5  # in mean sides: about how far around a block others are lifted too
STRIDE, STRIDE_A_UNIT, MOST_GROWTH = 1.3, 0.06, 1.3  # in units: the spread of a part's next size, and what flaws add
FIRST_TRIES = 2  # of a new part, that start from the old one's packing
MARGIN = 1.9  # in units out: how far a new part may lag at first
ASTRAY = 11.0  # moves behind its best legal trial, at which a walk goes back to that
LEAD, STEEPER = 3.0, 0.55  # moves by which to beat the best trial, and the surcharge on each that falls short of it
GRUDGE, FORGIVING = 0.008, 0.0025  # in a step: what a kind that is out adds to its price, and the share that wears off
FAVOUR, FAVOUR_A_GRUDGE = 1.0, 1.3  # in the policy's scores, for a kind that is out


@helper
def _flaws(t: Job, size: int, missing: float, excess: float) -> float:
    """In moves. The smaller a part, the fewer ways it has to take in what is out."""
    # However little the load is out of balance, to leave it so must not seem cheaper than to mend it.
    return float(OUT_PRICE * missing * max(t.enough / size, 1) + max(EXCESS_PRICE, t.enough / t.need) * excess)


@helper
def steepened(t: Job, cost: float) -> float:
    """So that a walk would rather be flawed and ahead of the best trial than legal and behind it."""
    return float(cost + STEEPER * max(cost - t.best_cost + LEAD, 0)) if cost < inf else inf


@helper
def price(t: Job, trial: Record, strictness: float) -> float:
    return float(steepened(t, trial.cost) + strictness * _flaws(t, trial.size, trial.missing, trial.excess))


@helper
def _grudged(t: Job, walk: Record, out: Array) -> float:
    """A kind gets dearer while it is out, so that one that is easier to fit in takes its turn."""
    grudged = 0.0
    for kind in range(t.kinds):
        grudged += out[kind] * walk.grudges[kind] * t.goods[kind].miss
    return grudged


@helper
def _felt(t: Job, walk: Record, trial: Record) -> float:
    """The price to this walk."""
    missing = trial.missing + _grudged(t, walk, trial.out) if trial.missing else 0.0
    return float(steepened(t, trial.cost) + walk.strictness * _flaws(t, trial.size, missing, trial.excess))


@helper
def copy_trial(t: Job, source: Record, target: Record) -> None:
    target.cost, target.missing, target.excess = source.cost, source.missing, source.excess
    target.size, target.placed = source.size, source.placed
    for row in range(0, t.units, LANES):
        store(target.part, row, load(source.part, row))
        store(target.out, row, load(source.out, row))
    for index in range(source.placed):
        assign(target.path[index], source.path[index])


@helper
def _open_gaps(t: Job, trial: Record) -> None:
    kept = pick(t, trial.placed) if chance(t) < CUT_SHORT else trial.placed
    lift(t, trial, kept, 1 + int(chance(t) < TWO_GAPS), REACH)


@helper
def _repack(t: Job, walk: Record, source: Record, target: Record, bar: float) -> None:
    """Fills the room in hand around what is not lifted of a packing. The target takes it at a price under the bar."""
    t.heat = POLICY_HEAT
    for trait in range(FLOOR_TRAITS):
        t.floor_taste[trait] = t.policy.floors[trait] + FLOOR_WHIM * normal(t) * (trait > 0)
    for kind in range(t.kinds):
        t.favour[kind] = FAVOUR * (source.out[kind] > 0) + FAVOUR_A_GRUDGE * walk.grudges[kind]
    start(t)
    put_back(t, source)
    finish(t)
    close_up(t)
    extra, missing, excess = judge(t)
    cost, grudged = target.size + extra, _grudged(t, walk, t.filling.left) if missing else 0.0
    if steepened(t, cost) + walk.strictness * _flaws(t, target.size, missing + grudged, excess) < bar:
        target.cost, target.missing, target.excess, target.placed = cost, missing, excess, t.filling.placed
        for index in range(target.placed):
            assign(target.path[index], t.filling.path[index])
        for kind in range(t.kinds):
            target.out[kind] = t.filling.left[kind]
        if cost < walk.best.cost and missing + excess == 0:
            copy_trial(t, target, walk.best)


@helper
def _exchange(t: Job, walk: Record) -> None:
    """Another part has to catch up with a packing that is well worked, so it gets more tries the closer it comes."""
    now, new, strictness = walk.now, t.new, walk.strictness
    copy_trial(t, now, new)
    change = (STRIDE + STRIDE_A_UNIT * now.size) * normal(t) + min(now.excess + now.missing, MOST_GROWTH)
    new.size, new.cost = nudge(t, new.part, now.size, now.size + change - t.temper.shrinking), inf
    take_out(t, new.part)
    bar = _felt(t, walk, now) - PART_HEAT * log(1 - chance(t))
    for tries in range(1, t.temper.most_tries + 1):
        source = now if tries <= FIRST_TRIES else new
        if tries == 1:
            lift(t, source, source.placed, wide(0), REACH)
        else:
            _open_gaps(t, source)
        _repack(t, walk, source, new, _felt(t, walk, new))
        behind = _felt(t, walk, new) - bar
        if behind < 0:
            copy_trial(t, new, now)
            return
        if tries >= FIRST_TRIES and behind > MARGIN * OUT_PRICE * strictness / tries**0.6:
            break
    take_out(t, now.part)


@helper
def walk_on(t: Job, walk: Record, work: float) -> None:
    """Flaws weigh more with each step that they last, so that a walk keeps close to the edge of the legal."""
    now, before = walk.now, t.work
    take_out(t, now.part)
    for _ in range(t.temper.first_packings if now.cost == inf else 0):
        lift(t, now, wide(0), wide(0), REACH)
        _repack(t, walk, now, now, _felt(t, walk, now))
    while t.work < before + work:
        if chance(t) < t.temper.exchanging:
            _exchange(t, walk)
        else:
            _open_gaps(t, now)
            _repack(t, walk, now, now, _felt(t, walk, now) - PACKING_HEAT * log(1 - chance(t)))
        for kind in range(t.kinds):
            walk.grudges[kind] += GRUDGE * (now.out[kind] > 0) - FORGIVING * walk.grudges[kind]
        change = t.temper.hardening if now.missing + now.excess else -SOFTENING
        walk.strictness = min(max(walk.strictness * exp(change), LENIENT), STRICTEST)
        if price(t, now, LENIENT) > steepened(t, walk.best.cost) + ASTRAY:
            copy_trial(t, walk.best, now)
            take_out(t, now.part)
    walk.effort += t.work - before
