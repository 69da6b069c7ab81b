"""A plan as tables: its trucks, what is left behind, and what the checker found."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from engine.figures import Figures, load_figures
from engine.plan import Load, Reason
from engine.rules import Checked
from engine.rules.finding import Finding, Status
from engine.units import KG
from views.measures import MEASURES, METRIC, Measures, counted
from views.trip import Rows, goods_name

REASONS: dict[Reason, str] = {
    "size": "Too large for any vehicle",
    "weight": "Too heavy",
    "space": "No room",
    "axles": "Axle limits",
    "stock": "Not in stock",
    "credit": "Over the credit limit",
    "min_fill": "Too little to send a truck",
    "window": "Time window",
    "held": "Held back",
}
WORST_FIRST: tuple[Status, ...] = ("fail", "waived", "not assessed", "pass")
MOST_DETAILS = 3


def truck_rows(checked: Checked, units: str = "metric") -> Rows:
    return [truck_row(checked, load, MEASURES[units]) for load in checked.plan.loads]


def truck_row(checked: Checked, load: Load, measures: Measures) -> dict[str, Any]:
    planner = checked.plan.planner
    figures = load_figures(checked.day, planner, load, checked.policy)
    when: dict[str, dict[str, Any]] = {"dispatch": {"Route": load.route}, "pallets": {"Day": load.day}}
    head = {"Truck": load.truck, "Vehicle": load.vehicle, **when.get(planner, {}), "Stops": len(load.stops)}
    return head | figure_cells(planner, figures, measures) | {"Checks": verdict(findings_of(checked, load))}


def figure_cells(planner: str, figures: Figures, measures: Measures) -> dict[str, Any]:
    """The figures that matter to this planner, of one truck or of a plan."""
    space = {"Space used (%)": _tenths(figures.space_fill_pct)}
    if planner == "dispatch":
        return {"Pieces": figures.pieces, "Late pieces": figures.late_pieces} | space
    cells: dict[str, Any] = (
        {"Pallets": figures.units, "Pieces": figures.pieces} if planner == "pallets" else {"Boxes": figures.units}
    )
    cells[f"Cargo ({measures.weight_unit})"] = round(measures.weight(figures.weight_kg * KG), 1)
    cells |= {"Weight used (%)": _tenths(figures.weight_fill_pct)} | space
    own: dict[str, dict[str, float]] = {
        "boxes": {"Blockings": figures.blockings},
        "balance": {"Depot moves": figures.depot_moves},
        "routes": {
            f"Distance ({measures.distance_unit})": measures.distance(figures.km),
            "Late (min)": round(figures.late_min, 1),
        },
    }
    return cells | own.get(planner, {}) | {"Road moves" if planner == "balance" else "Moves": figures.moves}


def _tenths(share: float | None) -> float | None:
    return None if share is None else round(share, 1)


def findings_of(checked: Checked, load: Load) -> list[Finding]:
    return [finding for finding in checked.findings if finding.truck == load.truck]


def verdict(findings: Iterable[Finding]) -> str:
    """Such as `12 pass, 2 not assessed`, counted by rule."""
    statuses = [row["Status"] for row in finding_rows(findings)]
    return ", ".join(f"{statuses.count(s)} {s}" for s in ("fail", "pass", "waived", "not assessed") if s in statuses)


def left_behind_rows(checked: Checked, measures: Measures = METRIC) -> Rows:
    rows = []
    for left in checked.plan.left_behind:
        line = checked.day.lines[left.line]
        rows.append(
            {
                "Line": line.id,
                "Order": line.order,
                "Goods": goods_name(line),
                "Site": line.site,
                "Ordered": line.quantity,
                "Left behind": left.quantity,
                "Reason": REASONS[left.reason],
                "Why, and what would help": measures.retold(left.note),
            }
        )
    return rows


def failure_in_words(failure: Finding, measures: Measures) -> str:
    return f"{failure.rule}, {failure.where}: {measures.retold(failure.detail)}"


def finding_rows(findings: Iterable[Finding], measures: Measures = METRIC) -> Rows:
    """One row for each rule, with the worst that was found for it anywhere. Failures come first."""
    by_rule = defaultdict(list)
    for finding in findings:
        by_rule[finding.rule].append(finding)
    rows = []
    for rule, found in by_rule.items():
        status = min((finding.status for finding in found), key=WORST_FIRST.index)
        worst = [finding for finding in found if finding.status == status]
        details = measures.retold(_details(worst))
        rows.append({"Rule": rule, "Status": status, "Where": _where(worst, found), "Details": details})
    return sorted(rows, key=lambda row: WORST_FIRST.index(row["Status"]))


def _where(worst: list[Finding], found: list[Finding]) -> str:
    places = list(dict.fromkeys(finding.where for finding in worst))
    if worst[0].status != "fail" and len(worst) == len(found):
        return "everywhere"
    return "; ".join(places[:MOST_DETAILS]) + (f"; and {len(places) - MOST_DETAILS} more") * (
        len(places) > MOST_DETAILS
    )


def _details(worst: list[Finding]) -> str:
    details = list(dict.fromkeys(finding.detail for finding in worst if finding.detail))
    if worst[0].status == "pass" and len(details) > 1:
        return ""
    more = len(details) - MOST_DETAILS
    return " ".join(details[:MOST_DETAILS]) + f" And {counted(more, 'other')}." * (more > 0)
