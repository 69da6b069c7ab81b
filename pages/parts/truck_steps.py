"""The dock's work on one truck: pallets to build, the order to load in, and gaps to block."""

import streamlit as st

from pages.parts.room import room
from pages.parts.tables import show_rows, show_to_fit
from views.colours import colour, swatches
from views.gaps import gap_rows, gap_words, gaps_to_block, steadiness_words
from views.itinerary import without_blanks
from views.load_view import LoadView
from views.loading import loading_steps, step_rows
from views.pallet_builds import build_rows, pallet_builds
from views.tier_pictures import ROW_WIDTH, tier_chart


def show(view: LoadView) -> None:
    if builds := build_rows(view):
        st.subheader("Build the pallets")
        st.caption("Tier 1 is at the bottom.")
        show_rows(without_blanks(builds), last=("Layers", "Pieces a layer", "Base", "Order", "Line"))
        _tiers(view)
    st.subheader("Load in this order")
    st.caption("Places are of the front, left, bottom corner. Left and right are as seen from the doors.")
    show_to_fit(without_blanks(step_rows(view, loading_steps(view))), "steps")

    st.subheader("Block the gaps")
    gaps = gaps_to_block(view)
    st.write(gap_words(view, gaps))
    if gaps:
        show_rows(gap_rows(view, gaps))
    for sentence in steadiness_words(view):
        st.write(sentence)


def _tiers(view: LoadView) -> None:
    builds = {build.title: build for build in pallet_builds(view) if build.case_tiers}
    if not builds:
        return
    build = builds[st.selectbox("Single cases, seen from above", list(builds), key=f"tiers-{view.load.truck}")]
    picks = enumerate(build.picks.values())
    st.html(swatches({f"{pick.mark}: {pick.pieces} × {pick.goods}": colour(at) for at, pick in picks}))
    st.altair_chart(tier_chart(build, room("tiers", ROW_WIDTH)), width="content")
