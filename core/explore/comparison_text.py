"""Comparisons in words and tables: stayers and leavers, a group and the rest, and scaling."""

import numpy as np
import pandas as pd

from ..cohort.cohort import Cohort
from ..cohort.scale import Scale
from ..cohort.score_text import own_baseline, score_text
from ..text.numbers import number_text, p_text
from ..text.times import at_visit
from ..text.words import listed, patients_text
from .dropout import Dropout
from .group_test import Difference, GroupTest
from .scaling import ScalingComparison

MANY_TESTS_NOTE = (
    "Trying many groups, edges or visits finds false differences: about one test in twenty "
    "gives p under 0.05 by chance alone. Trust a test that you chose before looking, and treat "
    "the rest as ideas for another cohort. A difference between groups is not proof of a cause."
)
# Errors that differ by no more than this share, or these points, count as level.
_TIED_SHARE, _TIED_POINTS = 0.01, 0.05


def dropout_sentence(cohort: Cohort, dropout: Dropout) -> str:
    stopped, gap, when = len(dropout.leavers), dropout.gap, at_visit(dropout.cutoff, cohort.unit)
    if not stopped:
        return f"Nobody stopped answering: every patient gave a score at {when} or later."
    count = (
        f"{stopped:,} of {patients_text(cohort.n_patients)} "
        f"({stopped / cohort.n_patients:.0%}) stopped answering before {when}."
    )
    if gap is None or np.isnan(gap.z):
        return f"{count} There are too few scores to compare them with those who stayed."
    size = f"{_in_points(gap)}, {p_text(gap.two_sided_p)}"
    others = "those of patients who stayed, at the same visits"
    if gap.two_sided_p >= 0.05:
        return f"{count} Their last scores did not clearly differ from {others}: {size}."
    was_better = (gap.estimate > 0) != cohort.scale.higher_is_worse
    side, bias = ("better", "worse") if was_better else ("worse", "better")
    return (
        f"{count} Their last scores were {side} than {others}: {size}. "
        f"Late averages may therefore look {bias} than the truth."
    )


def leavers_table(cohort: Cohort, dropout: Dropout) -> pd.DataFrame:
    table = dropout.leavers.assign(patient=[cohort.ids[each] for each in dropout.leavers.patient])
    last_visit = f"Last visit ({cohort.unit})"
    return table.set_axis(["Patient", last_visit, "Last score", "Stayers' mean then"], axis=1)


def group_test_sentence(cohort: Cohort, test: GroupTest, covariate: str, level: str) -> str:
    scale, shares = cohort.scale, test.difference()
    verdict = "did" if test.one_sided_p() < 0.05 else "did not clearly do"
    return (
        f"At {at_visit(test.visit, cohort.unit)}, patients with {covariate} “{level}” {verdict} "
        f"{'better' if test.expect_better else 'worse'} than the rest: they held "
        f"{test.inside['scaled'].mean():.0%} of {own_baseline(scale)} against "
        f"{test.rest['scaled'].mean():.0%} (one-sided {p_text(test.one_sided_p())}, two-sided "
        f"{p_text(shares.two_sided_p)}). At the average baseline of "
        f"{score_text(float(scale.to_score(test.baseline)), scale)}, that is a difference of "
        f"{_in_points(shares * (test.baseline * _signed_span(scale)))}."
    )


def group_test_table(scale: Scale, test: GroupTest) -> pd.DataFrame:
    rows = []
    for measure, column, zero, factor in (
        ("Share of baseline, %", "scaled", 0.0, 100.0),
        ("Score itself, points", "score", float(scale.to_score(0)), _signed_span(scale)),
    ):
        means = (zero + factor * side[column].mean() for side in (test.inside, test.rest))
        gap, p = test.difference(column) * factor, test.one_sided_p(column)
        rows.append((measure, *means, gap.estimate, *gap.interval, p, gap.two_sided_p))
    sizes = (f"Group (n = {len(test.inside):,})", f"Rest (n = {len(test.rest):,})")
    results = ("Difference", "95% from", "95% to", "One-sided p", "Two-sided p")
    return pd.DataFrame(rows, columns=["Measure", *sizes, *results])


def scaling_sentence(comparison: ScalingComparison) -> str:
    average, scaled_average, regression, scaled_regression = comparison.overall
    simple, full = _winner(average, scaled_average), _winner(regression, scaled_regression)
    winners = {simple, full} - {None}
    if len(winners) == 2:
        verdict = f"Neither wins outright on this cohort: modelling {simple} is better for "
        verdict += f"the averages, and {full} for the regressions."
    elif winners:
        verdict = f"Modelling {winners.pop()} wins on this cohort."
    else:
        verdict = "Scaled and absolute modelling are level on this cohort."
    return (
        f"{verdict} The average misses by {scaled_average:.1f} points when scaled and "
        f"{average:.1f} when not. The regression on {listed(comparison.predictors)} misses by "
        f"{scaled_regression:.1f} when scaled and {regression:.1f} when not."
    )


def _winner(absolute: float, scaled: float) -> str | None:
    if abs(absolute - scaled) <= max(_TIED_SHARE * max(absolute, scaled), _TIED_POINTS):
        return None
    return "the scaled score" if scaled < absolute else "the absolute score"


def _in_points(difference: Difference) -> str:
    """Such as "+4.0 points (95% interval −1.2 to 9.2)"."""
    low, high = (number_text(end, 1) for end in difference.interval)
    sign = "+" if round(difference.estimate, 1) > 0 else ""
    return f"{sign}{number_text(difference.estimate, 1)} points (95% interval {low} to {high})"


def _signed_span(scale: Scale) -> float:
    return -scale.span if scale.higher_is_worse else scale.span
