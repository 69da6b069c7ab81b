"""Distances between sites, their opening hours, and what a round trip from the depot meets on its way."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from math import asin, cos, hypot, inf, radians, sin, sqrt
from typing import NamedTuple

from engine.model.orders import Day, Road, Site
from engine.model.plan import Load
from engine.model.policy.travel import Travel

NO_ROAD = Road()
EARTH_RADIUS_KM = 6371.0088
ROAD_KM_A_STRAIGHT_KM = 1.3  # between lat and lon, unless the settings say otherwise
ROUNDING = 1e-7  # minutes: driving times are fractions, so this much after closing is not late
DAY_MIN = 24 * 60


class Window(NamedTuple):
    opens: float
    closes: float  # infinite if it never does


class Visit(NamedTuple):
    """A call at a site, with the km driven to it. Times are minutes from the day's start."""

    site: str
    km: float
    arrives: float
    starts: float
    leaves: float
    late: float


def drive(day: Day, start: Site, end: Site, travel: Travel) -> tuple[float, float]:
    """Kilometres and minutes from one site to another."""
    road = day.roads.get((start.name, end.name), NO_ROAD)
    km = _estimated_km(start, end, travel) if road.km is None else road.km
    return km, km * 60 / travel.speed_kmh if road.minutes is None else road.minutes


def _estimated_km(a: Site, b: Site, travel: Travel) -> float:
    if a.name == b.name:
        return 0
    if a.x_km is not None and a.y_km is not None and b.x_km is not None and b.y_km is not None:
        return hypot(a.x_km - b.x_km, a.y_km - b.y_km) * (travel.detour or 1)
    if a.lat is not None and a.lon is not None and b.lat is not None and b.lon is not None:
        return great_circle_km((a.lat, a.lon), (b.lat, b.lon)) * (travel.detour or ROAD_KM_A_STRAIGHT_KM)
    raise LookupError(f"There is no distance from {a.name} to {b.name}, and no coordinates to work it out from.")


def great_circle_km(start: tuple[float, float], end: tuple[float, float]) -> float:
    (lat, lon), (to_lat, to_lon) = start, end
    north, east = radians(to_lat - lat), radians(to_lon - lon)
    haversine = sin(north / 2) ** 2 + cos(radians(lat)) * cos(radians(to_lat)) * sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * asin(sqrt(min(max(haversine, 0), 1)))


def windows_of(day: Day, site: Site) -> tuple[Window, ...]:
    """When service may start, in minutes from the day's start, the earliest first."""
    given = [(site.opens, site.closes)]
    if site.opens_2 is not None or site.closes_2 is not None:
        given.append((site.opens_2 or 0, site.closes_2))
    depot = None if site.depot else day.depot
    at_depot = windows_of(day, depot) if depot else (Window(0, inf),)
    windows = []
    for opens, closes in given:
        if closes is None:
            windows.append(Window(opens, inf))
        elif closes < opens:
            windows += [Window(opens, closes + DAY_MIN)] + [Window(0, closes)] * (not site.depot)
        elif closes < at_depot[0].opens and at_depot[-1].closes > DAY_MIN:
            windows.append(Window(opens + DAY_MIN, closes + DAY_MIN))
        else:
            windows.append(Window(opens, closes))
    first, *later = sorted(windows)
    joined = [first]
    for window in later:
        if window.opens > joined[-1].closes:
            joined.append(window)
        else:
            joined[-1] = Window(joined[-1].opens, max(joined[-1].closes, window.closes))
    return tuple(joined)


def earliest_start(windows: Sequence[Window], arrives: float) -> float:
    """A truck waits for the next window. After the last it starts at once, late."""
    return next((max(arrives, opens) for opens, closes in windows if arrives <= closes + ROUNDING), arrives)


def lateness(windows: Sequence[Window], starts: float) -> float:
    """The minutes since the window that opened last has closed."""
    closes = max((closes for opens, closes in windows if opens <= starts + ROUNDING), default=inf)
    return starts - closes if starts > closes + ROUNDING else 0


def timetable(day: Day, stops: Sequence[str], travel: Travel) -> list[Visit]:
    """Each stop and the return, for an empty truck that leaves as the depot opens and takes no break.

    No truck can be earlier. `schedule.py` gives a real load its times.
    """
    return visits_of(day, Load("", "", (), tuple(stops)), travel)


def visits_of(day: Day, load: Load, travel: Travel) -> list[Visit]:
    """Each stop and the return, at the load's own times. One that has none leaves as early as it can, with no break."""
    if (depot := day.depot) is None:
        raise LookupError("No site is marked as the depot.")
    times = load.times if load.times and len(load.times.starts) == len(load.stops) else None
    units, moves = Counter(map(day.site_of, load.all_units)), Counter(move.after_stop for move in load.moves)
    clock = times.depart if times else earliest_start(windows_of(day, depot), ready_time(day, load))
    given = [*times.starts, times.back] if times else []
    visits = []
    for number, (here, there) in enumerate(pairwise([depot, *(day.sites[stop] for stop in load.stops), depot])):
        km, minutes = drive(day, here, there, travel)
        arrives, windows = clock + minutes, windows_of(day, there)
        for start, length in sorted(times.breaks) if times else ():
            if start + length > clock and start < arrives - ROUNDING:
                arrives += length - max(clock - start, 0)
        starts = given[number] if times else earliest_start(windows, arrives)
        service = there.service_min + there.service_min_per_unit * units[there.name]
        clock = starts if there.depot else starts + service + travel.move_min * moves[there.name]
        visits.append(Visit(there.name, km, min(arrives, starts), starts, clock, lateness(windows, starts)))
    return visits


def ready_time(day: Day, load: Load) -> float:
    """When the last of its goods can leave the depot."""
    return max((day.lines[part.line].ready for unit in load.units for part in unit.contents), default=0)
