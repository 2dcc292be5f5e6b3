"""What a fit's verdict has to add. A fit that converged may have something to say too."""

import streamlit as st

from core.model.verdict import Verdict
from pages.shared.text import plain


def show_advice(verdict: Verdict) -> None:
    if verdict.advice and verdict.status != "provisional":
        st.info("\n\n".join(map(plain, verdict.advice)), icon=":material/lightbulb:")
