"""The app's entry script: `streamlit run streamlit_app.py`."""

import streamlit as st

from pages.shared.frame import show_app
from pages.shared.server import lifespan

# Streamlit imports this file once to make the server, and then runs it for every redraw.
if __name__ == "__main__":
    show_app()
else:
    app = st.App(__file__, lifespan=lifespan)
