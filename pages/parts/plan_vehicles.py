"""Which vehicles? Other mixes of the fleet with their cost and fill, and the room that is left."""

import streamlit as st

from desk.desk import current_desk
from desk.plans.plans import OpenedPlan, open_plan
from desk.runs.which_vehicles import mix_variants, room_variant
from pages.parts import variants
from pages.parts.tables import share_bar
from views.load_view import goods_name
from views.measures import counted
from views.runs import mix_rows
from views.text import plain

COLUMNS = {
    **{f"{name} (%)": share_bar(name, 100) for name in ("Weight used", "Space used")},
    **{name: st.column_config.NumberColumn(format="localized") for name in ("Cost", "Against this plan")},
}


def show(opened: OpenedPlan) -> None:
    _mixes(opened)
    if "room_for" in type(opened.setup.settings).model_fields:
        _room(opened)


def _mixes(opened: OpenedPlan) -> None:
    st.subheader("The cheapest mixes")
    others, table = mix_variants(opened), st.container()
    done = []
    if others:
        trips = ", with further trips" * any(vehicle.trips > 1 for vehicle in opened.checked.day.fleet.values())
        st.caption(plain(f"These may also have the room and the payload{trips}: {'; '.join(v.label for v in others)}."))
        done = variants.finished(opened, f"Plan {counted(len(others), 'other mix')}", others)
        variants.offer_to_open(done, "mixes")
    else:
        st.caption("No other mix of the available vehicles has the room, the payload and the features for these goods.")
    plans = {run.id: open_plan(current_desk(), run.id).checked for run in done}
    table.dataframe(mix_rows(opened.checked, plans), hide_index=True, column_config=COLUMNS, placeholder="")


def _room(opened: OpenedPlan) -> None:
    lines = opened.checked.day.lines.values()
    goods = {line.product.name: goods_name(line) for line in lines if line.product.name and not line.collect}
    if not goods:
        return
    st.subheader("Room for more")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        product = st.selectbox("Product", sorted(goods), format_func=goods.__getitem__, width=380)
        done = variants.finished(opened, "How many more would fit?", [room_variant(opened, product)])
    for run in done:
        room = open_plan(current_desk(), run.id).document["advice"].get("room", [])
        st.markdown(f"**{sum(row['pieces'] for row in room):,} more** would fit, beside all that is loaded.")
        rows = [{"Truck": row["truck"], "More pieces": row["pieces"]} for row in room]
        st.dataframe(rows, hide_index=True, width="content")
        st.caption("For each truck's first stop, within every limit. Trips with collections are left out.")
