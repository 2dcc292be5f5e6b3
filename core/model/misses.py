"""The chances that a model will print, against the shares of its own cohort."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import bdtr

from ..arrays import Bools, Floats, Ints
from ..cohort.cohort import BASELINE, Cohort
from ..cohort.features import Covariate, learn_features
from ..cohort.score_text import rounded
from .fitted import RecoveryModel
from .prediction import ROUNDING

# A smaller gap between a chance and a share would not change a consultation.
LARGE_GAP = 0.1
# For all the comparisons of one cohort together.
FALSE_ALARMS = 0.05
FEWEST_AT_A_VISIT = 10
FEWEST_IN_A_GROUP = 20
MOST_PATIENTS = 400
# Evenly spread, so few courses give a chance to within about 2 in 100.
_DRAWS = 64
_SHARES_OF_THE_SCALE = (0.3, 0.6, 0.9)
_QUARTILES = (0.25, 0.5, 0.75)


@dataclass(frozen=True)
class Event:
    """The worst score, `level` or better on the unit scale, or the patient's baseline or better."""

    kind: Literal["worst", "at least", "baseline"]
    level: float = 0.0


@dataclass(frozen=True)
class Miss:
    """At `visit`, `count` of `n` patients had `event`, whose mean chance for them was `stated`.

    `group` is a covariate's name and its level, or None for everyone.
    """

    event: Event
    visit: float
    group: tuple[str, str] | None
    n: int
    count: int
    stated: float

    @property
    def gap(self) -> float:
        return abs(self.count / self.n - self.stated)


def find_misses(model: RecoveryModel, cohort: Cohort) -> list[Miss]:
    """Those that are both large and beyond chance: everyone's first, and then the widest first.

    `cohort` is the one that the model was fitted to.
    """
    cohort = _sample(cohort)
    events, rows = _events(model, cohort), _one_row_a_visit(cohort)
    stated, happened = _outcomes(model, cohort, rows, events)
    visit, cells = cohort.visit[rows], []
    for group, members, fewest in _groups(model, cohort):
        inside = members[cohort.patient[rows]]
        visits, sizes = np.unique(visit[inside], return_counts=True)
        for time, n in zip(visits[sizes >= fewest], sizes[sizes >= fewest], strict=True):
            here = inside & (visit == time)
            counts, chances = happened[here].sum(axis=0), stated[here].mean(axis=0)
            cells += [
                Miss(event, float(time), group, int(n), int(count), float(chance))
                for event, count, chance in zip(events, counts, chances, strict=True)
            ]
    misses = [
        cell
        for cell in cells
        if cell.gap >= LARGE_GAP and _two_sided_p(cell) < FALSE_ALARMS / len(cells)
    ]
    return sorted(misses, key=lambda miss: (miss.group is not None, -miss.gap))


def _sample(cohort: Cohort) -> Cohort:
    if cohort.n_patients <= MOST_PATIENTS:
        return cohort
    return cohort.select(np.random.default_rng(0).permutation(cohort.n_patients) < MOST_PATIENTS)


def _one_row_a_visit(cohort: Cohort) -> Ints:
    """A patient's repeated answers are not independent, so only his first counts."""
    slot = cohort.patient * len(cohort.visits) + np.searchsorted(cohort.visits, cohort.visit)
    return np.sort(np.unique(slot, return_index=True)[1])


def _events(model: RecoveryModel, cohort: Cohort) -> list[Event]:
    """The quartiles serve where the scores use only a corner of the scale."""
    scale, levels = model.scale, [*_SHARES_OF_THE_SCALE, *np.quantile(cohort.score, _QUARTILES)]
    scores = model.summary.few_values or [rounded(each, scale) for each in scale.to_score(levels)]
    inner = sorted(level for level in set(scale.to_unit(scores).tolist()) if 0 < level < 1)
    thresholds = (Event("at least", level) for level in (1.0, *inner))
    return [*thresholds, Event("worst"), Event("baseline")]


def _outcomes(
    model: RecoveryModel, cohort: Cohort, rows: Ints, events: list[Event]
) -> tuple[Floats, Bools]:
    """Rows by events: the chance that was stated before treatment, and whether it happened."""
    patient, time = cohort.patient[rows], cohort.time[rows]
    kinds = np.array([event.kind for event in events])
    levels = np.where(
        kinds == "baseline", cohort.baseline[patient, None], [event.level for event in events]
    )
    features, stated = model.features.matrix(cohort.characteristics), np.empty(levels.shape)
    for who, prediction in enumerate(model.posterior.predict(features, cohort.baseline, _DRAWS)):
        his = patient == who
        scores = prediction.scores(time[his])
        stated[his] = np.where(
            kinds == "worst",
            scores.at_most(0.0)[:, None],
            scores.chance_of_at_least(levels[his].T).T,
        )
    score = cohort.score[rows, None]
    return stated, np.where(kinds == "worst", score <= ROUNDING, score >= levels - ROUNDING)


def _groups(
    model: RecoveryModel, cohort: Cohort
) -> Iterator[tuple[tuple[str, str] | None, Bools, int]]:
    """Each with its members, and the fewest worth comparing. Every forecast uses the baseline."""
    yield None, np.ones(cohort.n_patients, dtype=bool), FEWEST_AT_A_VISIT
    halves = learn_features(cohort, [Covariate(name=BASELINE)]).features
    for name, feature in {each.name: each for each in (*halves, *model.features.features)}.items():
        classes = feature.classify(cohort.characteristic(name))
        for level in feature.levels if len(feature.levels) > 1 else ():
            yield (name, level), np.asarray(classes == level), FEWEST_IN_A_GROUP


def _two_sided_p(miss: Miss) -> float:
    """Chances that differ between patients give a count that varies less than this binomial."""
    chance = min(max(miss.stated, 0.0), 1.0)
    tails = bdtr(miss.count, miss.n, chance), bdtr(miss.n - miss.count, miss.n, 1 - chance)
    return 2 * float(min(tails))
