"""What a fit's verdict has to add. A fit that converged may have something to say too."""

import streamlit as st

from core.model.verdict import Verdict
from core.workspace.shown_fits import ShownModel
from pages.shared.text import plain


def show_advice(verdict: Verdict) -> None:
    if verdict.advice and verdict.status != "provisional":
        st.info("\n\n".join(map(plain, verdict.advice)), icon=":material/lightbulb:")


def caveat(shown: ShownModel) -> str:
    """What a downloaded picture must say of itself, since it leaves the page's banners behind."""
    status = shown.model.verdict.status
    warnings = [
        *([] if status == "converged" else [status]),
        *([] if shown.current else ["out of date"]),
    ]
    return f" ({', '.join(warnings)})" if warnings else ""
