"""The app's entry script: `streamlit run streamlit_app.py`."""

from pages.shared.frame import show_app

show_app()
