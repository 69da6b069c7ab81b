"""The day's routes on a map: a colour for each truck, numbered stops, and the sites that get nothing."""

from collections.abc import Mapping
from colorsys import hls_to_rgb
from typing import Any

import pydeck as pdk

from engine.model.plan import Load
from engine.rules import Checked
from views.cells import Cells, Rows
from views.colours import BAD, GOODS, colour, rgb, swatches
from views.load_view import LoadView
from views.maps import (
    DEPOT,
    USUAL_WIDTH,
    Position,
    badges,
    base_map,
    markers,
    on_earth,
    positions,
    side_by_side,
    thinned,
)
from views.measures import METRIC, Measures, counted
from views.route_times import clock, schedule, window
from views.routes import reasons, unserved

ROUTES, STOPS, OTHERS = "routes", "stops", "others"  # the layers that a click picks a truck on
FADED = 45  # of 255: the other routes, when one is chosen
GOLDEN_TURN = 0.618  # of the colour wheel: hues this far apart take longest to come near each other again


def truck_colour(number: int) -> str:
    if number < len(GOODS):
        return colour(number)
    return "#" + bytes(round(255 * part) for part in hls_to_rgb(number * GOLDEN_TURN % 1, 0.62, 0.6)).hex()


def route_map(
    checked: Checked,
    chosen: str | None = None,
    *,
    roads: Mapping[str, list[Position]] | None = None,
    tiles: str | None = None,
    measures: Measures = METRIC,
    width: int = USUAL_WIDTH,
) -> pdk.Deck:
    """A truck that has no path in `roads` goes straight. A `chosen` truck fills the map, and the others fade."""
    day, places = checked.day, mapped_sites(checked)
    paths: Rows = []
    stops: Rows = []
    others: Rows = []
    for number, load in enumerate(checked.plan.loads):
        shown = chosen in (None, load.truck)
        marks = {"truck": number, "colour": [*rgb(truck_colour(number)), 255 if shown else FADED]}
        path, calls = _route(checked, load, places, measures)
        paths.append(path | marks | {"path": (roads or {}).get(load.truck, path["path"])})
        (stops if shown else others).extend(call | marks | ({} if shown else {"label": ""}) for call in calls)
    lines = pdk.Layer(
        "PathLayer",
        paths,
        id=ROUTES,
        get_path="path",
        get_color="colour",
        width_min_pixels=4,
        width_max_pixels=4,
        joint_rounded=True,
        pickable=True,
        auto_highlight=True,
    )
    depot = [
        {
            "at": places[site.name],
            "colour": DEPOT,
            "label": "D",
            "details": f"Start: {site.name}\nOpen {window(day, site)}",
        }
        for site in day.sites.values()
        if site.depot and site.name in places
    ]
    around = [at for path in paths if chosen in (None, checked.plan.loads[path["truck"]].truck) for at in path["path"]]
    around += places.values() if chosen is None else []
    if chosen is None:  # a town's numbers would print over each other
        stops, crowded = thinned(stops, around, width)
        others = [stop | {"label": ""} for stop in crowded]
    labelled = side_by_side(depot + stops + _not_served(checked, places))
    layers = [lines, *markers(OTHERS, others, radius=6), badges(STOPS, labelled)]
    real = on_earth(day.sites[name] for name in places)
    return base_map(layers, around, tiles=tiles if real else None, width=width)


def colour_key(checked: Checked) -> str:
    """The map's legend, as HTML."""
    trucks = {load.truck: truck_colour(number) for number, load in enumerate(checked.plan.loads)}
    return swatches(trucks | ({"Goods left behind": BAD} if checked.plan.left_behind else {}))


def mapped_sites(checked: Checked) -> dict[str, Position]:
    """The depot and the sites with orders, as far as they have coordinates."""
    ordered = {line.site for line in checked.day.lines.values() if line.quantity}
    return positions(site for site in checked.day.sites.values() if site.depot or site.name in ordered)


def picked_truck(checked: Checked, selection: Mapping[str, Any]) -> str | None:
    """The truck whose line or stop was clicked, from the selection that Streamlit reports."""
    numbers = [
        row.get("truck") for layer in (ROUTES, STOPS, OTHERS) for row in selection.get("objects", {}).get(layer, [])
    ]
    return next((load.truck for number, load in enumerate(checked.plan.loads) if number in numbers), None)


def _route(checked: Checked, load: Load, places: dict[str, Position], measures: Measures) -> tuple[Cells, Rows]:
    day, visits = checked.day, schedule(checked.day, load, checked.policy.travel)
    distance = measures.distance_text(sum(visit.km for visit in visits))
    hours = f"{clock(visits[0].leaves)}–{clock(visits[-1].starts)}"
    path = {
        "path": [places[visit.site] for visit in visits if visit.site in places],
        "details": f"Truck {load.truck}\n{counted(len(load.stops), 'stop')}, {distance}\n{hours}",
    }
    calls, noun = [], LoadView(day, load).noun
    for number, visit in enumerate(visits[1:-1], 1):
        site, units = day.sites[visit.site], [unit for unit in load.units if day.site_of(unit) == visit.site]
        collected = sum(day.site_of(unit) == visit.site for unit in load.collected)
        details = [
            f"Stop {number}: {site.name}",
            site.address,
            f"Truck {load.truck}",
            f"Service {clock(visit.starts)}–{clock(visit.leaves)}, window {window(day, site)}",
            f"{visit.late:.0f} min late" if visit.late else "",
            f"{counted(len(units), noun)}, {measures.weight_text(sum(map(day.weight_of, units)))}" * bool(units),
            f"Collect {counted(collected, noun)}" * bool(collected),
        ]
        if site.name in places:
            calls.append({"at": places[site.name], "label": str(number), "details": "\n".join(filter(None, details))})
    return path, calls


def _not_served(checked: Checked, places: dict[str, Position]) -> Rows:
    """A site that gets only part of its order shows this beside its stop."""
    return [
        {
            "at": places[site],
            "colour": rgb(BAD),
            "label": "!",
            "details": f"Site {site}\n{counted(sum(p.quantity for p in parts), 'piece')} left behind: {reasons(parts)}",
        }
        for site, parts in unserved(checked).items()
        if site in places
    ]
