"""What the clinician enters about the patient. It lives in this browser session alone."""

from dataclasses import dataclass
from itertools import count

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.cohort.cohort import BASELINE
from core.cohort.features import Feature
from core.cohort.score_text import patient_decimals
from core.forecast.consultation import default_goal
from core.forecast.forecast import Goal, GoalKind
from core.forecast.patient import Patient, Seen, asked_features, typical_patient
from core.model.fitted import RecoveryModel
from core.record import digest
from core.text.numbers import as_given
from core.text.words import capitalised
from pages.shared.text import plain

_PREFIX = "in-the-room-"
_TURN = "patients-seen"
_VIEWS = ("Curve", "Bars", "Table")
_N_EXAMPLES = 40
_GOAL_KINDS: dict[GoalKind, str] = {"score": "Reach a score", "baseline": "Get back near baseline"}


@dataclass(frozen=True)
class Look:
    """How this patient would like to see his forecast."""

    view: str
    show_range: bool
    n_examples: int


def forget_patient() -> None:
    for key in [key for key in st.session_state if str(key).startswith(_PREFIX)]:
        del st.session_state[key]
    st.session_state[_TURN] = st.session_state.get(_TURN, 0) + 1


def boxes() -> DeltaGenerator:
    """As many boxes abreast as there is room for."""
    return st.grid(4, min_column_width=140, gap=("xsmall", "small"), vertical_alignment="bottom")


def ask_occasion(model: RecoveryModel, occasions: list[str]) -> str:
    return _choice("Occasion", occasions, _key(model, "occasion"))


def ask_look(model: RecoveryModel) -> Look:
    if model.summary.few_values:
        return Look(_choice("View", list(_VIEWS[1:]), _key(model, "chances-view")), False, 0)
    view = _choice("View", list(_VIEWS), _key(model, "view"))
    show_range = st.toggle("Show the range", True, _key(model, "range"), persist_state="session")
    examples = st.toggle(
        "Individual curves",
        key=_key(model, "examples"),
        disabled=view != "Curve",
        persist_state="session",
    )
    return Look(view, show_range, _N_EXAMPLES if examples and view == "Curve" else 0)


def ask_patient(model: RecoveryModel, like: Patient | None = None) -> Patient:
    """The baseline and the covariates. A second scenario starts from the values of `like`."""
    start, scale = like or typical_patient(model), model.scale

    def key(name: str, value: float | str) -> str:
        # A box of the second scenario is reset when the same box of the first changes.
        return _key(model, f"other-{digest(name, value)}" if like else f"own-{digest(name)}")

    with boxes():
        baseline = _number(
            f"Baseline ({as_given(scale.low)} to {as_given(scale.high)})",
            start.baseline,
            key(BASELINE, start.baseline),
            _score_step(model),
        )
        covariates = {}
        for each in asked_features(model):
            value = start.covariates[each.name]
            covariates[each.name] = _covariate(model, each, value, key(each.name, value))
    return Patient.checked(baseline=baseline, covariates=covariates)


def ask_scores(model: RecoveryModel) -> Seen:
    """Pairs of boxes, with a fresh pair after the last one in use."""
    seen, unfinished = [], False
    labels = {"time": model.unit.removesuffix("s").capitalize(), "score": "Score"}
    with st.container(gap="xsmall"):
        st.markdown("**Scores so far**")
        for row in count():
            with st.container(horizontal=True, gap="xsmall", wrap=False):
                time, score = (
                    st.number_input(
                        label,
                        value=None,
                        format="%g",
                        key=_key(model, f"seen-{part}-{row}"),
                        label_visibility="collapsed" if row else "visible",
                        width=100,
                        persist_state="session",
                    )
                    for part, label in labels.items()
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


def ask_goal(model: RecoveryModel, patient: Patient) -> Goal:
    """A box is reset when a change in the patient changes its starting value."""
    start = default_goal(model, patient)
    kind = st.selectbox(
        "Goal",
        list(_GOAL_KINDS),
        index=list(_GOAL_KINDS).index(start.kind),
        format_func=_GOAL_KINDS.__getitem__,
        key=_key(model, f"goal-kind-{start.kind}"),
        persist_state="session",
    )
    bound = "At most" if model.scale.higher_is_worse else "At least"
    points = _number(
        bound if kind == "score" else "Within this many points",
        default_goal(model, kind=kind).points,
        _key(model, f"goal-{kind}"),
        _score_step(model),
    )
    label = f"{model.unit.capitalize()} after treatment"
    time = _number(label, start.time, _key(model, f"goal-time-{start.time}"))
    return Goal.checked(kind=kind, points=points, time=time)


def _key(model: RecoveryModel, name: str) -> str:
    """A widget's key, which changes with the patient and with what the model asks about him."""
    asked = repr([(each.name, each.kind, each.levels) for each in asked_features(model)])
    questions = digest(model.scale, model.outcome, model.unit, asked)[:8]
    return f"{_PREFIX}{st.session_state.get(_TURN, 0)}-{questions}-{name}"


def _last_row_in_use(model: RecoveryModel) -> int:
    prefix = _key(model, "seen-")
    used = (str(key) for key, value in st.session_state.items() if value is not None)
    return max((int(key.rsplit("-", 1)[1]) for key in used if key.startswith(prefix)), default=-1)


def _choice(label: str, options: list[str], key: str) -> str:
    return st.segmented_control(
        label,
        options,
        default=options[0],
        required=True,
        key=key,
        label_visibility="collapsed",
        persist_state="session",
    )


def _covariate(model: RecoveryModel, feature: Feature, start: float | str, key: str) -> float | str:
    label = plain(capitalised(feature.name))
    if isinstance(start, str):
        index = feature.levels.index(start)
        return st.selectbox(label, feature.levels, index, key=key, persist_state="session")
    usual = model.summary.usual_range(feature.name)
    return _number(label, start, key, 0.1 if usual and 0 < usual.high - usual.low < 5 else 1.0)


def _number(label: str, start: float, key: str, step: float = 1.0) -> float:
    # No limits here: a box that refused a value would go on showing the last one's forecast.
    return st.number_input(
        label, value=float(start), step=step, format="%g", key=key, persist_state="session"
    )


def _score_step(model: RecoveryModel) -> float:
    if values := model.summary.few_values:
        return abs(values[1] - values[0])
    return 10.0 ** -patient_decimals(model.scale)
