"""Patients grouped by a covariate, and each group's scores by visit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import Ints
from ..cohort.cohort import Cohort
from ..cohort.features import Covariate
from ..cohort.groups import group, is_number, quantile_edges
from ..errors import InputError
from .averages import (
    CONFIDENCE,
    mean_intervals,
    reported_scores,
    visit_scores,
    well_attended_visits,
)

SMALL_GROUP = 10
MAX_GROUPS = 8
NOT_RECORDED = "not recorded"
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Strata:
    """`codes` gives each patient's position in `levels`. A level may have no patients."""

    name: str
    levels: tuple[str, ...]
    codes: Ints

    @cached_property
    def counts(self) -> Ints:
        return np.bincount(self.codes, minlength=len(self.levels))

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Each level with its number of patients, and a mark if they are few."""
        return tuple(
            f"{level} (n = {n:,}{', small' if 0 < n < SMALL_GROUP else ''})"
            for level, n in zip(self.levels, self.counts, strict=True)
        )

    @property
    def groups(self) -> "pd.Categorical[str]":
        return pd.Categorical.from_codes(self.codes, pd.Index(self.levels))


def stratify(cohort: Cohort, covariate: Covariate) -> Strata:
    """A number without edges is cut in half. Patients who lack a value form the last group."""
    values = cohort.characteristic(covariate.name)
    if is_number(values):
        groups = group(values, covariate.edges or quantile_edges(values, 2))
    elif covariate.edges:
        raise InputError(f'"{covariate.name}" holds categories, which have no bins: remove them.')
    else:
        groups = _pool_rare_levels(group(values))
    if groups.isna().any():
        groups = _fill(groups, NOT_RECORDED)
    levels = tuple(str(level) for level in groups.categories)
    return Strata(covariate.name, levels, groups.codes.astype(np.intp))


def strata_means(
    cohort: Cohort, strata: Strata, panels: Strata | None = None, *, scaled: bool = False
) -> pd.DataFrame:
    """The columns panel (with `panels`), group, visit, n, mean, lower, upper and small."""
    scores, keys = _grouped(reported_scores(cohort, scaled=scaled), strata, panels)
    table = mean_intervals(scores, keys)
    return table.assign(small=table["n"] < SMALL_GROUP)


def shares_reaching(
    cohort: Cohort, score: float, strata: Strata, panels: Strata | None = None
) -> pd.DataFrame:
    """As `strata_means`, for the share who give `score` or better, with Wilson's interval."""
    # Loaded here, since it is slow to import and only one tab needs it.
    from scipy.stats import binomtest

    scores, keys = _grouped(reported_scores(cohort), strata, panels)
    scale = cohort.scale
    scores["value"] = scale.to_unit(scores["value"]) >= scale.to_unit(score) - _ROUNDING
    table = scores.groupby(keys, observed=True)["value"].agg(n="size", mean="mean").reset_index()
    tests = map(binomtest, (table["mean"] * table["n"]).round().astype(int), table["n"])
    table[["lower", "upper"]] = [test.proportion_ci(CONFIDENCE, "wilson") for test in tests]
    return table.assign(small=table["n"] < SMALL_GROUP)


def scores_by_group(cohort: Cohort, strata: Strata, visit: float) -> pd.DataFrame:
    """The `visit_scores` of one visit that can be scaled, with the columns group and recorded."""
    scores = visit_scores(cohort).dropna(subset="scaled")
    scores, _ = _grouped(scores[scores["visit"] == visit], strata, None)
    return scores.assign(recorded=scores["group"] != NOT_RECORDED)


def last_shared_visit(cohort: Cohort, strata: Strata) -> float:
    """The last well-attended visit at which two groups are not small, or failing that, present."""
    visits = well_attended_visits(cohort)
    scores, keys = _grouped(reported_scores(cohort), strata, None)
    recorded = scores[(scores["group"] != NOT_RECORDED) & scores["visit"].isin(visits)]
    sizes = recorded.groupby(keys, observed=True).size()
    for fewest in (SMALL_GROUP, 1):
        n_groups = (sizes >= fewest).groupby("visit").sum()
        if (n_groups > 1).any():
            return float(n_groups.index[n_groups > 1][-1])
    return float(visits[-1])


def answers_by_visit(means: pd.DataFrame) -> pd.DataFrame:
    """The n of a table from `strata_means`, with a row per group and a column per visit."""
    keys = [key for key in ("panel", "group") if key in means]
    counts = means.set_index([*keys, "visit"])["n"].unstack(fill_value=0).sort_index(axis=1)
    return counts.rename(columns=lambda visit: f"{visit:.6g}").reset_index()


def _grouped(
    scores: pd.DataFrame, strata: Strata, panels: Strata | None
) -> tuple[pd.DataFrame, list[str]]:
    patient = scores["patient"].to_numpy()
    scores = scores.assign(group=strata.groups[patient])
    if panels is None:
        return scores, ["group", "visit"]
    return scores.assign(panel=panels.groups[patient]), ["panel", "group", "visit"]


def _pool_rare_levels(groups: pd.Categorical) -> pd.Categorical:
    if len(groups.categories) <= MAX_GROUPS:
        return groups
    counts = pd.Series(groups).value_counts(sort=False).sort_values(ascending=False, kind="stable")
    rare = list(counts.index[MAX_GROUPS - 1 :])
    pooled = _fill(groups.remove_categories(rare), f"the other {len(rare)}")
    pooled[groups.isna()] = np.nan
    return pooled


def _fill(groups: pd.Categorical, level: str) -> pd.Categorical:
    if level not in groups.categories:
        groups = groups.add_categories([level])
    return pd.Categorical(pd.Series(groups).fillna(level))
