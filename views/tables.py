"""A plan as tables: its trucks, what is left behind, and what the checker found."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from engine.figures import Figures, load_figures
from engine.floor_space import FloorSpace, floor_space_by_order
from engine.model.measures import KG, MM
from engine.model.orders import Day
from engine.model.plan import Load, Plan, Reason, UnitKind
from engine.rules import Checked
from engine.rules.finding import Finding, Status
from views.cells import Cells, Rows
from views.load_view import goods_name, with_all_columns
from views.measures import MEASURES, METRIC, Measures, counted

REASONS: dict[Reason, str] = {
    "size": "Too large for any vehicle",
    "weight": "Too heavy",
    "space": "No room",
    "axles": "Axle limits",
    "stock": "Not in stock",
    "credit": "Over the credit limit",
    "min_fill": "Too little to send a truck",
    "window": "Time window",
    "vehicle": "No suitable vehicle",
    "hours": "Driver's hours",
    "held": "Held back",
}
WORST_FIRST: tuple[Status, ...] = ("fail", "waived", "not assessed", "pass")
MOST_DETAILS = 3
REMEDY = "Why, and what would help"
COUNTED: dict[UnitKind, str] = {"pallet": "Pallets", "loose": "Boxes"}


def truck_rows(checked: Checked, units: str = "metric") -> Rows:
    rows = with_all_columns([truck_row(checked, load, MEASURES[units]) for load in checked.plan.loads])
    first = ("Truck", "Vehicle", "Route", "Day", "Stops", "Pallets", "Boxes", "Collected")
    return [{name: row[name] for name in first if name in row} | row for row in rows]


def truck_row(checked: Checked, load: Load, measures: Measures) -> Cells:
    head: Cells = {"Truck": load.truck, "Vehicle": load.vehicle}
    if load.route is not None:
        head["Route"] = load.route
    if checked.policy.dated:
        head["Day"] = load.day
    head["Stops"] = len(load.stops)
    return head | figure_cells(checked, [load], measures) | {"Checks": verdict(findings_of(checked, load))}


def figure_cells(checked: Checked, loads: Sequence[Load], measures: Measures) -> Cells:
    """The figures that matter for what these trucks hold and for how they were planned."""
    policy = checked.policy
    figures = sum((load_figures(checked.day, load, policy) for load in loads), Figures())
    kinds = Counter(unit.kind for load in loads for unit in load.units) or Counter({policy.goods: 0})
    space = {"Space used (%)": _tenths(figures.space_fill_pct)}
    if "deck" in kinds:
        weight = {} if figures.weight_fill_pct is None else {"Weight used (%)": _tenths(figures.weight_fill_pct)}
        return {"Pieces": figures.pieces, "Late pieces": figures.late_pieces} | weight | space
    cells: Cells = dict(unit_counts(checked.day, loads))
    if "pallet" in kinds:
        cells["Pieces"] = sum(part.quantity for load in loads for unit in load.units for part in unit.contents)
    cells |= floor_cells(figures, measures, 1)
    cells[f"Cargo ({measures.weight_unit})"] = round(measures.weight(figures.weight_kg * KG), 1)
    cells |= {"Weight used (%)": _tenths(figures.weight_fill_pct)} | space
    if policy.routed:
        cells[f"Distance ({measures.distance_unit})"] = measures.distance(figures.km)
        cells["Late (min)"] = round(figures.late_min, 1)
    if policy.uploaded:
        return cells | {"Depot moves": figures.depot_moves, "Road moves": figures.moves}
    if "loose" in kinds and not policy.routed:
        cells["Blockings"] = figures.blockings
    return cells | {"Moves": figures.moves}


def has_costs(checked: Checked) -> bool:
    """A vehicle with no cost counts as 1, and then the cost would only repeat the number of trucks."""
    priced = any(vehicle.cost != 1 for vehicle in checked.day.fleet.values())
    return not checked.policy.uploaded and (priced or checked.policy.routed)


def unit_counts(day: Day, loads: Sequence[Load]) -> dict[str, int]:
    """A finished pallet counts as a pallet. What is collected on the way is counted by itself."""
    units = [unit for load in loads for unit in load.units]
    pallets = sum(unit.on_pallet or day.lines[unit.contents[0].line].product.finished_pallet for unit in units)
    counts = {"Pallets": pallets, "Boxes": len(units) - pallets, "Collected": sum(len(x.collected) for x in loads)}
    return {name: count for name, count in counts.items() if count}


def floor_cells(floor: Figures | FloorSpace, measures: Measures, decimals: int) -> dict[str, float]:
    along = measures.length(floor.loading_metres * 1000 * MM)
    name = "Loading metres" if measures.length_unit == "m" else "Linear feet"
    return {name: round(along, decimals), "Pallet places": round(floor.pallet_places, decimals)}


def order_floor_rows(day: Day, loads: Sequence[Load], measures: Measures) -> Rows:
    """The floor that each order takes as these trucks leave. Decks have none."""
    on_floors = tuple(load for load in loads if not load.on_decks)
    sites: defaultdict[str, dict[str, None]] = defaultdict(dict)
    trucks: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for load in on_floors:
        for line in (day.lines[part.line] for unit in load.units for part in unit.contents):
            order = line.order or f"line {line.id}"
            sites[order][line.site or ""] = trucks[order][load.truck] = None
    return [
        {"Order": order, "Site": ", ".join(filter(None, sites[order]))}
        | ({"Trucks": ", ".join(trucks[order])} if len(loads) > 1 else {})
        | floor_cells(floor, measures, 2)
        for order, floor in sorted(floor_space_by_order(day, Plan("day", on_floors)).items())
    ]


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
                REMEDY: measures.retold(left.note),
            }
        )
    return rows


def left_behind_in_short(checked: Checked, measures: Measures) -> Rows:
    """In three columns, which leaves a narrow page room for the remedy."""
    return [
        {
            "Line": row["Line"] + (f", for {row['Site']}" if row["Site"] else ""),
            "Left behind": f"{row['Left behind']:,} of {row['Ordered']:,} × {row['Goods']}",
            REMEDY: f"{row['Reason']}. {row[REMEDY]}",
        }
        for row in left_behind_rows(checked, measures)
    ]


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
