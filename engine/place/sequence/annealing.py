"""Simulated annealing over the sequence of the pieces, and over what each aims for when it is placed.

State: a load, in which pieces may stick out of the doors or have no place.
Moves: a piece moves in the sequence, or draws new aims. It and a few others are placed anew. The later ones
keep their places if they still can.
Objective: the volume that is not in the body, plus the distance from the LDD. At 0 the load fits.
"""

from math import inf, log

from engine.place.sequence.layout import Work
from engine.place.sequence.placing import place, stays
from engine.place.sequence.rules import off_balance
from engine.solving.compiling import assign, bare, inner, wide
from engine.solving.records import Array, Record
from engine.solving.rng import chance, pick

TEMPERATURE = 0.012  # the temperature, as a share of the body. It is constant, since any load that fits ends the search
OFF_THE_WALL = 0.25  # the chance of an aim that is not the front, or not a side
MOST_ANEW = 3  # pieces that a move places anew although they could stay
NO_PLACE = 1.5  # times its volume, for a piece that can't even stick out
IMBALANCE = 0.3  # of the body, for a centre that misses the LDD by the body's length or width


@inner
def _copy(target: Array, source: Array) -> None:
    for row in range(len(source)):
        assign(target[row], source[row])


@inner
def _place_from(search: Record, work: Work, load: Array, start: int, anew: int, limit: float) -> float:
    """The load's objective. It gives up as soon as that passes the limit.

    The rows before `anew` are placed anew. The others keep their places if they can.
    """
    excess = load[start - 1].excess if start else 0.0
    for row in range(start, len(load)):
        if row < anew or not stays(search, work, load, row):
            place(search, work, load, row)
        piece = load[row]
        out = max(piece.x2 - search.length, 0) / (piece.x2 - piece.x)
        excess += piece.volume * (NO_PLACE if piece.turn < 0 else out)
        piece.excess = excess
        if excess > limit:
            return inf
    return float(excess + IMBALANCE * off_balance(search, work.ldd, load) if len(work.ldd) else excess)


@inner
def _draw_aims(search: Record, piece: Record) -> None:
    piece.pull_x, piece.pull_y = 2 * chance(search), 2 * chance(search) ** 2
    piece.pull_z = chance(search) - 0.4
    piece.liked_turn, piece.liking = piece.turns_from + pick(search, piece.turns_to - piece.turns_from), chance(search)
    piece.aim_x = pick(search, 17) * search.length // 16 if chance(search) < OFF_THE_WALL else 0
    piece.aim_y = (pick(search, 9) if chance(search) < OFF_THE_WALL else 8 * pick(search, 2)) * search.width // 8


@inner
def _change(search: Record, trial: Array, load: Array) -> int:
    """Changes the trial, which is a copy of the load. Returns the first row that has to be placed again."""
    pieces = len(load) - search.obstacles
    row = to = search.obstacles + pick(search, pieces)
    if chance(search) < 0.5:
        step = 1 + int(pieces * chance(search) ** 4 / 2)
        to = min(max(row + step * (2 * pick(search, 2) - 1), search.obstacles), len(load) - 1)
        for at in range(min(row, to), max(row, to)):
            assign(trial[at + (to < row)], load[at + (to > row)])
        assign(trial[to], load[row])
    if to == row or chance(search) < 0.5:
        _draw_aims(search, trial[to])
    trial[to].turn = -1
    return int(min(row, to))


@bare
def anneal(searches: Array, work: Work, load: Array, trial: Array, steps: int) -> float:
    """Goes on from `load`, and leaves its last state there. Returns the least objective that it met."""
    search = searches[0]
    excess = _place_from(search, work, load, search.obstacles, wide(0), inf)
    search.least = min(search.least, excess)
    while steps and excess:
        steps -= 1
        _copy(trial, load)
        limit = excess - TEMPERATURE * log(1 - chance(search))
        start = _change(search, trial, load)
        found = _place_from(search, work, trial, start, start + pick(search, MOST_ANEW + 1), limit)
        if found <= limit:
            _copy(load, trial)
            excess, search.least = found, min(search.least, found)
    return float(search.least)
