"""The tabs of the Strata page."""

from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from core.charts.axes import SHARE_OF_BASELINE
from core.charts.strata import group_lines, scaling_chart
from core.cohort.cohort import Cohort
from core.cohort.score_text import score_decimals
from core.explore import comparison_text as text
from core.explore.baseline_table import baseline_table
from core.explore.findings import reaching_finding, scaled_note, threshold_text
from core.explore.group_test import compare_with_rest
from core.explore.scaling import compare_scaling
from core.explore.strata import (
    SMALL_GROUP,
    Strata,
    answers_by_visit,
    last_shared_visit,
    shares_reaching,
    strata_means,
)
from core.text.times import at_visit
from pages.explore.widgets import choose_scaled, draw, draw_table
from pages.shared import state
from pages.shared.text import plain

# On the unit scale. A sexual-function score of 60 in 100 is a common mark of good function.
_USUAL_GOAL = 0.6


def show_means(cohort: Cohort, strata: Strata, panels: Strata | None) -> None:
    scaled = choose_scaled("strata-scaled", scaled_first=True)
    table = strata_means(cohort, strata, panels, scaled=scaled)
    measure = f"{cohort.outcome} as a share of baseline," if scaled else cohort.outcome
    chart = group_lines(table, cohort, strata, panels, SHARE_OF_BASELINE if scaled else None)
    title = f"Mean {measure} by {_names(strata, panels)}"
    draw(cohort, chart, table, "strata-scaled" if scaled else "strata", title)
    _explain_groups(cohort, table, panels, scaled_note(cohort) if scaled else "")


def show_test(cohort: Cohort, strata: Strata, panels: Strata | None) -> None:
    visits, scope = [float(visit) for visit in cohort.visits], ""
    with st.container(horizontal=True):
        level = st.selectbox("Group", strata.levels, index=int((strata.counts > 0).argmax()))
        expected = st.selectbox("Expected to do", ["better than the rest", "worse than the rest"])
        visit = st.selectbox(
            "At",
            visits,
            index=visits.index(last_shared_visit(cohort, strata)),
            format_func=lambda each: at_visit(each, cohort.unit),
        )
        if panels is not None:
            among = st.selectbox(
                f"Only among {plain(panels.name)}", panels.levels, None, placeholder="Everyone"
            )
            if among is not None:
                keep = panels.codes == panels.levels.index(among)
                cohort, strata = cohort.select(keep), replace(strata, codes=strata.codes[keep])
                scope = f"Only among those with {panels.name} “{among}”. "
    test = compare_with_rest(
        cohort, strata, level, visit, expect_better=expected.startswith("better")
    )
    st.write(plain(scope + text.group_test_sentence(cohort, test, strata.name, level)))
    if min(len(test.inside), len(test.rest)) < SMALL_GROUP:
        st.warning("One side has fewer than ten patients, so a z-test overstates its certainty.")
    table = text.group_test_table(cohort.scale, test)
    formats = {name: "%.2g" if name.endswith(" p") else "%.1f" for name in table.columns[1:]}
    draw_table(table, "group-test", formats)
    st.caption(
        "The first row is the paper's test, which allows for each patient's baseline. The second "
        "compares the scores themselves, so it also reflects who started better."
    )
    st.info(text.MANY_TESTS_NOTE, icon=":material/info:")


def show_reaching(cohort: Cohort, strata: Strata, panels: Strata | None) -> None:
    scale, decimals = cohort.scale, 0 if cohort.scale.span >= 10 else score_decimals(cohort.scale)
    control, finding = st.columns([1, 4], vertical_alignment="bottom")
    score = control.number_input(
        "Score at most" if scale.higher_is_worse else "Score at least",
        scale.low,
        scale.high,
        round(float(scale.to_score(_USUAL_GOAL)), decimals),
        step=10.0**-decimals,
        format="%g",
        key=state.widget_key(f"goal:{scale.low}:{scale.high}:{scale.higher_is_worse}"),
        persist_state="session",
    )
    finding.write(plain(reaching_finding(cohort, strata, score)))
    table, goal = shares_reaching(cohort, score, strata, panels), threshold_text(cohort, score)
    chart = group_lines(table, cohort, strata, panels, f"Share scoring {goal}")
    title = f"{cohort.outcome} of {goal}, by {_names(strata, panels)}"
    draw(cohort, chart, table.rename(columns={"mean": "share"}), "reaching", title)
    _explain_groups(cohort, table, panels, "Shares are of those who answered at that visit.")


def show_baseline_table(cohort: Cohort, strata: Strata, panels: Strata | None) -> None:
    st.write(f"Characteristics before treatment, by {plain(strata.name)}.")
    draw_table(baseline_table(cohort, strata), "baseline-table")


def show_scaling(cohort: Cohort, strata: Strata, panels: Strata | None) -> None:
    comparison = compare_scaling(cohort, [strata] if panels is None else [strata, panels])
    st.write(plain(text.scaling_sentence(comparison)))
    errors, title = comparison.by_visit, "Modelling the score, or its share of baseline"
    draw(cohort, scaling_chart(cohort, errors), errors, "scaled-or-absolute", title)
    st.caption(
        "Lower is better. A scaled model predicts a share, which is multiplied by the patient's "
        "baseline. These errors are on the patients that the models were fitted to, which flatters "
        "the regressions; the Accuracy page tests on others."
    )


def _names(strata: Strata, panels: Strata | None) -> str:
    return strata.name if panels is None else f"{strata.name} and {panels.name}"


def _explain_groups(cohort: Cohort, table: pd.DataFrame, panels: Strata | None, note: str) -> None:
    empty = [] if panels is None else np.array(panels.levels)[panels.counts == 0]
    absent = "".join(f" No patient is in “{plain(level)}”." for level in empty)
    st.caption(
        "Bands and whiskers are 95% intervals. A hollow point has fewer than ten answers. "
        f"{note}{absent}"
    )
    with st.expander(f"How many answered at each visit, in {cohort.unit}"):
        draw_table(answers_by_visit(table), "answers")
