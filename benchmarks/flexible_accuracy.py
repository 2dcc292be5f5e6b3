"""The flexible curve against the mixed model on held-out patients, and whether it converges."""

import argparse
import contextlib
import io
import shlex
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.accuracy import DYSTONIA, MICE
from benchmarks.markdown import print_markdown
from core.arrays import Floats
from core.checks.comparison.mixed_model import MixedModel
from core.checks.multi_fit import short_fit_settings
from core.cli.options.study import add_study_arguments, load_study
from core.cohort.cohort import BASELINE, Cohort
from core.model.fitting import fit_model
from core.model.prediction import QUICK_DRAWS, ScoreDistribution
from core.model.settings import Settings

EPIC = "simulated-epic.csv --range 0:100 --covariate age --covariate nerve_sparing --score"
# Each cohort's file and flags, and the time up to which scores are seen before an update.
COHORTS = {
    "Simulated EPIC, urinary": (f"{EPIC} urinary", 6),
    "Simulated EPIC, sexual": (f"{EPIC} sexual", 6),
    "Simulated from the paper's model": ("simulated-237.csv --range 0:100 --covariate age", 12),
    "Anaesthesia": ("anaesthesia.csv --range 0:6 --unit days --covariate dose", 6),
    "Shoulder pain": (
        "shoulder-pain.csv --range 1:5 --higher-is-worse --unit days --covariate suction",
        2,
    ),
    "Lead": ("lead.csv --range 0:100 --unit weeks", 1),
    "Warfarin": ("warfarin.csv --range 0:100 --unit days", 48),
    "Dystonia": (f"cdystonia.csv {DYSTONIA}", 4),
    "Mice, paw drag": (f"stroke-mice.csv {MICE} --score C_PawDragPercent", 7),
    "Mice, foot faults": (f"stroke-mice.csv {MICE} --score GW_FootFault", 7),
}
FOLDS = 5
THRESHOLDS = {"reach 30%": 0.3, "reach 60%": 0.6, "reach 90%": 0.9, "best": 1.0}


def load(folder: Path, words: str) -> tuple[Cohort, Settings]:
    file, *flags = shlex.split(f"{words} --filters none --family flexible")
    parser = argparse.ArgumentParser()
    add_study_arguments(parser)
    with contextlib.redirect_stderr(io.StringIO()):
        study = load_study(parser.parse_args([str(folder / file), *flags]))
    return study.cohort, study.settings


def judged(forecast: ScoreDistribution, scores: Floats) -> dict[str, Floats]:
    return {
        "score": scores,
        "crps": 100 * forecast.crps(scores),
        "inside": forecast.central_share(scores, 0.8),
        **{name: forecast.chance_of_at_least([at]) for name, at in THRESHOLDS.items()},
    }


def one_fold(
    train: Cohort, test: Cohort, settings: Settings, until: float
) -> Iterator[pd.DataFrame]:
    model = fit_model(train, settings, threads=1).model

    def features(cohort: Cohort) -> Floats:
        return model.features.matrix(cohort.characteristics, allow_unseen=True)

    def with_baseline(cohort: Cohort) -> Floats:
        named = BASELINE in model.features.column_names
        return features(cohort) if named else np.column_stack([features(cohort), cohort.baseline])

    mixed = MixedModel.fit(with_baseline(train), train.patient, train.visit, train.score)
    predictions = model.posterior.predict(features(test), test.baseline, QUICK_DRAWS)
    for patient, (flexible, x) in enumerate(zip(predictions, with_baseline(test), strict=True)):
        visits, scores = (each[test.patient == patient] for each in (test.visit, test.score))
        for stage, seen in (("before", visits <= 0), ("updated", visits <= until)):
            if stage == "before" or 0 < seen.sum() < len(seen):
                later, given = visits[~seen], (visits[seen], scores[seen])
                for name, forecast in (
                    ("flexible", flexible.given(*given).scores(later)),
                    ("mixed", mixed.scores(x, later, *given)),
                ):
                    labels = {"model": name, "stage": stage, "visit": later}
                    yield pd.DataFrame(labels | judged(forecast, scores[~seen]))


def gaps(rows: pd.DataFrame, splits: int) -> tuple[float, float]:
    """The worst stated chance's miss, in 100, and what true chances would pass 1 time in 20."""
    stated = rows[list(THRESHOLDS)].to_numpy()
    reached = rows.score.to_numpy()[:, None] >= np.array([*THRESHOLDS.values()]) - 1e-9
    at_visit = pd.get_dummies(rows.visit).to_numpy(float).T
    share = at_visit / at_visit.sum(axis=1, keepdims=True)
    made_up = np.random.default_rng(1).random((400, len(rows), 1)) < stated
    # Every split holds the same scores again, so it adds no independent ones.
    by_chance = np.abs(share @ (made_up - stated)).max(axis=(1, 2)) * np.sqrt(splits)
    return 100 * np.abs(share @ (reached - stated)).max(), 100 * np.quantile(by_chance, 0.95)


def measure(cohort: Cohort, settings: Settings, until: float, splits: int) -> dict[str, str]:
    parts: list[pd.DataFrame] = []
    for split in range(1, splits + 1):
        folds = np.random.default_rng(split).permutation(cohort.n_patients) % FOLDS
        for fold in range(FOLDS):
            train, test = cohort.select(folds != fold), cohort.select(folds == fold)
            parts += one_fold(train, test, short_fit_settings(settings, split, fold), until)
    rows = pd.concat(parts)
    means = rows.groupby(["model", "stage"])[["crps", "inside"]].mean()
    ours, rival = means.loc["flexible"], means.loc["mixed"]
    gap, by_chance = gaps(rows.query("model == 'flexible' and stage == 'before'"), splits)
    rivals_gap, _ = gaps(rows.query("model == 'mixed' and stage == 'before'"), splits)
    return {
        "CRPS": " / ".join(f"{each:.1f}" for each in ours.crps),
        "Over the mixed model's": " / ".join(f"{each:.3f}" for each in ours.crps / rival.crps),
        "In the 80% range": " / ".join(f"{each:.0%}" for each in ours.inside),
        "Gap": f"{gap:.0f}",
        "By chance": f"{by_chance:.0f}",
        "Mixed model's gap": f"{rivals_gap:.0f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the cohorts' files are")
    parser.add_argument("--splits", type=int, default=3)
    parser.add_argument("--only", default="", help="part of a cohort's name")
    arguments, rows = parser.parse_args(), []
    for name, (words, until) in COHORTS.items():
        if arguments.only in name:
            (cohort, settings), started = load(arguments.folder, words), time.process_time()
            verdict = fit_model(cohort, settings, threads=1).model.verdict
            print(f"{name}: {time.process_time() - started:.1f} CPU s. {verdict.headline}")
            cells = measure(cohort, settings, until, arguments.splits)
            print(*cells.values(), sep=" | ", flush=True)
            rows.append({"Cohort": f"{name} ({cohort.n_patients})", **cells})
    print_markdown(pd.DataFrame(rows))


if __name__ == "__main__":
    main()
