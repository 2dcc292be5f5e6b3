"""Is it better to model the score, or its share of baseline? Four in-sample models decide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ..cohort.cohort import BASELINE, Cohort
from ..cohort.features import Covariate, learn_features
from ..cohort.suggested_covariates import paper_baseline_edges
from .averages import mean_scaled_score, visit_scores
from .regression import fit_regression
from .strata import Strata, stratify

MODELS = ("Average score", "Average scaled score", "Regression", "Scaled regression")


@dataclass(frozen=True, eq=False)
class ScalingComparison:
    """Mean absolute errors in points: by model and visit with their n, and for each of MODELS."""

    by_visit: pd.DataFrame
    overall: tuple[float, ...]
    predictors: tuple[str, ...]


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
    return ScalingComparison(by_visit, tuple(errors.mean()), tuple(each.name for each in groupings))
