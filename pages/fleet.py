"""Fleet: edit a vehicle, and watch its load distribution diagrams follow."""

from typing import Any

import streamlit as st

from desk.desk import current_desk
from desk.fleet import catalogue, fleet_rows, save_vehicle, vehicle_of
from engine.statics import heaviest_cargo
from pages.parts.actions import as_seen, show_notices, submit
from pages.parts.layout import abreast
from pages.parts.session import current_user
from sheets.records import InputError, Row
from views.ldd import lengthwise_ldd, sideways_ldd
from views.measures import METRIC
from views.text import plain_lines

BODY = {
    "length_mm": "Length", "width_mm": "Width", "height_mm": "Height",
    "door_width_mm": "Door width", "door_height_mm": "Door height",
    "payload_kg": "Payload", "gross_max_kg": "Gross limit",
}  # fmt: skip
AXLES = {
    "No axle data": {},
    "Rigid truck": {
        "front_axle_mm": "Front axle at", "front_empty_kg": "Front, empty", "front_max_kg": "Front limit",
        "rear_axle_mm": "Rear axle at", "rear_empty_kg": "Rear, empty", "rear_max_kg": "Rear limit",
        "min_steer_pct": "Least on steer", "min_drive_pct": "Least on drive",
    },
    "Semi-trailer": {
        "wheelbase_mm": "Tractor wheelbase", "front_empty_kg": "Steer, empty", "front_max_kg": "Steer limit",
        "fifth_wheel_mm": "Fifth wheel lead", "rear_empty_kg": "Drive, empty", "rear_max_kg": "Drive limit",
        "trailer_axle_mm": "Trailer axles at", "trailer_empty_kg": "Trailer, empty", "trailer_max_kg": "Trailer limit",
        "kingpin_mm": "Kingpin at", "min_steer_pct": "Least on steer", "min_drive_pct": "Least on drive",
    },
}  # fmt: skip
BALANCE = {
    "track_mm": "Track", "max_transfer_pct": "Most sideways transfer", "cg_side_mm": "Centre off middle by",
    "cg_min_mm": "Centre from", "cg_max_mm": "Centre up to", "cg_tare_kg": "Tare counted",
}  # fmt: skip
UNITS = {"mm": " (mm)", "kg": " (kg)", "pct": " (%)"}


def numbers(labels: dict[str, str], row: Row, key: str) -> Row:
    cells: dict[str, Any] = {}
    with st.container(horizontal=True):
        for name in labels:
            label, value = labels[name] + UNITS.get(name.rpartition("_")[2], ""), row.get(name)
            # Only a field whose own default is None can be left blank.
            st.session_state.setdefault(f"{key}-{name}", None if value is None else float(value))
            cells[name] = st.number_input(label, value=None, width=160, step=1.0, format="%g", key=f"{key}-{name}")
    return {name: value for name, value in cells.items() if value is not None}


def edited(row: Row) -> Row:
    key = str(sorted(row.items()))  # so that the fields follow a row that was saved by someone else
    new = {"vehicle": st.text_input("Name", row.get("vehicle", ""), key=f"{key}-name")}
    new |= numbers({"count": "How many (blank: any)", "cost": "Cost of one trip"}, row, key)
    body, axles, balance, decks = st.tabs(
        ["Body", "Axles", "Balance", "Decks"], default="Decks" if "deck_1" in row else None
    )
    with body:
        new |= numbers(BODY, row, key)
        side = st.checkbox("Loaded from the side (curtain-sider)", row.get("access") == "side", key=f"{key}-side")
        new |= {"access": "side" if side else "rear"} if side or "access" in row else {}
    with axles:
        was = 2 if "kingpin_mm" in row else 1 if "front_axle_mm" in row else 0
        kind = st.radio("Kind", list(AXLES), was, horizontal=True, key=f"{key}-kind", label_visibility="collapsed")
        empty = {"front_empty_kg": "Empty weight, front", "rear_empty_kg": "Empty weight, rear"}
        new |= numbers(AXLES[kind] or empty, row, key)
        st.caption("Positions run from the inside of the front wall towards the doors. Ahead of the wall is negative.")
    with balance:
        new |= numbers(BALANCE, row, key)
        st.caption("The centre is that of the cargo, plus a tare at the middle of the body.")
    with decks:
        count = max([2, *(int(name[5:]) + 1 for name in row if name.startswith("deck_"))])
        new |= numbers(
            {f"deck_{n}": f"Deck {n}" for n in range(1, count + 1)} | {"min_fill_pct": "Least fill"}, row, key
        )
        st.caption("For dispatch on fixed routes: each deck's space, in the same measure as the products' size.")
    return new


def show_diagrams(row: Row) -> bool:
    """Whether the row is a sound vehicle."""
    try:
        vehicle = vehicle_of(row)
    except InputError as error:
        st.error(plain_lines(f"{fault.column}: {fault.problem} {fault.remedy}" for fault in error.faults))
        return False
    if not (vehicle.length and vehicle.width and (most := heaviest_cargo(vehicle)) is not None):
        st.info("With a body and a weight limit, the load distribution diagrams appear here.")
    elif most == 0:
        st.warning("No cargo is legal with these figures.")
    else:
        st.altair_chart(lengthwise_ldd(vehicle))
        st.altair_chart(sideways_ldd(vehicle))
        axles = "" if vehicle.has_axles else " Without axle data, axle loads are not assessed."
        st.caption(f"The heaviest legal cargo is {METRIC.weight_text(most)}.{axles}")
    return True


st.title("Fleet")
show_notices()
may_edit = current_user().may("planner")
kept = as_seen({row["vehicle"]: row for row in fleet_rows(current_desk())})
examples = {row["vehicle"]: row for row in catalogue()}
with st.container(horizontal=True, vertical_alignment="bottom"):
    sources = ["Our vehicles"] * bool(kept) + ["Add from the catalogue"]
    ours = st.radio("Show", sources, horizontal=True, label_visibility="collapsed") == "Our vehicles"
    listed = kept if ours else examples
    stored = listed[st.selectbox("Vehicle", list(listed), label_visibility="collapsed")]
if not ours or "(example)" in stored["vehicle"]:
    st.warning("The catalogue's axle figures are examples. Enter your vehicle's own, from its plate and a weighbridge.")

form, diagrams = abreast("fleet")
with form:
    changed = edited(stored)
with diagrams:
    sound = show_diagrams(changed)
with form, st.container(horizontal=True):
    submit(
        "Save" if ours else "Add to the fleet",
        save_vehicle,
        changed,
        stored if ours else None,
        done=f"Saved {changed['vehicle']}.",
        seen=kept,
        type="primary",
        disabled=not (may_edit and sound) or (ours and changed == stored),
    )
    if ours:
        submit("Remove", save_vehicle, None, stored, seen=kept, disabled=not may_edit)
