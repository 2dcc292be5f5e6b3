"""The verdict on accuracy. Nothing is called better or worse unless it is beyond chance."""

import pandas as pd

from ...cohort.cohort import Cohort
from ...cohort.score_text import score_text
from ...text.times import at_visit
from ...text.words import listed
from ..estimates import Estimate
from ..finding import Finding

# Any clear fault is a warning. These sizes, of the range and of the scores, make it a failure.
_FAR_WORSE = 0.01
_FAR_SHORT = 0.08
_NOTABLE_EXCESS = 0.015
_FEW_PATIENTS = 30
_NAMED_GROUPS = 4


def accuracy_finding(
    cohort: Cohort,
    faults: tuple[str, ...],
    error: Estimate,
    over_average: Estimate,
    over_regression: Estimate,
    coverage: pd.DataFrame,
) -> Finding:
    """`over_average` and `over_regression` are the model's error less that method's.

    `faults` say how the cohort's course is one that the model's family cannot follow.
    """
    overall = coverage[coverage.by == "all"]
    main = overall[overall.level == 0.8].iloc[0]
    far, shortfall = _FAR_WORSE * cohort.scale.span, overall.promised - overall.coverage
    serious = {
        "the outcome is no recovery curve": bool(faults),
        "the model does worse than the average shape": over_average.clear_sign(at_least=far) > 0,
        "the ranges are too narrow": bool(((overall.miss < 0) & (shortfall > _FAR_SHORT)).any()),
    }
    causes = [cause for cause, found in serious.items() if found]
    comparisons = {"the average shape": over_average, "the scaled regression": over_regression}
    worse = {name: gap for name, gap in comparisons.items() if gap.clear_sign() > 0}
    warnings = (
        *(f"The outcome is no recovery curve. {fault}" for fault in faults),
        *(_comparison(name, gap) for name, gap in worse.items()),
        *_coverage_warnings(coverage, cohort),
    )
    details = [_comparison(name, gap) for name, gap in comparisons.items() if name not in worse]
    if main.promised > main.level + _NOTABLE_EXCESS:
        details.append(
            "A range that reaches the end of the scale holds every answer given there, so the "
            f"80% range is expected to hold {main.promised:.0%} of these scores."
        )
    figures = (
        f"miss by {score_text(error.mean, cohort.scale, 1)} points on average, and the 80% range "
        f"holds {main.coverage:.0%} of the scores"
    )
    if causes:
        headline = f"Do not rely on these forecasts: {listed(causes)}. They {figures}."
    elif warnings:
        headline = f"Use these forecasts with care: for unseen patients they {figures}."
    elif error.clusters < _FEW_PATIENTS:
        headline = (
            f"No fault was found, but {error.clusters} patients are too few to be sure: "
            f"forecasts {figures}."
        )
    else:
        ahead = over_average.clear_sign() < 0
        level = "" if ahead else ", though not clearly ahead of the average shape"
        headline = f"The forecasts hold up{level}: for unseen patients they {figures}."
    doubtful = warnings or error.clusters < _FEW_PATIENTS
    return Finding(
        status="fail" if causes else "caution" if doubtful else "pass",
        headline=headline,
        warnings=warnings,
        details=tuple(details),
    )


def _comparison(name: str, gap: Estimate) -> str:
    if gap.clear_sign() > 0:
        return f"The model does worse than {name}: its error is larger by {gap.in_words()}."
    if gap.clear_sign() < 0:
        return f"The model is ahead of {name}: its error is smaller by {gap.in_words()}."
    side = "larger" if gap.mean > 0 else "smaller"
    return (
        f"The model is level with {name}, within chance: its error is {side} by {gap.in_words()}."
    )


def _coverage_warnings(coverage: pd.DataFrame, cohort: Cohort) -> list[str]:
    """A fault of all scores together is not repeated for each visit and class."""
    warnings = []
    for sign, fault in ((-1, "too narrow"), (1, "wider than they need be")):
        missed = coverage[coverage.miss == sign]
        if len(overall := missed[missed.by == "all"]):
            shares = "; ".join(_share(row) for _, row in overall.iterrows())
            warnings.append(f"The ranges miss their coverage, being {fault}: {shares}.")
        elif len(missed):
            largest_first = (missed.coverage - missed.promised).abs().sort_values().index[::-1]
            groups = missed.loc[largest_first].drop_duplicates(["by", "group"]).sort_index()
            shares = "; ".join(
                f"{_place(row, cohort)}, {_share(row)}"
                for _, row in groups.head(_NAMED_GROUPS).iterrows()
            )
            more = len(groups) - _NAMED_GROUPS
            rest = f"; and in {more} more" if more > 0 else ""
            warnings.append(f"Some ranges miss their coverage: {shares}{rest}.")
    return warnings


def _place(row: pd.Series, cohort: Cohort) -> str:
    if row["by"] == "visit":
        return f"at {at_visit(float(row['group']), cohort.unit)}"
    return f"for {row['group']}"


def _share(row: pd.Series) -> str:
    return (
        f"the {row['level']:.0%} range holds {row['coverage']:.0%} of the scores, "
        f"where {row['promised']:.0%} were expected"
    )
