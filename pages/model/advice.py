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
    return verdict_caveat(shown.model.verdict, *([] if shown.current else ["out of date"]))


def verdict_caveat(verdict: Verdict, *more: str) -> str:
    warnings = [
        *([] if verdict.converged else [verdict.status]),
        *(["use with care"] if verdict.amber else []),
        *more,
    ]
    return f" ({', '.join(warnings)})" if warnings else ""
