"""A truck from the side and from above, to scale."""

from collections.abc import Collection, Mapping
from math import ceil
from typing import Any

import altair as alt
import pandas as pd

from engine.model.replay import Piece
from engine.model.vehicle import Vehicle
from views.cells import Cells, Rows
from views.colours import LABEL, LINE, MARKS, OBSTACLE, fades
from views.gaps import gap_rows, gaps_to_block
from views.load_view import LoadView
from views.measures import Measures
from views.outline import Rect, View, body, cab, faces, flat, gap_faces, obstacles, reach, wheel_size, wheels

USUAL_WIDTH, TALLEST = 1000, 460  # pixels
LEGEND_COLUMN, LEGEND_LINE = 215, 18  # pixels
DETAILS = ["Unit", "Goods", "Stop", "Weight", "Size", "Place"]
CORNERS = ["left", "bottom", "right", "top"]


class _Sheet:
    """Both views in one frame, the top view lowest, in the units that people read."""

    def __init__(self, vehicle: Vehicle, measures: Measures, width: int) -> None:
        self.vehicle, self.length = vehicle, measures.length
        self.margin = margin = 0.17 * max(vehicle.width, vehicle.length / 5)
        self.lifts: dict[View, float] = {"top": 0, "side": vehicle.width + wheel_size(vehicle) + 1.3 * margin}
        front, rear = reach(vehicle)
        left, bottom = self.length(front - margin / 4), self.length(-margin)
        wide = self.length(rear + margin) - left
        high = self.length(self.lifts["side"] + vehicle.height + margin) - bottom
        self.height = round(min(width * high / wide, TALLEST)) + 70
        # Whichever way has room to spare shows more, so that a metre is as long both ways at any size of window.
        self.pixels = f"min(width / {wide}, height / {high})"
        ticks = _ticks(self.length(vehicle.length))
        axis = alt.Axis(
            values=ticks,
            labelExpr=f"datum.value + ' {measures.length_unit}'",
            grid=False,
            title=None,
            labelPadding=2,
        )
        self.x = alt.X("left:Q", scale=self._scale(left, "width"), axis=axis)
        self.y = alt.Y("bottom:Q", scale=self._scale(bottom, "height"), axis=None)

    def _scale(self, start: float, side: str) -> alt.Scale:
        return alt.Scale(domain={"expr": f"[{start}, {start} + {side} / {self.pixels}]"}, nice=False, zero=False)

    def rect(self, rect: Rect, view: View) -> Cells:
        lift = self.lifts[view]
        return dict(
            zip(CORNERS, map(self.length, (rect.left, rect.bottom + lift, rect.right, rect.top + lift)), strict=True)
        )

    def point(self, x: float, y: float, view: View) -> Cells:
        return {"left": self.length(x), "bottom": self.length(y + self.lifts[view])}

    # Channels are given as objects: Altair takes milliseconds to look up each one that is given as text.
    def rects(self, rows: Rows, **look: Any) -> alt.Chart:
        return (
            alt.Chart(pd.DataFrame(rows)).mark_rect(**look).encode(self.x, self.y, alt.X2("right:Q"), alt.Y2("top:Q"))
        )

    def texts(self, rows: Rows, **look: Any) -> alt.Chart:
        return alt.Chart(pd.DataFrame(rows)).mark_text(**look).encode(self.x, self.y, alt.Text("text:N"))


def is_short(load_view: LoadView) -> bool:
    """Whether its drawing needs only half of a page's width."""
    return load_view.vehicle.length < 3.4 * load_view.vehicle.width


def truck_drawing(
    load_view: LoadView,
    leg: int = 0,
    *,
    only: Collection[str] | None = None,
    marked: Mapping[str, str] | None = None,
    gaps: bool = False,
    pick: bool = False,
    width: int = USUAL_WIDTH,
) -> alt.LayerChart:
    """`marked` gives units one of the marks in `views.colours`. With `pick`, clicks fill the selection `unit`.

    The chart fills its container. `width` is what that is expected to be, and sets the height.
    """
    sheet, pieces = _Sheet(load_view.vehicle, load_view.measures, width), load_view.aboard(leg, only)
    layers = _vehicle(sheet) + _obstacles(sheet, load_view.measures)
    if gaps:
        layers += _gaps(sheet, load_view, leg)
    if pieces:
        layers += _units(sheet, load_view, pieces, marked or {}, pick) + _hidden_obstacles(sheet)
    # The legend takes its room out of the chart's height.
    lines = ceil(len(load_view.legend) / max(width // LEGEND_COLUMN, 1))
    return alt.LayerChart(layer=layers, height=sheet.height + LEGEND_LINE * (lines - 1))


def body_drawing(vehicle: Vehicle, measures: Measures, width: int) -> alt.LayerChart:
    """The empty vehicle."""
    sheet = _Sheet(vehicle, measures, width)
    return alt.LayerChart(layer=_vehicle(sheet) + _obstacles(sheet, measures), height=sheet.height)


def _ticks(length: float) -> list[float]:
    step = next((step for step in (0.5, 1, 2, 5, 10, 20) if length / step <= 8), length / 10)
    return [step * number for number in range(int(length / step) + 1)]


def _vehicle(sheet: _Sheet) -> list[alt.Chart]:
    vehicle, margin = sheet.vehicle, sheet.margin
    shapes = [sheet.rect(wheel, "side") | {"round": 99, "shade": 0.75} for wheel in wheels(vehicle)]
    notes = [sheet.point(vehicle.length / 2, -0.45 * margin, "top") | {"text": "left wall", "angle": 0}]
    titles: dict[View, str] = {"top": "From above", "side": "From the left"}
    for view, title in titles.items():
        box, front = flat(body(vehicle), view), flat(cab(vehicle), view)
        shapes.append(sheet.rect(box, view) | {"round": 0, "shade": 0.07})
        if vehicle.container:
            notes.append(sheet.point(-0.45 * margin, box.top / 2, view) | {"text": "front", "angle": 270})
        else:
            shapes.append(sheet.rect(front, view) | {"round": 9, "shade": 0.25})
            notes.append(sheet.point(*front.centre, view) | {"text": "Cab", "angle": 0})
        notes += [
            sheet.point(box.right + 0.45 * margin, box.top / 2, view) | {"text": "doors", "angle": 90},
            sheet.point(box.right / 2, box.top + 0.45 * margin, view) | {"text": title, "angle": 0},
        ]
    look = {"cornerRadius": {"expr": "datum.round"}, "fillOpacity": {"expr": "datum.shade"}}
    return [
        sheet.rects(shapes, fill=LINE, stroke=LINE, strokeWidth=1.5, **look),
        sheet.texts(notes, color=LINE, fontSize=12, angle={"expr": "datum.angle"}),
    ]


def _obstacles(sheet: _Sheet, measures: Measures) -> list[alt.Chart]:
    rects = [
        sheet.rect(flat(place, view), view) | {"Obstacle": measures.sizes_text(*place[3:])}
        for view in sheet.lifts
        for place in sheet.vehicle.obstacles
    ]
    return [sheet.rects(rects, fill=OBSTACLE).encode(tooltip=[alt.Tooltip("Obstacle:N")])] if rects else []


def _hidden_obstacles(sheet: _Sheet) -> list[alt.Chart]:
    """Outlines over the goods, which may stand on an obstacle or in front of it."""
    rects = [sheet.rect(rect, view) for view in sheet.lifts for rect in obstacles(sheet.vehicle, view)]
    return [sheet.rects(rects, filled=False, stroke=LABEL, strokeWidth=1.5, strokeDash=[5, 3])] if rects else []


def _gaps(sheet: _Sheet, load_view: LoadView, leg: int) -> list[alt.Chart]:
    if not (gaps := gaps_to_block(load_view, leg)):
        return []
    rects, labels, rows = [], [], gap_rows(load_view, gaps)
    for number, rect, clear in gap_faces([gap.place for gap in gaps]):
        size = rows[number]["Gap"]
        rects.append(sheet.rect(rect, "top") | {"Gap to block": size, "Where": rows[number]["Where"]})
        labels.append(_label(sheet, clear, "top", f"{'↔↕'[gaps[number].axis]} {size}"))
    shade = sheet.rects(rects, fill=LINE, fillOpacity=0.16, stroke=LINE, strokeWidth=1, strokeDash=[3, 2])
    return [shade.encode(tooltip=[alt.Tooltip("Gap to block:N"), alt.Tooltip("Where:N")]), _labels(sheet, labels, LINE)]


def _units(
    sheet: _Sheet, load_view: LoadView, pieces: list[Piece], marked: Mapping[str, str], pick: bool
) -> list[alt.Chart]:
    """Marked units come to the front. While picking they are only ringed, so that what can be clicked stays put."""
    marks = {number: marked[piece.unit.id] for number, piece in enumerate(pieces) if piece.unit.id in marked}
    fade = not pick and fades(marks.values())
    rects, labels, rings = [], [], []
    for view in sheet.lifts:
        seen = faces([piece.place for piece in pieces], view, () if pick else marks)
        for face in seen:
            piece = pieces[face.number]
            # Drawn in full, a pallet in the far row would seem to stand on the one that hides it.
            faint = face.number not in marks and (fade or (load_view.is_pallet(piece.unit) and face.partly_hidden))
            own = {"unit": piece.unit.id, "entry": load_view.legend_entry(piece), "ink": 0.3 if faint else 1}
            rects.append(sheet.rect(face.rect, view) | own | load_view.describe(piece))
            if not faint:
                labels.append(_label(sheet, face.clear, view, piece.unit.id))
        outlines = {n: flat(pieces[n].place, view) for n in marks} if pick else {f.number: f.clear for f in seen}
        rings += [sheet.rect(rect, view) | {"mark": marks[n]} for n, rect in outlines.items() if n in marks]
    boxes = sheet.rects(rects, stroke=LABEL, strokeWidth=0.6, cursor="pointer" if pick else "default").encode(
        fill=alt.Fill("entry:N", scale=_palette(load_view.legend), legend=_legend(0)),
        opacity=alt.Opacity("ink:Q", scale=None),
        tooltip=[alt.Tooltip(f"{name}:N") for name in DETAILS],
    )
    layers = [boxes.add_params(alt.selection_point("unit", fields=["unit"])) if pick else boxes]
    if rings:
        used = {mark: code for mark, code in MARKS.items() if mark in marks.values()}
        stroke = alt.Stroke("mark:N", scale=_palette(used), legend=_legend(2.5))
        layers.append(sheet.rects(rings, filled=False, strokeWidth=2.2).encode(stroke=stroke))
    return [*layers, _labels(sheet, labels, LABEL)]


def _label(sheet: _Sheet, room: Rect, view: View, text: str) -> Cells:
    """`fits` is the largest size of letters that the room takes."""
    fits = min((room.right - room.left) / (0.62 * len(text) + 0.3), 0.9 * (room.top - room.bottom))
    return sheet.point(*room.centre, view) | {"text": text, "fits": sheet.length(fits)}


def _labels(sheet: _Sheet, labels: Rows, colour: str) -> alt.Chart:
    size = f"datum.fits * {sheet.pixels}"
    return sheet.texts(labels, color=colour, fontSize={"expr": f"{size} < 8 ? 0 : min({size}, 13)"}, aria=False)


def _palette(colours: Mapping[str, str]) -> alt.Scale:
    return alt.Scale(domain=list(colours), range=list(colours.values()))


def _legend(outline: float) -> alt.Legend:
    return alt.Legend(
        title=None,
        orient="bottom",
        columns={"expr": f"max(1, floor(width / {LEGEND_COLUMN}))"},
        columnPadding=18,
        labelLimit=190,
        symbolType="square",
        symbolStrokeWidth=outline,
        symbolSize=130,
        offset=8,
    )
