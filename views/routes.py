"""Routes as tables: trucks with their objectives, and sites not served."""

from engine.assign.routes.objectives import trip_figures
from engine.model.measures import KG, MM
from engine.model.plan import LeftBehind
from engine.rules import Checked
from views.cells import Rows
from views.measures import METRIC, Measures
from views.route_times import clock, pauses, schedule
from views.tables import REASONS


def route_rows(checked: Checked, measures: Measures = METRIC) -> Rows:
    rows = []
    for load in checked.plan.loads:
        figures = trip_figures(checked.day, load, checked.policy.travel)
        visits = schedule(checked.day, load, checked.policy.travel)
        breaks = [pause for pause in pauses(load, visits) if 0 < pause.before < len(visits)]
        rested = sum(max(pause.end - max(pause.start, visits[pause.before].arrives), 0) for pause in breaks)
        rows.append(
            {
                "Truck": load.truck,
                "Stops": len(load.stops),
                "Leaves": clock(visits[0].leaves),
                "Back": clock(visits[-1].starts),
                f"Distance ({measures.distance_unit})": measures.distance(figures.km),
                "Waiting (min)": round(sum(visit.starts - visit.arrives for visit in visits) - rested),
                "Breaks (min)": round(sum(pause.end - pause.start for pause in breaks)),
                "Late (min)": round(figures.late_min, 1),
                f"Cargo ({measures.weight_unit})": round(measures.weight(figures.weight_kg * KG)),
                f"Offset, summed ({measures.length_unit})": round(measures.length(figures.offset_mm * MM), 2),
                "Moves": figures.moves,
            }
        )
    return rows


def unserved(checked: Checked) -> dict[str, list[LeftBehind]]:
    """What stays behind, by site."""
    sites: dict[str, list[LeftBehind]] = {}
    for part in checked.plan.left_behind:
        sites.setdefault(checked.day.lines[part.line].site or "", []).append(part)
    return sites


def unserved_rows(checked: Checked, measures: Measures = METRIC) -> Rows:
    visited = {site for load in checked.plan.loads for site in load.stops}
    return [
        {
            "Site": site,
            "Served": "In part" if site in visited else "No",
            "Pieces left": sum(part.quantity for part in parts),
            "Reason": reasons(parts),
            "Why, and what would help": measures.retold(" ".join(dict.fromkeys(part.note for part in parts))),
        }
        for site, parts in unserved(checked).items()
    ]


def reasons(parts: list[LeftBehind]) -> str:
    return ", ".join(dict.fromkeys(REASONS[part.reason] for part in parts))
