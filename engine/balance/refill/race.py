"""Walks race for the work. Each turn goes to the best of those whose effort is under a limit, drawn at random.

So a young walk is measured against its like, and gets further only as long as it leads them.
"""

from math import exp, inf, log

from engine.balance.refill.job import MOST_WALKS, Job
from engine.balance.refill.parts import draw_part
from engine.balance.refill.walking import copy_trial, price, steepened, walk_on
from engine.solving.compiling import bare, helper
from engine.solving.dice import chance, normal
from engine.solving.lanes import LANES, load, spread, total
from engine.solving.records import Array, Record

LEAST_LIMIT, TOP_LIMIT = 6.7, 0.35  # work for each unit of a part, and a share of all the work so far
NEW_SHARE, NEW_SPREAD = 0.2, 0.16  # of the turns, that start a walk; and of the logarithm of its part's size
FIRST_TURN, TURN, LONGEST_TURN = 0.5, 0.3, 10_000  # shares of the least limit, and of a walk's effort; and work
SEVERITY, SEVERITY_POWER = 1.63, 0.35  # in a rank, flaws weigh by this much times this power of the walk's strictness
AGEING = 0.5  # moves, by which a walk falls back when its effort grows by a factor of e
CROWDING = 0.9  # and when the effort that went into like parts does
ALIKE, OWN_EFFORT = 0.6, 0.01  # of two parts' units, in both; and of all the work, added to a walk's own in that ratio
LIKE_EFFORT = 1.5  # times a walk's own, at most
ADOPTED_EFFORT = 0.05  # of all the work so far


@helper
def _crowd(t: Job, walk: Record) -> float:
    """How much further others have got with parts like this one. An easy part would otherwise win every turn."""
    ahead = 0.0
    for other in t.walks[: t.walk_count]:
        both = spread(0)
        for row in range(0, t.units, LANES):
            both += load(other.now.part, row) * load(walk.now.part, row)
        alike = total(both) / (other.now.size + walk.now.size - total(both))
        ahead += max(alike - ALIKE, 0) / (1 - ALIKE) * other.effort * (other.effort > walk.effort)
    return float(1 + ahead / (walk.effort + OWN_EFFORT * t.work))


@helper
def _rank(t: Job, walk: Record) -> None:
    promise = price(t, walk.now, SEVERITY * walk.strictness**SEVERITY_POWER)
    walk.rank = min(steepened(t, walk.best.cost), promise) + AGEING * log(walk.effort) + CROWDING * log(_crowd(t, walk))
    if walk.best.cost < t.best_cost:
        t.best_cost, t.enough = walk.best.cost, walk.best.size


@helper
def _leader(t: Job, limit: float) -> int:
    """Or -1."""
    leader, lead = -1, inf
    for index in range(t.walk_count):
        if t.walks[index].effort <= limit and t.walks[index].rank < lead:
            leader, lead = index, t.walks[index].rank
    return leader


@helper
def _most_beaten(t: Job) -> int:
    """By walks of a like effort or less. Never the one with the best legal trial."""
    loser, most_beaten = 0, -1
    for index in range(t.walk_count):
        walk, beaten = t.walks[index], 0
        for other in t.walks[: t.walk_count]:
            beaten += (other.rank < walk.rank) & (other.effort < LIKE_EFFORT * walk.effort)
        if beaten > most_beaten and not walk.best.cost == t.best_cost < inf:
            loser, most_beaten = index, beaten
    return loser


@helper
def _new_walk(t: Job) -> Record:
    walk = t.walks[t.walk_count if t.walk_count < MOST_WALKS else _most_beaten(t)]
    walk.strictness, walk.effort, walk.best.cost = 1, 0, inf
    for kind in range(t.kinds):
        walk.grudges[kind] = walk.now.out[kind] = 0
    t.walk_count = min(t.walk_count + 1, MOST_WALKS)
    return walk


@helper
def _draw_walk(t: Job) -> Record:
    """With a part a little smaller than the leader's. While nothing is legal, every other one is of any size."""
    leader = _leader(t, inf)
    size = t.first_size if leader < 0 else float(t.walks[leader].now.size)
    if t.best_cost < inf or chance(t) < 0.5:
        size *= exp(NEW_SPREAD * normal(t) - t.temper.undercut)
    else:
        size = t.enough * (0.3 + chance(t))
    walk = _new_walk(t)
    now = walk.now
    now.size = draw_part(t, now.part, max(size, 1.0))
    now.cost, now.missing, now.excess, now.placed = inf, 0, 0, 0
    return walk


@bare
def race(jobs: Array, work: float) -> None:
    """Does about this much work."""
    t = jobs[0]
    end = t.work + work
    while t.work < end:
        least = LEAST_LIMIT * t.enough
        leader = _leader(t, least * max(TOP_LIMIT * t.work / least, 1) ** chance(t))
        if leader < 0 or chance(t) < NEW_SHARE:
            walk, turn = _draw_walk(t), FIRST_TURN * least
        else:
            walk = t.walks[leader]
            turn = min(TURN * max(walk.effort, least), LONGEST_TURN)
        walk_on(t, walk, min(turn, end - t.work))
        _rank(t, walk)


@bare
def admit(jobs: Array) -> None:
    """Starts a walk from the legal trial in `new`."""
    t = jobs[0]
    walk = _new_walk(t)
    copy_trial(t, t.new, walk.now)
    copy_trial(t, t.new, walk.best)
    walk.effort = 1 + ADOPTED_EFFORT * t.work
    _rank(t, walk)


@bare
def rank_anew(jobs: Array) -> None:
    t = jobs[0]
    for walk in t.walks[: t.walk_count]:
        _rank(t, walk)
