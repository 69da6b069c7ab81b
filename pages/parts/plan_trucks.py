"""A plan's Trucks tab: a row for each truck, and which of them are locked."""

import streamlit as st

from desk.plans import plans
from desk.plans.plans import OpenedPlan
from desk.plans.working_plans import state_of
from engine.figures import figures_by_load
from pages.parts.actions import act
from pages.parts.preferences import units
from pages.parts.room import room
from pages.parts.session import current_user, go_to
from pages.parts.tables import share_bar
from views.cells import Rows
from views.pallets import day_name
from views.tables import has_costs, truck_rows

WHOLE_NUMBERS = ("Cost", "Boxes", "Pieces", "Cargo (kg)", "Cargo (lb)")
COLUMNS = {
    **{f"{name} (%)": share_bar(name, 100) for name in ("Weight used", "Space used")},
    **{name: st.column_config.NumberColumn(format="%,d") for name in WHOLE_NUMBERS},
}
WHERE_ANY = ("Day", "Late (min)", "Blockings", "Moves")
WIDE = 900  # pixels that all of the columns need
WHEN_NARROW = {"Truck", "State", "Day", "Route", "Pallets", "Boxes", "Weight used (%)", "Space used (%)", "Checks"}


def show(opened: OpenedPlan) -> None:
    loads = opened.checked.plan.loads
    if not loads:
        st.info("No truck leaves. The Left behind tab says why.")
        return
    table = st.container()
    st.caption("Click a truck to see its load, its axles and its papers, or to change it.")
    if opened.editable and current_user().may("planner"):
        _locks(opened)
    rows = _rows(opened)
    picked = table.dataframe(
        _narrowed(rows) if room("trucks", WIDE) < WIDE else rows,
        hide_index=True,
        column_config=COLUMNS,
        placeholder="",
        on_select="rerun",
        selection_mode="single-cell",
        key=f"trucks-{opened.run_id}",
    ).selection["cells"]
    if picked:
        go_to("truck", opened.run_id, truck=loads[picked[0][0]].truck)


def _rows(opened: OpenedPlan) -> Rows:
    checked, locked = opened.checked, opened.revision.locked
    rows = truck_rows(checked, units())
    if has_costs(checked):
        own = figures_by_load(checked.day, checked.plan.loads, checked.policy)
        rows = [{"Truck": row["Truck"], "Cost": its.total_cost} | row for row, its in zip(rows, own, strict=True)]
    # A truck is named after its vehicle, and a column of noughts would push Checks out of sight.
    idle = {name for name in WHERE_ANY if not any(row.get(name) for row in rows)}
    idle |= {"Vehicle"} if all(load.truck.startswith(load.vehicle) for load in checked.plan.loads) else set()
    rows = [{name: cell for name, cell in row.items() if name not in idle} for row in rows]
    for row in rows:
        # The browser would round a half the other way than the headline and the papers do.
        row |= {name: round(row[name]) for name in COLUMNS if row.get(name) is not None}
        if "Day" in row:
            row["Day"] = day_name(opened.setup.settings.plan_date, row["Day"])
    if locked or opened.released:
        states = dict.fromkeys(locked, "locked") | {name: state_of(made) for name, made in opened.released.items()}
        rows = [{"Truck": row["Truck"], "State": states.get(row["Truck"], "planned")} | row for row in rows]
    return rows


def _narrowed(rows: Rows) -> Rows:
    """A truck's own page has the other figures. Checks keeps its first count, which is that of any failures."""
    return [
        {name: cell for name, cell in row.items() if name in WHEN_NARROW} | {"Checks": row["Checks"].split(",")[0]}
        for row in rows
    ]


def _locks(opened: OpenedPlan) -> None:
    key = f"locked-{opened.run_id}-{opened.revision.number}-{len(opened.released)}"
    st.multiselect(
        "Locked trucks",
        opened.unreleased,
        sorted(set(opened.revision.locked) - opened.released.keys()),
        key=key,
        placeholder="Choose the trucks that are being loaded",
        help="A locked truck can't be edited, and stays exactly as it is when you plan again.",
        on_change=lambda: act(plans.lock, opened, set(st.session_state[key])),
    )
