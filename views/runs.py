"""Runs as charts and tables: a search's progress, runs side by side, and the weeks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from math import isclose
from typing import Any

import altair as alt
import pandas as pd

from engine.figures import Figures
from engine.rules import Checked
from engine.vehicle_mixes import in_words, mix_result
from views.cells import Cells, Rows
from views.colours import colour
from views.measures import METRIC, Measures, figure
from views.run_figures import RunFigures

WHERE_ANY = ("Distance (km)", "Distance (mi)", "Blockings", "Moves")  # compared only if some run has any


def progress_chart(progress: Sequence[Mapping[str, Any]], objective: str, seconds: float) -> alt.Chart:
    points = [
        {"Seconds": step["seconds"], "Figure": name, "Value": step[key]}
        for step in progress
        for key, name in (("objective", "Best plan"), ("bound", "Bound"))
        if step[key] is not None
    ]
    shown = list(dict.fromkeys(point["Figure"] for point in points))
    colours = alt.Scale(domain=shown, range=[colour(0), colour(1)])
    chart: alt.Chart = (
        alt.Chart(pd.DataFrame(points), height=240)
        .mark_line(interpolate="step-after", point=True)
        .encode(
            x=alt.X("Seconds:Q", scale=alt.Scale(domain=[0, seconds])),
            y=alt.Y("Value:Q", title=objective, scale=alt.Scale(zero=False)),
            color=alt.Color("Figure:N", title=None, scale=colours, legend=alt.Legend(orient="top")),
        )
    )
    return chart


def gap_pct(objective: float, bound: float | None) -> float | None:
    """How far the main figure may be from the best possible."""
    if bound is None:
        return None
    return 100 * abs(objective - bound) / max(abs(objective), abs(bound)) if objective != bound else 0


def bound_in_words(status: str, objective: float, bound: float | None, sought: str) -> str:
    """What is proved about a plan's main figure, which `sought` names."""
    if status == "optimal":
        return "This plan is proved optimal."
    if bound is None:
        return ""
    if isclose(objective, bound):
        return f"No plan can beat its {sought}."
    side = "below" if bound < objective else "above"
    return f"Its {sought} is {figure(objective, 2)}, and no plan's can be {side} {figure(bound, 2)}."


def mix_rows(own: Checked, others: Mapping[int, Checked]) -> Rows:
    """A plan's vehicles against those of other runs. The least left behind comes first, and then the cheapest."""
    plans = {"This plan": own} | {f"Run {number}": checked for number, checked in others.items()}
    results = {name: mix_result(checked.day, checked.plan, checked.policy) for name, checked in plans.items()}
    return [
        {"Plan": name, "Vehicles": in_words(result.vehicles), "Cost": round(result.cost, 2)}
        | {"Pieces left": result.pieces_left}
        | ({"Against this plan": round(result.cost - results["This plan"].cost, 2)} if others else {})
        | {"Weight used (%)": result.weight_fill_pct, "Space used (%)": result.space_fill_pct}
        for name, result in sorted(results.items(), key=lambda item: (item[1].pieces_left, item[1].cost))
    ]


def comparison_rows(runs: list[RunFigures], measures: Measures = METRIC) -> Rows:
    """Columns that are blank for every run are left out."""
    rows = [
        {"Run": run["id"], "Name": run["label"], "State": run["state"]} | _figure_cells(run, measures) for run in runs
    ]
    columns = dict.fromkeys(name for row in rows for name, cell in row.items() if cell is not None)
    idle = {name for name in WHERE_ANY if not any(row.get(name) for row in rows)}
    return [{name: row.get(name) for name in columns if name not in idle} for row in rows]


def _figure_cells(run: RunFigures, measures: Measures) -> Cells:
    if not (stored := run["figures"]):
        return {}
    figures, last = _figures(stored), run["progress"][-1] if run["progress"] else None
    cells = {
        "Trucks": figures.trucks,
        "Cost": figures.total_cost,
        "Pieces left": stored["left"],
        "Weight used (%)": figures.weight_fill_pct,
        "Space used (%)": figures.space_fill_pct,
        "Late pieces": figures.late_pieces,
        "Late (min)": figures.late_min if figures.km else None,
        f"Distance ({measures.distance_unit})": measures.distance(figures.km),
        "Blockings": figures.blockings,
        "Moves": figures.moves + figures.depot_moves,
        "From the bound (%)": last and gap_pct(stored.get("objective", last["objective"]), last["bound"]),
    }
    return {name: round(cell, 1) if isinstance(cell, float) else cell for name, cell in cells.items()}


def weekly_rows(released: list[tuple[date, dict[str, float]]]) -> Rows:
    weeks: dict[str, Figures] = {}
    for leaves, stored in released:
        monday = (leaves - timedelta(days=leaves.weekday())).isoformat()
        # Deck space and cubic metres don't add up, so each truck counts as one whole.
        figures = _figures(stored)
        share = (figures.space_fill_pct or 0) / 100 * figures.trucks
        weeks[monday] = weeks.get(monday, Figures()) + replace(figures, space=share, capacity_space=figures.trucks)
    return [
        {
            "Week": monday,
            "Trucks": round(figures.trucks),
            "Weight used": figures.weight_fill_pct,
            "Space used": figures.space_fill_pct,
            "On time": figures.on_time_pct,
        }
        for monday, figures in weeks.items()
    ]


def trucks_chart(weeks: Rows) -> alt.Chart:
    chart: alt.Chart = (
        alt.Chart(pd.DataFrame(weeks), height=260)
        .mark_bar(color=colour(0))
        .encode(x=_week_axis(), y=alt.Y("Trucks:Q", axis=alt.Axis(tickMinStep=1)), tooltip=["Week", "Trucks"])
    )
    return chart


def shares_chart(weeks: Rows) -> alt.Chart:
    names = ["Weight used", "Space used", "On time"]
    shares = pd.DataFrame(weeks).melt("Week", names, "Figure", "Share").dropna()
    colours = alt.Scale(domain=names, range=[colour(i) for i in range(3)])
    chart: alt.Chart = (
        alt.Chart(shares, height=260)
        .mark_line(point=True)
        .encode(
            x=_week_axis(),
            y=alt.Y("Share:Q", title="Per cent", scale=alt.Scale(domain=[0, 100])),
            color=alt.Color("Figure:N", title=None, scale=colours, legend=alt.Legend(orient="top")),
            tooltip=["Week", "Figure", alt.Tooltip("Share:Q", format=".1f")],
        )
    )
    return chart


def _week_axis() -> alt.X:
    return alt.X("Week:O", title="Week starting", axis=alt.Axis(labelAngle=0, labelOverlap=True))


def _figures(stored: Mapping[str, Any]) -> Figures:
    return Figures(**{name: stored[name] for name in Figures.__slots__ if name in stored})
