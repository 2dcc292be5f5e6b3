"""What the clinician enters about the patient. It lives in this browser session alone."""

from itertools import count

import streamlit as st

from core.cohort.cohort import BASELINE
from core.cohort.features import Feature
from core.model.fitted import RecoveryModel
from core.model.forecast import Goal
from core.model.patient import Patient, asked_features, typical_patient
from core.record import digest
from core.reports.consultation import default_goal
from core.reports.wording import as_given, capitalised, decimals_for
from pages.shared.text import plain

_PREFIX = "patient-"
_TURN = "patients-seen"
_WIDTH = 190
_GOAL_KINDS = {"score": "Reach a score", "baseline": "Get back near the baseline"}


def patient_key(model: RecoveryModel, name: str) -> str:
    """A widget's key, which changes with the patient and with what the model asks about him."""
    asked = repr([(each.name, each.kind, each.levels) for each in asked_features(model)])
    questions = digest(model.scale, model.outcome, model.unit, asked)[:8]
    return f"{_PREFIX}{st.session_state.get(_TURN, 0)}-{questions}-{name}"


def forget_patient() -> None:
    for key in [key for key in st.session_state if str(key).startswith(_PREFIX)]:
        del st.session_state[key]
    st.session_state[_TURN] = st.session_state.get(_TURN, 0) + 1


def ask_patient(model: RecoveryModel, like: Patient | None = None) -> Patient:
    """The baseline and the covariates. A second scenario starts from the values of `like`."""
    start = like or typical_patient(model)
    scenario = f"other-{digest(like)[:8]}" if like else "own"
    scale = model.scale
    baseline = _number(
        f"Baseline ({as_given(scale.low)} to {as_given(scale.high)})",
        start.baseline,
        patient_key(model, f"{scenario}-{BASELINE}"),
        _score_step(model),
    )
    covariates = {
        each.name: _covariate(
            model, each, start.covariates[each.name], patient_key(model, f"{scenario}-{position}")
        )
        for position, each in enumerate(asked_features(model))
    }
    return Patient.checked(baseline=baseline, covariates=covariates)


def ask_scores(model: RecoveryModel) -> tuple[tuple[float, float], ...]:
    """Pairs of boxes, with a fresh pair after the last one in use."""
    seen, unfinished = [], False
    with st.container(horizontal=True):
        for row in count():
            with st.container(horizontal=True, width="content", gap="xxsmall"):
                time, score = (
                    st.number_input(
                        label,
                        value=None,
                        format="%g",
                        key=patient_key(model, f"seen-{part}-{row}"),
                        width=80,
                        persist_state="session",
                    )
                    for part, label in [
                        ("time", model.unit.removesuffix("s").capitalize()),
                        ("score", "Score"),
                    ]
                )
            if time is not None and score is not None:
                seen.append((time, score))
            elif time is not None or score is not None:
                unfinished = True
            elif row >= _last_row_in_use(model):
                break
    if unfinished:
        st.caption("A score counts once both of its boxes are filled.")
    return tuple(seen)


def ask_goal(model: RecoveryModel) -> Goal:
    start = default_goal(model)
    kind = st.selectbox(
        "Goal",
        list(_GOAL_KINDS),
        index=list(_GOAL_KINDS).index(start.kind),
        format_func=_GOAL_KINDS.__getitem__,
        key=patient_key(model, "goal-kind"),
        width=250,
        persist_state="session",
    )
    bound = "At most" if model.scale.higher_is_worse else "At least"
    points = _number(
        bound if kind == "score" else "Within this many points",
        default_goal(model, "score" if kind == "score" else "baseline").points,
        patient_key(model, f"goal-{kind}"),
        _score_step(model),
    )
    time = _number(
        f"{model.unit.capitalize()} after treatment", start.time, patient_key(model, "goal-time")
    )
    return Goal.checked(kind=kind, points=points, time=time)


def _last_row_in_use(model: RecoveryModel) -> int:
    prefix = patient_key(model, "seen-")
    used = (str(key) for key, value in st.session_state.items() if value is not None)
    return max((int(key.rsplit("-", 1)[1]) for key in used if key.startswith(prefix)), default=-1)


def _covariate(model: RecoveryModel, feature: Feature, start: float | str, key: str) -> float | str:
    label = plain(capitalised(feature.name))
    if isinstance(start, str):
        return st.selectbox(
            label,
            feature.levels,
            index=feature.levels.index(start),
            key=key,
            width=_WIDTH,
            persist_state="session",
        )
    usual = model.summary.usual_range(feature.name)
    return _number(label, start, key, 0.1 if usual and 0 < usual.high - usual.low < 5 else 1.0)


def _number(label: str, start: float, key: str, step: float = 1.0) -> float:
    # No limits here: a box that refused a value would go on showing the last one's forecast.
    return st.number_input(
        label,
        value=float(start),
        step=step,
        format="%g",
        key=key,
        width=_WIDTH,
        persist_state="session",
    )


def _score_step(model: RecoveryModel) -> float:
    return 10.0 ** -decimals_for(model.scale)
