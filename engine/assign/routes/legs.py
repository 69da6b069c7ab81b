"""The km and the minutes between all pairs of sites. They are those of `drive`, which is too slow for a million."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.model.orders import Day, Site
from engine.model.policy.travel import Travel
from engine.model.travel import EARTH_RADIUS_KM, NO_ROAD, ROAD_KM_A_STRAIGHT_KM, drive


def legs_between(day: Day, sites: Sequence[Site], travel: Travel) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    x, y, lat, lon = np.array([(s.x_km, s.y_km, s.lat, s.lon) for s in sites], dtype=np.float64).T  # None is NaN
    km = np.hypot(x[:, None] - x, y[:, None] - y) * (travel.detour or 1)
    lat, lon = np.radians(lat), np.radians(lon)
    north, east = np.sin((lat[:, None] - lat) / 2) ** 2, np.sin((lon[:, None] - lon) / 2) ** 2
    arcs = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt((north + np.outer(np.cos(lat), np.cos(lat)) * east).clip(0, 1)))
    km = np.where(np.isnan(km), arcs * (travel.detour or ROAD_KM_A_STRAIGHT_KM), km)
    minutes = np.full_like(km, np.nan)
    for at, start in enumerate(sites if day.roads else ()):
        roads = [day.roads.get((start.name, end.name), NO_ROAD) for end in sites]
        given = np.array([road.km for road in roads], dtype=np.float64)
        km[at], minutes[at] = np.where(np.isnan(given), km[at], given), [road.minutes for road in roads]
    for a, b in np.argwhere(np.isnan(km)).tolist():
        km[a, b] = drive(day, sites[a], sites[b], travel)[0]
    return km, np.where(np.isnan(minutes), km * 60 / travel.speed_kmh, minutes)
