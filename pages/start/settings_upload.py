"""Loading study settings from a file."""

import streamlit as st

from core.model.settings_file import parse_settings
from pages.shared import state
from pages.shared.text import input_errors


def settings_upload() -> None:
    """The uploader, except on a public demo. A good file replaces every setting, and empties it."""
    if state.demo_mode():
        return
    upload = st.file_uploader(
        "Load study settings",
        key=state.widget_key("settings-file"),
        max_upload_size=5,
        help="A settings file downloaded from the Fit or Report page. It replaces the columns, "
        "filters, covariates, priors and sampler settings for the data that is open.",
    )
    if upload is not None:
        with input_errors():
            state.workspace().replace_settings(parse_settings(upload.getvalue()))
            st.toast("The settings are loaded.", icon=":material/check:")
            st.rerun()
