"""What the class curves show, in sentences. All are plain text that may quote the user's data."""

from collections.abc import Sequence

import pandas as pd

from ...cohort.score_text import score_text
from ...model.fitted import RecoveryModel
from ...model.summary import FEWER
from ...text.numbers import as_given
from ...text.times import at_visit
from ...text.words import listed
from .curves import MAX_CLASSES, MAX_SCORES_SHOWN, ClassCurve, ClassCurves


def class_finding(curves: ClassCurves) -> str:
    """Where the best and the worst class end, or the whole course where there is one class."""
    solid = _solid(curves.classes)
    if len(solid) == 1:
        return _course(curves, solid[0])
    worst, *_, best = _ranked(curves, solid)
    when, what = _last_visit(curves), "keeps" if curves.scaled else "scores"
    high, low = (_value(curves, _typical(curves, each)) for each in (best, worst))
    if high == low:
        return f"At {when} the typical patient {what} {high}{_of(curves)} in every class."
    return (
        f"At {when} the typical patient {what} {high}{_of(curves)} in the class that does best "
        f"({_named(curves, best)}), and {low} in the class that does worst "
        f"({_named(curves, worst)})."
    )


def trend_finding(curves: ClassCurves, along: str) -> str:
    """Which level of `along` ends best within each level of the other, and by how much."""
    position = curves.by.index(along)
    panels: dict[tuple[str, ...], list[ClassCurve]] = {}
    for curve in _solid(curves.classes):
        others = curve.levels[:position] + curve.levels[position + 1 :]
        panels.setdefault(others, []).append(curve)
    rankings = [_ranked(curves, panel) for panel in panels.values() if len(panel) > 1]
    if not rankings:
        return f"Too few classes have enough patients to compare the levels of {along}."
    winners = pd.Series([ranking[-1].levels[position] for ranking in rankings]).value_counts()
    gaps = [abs(_typical(curves, each[-1]) - _typical(curves, each[0])) for each in rankings]
    gap = " to ".join(dict.fromkeys(_value(curves, each) for each in (min(gaps), max(gaps))))
    best = f'patients with {along} "{winners.index[0]}" do best'
    if 2 * winners.iloc[0] <= len(rankings):
        best = f"no group by {along} does best in most levels of {curves.by[1 - position]}"
    elif len(curves.by) > 1:
        best += f" in {winners.iloc[0]} of {len(rankings)} levels of {curves.by[1 - position]}"
    return (
        f"At {_last_visit(curves)}, {best}. "
        f"The gap from best to worst is {gap}{_of(curves) or ' points'}."
    )


def class_notes(curves: ClassCurves, *, every_score: bool = False) -> tuple[str, ...]:
    """What a reader must know of how these classes were made, and where they are thin."""
    features, notes = curves.model.features.features, []
    if halved := [
        each.name for each in features if each.kind == "number" and each.name in curves.by
    ]:
        notes.append(
            f"The model takes {listed(halved)} as a number. The split near its median is only "
            "for this display."
        )
    if mixed := [each.name for each in features if each.name not in {*curves.by, *curves.only}]:
        names = listed(mixed) if len(mixed) <= 4 else f"{len(mixed)} other covariates"
        if curves.from_model_alone and not curves.model.summary.classes:
            notes.append(f"The curves hold {names} at the first level, or at a middling number.")
        else:
            notes.append(f"Each class mixes patients who differ in {names}.")
    if few := sum(curve.size.few for curve in curves.classes):
        subject = "One class has" if few == 1 else f"{few} classes have"
        notes.append(f"{subject} {FEWER} patients, so the model borrows from the other classes.")
    if curves.left_out:
        total = MAX_CLASSES + curves.left_out
        notes.append(f"Only the {MAX_CLASSES} largest of {total:,} classes are drawn.")
    observed = [curve.observed for curve in curves.classes if curve.observed]
    if every_score and any(each.n_scores > MAX_SCORES_SHOWN for each in observed):
        notes.append(f"A class with over {MAX_SCORES_SHOWN} scores shows a sample of that many.")
    if len(curves.visits) > 1:
        first = at_visit(curves.visits[0], curves.model.unit)
        notes.append(f"The study has no scores before {first}, so the line is dotted until then.")
    if curves.model.summary.few_values:
        notes.append(
            "The scale has few values, and a line between two of them is a smoothed level."
        )
    if curves.from_model_alone:
        notes.append(
            "A model file holds no patients, so there are no observed scores, and each class is "
            "drawn for patients in the middle of its range."
        )
    return tuple(notes)


def class_summary(curves: ClassCurves) -> pd.DataFrame:
    """A row of text for each class: its size, and its median at the first and last visits."""
    first, last = (at_visit(curves.visits[i], curves.model.unit).capitalize() for i in (0, -1))
    rows = []
    for curve in curves.classes:
        lower, upper = (_value(curves, line[-1]) for line in (curve.band.lower, curve.band.upper))
        rows.append(
            {
                "Class": _named(curves, curve) or "All patients",
                "Patients": curve.size.text,
                "Baseline": _value(curves, curve.band.median[0]),
                first: _value(curves, curve.band.at(curve.band.median, curves.visits[0])),
                last: _value(curves, curve.band.median[-1]),
                f"8 in 10 at {last.lower()}": f"{lower} to {upper}",
            }
        )
    return pd.DataFrame(rows)


def _course(curves: ClassCurves, curve: ClassCurve) -> str:
    who = f"The typical patient ({_named(curves, curve)})" if curves.by else "The typical patient"
    ends = (curves.visits[0], curves.visits[-1])
    visits = list(dict.fromkeys(ends if curves.scaled else (0.0, *ends)))
    values = [_value(curves, _typical(curves, curve, visit)) for visit in visits]
    values[0] += _of(curves)
    stops = [
        f"{value} at {at_visit(visit, curves.model.unit)}"
        for value, visit in zip(values, visits, strict=True)
    ]
    return f"{who} {'keeps' if curves.scaled else 'scores'} {listed(stops)}."


def _solid(classes: Sequence[ClassCurve]) -> Sequence[ClassCurve]:
    """The classes large enough to quote, or all of them where none is."""
    return [curve for curve in classes if not curve.size.few] or classes


def _ranked(curves: ClassCurves, classes: Sequence[ClassCurve]) -> list[ClassCurve]:
    """From the class that ends worst to the one that ends best."""
    flipped = curves.model.scale.higher_is_worse and not curves.scaled
    return sorted(classes, key=lambda curve: curve.band.median[-1], reverse=flipped)


def _named(curves: ClassCurves, curve: ClassCurve) -> str:
    return ", ".join(curves.describe(curve))


def _typical(curves: ClassCurves, curve: ClassCurve, visit: float | None = None) -> float:
    """The median, by default at the last visit. Where scores are few, it is one of them."""
    median = curve.band.at(curve.band.median, curves.visits[-1] if visit is None else visit)
    possible = () if curves.scaled else curves.model.summary.few_values
    return min(possible, key=lambda score: abs(score - median), default=median)


def _value(curves: ClassCurves, value: float) -> str:
    if not curves.scaled and value in curves.model.summary.few_values:
        return as_given(value)
    return f"{value:.0%}" if curves.scaled else score_text(value, curves.model.scale)


def _of(curves: ClassCurves) -> str:
    return " of baseline function" if curves.scaled else ""


def _last_visit(curves: ClassCurves) -> str:
    return at_visit(curves.visits[-1], curves.model.unit)


EFFECTS_NOTE = (
    "Each is the change in the same patients' average level, in points, with the other covariates "
    "held as they are. It is an association, not a proven effect. By chance alone, about one "
    "interval in twenty misses the truth."
)


def effects_summary(effects: pd.DataFrame, model: RecoveryModel) -> pd.DataFrame:
    """A row of text for each contrast of `covariate_effects`, and a column for each time."""
    rows: dict[str, dict[str, str]] = {}
    for row in effects.to_dict("records"):
        name = f"{row['covariate']}: {row['value']} against {row['against']}"
        effect, lower, upper = (
            score_text(row[each], model.scale, 1) for each in ("effect", "lower", "upper")
        )
        heading = f"{at_visit(row['time'], model.unit).capitalize()} (95% interval)"
        rows.setdefault(name, {"Contrast": name})[heading] = f"{effect} ({lower} to {upper})"
    return pd.DataFrame(rows.values())
