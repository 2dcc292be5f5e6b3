"""A number box that mirrors a setting which may be left open."""

from typing import Any, TypeVar

import streamlit as st

from pages.shared import state

Number = TypeVar("Number", int, float)


def optional_number(
    label: str, value: Number | None, *, step: Number, name: str, **options: Any
) -> Number | None:
    """`name` tells this box from the page's others. `options` go to `st.number_input`."""
    key = state.widget_key(name)
    # A box whose own default is a number can never be emptied, so the value goes in by its key.
    st.session_state.setdefault(key, value)
    shown_as = "%d" if isinstance(step, int) else "%g"
    return st.number_input(label, value=None, step=step, format=shown_as, key=key, **options)
