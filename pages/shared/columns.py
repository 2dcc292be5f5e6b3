"""Columns that give way on a tablet."""

from collections.abc import Sequence
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

# Streamlit's own columns stack only on a phone, and count the sidebar as room.
_STYLE = """<style>
[class*="st-key-stacking-"] { container-type: inline-size; }
@container (max-width: 760px) {
  [class*="st-key-stacking-"] > * > * > [data-testid="stColumn"] { min-width: 100%; }
}
</style>"""


def stacking_columns(
    widths: int | Sequence[float], name: str, **options: Any
) -> Sequence[DeltaGenerator]:
    """As `st.columns`, but one above another where the page is narrow. `name` must be unique."""
    st.html(_STYLE)
    return st.container(key=f"stacking-{name}").columns(widths, **options)
