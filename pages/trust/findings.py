"""A verdict, a table of text and a list of numbers, alike on each of the Trust pages."""

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from core.checks.finding import Finding
from core.errors import InputError
from pages.shared.text import plain

_LOOKS = {
    "pass": (st.success, ":material/check_circle:"),
    "caution": (st.warning, ":material/warning:"),
    "fail": (st.error, ":material/cancel:"),
}


def show_finding(finding: Finding, *, simulated: bool = False) -> None:
    box, icon = _LOOKS[finding.status]
    label = ":gray-badge[Simulated data] " if simulated else ""
    warnings = "".join(f"\n- {plain(warning)}" for warning in finding.warnings)
    box(f"{label}**{plain(finding.headline)}**\n{warnings}", icon=icon)
    if finding.details:
        st.markdown("  \n".join(map(plain, finding.details)))


def show_table(table: pd.DataFrame) -> None:
    st.dataframe(table, hide_index=True, height="content" if len(table) <= 25 else 500)


def numbers_input(label: str, values: Iterable[float], key: str, explanation: str) -> str:
    default = ", ".join(f"{value:.10g}" for value in values)
    return st.text_input(label, default, key=key, help=explanation, placeholder="none")


def parse_numbers(text: str) -> tuple[float, ...]:
    """Commas separate numbers only before a space, so that 0,5 and 1,000 are never misread."""
    words = text.replace(";", " ").replace(", ", " ").removesuffix(",").split()
    try:
        return tuple(float(word) for word in words if word.lower() != "none")
    except ValueError:
        raise InputError(
            f'"{text}" is not a list of numbers: write it as 0.5, 10, 1000, with a space after '
            "each comma."
        ) from None
