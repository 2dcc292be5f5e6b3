"""This visitor's data, settings and results. Nothing here draws anything."""

from contextlib import suppress

import streamlit as st

from core.cohort.cohort import Cohort
from core.cohort.filters import Filtered
from core.cohort.reading.intake import Intake
from core.cohort.reading.source import Source
from core.errors import InputError
from core.model.fitted import RecoveryModel
from core.model.settings import Settings
from core.record import Record, digest
from core.workspace import shown_fits as workspace_fits
from core.workspace.demo import demo_settings, demo_source
from core.workspace.job import Job, JobFunction
from core.workspace.outcomes import Outcome
from core.workspace.shown_fits import ShownModel
from core.workspace.workspace import Workspace
from pages.shared.visitor import visitor_key, visitors

_EDITS_SEEN, _RESETS = "edits_seen", "widget_resets"


def workspace() -> Workspace:
    return visitors().workspace(visitor_key())


def outcome() -> Outcome:
    return workspace().outcome


def open_outcome(score: str) -> None:
    workspace().open_outcome(score)
    st.session_state[_EDITS_SEEN] = workspace().edits


def demo_mode() -> bool:
    """On a public server, nobody may upload anything."""
    return visitors().housekeeping.demo


def settings() -> Settings:
    return outcome().settings


def settled_settings() -> Settings:
    """With the reader's guesses written in."""
    return outcome().settled_settings


def update_settings(**changes: object) -> None:
    workspace().update_settings(**changes)
    st.session_state[_EDITS_SEEN] = workspace().edits


def catch_up_with_other_tabs() -> None:
    """A visitor's tabs share one study. Without this, stale widgets would undo another's edit."""
    edits = workspace().edits
    if st.session_state.get(_EDITS_SEEN, edits) != edits:
        st.session_state[_RESETS] = st.session_state.get(_RESETS, 0) + 1
    st.session_state[_EDITS_SEEN] = edits


def reset_settings(**changes: object) -> None:
    """As `update_settings`, for a change that the page's widgets do not yet show."""
    update_settings(**changes)
    workspace().revision += 1


def widget_key(name: str) -> str:
    """A key that resets its widget whenever a file, settings or another outcome is opened."""
    resets = workspace().revision + st.session_state.get(_RESETS, 0)
    return f"{name}#{resets}-{digest(outcome().name() or '')[:8]}"


def open_source(new: Source, with_settings: Settings | None = None) -> None:
    if not new.simulated:
        _refuse_in_demo_mode()
    workspace().open_source(new, with_settings)


def open_demo() -> None:
    open_source(demo_source(), demo_settings())


def source() -> Source | None:
    """None after a restart, although `everyone` is not: the file itself is never stored."""
    return workspace().outcomes.source


def source_name() -> str:
    if file := source():
        return file.name
    if patients := everyone():
        return demo_source().name if patients.simulated else "Your stored cohort"
    return ""


def intake() -> Intake | None:
    """Raises InputError for a file that cannot be read as it stands."""
    return outcome().intake()


def everyone() -> Cohort | None:
    return outcome().everyone


def filtered() -> Filtered | None:
    with suppress(InputError):
        return outcome().filter()
    return None


def cohort() -> Cohort | None:
    return outcome().cohort


def open_model(model: RecoveryModel, name: str) -> None:
    _refuse_in_demo_mode()
    workspace().open_model(model, name)


def opened_model() -> RecoveryModel | None:
    return workspace().opened_model


def close_model() -> None:
    workspace().open_model(None)


def start_fit() -> None:
    workspace_fits.start_fit(workspace())


def fit_job() -> Job | None:
    return workspace_fits.fit_job(workspace())


def shown_fit(*, provisional: bool = False) -> ShownModel | None:
    """The model that `require_model` would give, without its messages."""
    return workspace_fits.shown_model(workspace(), provisional=provisional)


def job(
    task: JobFunction,
    label: str,
    cohort: Cohort | None,
    parameters: Record | None = None,
    settings: Settings | None = None,
) -> Job:
    return workspace().job(task, label, cohort, parameters, settings)


def _refuse_in_demo_mode() -> None:
    if demo_mode():
        raise InputError("This public demo takes no files: install Recovery Curves to use yours.")
