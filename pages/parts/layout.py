"""Ways to arrange a page that hold on a laptop and on a tablet."""

from collections.abc import Callable, Mapping, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

# Streamlit's own margins are a fifth of a tablet's width, and its columns stack only on a phone.
STYLE = """<style>
.stMainBlockContainer { padding: 4.5rem clamp(1rem, 3vw, 5rem) 5rem; }
[class*="st-key-abreast-"] .stColumn { flex: 1 1 28rem; min-width: 0; }
@media (max-width: 1000px) {
    [data-testid="stMetricValue"] { font-size: 1.4rem; }
    .stTable :is(th, td) { padding-inline: 0.3rem !important; }
    .stHorizontalBlock:has(> * > .stMetric) { gap: 0.75rem 1.75rem; }
}
</style>"""


def abreast(name: str) -> Sequence[DeltaGenerator]:
    """Two columns, which go one under the other in a narrow window. They can't hold further columns."""
    return st.container(key=f"abreast-{name}").columns(2, gap="medium")


def tabs(parts: Mapping[str, Callable[[], None]], key: str) -> None:
    """Only the open tab is worked out. It is kept in the address, so a refresh stays on it."""
    for tab, show in zip(st.tabs(list(parts), key=key, bind="query-params"), parts.values(), strict=True):
        if tab.open:
            with tab:
                show()


def section(names: Sequence[str], key: str) -> str:
    """The chosen one of a page's or a tab's own parts. It is kept for the visit."""
    return st.segmented_control(
        "Show", names, default=names[0], required=True, key=key, persist_state="session", label_visibility="collapsed"
    )
