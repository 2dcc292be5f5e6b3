"""Whether the ranges of the reported score hold as many scores as they promise."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Ints
from ...model.prediction import ROUNDING
from ..estimates import clustered_mean
from .cross_validation import HeldOut
from .held_out import LEVELS

# The chance of any false alarm in each of the three families: overall, by visit and by class.
ALPHA = 0.02
# A gap must also be large enough to matter, and more so within one visit or class.
_MATERIAL = {"all": 0.03, "visit": 0.08, "class": 0.08}
FEWEST_PATIENTS = 15
# With many covariates nearly every patient is a class, so only the largest are listed.
MOST_CLASSES = 50
CALIBRATION_LEVELS = (*np.arange(1, 10) / 10, 0.95)


def coverage_table(held: HeldOut, classes: pd.Categorical) -> pd.DataFrame:
    """A row for each level of range, for all scores, each visit and each class.

    `miss` is −1 where clearly fewer scores fell inside than `promised`, and 1 where clearly more.
    """
    inside, promised = held.inside, held.by_score(held.forecasts.promised)
    width = held.by_score(held.forecasts.upper - held.forecasts.lower) * held.cohort.scale.span
    groups = [(by, name, at) for by, name, at in _groups(held, classes) if len(at)]
    rows = []
    for by, name, at in groups:
        patient = held.cohort.patient[at]
        alpha = ALPHA / len(LEVELS) / sum(other == by for other, _, _ in groups)
        for column, level in enumerate(LEVELS):
            hits, expected = inside[at, column], promised[at, column]
            share, gap = clustered_mean(hits, patient), clustered_mean(hits - expected, patient)
            # Where nearly all scores fall on one side, their own spread understates chance.
            least = np.sqrt((expected * (1 - expected)).sum()) / gap.n
            gap = replace(gap, se=float(np.maximum(gap.se, least)))
            judged = by == "all" or gap.clusters >= FEWEST_PATIENTS
            miss = gap.clear_sign(alpha, _MATERIAL[by]) if judged else 0
            seen = (share.clusters, share.n, share.mean, share.se)
            rows.append((by, name, level, *seen, expected.mean(), width[at, column].mean(), miss))
    columns = ["by", "group", "level", "patients", "n", "coverage", "se", "promised", "width"]
    return pd.DataFrame(rows, columns=[*columns, "miss"])


def calibration_table(held: HeldOut) -> pd.DataFrame:
    """The share of scores inside each central range, which should equal its level.

    A boundary score has a stretch of ranks, not one. It counts by the part of that stretch that
    lies inside, so a right model is on the diagonal however many scores are on a boundary.
    """
    below, at_most = held.forecasts.below, held.forecasts.at_most
    tied = at_most > below + ROUNDING
    rows = []
    for level in CALIBRATION_LEVELS:
        low, high = (1 - level) / 2, (1 + level) / 2
        overlap = np.clip(at_most, low, high) - np.clip(below, low, high)
        untied = (below >= low) & (below < high)
        inside = np.where(tied, overlap / np.where(tied, at_most - below, 1), untied)
        share = clustered_mean(inside, held.cohort.patient[held.rows])
        rows.append((level, share.mean, *np.clip([share.lower, share.upper], 0, 1)))
    return pd.DataFrame(rows, columns=["level", "coverage", "lower", "upper"])


def _groups(held: HeldOut, classes: pd.Categorical) -> Iterator[tuple[str, str, Ints]]:
    """Each group's kind, its name, and the rows of its scores."""
    cohort = held.cohort
    yield "all", "all", held.rows
    for visit in cohort.visits:
        yield "visit", f"{visit:.10g}", held.rows[cohort.visit[held.rows] == visit]
    largest = np.argsort(-np.bincount(classes.codes), kind="stable")[:MOST_CLASSES]
    codes = classes.codes[cohort.patient[held.rows]]
    for code in np.sort(largest):
        yield "class", classes.categories[code], held.rows[codes == code]
