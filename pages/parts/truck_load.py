"""The load in pictures, with a slider through its loading or through its trip."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from engine.rules.finding import Finding
from pages.parts.layout import abreast
from pages.parts.room import room
from views.colours import AT_FAULT, NEWEST, fades
from views.drawing import USUAL_WIDTH, is_short, truck_drawing
from views.load_view import LoadView
from views.loading import loading_steps, pattern
from views.measures import counted
from views.scene import HEIGHT, scene
from views.stops import leg_marks
from views.text import plain


class Moment(NamedTuple):
    leg: int
    only: set[str] | None
    marked: dict[str, str]
    words: str


@st.fragment
def show(view: LoadView, findings: Sequence[Finding] = ()) -> None:
    mode, slider = "Loading", st.container()
    if len(view.legs) > 1:
        choice, slider = st.columns([1, 3], vertical_alignment="center")
        mode = choice.segmented_control("Slide through", ["Trip", "Loading"], default="Trip", required=True)
    with slider:
        leg, only, marked, words = _on_the_road(view, findings) if mode == "Trip" else _on_the_dock(view, findings)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(plain(words))
        if fades(marked.values()) and not st.toggle("Show marks", True, key="truck-marks"):
            marked = {}
    short = is_short(view)
    flat, solid = abreast("load") if short else (st.container(), st.container())
    width = USUAL_WIDTH // 2 if short else USUAL_WIDTH
    with solid:
        width = room(f"load-{short}", width)
    flat.altair_chart(truck_drawing(view, leg, only=only, marked=marked, gaps=only is None, width=width))
    solid.pydeck_chart(scene(view, leg, only=only, marked=marked, width=width), height=HEIGHT)
    arches = " Dark shapes, dashed where goods hide them, are obstacles." * bool(view.vehicle.obstacles)
    st.caption(
        f"Point at a unit for its details. Pale dashed areas are gaps to block.{arches} Drag to turn the 3D view."
    )


def _on_the_road(view: LoadView, findings: Sequence[Finding]) -> Moment:
    names = [view.leg_name(leg) for leg in range(len(view.legs))]
    leg = st.select_slider("Leg", range(len(names)), format_func=lambda leg: plain(names[leg]), key=_key(view, "leg"))
    state = view.legs[leg]
    aboard = f"{counted(len(state.pieces), view.noun)}, {view.measures.weight_text(state.mass.weight)}"
    moved = f" {counted(len(state.moved), view.noun)} handled at the last stop." * bool(state.moved)
    collected = f" {counted(len(state.collected), view.noun)} collected at the last stop." * bool(state.collected)
    goal = "back to the depot" if leg and leg == len(view.load.stops) else f"to stop {view.stop_name(leg)}"
    words = f"On the way {goal} with {aboard}.{moved}{collected}"
    return Moment(leg, None, leg_marks(view, leg) | _at_fault(findings, state.after), words)


def _on_the_dock(view: LoadView, findings: Sequence[Finding]) -> Moment:
    steps = loading_steps(view)
    done = (
        len(steps)
        if len(steps) < 2
        else st.slider("Loading step", 1, len(steps), len(steps), key=_key(view, f"of {len(steps)}"))
    )
    if done == len(steps):
        words = f"As it leaves the depot, after {counted(done, 'loading step')}."
        return Moment(0, None, _at_fault(findings, None), words)
    step = steps[done - 1]
    unit = step.pieces[0].unit
    what = f"pallet {unit.id}, with" if view.is_pallet(unit) else f"{len(step.pieces)} ×"
    words = ", ".join(filter(None, [f"Step {done}: {what} {view.goods(unit)}", pattern(step)])) + "."
    aboard = {piece.unit.id for step in steps[:done] for piece in step.pieces}
    return Moment(0, aboard, {piece.unit.id: NEWEST for piece in step.pieces}, words)


def _at_fault(findings: Sequence[Finding], after: str | None) -> dict[str, str]:
    return {unit: AT_FAULT for f in findings if f.status == "fail" and f.after == after for unit in f.units}


def _key(view: LoadView, slider: str) -> str:
    """A slider starts afresh on another truck."""
    return f"truck-{slider}-{view.load.truck}-{len(view.legs)}"
