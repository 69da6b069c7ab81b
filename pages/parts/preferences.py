"""Units and paper size. The session keeps them from page to page, and a cookie through a refresh."""

import streamlit as st

from views.measures import MEASURES, Measures

CHOICES = {"units": {"metric": "Metric", "us": "US"}, "paper": {"A4": "A4", "Letter": "Letter"}}
YEAR = 365 * 24 * 3600  # seconds


def paper() -> str:
    return _chosen("paper")


def units() -> str:
    return _chosen("units")


def measures() -> Measures:
    return MEASURES[units()]


def _chosen(name: str) -> str:
    choice = st.session_state.get(name) or st.context.cookies.get(f"loadline-{name}")
    return str(choice) if choice in CHOICES[name] else next(iter(CHOICES[name]))


def choose_paper_and_units() -> None:
    """In the sidebar."""
    with st.sidebar:
        for name, labels in CHOICES.items():
            at = list(labels).index(_chosen(name))
            st.session_state[name] = st.radio(
                name.capitalize(), labels, at, labels.__getitem__, horizontal=True, key=f"_{name}"
            )
        cookies = (f"loadline-{name}={_chosen(name)}; path=/; max-age={YEAR}; samesite=lax" for name in CHOICES)
        script = "".join(f'document.cookie = "{cookie}";' for cookie in cookies)
        st.html(f"<span></span><script>{script}</script>", unsafe_allow_javascript=True)
