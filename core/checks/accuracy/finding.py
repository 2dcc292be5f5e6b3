"""The verdicts on accuracy. Nothing is called better or worse unless it is beyond chance."""

import numpy as np
import pandas as pd

from ...cohort.cohort import Cohort
from ...cohort.scale import Scale
from ...cohort.score_text import score_text
from ...text.times import at_visit
from ...text.words import listed, patients_text
from ..estimates import Estimate
from ..finding import Finding, Status
from ..multi_fit import MONTE_CARLO_SHARE

# Any clear fault is a warning. These sizes, of the range and of the scores, make it a failure.
_FAR_WORSE = 0.01
_FAR_SHORT = 0.08
_NOTABLE_EXCESS = 0.015
_FEW_PATIENTS = 30
_NAMED_GROUPS = 4
# As shares of the instrument's range: the least changes in error that count.
_MATERIAL_HARM = 0.005
_MATERIAL_FLATTERY = 0.01
FLATTERY = "The above-baseline filter looks at outcomes, so it flatters these figures."


def accuracy_finding(
    cohort: Cohort,
    faults: tuple[str, ...],
    error: Estimate,
    over: dict[str, Estimate],
    coverage: pd.DataFrame,
) -> Finding:
    """`over` has the model's error less that of each simpler method.

    `faults` say how the cohort's course is one that the model's family cannot follow.
    """
    overall = coverage[coverage.by == "all"]
    main = overall[overall.level == 0.8].iloc[0]
    far, shortfall = _FAR_WORSE * cohort.scale.span, overall.promised - overall.coverage
    serious = {
        "the outcome is no recovery curve": bool(faults),
        "the model does worse than the average shape": over["average"].clear_sign(at_least=far) > 0,
        "the ranges are too narrow": bool(((overall.miss < 0) & (shortfall > _FAR_SHORT)).any()),
    }
    causes = [cause for cause, found in serious.items() if found]
    comparisons = {
        "the average shape": over["average"],
        "the scaled regression": over["regression"],
    }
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
        ahead = over["average"].clear_sign() < 0
        level = "" if ahead else ", though not clearly ahead of the average shape"
        headline = f"The forecasts hold up{level}: for unseen patients they {figures}."
    doubtful = warnings or error.clusters < _FEW_PATIENTS
    return Finding(
        status="fail" if causes else "caution" if doubtful else "pass",
        headline=headline,
        warnings=warnings,
        details=tuple(details),
    )


def remedy_finding(
    log_gain: Estimate, added_error: Estimate, table: pd.DataFrame, scale: Scale
) -> Finding:
    gain, harm = log_gain.clear_sign(), added_error.clear_sign(at_least=_MATERIAL_HARM * scale.span)
    status: Status
    if gain > 0 and harm <= 0:
        status, headline = "pass", "The remedy forecasts unseen patients better: use it."
    elif gain > 0:
        status = "caution"
        headline = (
            "The remedy gives better chances and ranges for unseen patients, "
            "but its central curve misses by a little more."
        )
    elif gain < 0 or harm > 0:
        status, headline = "fail", "The remedy forecasts unseen patients worse: do not use it."
    else:
        status = "caution"
        headline = "The remedy gives no clearly better chances for unseen patients' scores."
    odds = np.exp([log_gain.mean, log_gain.lower, log_gain.upper])
    widths = [score_text(width, scale) for width in table.width]
    return Finding(
        status=status,
        headline=headline,
        details=(
            f"Its 80% range is {widths[1]} points wide and holds {table.coverage[1]:.0%} of the "
            f"scores, against {widths[0]} points and {table.coverage[0]:.0%} in the paper's form.",
            f"It finds a typical observed score {odds[0]:.2f} times as likely (95% interval "
            f"{odds[1]:.2f} to {odds[2]:.2f}).",
            f"The error of its central curve is {'' if harm else 'much the same: '}"
            f"{'larger' if added_error.mean > 0 else 'smaller'} by {added_error.in_words()}.",
        ),
    )


def with_filter_effect(
    finding: Finding, table: pd.DataFrame, gap: Estimate, scale: Scale, *, filter_on: bool
) -> Finding:
    """`gap` is the error that the filter hides. That is a warning only while the filter is on."""
    filtered, unfiltered = table.iloc[0], table.iloc[1]
    if not (removed := unfiltered.patients - filtered.patients):
        return finding.with_details(
            "The above-baseline filter removes nobody, so it does not affect the accuracy."
        )
    error = score_text(unfiltered.mae, scale, 1)
    sentence = (
        f"The above-baseline filter removes {patients_text(removed)} by their outcome, which a "
        f"clinic cannot know beforehand. Without it the error is {error} points, "
        f"{'larger' if gap.mean > 0 else 'smaller'} by {gap.in_words()}, and the 80% range holds "
        f"{unfiltered.coverage:.0%}."
    )
    if filter_on and gap.clear_sign(at_least=_MATERIAL_FLATTERY * scale.span) > 0:
        # The headline travels alone, in the model file, so it must carry this too.
        headline = f"{finding.headline} A filter flatters this: without it they miss by {error}."
        return finding.replace(headline=headline).cautioned([sentence])
    return finding.with_details(sentence)


def updating_sentence(table: pd.DataFrame, cohort: Cohort) -> str:
    """About the middle cut."""
    cuts = table.seen_to.unique()
    cut = cuts[len(cuts) // 2]
    rows = table[table.seen_to == cut].set_index("method")

    def against(method: str) -> str:
        lower, upper = rows.lower[method], rows.upper[method]
        verdict = "better than" if lower > 0 else "worse than" if upper < 0 else "level with"
        return f"{verdict} the {score_text(rows.mae[method], cohort.scale, 1)}"

    return (
        f"With a patient's own scores up to {at_visit(cut, cohort.unit)}, later forecasts miss by "
        f"{score_text(rows.mae['updated'], cohort.scale, 1)} points: {against('before')} of the "
        f"first forecast, and {against('carried')} of carrying the last score forward."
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


def noise_warnings(noise: float, se: float) -> list[str]:
    warning = (
        f"The Monte Carlo error ({noise:.2g} points) is not small beside the standard error "
        f"({se:.2g}): another seed would give somewhat different figures."
    )
    return [warning] if noise > MONTE_CARLO_SHARE * se else []
