"""Telling visitors apart, so that each finds their own work after a reload and nobody else's."""

import atexit
import re
import secrets

import streamlit as st

from core.running.home import Housekeeping
from core.workspace.visitors import Visitors

COOKIE = "recovery_curves_visitor"
SECRET_KEY = "visitor_secret"
# The entry of `st.user` that `app --user-header` fills in from a proxy's sign-in.
_SIGNED_IN_AS = "signed_in_as"
_WELL_FORMED = re.compile(r"[0-9a-f]{64}")


@st.cache_resource(show_spinner=False, on_release=Visitors.close)
def visitors() -> Visitors:
    everyone = Visitors(Housekeeping.from_environment())
    atexit.register(everyone.close)
    return everyone


def visitor_key() -> str:
    if not st.get_option("server.trustedUserHeaders"):
        return _browser_secret()
    if not (name := st.user.get(_SIGNED_IN_AS)):
        st.error(
            "This server needs you to sign in, and was not told who you are. Open it at the "
            "address that your department gave you, or ask whoever runs it to check the proxy."
        )
        st.stop()
    return f"signed in as {name}"


def remember_browser() -> None:
    """Streamlit can read a cookie but not set one, so a line of script does."""
    seconds = round(visitors().housekeeping.keep_days * 86_400)
    cookie = f"{COOKIE}={_browser_secret()}; Max-Age={seconds}; Path=/; SameSite=Lax"
    secure = '(location.protocol === "https:" ? "; Secure" : "")'
    st.html(
        f'<script>document.cookie = "{cookie}" + {secure}</script>', unsafe_allow_javascript=True
    )


def _browser_secret() -> str:
    if SECRET_KEY not in st.session_state:
        sent = st.context.cookies.get(COOKIE)
        known = isinstance(sent, str) and _WELL_FORMED.fullmatch(sent)
        st.session_state[SECRET_KEY] = sent if known else secrets.token_hex(32)
    return str(st.session_state[SECRET_KEY])
