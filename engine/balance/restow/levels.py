"""Keeping the floors up to date. A step surveys only the heights at which it changed something."""

from engine.balance.floors import add_top, copy, cover, drop_level
from engine.balance.restow.looking import having, place_of
from engine.balance.restow.stowage import NOW, Stowage
from engine.solving.compiling import helper


@helper
def note_level(t: Stowage, z: int) -> None:
    for index in range(t.levels):
        if t.changed_levels[index] == z:
            return
    t.changed_levels[t.levels] = z
    t.levels += z <= t.floors.highest


@helper
def survey(t: Stowage) -> None:
    """The floors as they are now: those kept from before this step, but at the changed levels."""
    now = t.layouts[NOW]
    copy(t.kept_floors, t.floors)
    for z in t.changed_levels[: t.levels]:
        drop_level(t.floors, z)
        others = t.floors.count
        if not z:
            add_top(t.floors, (t.x, t.y, z, t.x2, t.y2, z))
        for hit in range(having(t, now.z2, z)):
            add_top(t.floors, place_of(now, t.hits[hit]))
        for hit in range(having(t, now.z, z) if t.floors.count > others else 0):
            cover(t.floors, place_of(now, t.hits[hit]))
