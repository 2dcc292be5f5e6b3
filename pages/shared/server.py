"""What happens once for the whole server, as it starts and as it stops."""

import logging
import os
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pkgutil import resolve_name

import streamlit as st

from core.cli.output import note, warn
from core.crashes import DEBUG_VARIABLE, keep_errors_out_of_logs
from pages.shared.visitor import visitors

# Neither library has a setting for these, so requirements.txt bounds both. Each row has an
# internal's owner, its name, its new value, and what happens without the change.
_ASKS_INTERNET = "a request from another site can make Streamlit look up this computer's address"
_INTERNALS = (
    (
        "starlette.formparsers:MultiPartParser",
        "spool_max_size",
        0,  # No limit.
        "an upload of over a megabyte can pass through a temporary file",
    ),
    ("streamlit.net_util", "get_external_ip", lambda: None, _ASKS_INTERNET),
    ("streamlit.net_util", "get_internal_ip", lambda: None, _ASKS_INTERNET),
)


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
    for owner, name, value, otherwise in _INTERNALS:
        try:
            if callable(getattr(resolve_name(owner), name)) != callable(value):
                raise TypeError
            setattr(resolve_name(owner), name, value)
        except (ImportError, AttributeError, TypeError):
            _warn_of_difference(f"{owner}.{name}", otherwise)


def _prepare_for_deep_links() -> None:
    """Until its first navigation, Streamlit looks in pages/ itself and says "Page not found"."""
    # It warns about being called with no visitor.
    logging.disable(logging.WARNING)
    try:
        st.navigation([st.Page(lambda: None)])
    except Exception:
        _warn_of_difference("st.navigation", 'the first link to a page can say "Page not found"')
    finally:
        logging.disable(logging.NOTSET)


def _warn_of_difference(name: str, consequence: str) -> None:
    warn(
        f"{name} is not as this app expects, so {consequence}. "
        "Install the versions in requirements.lock, as run.py does."
    )


def _url() -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    host = st.get_option("server.address")
    if host in (None, "0.0.0.0", "::"):
        host = "localhost"
    host = f"[{host}]" if ":" in host else host
    path = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{host}:{st.get_option('server.port')}/{path}"
