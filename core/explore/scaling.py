"""Is it better to model the score, or its share of baseline? Four in-sample models decide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ..cohort.cohort import BASELINE, Cohort
from ..cohort.features import Covariate, learn_features
from ..cohort.suggested_covariates import paper_baseline_edges
from ..text.words import listed
from .averages import mean_scaled_score, visit_scores
from .regression import fit_regression
from .strata import Strata, stratify

MODELS = ("Average score", "Average scaled score", "Regression", "Scaled regression")
# Errors within this share of each other count as level.
_LEVEL = 0.01


@dataclass(frozen=True, eq=False)
class ScalingComparison:
    """Mean absolute errors in score points: `by_visit` has model, visit, n and error."""

    by_visit: pd.DataFrame
    overall: dict[str, float]
    predictors: tuple[str, ...]

    @property
    def sentence(self) -> str:
        average, scaled_average, regression, scaled_regression = (self.overall[m] for m in MODELS)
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
            f"{average:.1f} when not. The regression on {listed(self.predictors)} misses by "
            f"{scaled_regression:.1f} when scaled and {regression:.1f} when not."
        )


def compare_scaling(cohort: Cohort, groupings: Sequence[Strata]) -> ScalingComparison:
    """The regressions use the groups given and, as in the paper, bins of the baseline."""
    if all(strata.name != BASELINE for strata in groupings):
        bins = Covariate(name=BASELINE, edges=paper_baseline_edges(cohort))
        groupings = [*groupings, stratify(cohort, bins)]
    columns = {f"grouping {k}": strata.groups for k, strata in enumerate(groupings)}
    grouped = replace(cohort, covariates=pd.DataFrame(columns))
    features = learn_features(grouped, [Covariate(name=name) for name in columns])
    means = visit_scores(cohort).groupby("visit")["score"].mean()
    predictions = (
        means.reindex(cohort.visit).to_numpy(),
        mean_scaled_score(cohort, cohort.visit) * cohort.baseline[cohort.patient],
        fit_regression(grouped, features, scaled=False).predict(grouped),
        fit_regression(grouped, features).predict(grouped),
    )
    misses = pd.DataFrame(dict(zip(MODELS, predictions, strict=True))).sub(cohort.score, axis=0)
    keys = [pd.Series(cohort.patient, name="patient"), pd.Series(cohort.visit, name="visit")]
    errors = (cohort.scale.span * misses.abs()).groupby(keys).mean()
    long = errors.reset_index().melt(["visit"], list(MODELS), "model", "error")
    by_visit = long.groupby(["model", "visit"])["error"].agg(n="size", error="mean").reset_index()
    overall = {model: float(errors[model].mean()) for model in MODELS}
    return ScalingComparison(by_visit, overall, tuple(strata.name for strata in groupings))


def _winner(absolute: float, scaled: float) -> str | None:
    if abs(absolute - scaled) <= max(_LEVEL * max(absolute, scaled), 0.05):
        return None
    return "the scaled score" if scaled < absolute else "the absolute score"
