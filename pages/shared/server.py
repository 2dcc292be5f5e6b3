"""What happens once for the whole server, as it starts and as it stops."""

import logging
import os
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import net_util

from core.cli.output import note
from core.crashes import DEBUG_VARIABLE, keep_errors_out_of_logs
from pages.shared.visitor import visitors


@asynccontextmanager
async def lifespan(app: st.App) -> AsyncIterator[None]:
    _keep_private()
    _prepare_for_deep_links()
    # From now on old work expires, whether or not anybody visits.
    visitors()
    url = _url()
    note(f"Recovery Curves is running at {url}\nPress Ctrl-C here to stop it.")
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    try:
        yield
    finally:
        visitors.clear()


def _keep_private() -> None:
    if not os.environ.get(DEBUG_VARIABLE):
        keep_errors_out_of_logs()
    # An upload of over a megabyte would pass through a temporary file. Zero means no limit.
    MultiPartParser.spool_max_size = 0
    # To judge a request from another site, Streamlit would ask the internet for our own address.
    for look_up in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, look_up, lambda: None)


def _prepare_for_deep_links() -> None:
    """Until its first navigation, Streamlit looks in pages/ itself and says "Page not found"."""
    # It warns about being called with no visitor.
    logging.disable(logging.WARNING)
    st.navigation([st.Page(lambda: None)])
    logging.disable(logging.NOTSET)


def _url() -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = st.get_option("server.address")
    if host in (None, "0.0.0.0", "::"):
        host = "localhost"
    host = f"[{host}]" if ":" in host else host
    path = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{host}:{st.get_option('server.port')}/{path}"
