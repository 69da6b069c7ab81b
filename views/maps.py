"""The base of every map. It needs no network unless it is given a tile server."""

import json
from collections.abc import Iterable, Sequence
from math import asinh, atan, degrees, dist, log2, pi, radians, sinh, tan
from urllib.parse import quote

import pydeck as pdk

from engine.model.orders import Site
from views.cells import Rows
from views.colours import LABEL, rgb

Position = tuple[float, float]  # longitude, then latitude
HEIGHT, USUAL_WIDTH, MARGIN = 560, 700, 0.85  # pixels, and the share of them that the sites may fill
DEPOT = [200, 205, 214]
SAME_ADDRESS_DEGREES = 0.0003  # about 30 m
BADGE_PIXELS, BADGES_ABREAST = 25, 5
WORLD_PIXELS, CLOSEST_ZOOM = 512, 14
FLAT_MAP_DEGREES = 0.5  # a flat map is drawn this wide, on the equator, where the projection bends nothing


def on_earth(sites: Iterable[Site]) -> bool:
    """Whether these sites go on a real map, which tiles can lie under."""
    placed = [site for site in sites if site.lat is not None or site.x_km is not None]
    return bool(placed) and all(site.lat is not None for site in placed)


def positions(sites: Iterable[Site]) -> dict[str, Position]:
    """Where to draw each site. One without coordinates of the kind that most have is left out."""
    sites = list(sites)
    real = {site.name: (site.lon, site.lat) for site in sites if site.lon is not None and site.lat is not None}
    flat = {site.name: (site.x_km, site.y_km) for site in sites if site.x_km is not None and site.y_km is not None}
    if len(real) >= len(flat):
        return real
    xs, ys = zip(*flat.values(), strict=True)
    west, south = min(xs), min(ys)
    scale = FLAT_MAP_DEGREES / (max(max(xs) - west, max(ys) - south) or 1)
    return {name: ((x - west) * scale, (y - south) * scale) for name, (x, y) in flat.items()}


def base_map(
    layers: Sequence[pdk.Layer], around: Iterable[Position], *, tiles: str | None = None, width: int = USUAL_WIDTH
) -> pdk.Deck:
    """A map that takes in these positions, and shows a row's `details` on hover.

    deck.gl runs a text that starts with @@ as an expression, so users' text must never come first in a value.
    """
    # Given None for a style, Streamlit fetches one from Carto.
    background = {"map_style": _style(tiles)} if tiles else {}
    return pdk.Deck(
        list(layers),
        initial_view_state=_view(list(around) or [(0, 0)], width),
        map_provider=None,
        height=HEIGHT,
        tooltip={"text": "{details}"},
        **background,
    )


def markers(name: str, rows: Rows, radius: int = 10) -> list[pdk.Layer]:
    """Discs that can be picked, from rows of `at`, `colour`, `label` and `details`. Labels are ASCII."""
    discs = pdk.Layer(
        "ScatterplotLayer",
        rows,
        id=name,
        get_position="at",
        get_fill_color="colour",
        get_line_color=[255, 255, 255],
        stroked=True,
        line_width_min_pixels=1,
        line_width_max_pixels=1,
        radius_min_pixels=radius,
        radius_max_pixels=radius,
        pickable=True,
    )
    labels = pdk.Layer(
        "TextLayer",
        [{"at": row["at"], "label": row["label"]} for row in rows],
        id=f"{name}-labels",
        get_position="at",
        get_text="label",
        get_size=1.25 * radius,
        get_color=rgb(LABEL),
        font_family="'sans-serif'",
        font_weight=700,
    )
    return [discs, labels]


def side_by_side(rows: Rows) -> Rows:
    """The rows, each with an `offset` in pixels that sets it beside the others at its address."""
    groups: dict[Position, list[int]] = {}
    for number, row in enumerate(rows):
        shared = next((at for at in groups if dist(at, row["at"]) < SAME_ADDRESS_DEGREES), row["at"])
        groups.setdefault(shared, []).append(number)
    placed = {}
    for at, numbers in groups.items():
        for turn, number in enumerate(numbers):
            line, column = divmod(turn, BADGES_ABREAST)
            across = column - (min(len(numbers), BADGES_ABREAST) - 1) / 2
            placed[number] = rows[number] | {"at": at, "offset": [across * BADGE_PIXELS, line * BADGE_PIXELS]}
    return [placed[number] for number in range(len(rows))]


def thinned(rows: Rows, around: Sequence[Position], width: int) -> tuple[Rows, Rows]:
    """The rows whose badges can be read on a map that takes in these positions, and those that would cover one."""
    pixels = WORLD_PIXELS * 2 ** _view(list(around) or [(0, 0)], width).zoom / (2 * pi)
    clear: Rows = []
    crowded: Rows = []
    taken: list[tuple[Position, Position]] = []
    for row in rows:
        spot = _mercator(row["at"])
        near = [at for at, other in taken if pixels * dist(spot, other) < BADGE_PIXELS]
        if any(dist(at, row["at"]) >= SAME_ADDRESS_DEGREES for at in near):
            crowded.append(row)
        else:
            clear.append(row)
            taken.append((row["at"], spot))
    return clear, crowded


def badges(name: str, rows: Rows) -> pdk.Layer:
    """As `markers`, for rows from `side_by_side`. deck.gl can shift a text by pixels, but not a disc."""
    return pdk.Layer(
        "TextLayer",
        rows,
        id=name,
        get_position="at",
        get_pixel_offset="offset",
        get_text="label",
        get_size=13,
        get_color=rgb(LABEL),
        font_family="'sans-serif'",
        font_weight=700,
        background=True,
        get_background_color="colour",
        background_padding=[5, 3],
        background_border_radius=8,
        get_border_color=[255, 255, 255],
        get_border_width=1,
        pickable=True,
    )


def _style(tiles: str) -> str:
    """Streamlit takes a style only as an address, so the address holds the style itself."""
    source = {"type": "raster", "tiles": [tiles], "tileSize": 256, "maxzoom": 18}
    style = {"version": 8, "sources": {"streets": source}}
    layers = {"layers": [{"id": "streets", "type": "raster", "source": "streets"}]}
    return "data:application/json," + quote(json.dumps(style | layers))


def _mercator(at: Position) -> Position:
    """In radians, in which the world is 2 pi wide."""
    return radians(at[0]), asinh(tan(radians(min(max(at[1], -85), 85))))


def _view(points: list[Position], width: int) -> pdk.ViewState:
    xs, ys = zip(*map(_mercator, points), strict=True)
    crowding = max((max(xs) - min(xs)) / width, (max(ys) - min(ys)) / HEIGHT)
    zoom = min(log2(2 * pi * MARGIN / (WORLD_PIXELS * crowding)), CLOSEST_ZOOM) if crowding else CLOSEST_ZOOM
    middle = degrees((max(xs) + min(xs)) / 2), degrees(atan(sinh((max(ys) + min(ys)) / 2)))
    return pdk.ViewState(longitude=middle[0], latitude=middle[1], zoom=zoom)
