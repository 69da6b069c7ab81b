"""A truck's weights against its limits on every leg, and its load distribution diagrams."""

import streamlit as st

from pages.parts.layout import abreast
from pages.parts.session import link_to
from pages.parts.tables import show_to_fit
from views.axles import axle_grid, axle_rows
from views.ldd import lengthwise_ldd, sideways_ldd
from views.load_view import LoadView


def show(view: LoadView, before: LoadView | None = None) -> None:
    show_ldds(view, before)
    show_axles(view)


def show_ldds(view: LoadView, before: LoadView | None = None) -> None:
    paths = view.path, before.path if before else ()
    along, across = abreast("diagrams")
    along.markdown("**Lengthwise**")
    along.altair_chart(lengthwise_ldd(view.vehicle, *paths, view.measures))
    across.markdown("**Sideways**")
    across.altair_chart(sideways_ldd(view.vehicle, *paths, view.measures))
    st.caption(
        "The cargo is legal while its centre is in the shaded area. "
        "D is the load as it leaves the depot, and a number is the load after that stop. Red is outside."
        + " Squares are the load as it was handed in." * (before is not None)
        + " An orange ring marks a stop where goods are collected. The last stop's dot is the way home."
        * bool(view.load.collected)
        + " The area is that of the tandem's position." * (view.load.tandem is not None)
    )


def show_axles(view: LoadView) -> None:
    if not view.vehicle.has_axles:
        st.info("This vehicle has no axle data, so its axle loads are not assessed.")
        link_to("fleet", "Add its axles on the Fleet page", "garage")
    if view.policy.handling.depot_only and len(view.legs) > 1:
        st.warning("Only the depot was balanced, by the settings. The later legs' figures show what that leaves.")
    if view.vehicle.under_bridge_formula and len(view.legs) > 1:
        st.caption("The bridge formula shows, for each leg, the run of axles that is nearest to its limit.")
    st.markdown("**Weights against limits**")
    if len(view.legs) > 1:
        grid = axle_grid(view)
        show_to_fit(grid, "axles", judged=list(grid[0])[1:])
        st.caption(
            f"Weights are in {view.measures.weight_unit}. ✓ pass, ✗ fail. Grey is not assessed: no limit is given."
        )
    else:
        show_to_fit([{name: value for name, value in row.items() if name != "Leg"} for row in axle_rows(view)], "axles")
