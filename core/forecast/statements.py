"""A forecast in sentences addressed to the patient. All are plain text."""

from dataclasses import dataclass

from ..cohort.score_text import forecast_score, rounded
from ..model.fitted import RecoveryModel
from ..text.numbers import as_given, frequency, in_100, points
from ..text.times import date_text, exact_time, rough_time
from ..text.words import capitalised
from .forecast import RANGE, Forecast, Goal

ASSOCIATION_NOTE = (
    "The difference is an association among this study's patients, not a proven effect. "
    "Those patients may also have differed in ways that the model does not know."
)
# Scores whose mean rank among similar patients is this near the middle are ordinary.
_ORDINARY_RANKS = (1 / 3, 2 / 3)
# As a share of the scale: a smaller change after the last visit is not worth a sentence.
_STILL_CHANGING = 0.02


@dataclass(frozen=True)
class Statement:
    heading: str
    figure: str
    sentence: str


def three_statements(forecast: Forecast) -> tuple[Statement, Statement, Statement]:
    """The drop, the end and the half-way point, each read from the curve that is drawn."""
    return _drop(forecast), _end(forecast), _half_way(forecast)


def recovers(forecast: Forecast) -> bool:
    """Whether the curve climbs enough to show in rounded scores."""
    marks, scale = forecast.milestones, forecast.model.scale
    return rounded(marks.lowest, scale) != rounded(marks.final, scale)


def goal_statement(forecast: Forecast, goal: Goal, word: str) -> Statement:
    """`word` is the plural for the patients, such as "men"."""
    model, chance = forecast.model, forecast.chance(goal)
    score = f"{as_given(forecast.goal_score(goal))} or {'less' if _flipped(forecast) else 'more'}"
    achievement = f"have a score of {score}"
    if goal.kind == "baseline":
        near = f"within {points(goal.points)} of" if goal.points else "to"
        achievement = f"are back {near} their score before treatment (for you, {score})"
    when = exact_time(goal.time, model.unit)
    return Statement(
        f"Your chance at {when}",
        frequency(chance),
        f"{frequency(chance)} {word} like you {achievement} at {when}.",
    )


def goal_text(goal: Goal, model: RecoveryModel) -> str:
    """The goal alone, where it is set for many patients at once."""
    what = f"a score of {as_given(goal.points)} or better"
    if goal.kind == "baseline":
        what = f"a score at most {points(goal.points)} worse than the baseline"
    return f"{what} at {exact_time(goal.time, model.unit)}"


def scale_sentence(model: RecoveryModel) -> str:
    scale = model.scale
    worst, best = (as_given(float(score)) for score in scale.to_score([0, 1]))
    ends = [f"{worst} (worst)", f"{best} (best)"][:: -1 if scale.higher_is_worse else 1]
    return f"{capitalised(outcome_text(model))}, on a scale from {ends[0]} to {ends[1]}."


def outcome_text(model: RecoveryModel) -> str:
    """The outcome with its instrument, unless its name already says which that is."""
    words = (model.scale.instrument or "").lower().split()
    if not words or words[0] in model.outcome.lower():
        return model.outcome
    return f"{model.outcome} ({model.scale.instrument})"


def icons_sentence(chance: float) -> str:
    return (
        f"Filled figures reach this goal ({in_100(chance)}). "
        f"Outlined figures do not ({100 - in_100(chance)})."
    )


def range_sentence(word: str) -> str:
    return (
        f"At any one visit, about {in_100(RANGE[1] - RANGE[0])} in 100 {word} like you "
        "have a score inside this range."
    )


def progress_sentence(forecast: Forecast, word: str) -> str | None:
    """Whether the patient's own scores are ahead of similar patients' at the same times."""
    if forecast.original is None:
        return None
    overall, latest = _standing(forecast.seen_ranks.mean()), _standing(forecast.seen_ranks[-1])
    opening = "So far" if len(forecast.patient.seen) == 1 else "Taking all your scores together,"
    contrast = f", though your latest score is {latest} theirs" if latest != overall else ""
    time, score = forecast.patient.seen[-1]
    typical = forecast_score(forecast.original.medians([time])[0], forecast.model.scale)
    return (
        f"{opening} you are {overall} most {word} like you{contrast}. At "
        f"{exact_time(time, forecast.model.unit)} you scored {as_given(score)}, "
        f"where about {typical} is typical."
    )


def difference_sentence(first: Forecast, second: Forecast) -> str:
    scale = first.model.scale
    one, other = (rounded(each.milestones.final, scale) for each in (first, second))
    when = exact_time(first.milestones.final_time, first.model.unit)
    if one == other:
        return f"By {when}, the likely score is about the same in both scenarios."
    better = "A" if (one > other) != scale.higher_is_worse else "B"
    gap = points(rounded(abs(one - other), scale))
    return f"By {when}, the likely score is about {gap} better in scenario {better}."


def evidence_sentence(forecast: Forecast, word: str) -> str:
    """How many similar patients stand behind the forecast."""
    model = forecast.model
    opening = f"This forecast is based on {model.summary.patients} {word}."
    levels = model.features.classes(forecast.patient.characteristics).iloc[0]
    if levels.empty:
        return opening
    group = "; ".join(f"{name}: {level}" for name, level in levels.items())
    return f"{opening} Of these, {forecast.similar_patients} were like you ({group})."


def origin_sentence(model: RecoveryModel) -> str:
    origin = model.provenance
    source = origin.source.strip().rstrip(".")
    made = date_text(origin.fitted_on)
    version = origin.versions.get("recovery-curves", "")
    data = "simulated scores" if model.simulated else "earlier patients' scores"
    named = f"Source: {source}. " if source else ""
    return f"{named}The model was made from {data} on {made}, with Recovery Curves {version}."


def accuracy_sentence(model: RecoveryModel) -> str:
    if (accuracy := model.accuracy) is None:
        return "Its accuracy has not been measured."
    error = points(rounded(accuracy.mae, model.scale))
    rough = "" if accuracy.converged else " These figures are rough: not every trial fit converged."
    return (
        f"When it was tried on patients left out of its making, it missed by {error} on average, "
        f"and {in_100(accuracy.coverage)} in 100 scores fell inside its range.{rough}"
    )


def _standing(rank: float) -> str:
    if _ORDINARY_RANKS[0] <= rank <= _ORDINARY_RANKS[1]:
        return "in line with"
    return "ahead of" if rank > 0.5 else "behind"


def _drop(forecast: Forecast) -> Statement:
    scale, before = forecast.model.scale, forecast.patient.baseline
    lowest = forecast_score(forecast.milestones.lowest, scale)
    change = "worsen" if _flipped(forecast) else "drop"
    sentence = f"Your score is likely to {change} from {as_given(before)} to about {lowest}."
    if forecast.patient.seen:
        sentence = f"Your score probably went from {as_given(before)} to about {lowest}."
    if rounded(before, scale) == rounded(forecast.milestones.lowest, scale):
        sentence = f"Little change is expected from your score of {as_given(before)}."
    return Statement("Just after treatment", f"About {lowest}", sentence)


def _end(forecast: Forecast) -> Statement:
    marks, scale = forecast.milestones, forecast.model.scale
    final = forecast_score(marks.final, scale)
    gap = rounded(
        abs(rounded(forecast.patient.baseline, scale) - rounded(marks.final, scale)), scale
    )
    side = "worse" if _flipped(forecast) else "lower"
    against = f"{points(gap)} {side} than" if gap else "much the same as"
    change = "recover to" if recovers(forecast) else "stay at"
    sentence = f"It is likely to {change} about {final}, which is {against} before treatment."
    if abs(marks.limit - marks.final) > _STILL_CHANGING * scale.span:
        sentence += " It may still be improving then."
    when = exact_time(marks.final_time, forecast.model.unit)
    return Statement(f"After {when}", f"About {final}", sentence)


def _half_way(forecast: Forecast) -> Statement:
    if not recovers(forecast):
        return Statement("Half-way there", "Little change", "Little or no recovery is expected.")
    when = rough_time(forecast.milestones.half_time, forecast.model.unit)
    is_past = forecast.patient.latest_time >= forecast.milestones.half_time
    happens = "probably happened" if is_past else "is likely to happen"
    sentence = f"Half of that recovery {happens} in the first {when.removeprefix('1 ')}."
    return Statement("Half-way there", f"About {when}", sentence)


def _flipped(forecast: Forecast) -> bool:
    return forecast.model.scale.higher_is_worse
