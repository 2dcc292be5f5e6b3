"""Using the product from outside, through its commands and its pages' addresses."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from core.cli.main import main

DATA = Path(__file__).parent / "data"
CLINIC, SETTINGS, MODEL = DATA / "clinic.csv", DATA / "settings.json", DATA / "model.json"
STUDY = (CLINIC, "--settings", SETTINGS)
SEXUAL = "sexual function (UCLA-PCI)"
SOURCE = "A simulated clinic, 2019 to 2024"
# The secrets of the two stored visitors.
RESEARCHER, CLINICIAN = "1" * 64, "2" * 64
_TEXT_KINDS = "title header subheader markdown caption text info success warning error"


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str

    @property
    def table(self):
        return pd.read_csv(io.StringIO(self.out))


def command(*words):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main([str(word) for word in words])
    return Outcome(status, out.getvalue(), err.getvalue())


def visit(route, secret, **state):
    """The page at /`route`, as the visitor whose browser holds `secret` sees it."""
    app = AppTest(str(Path(__file__).parents[2] / "streamlit_app.py"), default_timeout=120)
    for key, value in {"visitor_secret": secret, **state}.items():
        app.session_state[key] = value
    # AppTest finds a page only by its script, which may move. A browser sends this hash.
    app._page_hash = calc_hash(route) if route else ""
    app.run()
    assert not app.exception, app.exception[0].value
    assert app._registered_pages[app._finished_page_script_hash]["url_pathname"] == route
    return app


def page_text(app):
    """The words on a page and in its sidebar, with Markdown's escapes undone."""
    parts = [each.value for kind in _TEXT_KINDS.split() for each in getattr(app, kind)]
    return re.sub(r"\\(\W|_)", r"\1", "\n".join(parts)).replace("\u2060", "")


def labelled(widgets, start):
    found = [each for each in widgets if each.label.startswith(start)]
    assert found, f"no {start!r} among {[each.label for each in widgets]}"
    return found[0]
