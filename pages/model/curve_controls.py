"""Choosing which classes the Curves page draws, and how."""

from dataclasses import dataclass

import streamlit as st

from core.charts.class_curves import DEFAULT_PARTS, NEEDS_DATA, Part
from core.forecast.groups.curves import default_grouping
from core.model.fitted import RecoveryModel
from core.record import digest
from pages.shared.text import plain

_SCALED, _ABSOLUTE = "Share of baseline", "Score"


@dataclass(frozen=True)
class CurveView:
    """`only` pairs a covariate with the one level of it that is shown."""

    by: tuple[str, ...]
    only: tuple[tuple[str, str], ...]
    scaled: bool
    parts: tuple[Part, ...]


def choose_view(model: RecoveryModel, *, has_data: bool) -> CurveView:
    features = {each.name: each for each in model.features.features if len(each.levels) > 1}
    # Choices last while the covariates do, as when provisional curves give way to final ones.
    layout = digest(repr([(name, each.levels) for name, each in features.items()]))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        by: list[str] = []
        if features:
            by = st.multiselect(
                "Classes by (one or two)",
                list(features),
                default_grouping(model),
                max_selections=2,
                placeholder="All patients together",
                key=f"classes-{layout}",
                persist_state="session",
            )
        units = st.segmented_control(
            "Show as",
            [_ABSOLUTE, _SCALED],
            default=_ABSOLUTE,
            required=True,
            key="curve-units",
            persist_state="session",
        )
        with st.popover("More", icon=":material/tune:"):
            parts = _choose_parts(has_data)
            levels = {
                name: st.selectbox(
                    f"Only patients whose {plain(name)} is",
                    feature.levels,
                    None,
                    placeholder="Any",
                    key=f"only-{layout}-{name}",
                    persist_state="session",
                )
                for name, feature in features.items()
                if name not in by
            }
    only = tuple((name, level) for name, level in levels.items() if level is not None)
    return CurveView(tuple(by), only, units == _SCALED, parts)


def _choose_parts(has_data: bool) -> tuple[Part, ...]:
    st.caption("Beside the typical patient, draw")
    offered = [p for p in Part if p != Part.MEDIAN and (has_data or p not in NEEDS_DATA)]
    return tuple(
        part
        for part in offered
        if st.checkbox(
            part.value, part in DEFAULT_PARTS, key=f"part-{part.name}", persist_state="session"
        )
    )
