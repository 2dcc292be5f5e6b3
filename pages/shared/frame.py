"""What surrounds every page: the menu, the status, the title, and errors without tracebacks."""

import logging
import os
from pathlib import Path

import streamlit as st

from core.crashes import DEBUG_VARIABLE, crash_message
from core.errors import InputError
from pages.shared import navigation, sidebar, state
from pages.shared.text import plain, show_error
from pages.shared.visitor import remember_browser

_HERE = Path(__file__).parent


def show_app() -> None:
    # Before the navigation, whose Material icon would otherwise be fetched from Google.
    st.set_page_config(page_icon=str(_HERE / "icon.svg"), layout="wide", initial_sidebar_state=260)
    sections = navigation.pages()
    page = st.navigation(sections, position="hidden")
    st.set_page_config(page_title=f"{page.title} · Recovery Curves")
    st.html(_HERE / "style.css")
    state.workspace().mark_used()
    state.catch_up_with_other_tabs()
    with st.sidebar:
        status = sidebar.show_status()
        _show_menu(sections)
        sidebar.show_storage()
        with st.container(key="cookie"):
            remember_browser()
    st.title(page.title if page.url_path else "Recovery Curves", anchor=False)
    with st.container(key="trouble"):
        sidebar.show_storage_trouble()
    _run(page)
    # The page may have changed what the sidebar reports.
    sidebar.refresh_status(status)
    if not page.url_path:
        # The demo is one click away, and begins with a fit.
        state.workspace().queue.warm_up()


def _show_menu(sections: dict[str, list[st.Page]]) -> None:
    """Streamlit's own menu would push the status off a laptop's screen."""
    with st.container(gap=None, key="menu"):
        for section, pages in sections.items():
            if section:
                st.caption(section)
            for page in pages:
                st.page_link(page, width="stretch")


def _run(page: st.Page) -> None:
    try:
        page.run()
    except InputError as error:
        show_error(error)
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE):
            raise
        logging.getLogger(__name__).exception("The %s page failed", page.title)
        st.error(plain(crash_message(error)), icon=":material/error:")
