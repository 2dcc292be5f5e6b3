"""A forecast in sentences addressed to the patient. All are plain text."""

from ..cohort.scale import Scale
from ..cohort.score_text import forecast_score, rounded
from ..model.fitted import RecoveryModel
from ..text.numbers import as_given, frequency, in_100, points
from ..text.times import date_text, exact_time
from ..text.words import capitalised
from .forecast import Forecast, Goal
from .headlines import Statement

ASSOCIATION_NOTE = (
    "The difference is an association among this study's patients, not a proven effect. "
    "Those patients may also have differed in ways that the model does not know."
)
# Scores whose mean rank among similar patients is this near the middle are ordinary.
_ORDINARY_RANKS = (1 / 3, 2 / 3)


def goal_statement(forecast: Forecast, goal: Goal, word: str) -> Statement:
    """`word` is the plural for the patients, such as "men"."""
    model, chance = forecast.model, forecast.chance(goal)
    score = _score_or_better(forecast.goal_score(goal), model.scale)
    achievement = f"have a score of {score}"
    if goal.kind == "baseline":
        near = f"within {points(goal.points)} of" if goal.points else "to"
        achievement = f"are back {near} their score before treatment (for you, {score})"
    when = exact_time(goal.time, model.unit)
    sentence = f"{frequency(chance)} {_similar(forecast, word)} {achievement} at {when}."
    if not model.summary.covers(goal.time):
        sentence = (
            f"{sentence.removesuffix('.')}, if the curve can be extended: the study has no scores "
            "from then."
        )
    if not forecast.unexplained_side:
        return Statement(f"Your chance at {when}", frequency(chance), sentence)
    sentence += " Your own scores suggest that this does not hold for you."
    return Statement(f"The usual chance at {when}", frequency(chance), sentence)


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


def range_sentence(forecast: Forecast, word: str) -> str:
    shares = forecast.shares_in_range
    ends = (min(5 * round(20 * share), 99) for share in (shares.min(), shares.max()))
    return (
        f"At any one visit, about {' to '.join(map(str, dict.fromkeys(ends)))} in 100 "
        f"{_similar(forecast, word)} have a score inside this range."
    )


def likely_name(forecast: Forecast) -> str:
    """What the point forecast is called in a key."""
    return "The usual score" if forecast.unexplained_side else "Your likely score"


def chances_sentence(forecast: Forecast, word: str) -> str:
    return f"Each bar is 100 {_similar(forecast, word)}, and shows how many give each score."


def progress_sentence(forecast: Forecast, word: str) -> str | None:
    """Whether the patient's own scores are ahead of similar patients' at the same times."""
    if forecast.original is None:
        return None
    if not forecast.comparable:
        return "The study has no scores from those times to compare yours with."
    model, ranks, (time, score) = forecast.model, forecast.seen_ranks, forecast.comparable[-1]
    overall, latest = _standing(ranks.mean()), _standing(ranks[-1])
    opening = "So far" if len(ranks) == 1 else "Taking all your scores together,"
    which = "your latest score"
    if len(ranks) < len(forecast.patient.seen):
        opening, which = "At the times that the study covers,", "the latest of those scores"
    contrast = f", though {which} is {latest} theirs" if latest != overall else ""
    if model.summary.few_values:
        chance = forecast.original.chance_of_best(time)
        typical = f"{frequency(chance).lower()} have the best score"
    else:
        median = forecast_score(forecast.original.medians([time])[0], model.scale)
        typical = f"about {median} is typical"
    return (
        f"{opening} you are {overall} most {word} like you{contrast}. At "
        f"{exact_time(time, model.unit)} you scored {as_given(score)}, where {typical}."
    )


def difference_sentence(first: Forecast, second: Forecast) -> str:
    scale, last = first.model.scale, first.model.summary.last_visit
    opening = f"At {exact_time(last, first.model.unit)}, the"
    if first.model.summary.few_values:
        in_a, in_b = (frequency(each.chance_of_best(last)).lower() for each in (first, second))
        return f"{opening} chance of the best score is {in_a} in scenario A, and {in_b} in B."
    one, other = (rounded(each.milestones.final.score, scale) for each in (first, second))
    if one == other:
        return f"{opening} likely score is about the same in both scenarios."
    better = "A" if (one > other) != scale.higher_is_worse else "B"
    gap = points(rounded(abs(one - other), scale))
    return f"{opening} likely score is about {gap} better in scenario {better}."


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


def _similar(forecast: Forecast, word: str) -> str:
    return f"{word} who start like you" if forecast.unexplained_side else f"{word} like you"


def _standing(rank: float) -> str:
    if _ORDINARY_RANKS[0] <= rank <= _ORDINARY_RANKS[1]:
        return "in line with"
    return "ahead of" if rank > 0.5 else "behind"


def _score_or_better(score: float, scale: Scale) -> str:
    if score == scale.best:
        return as_given(score)
    return f"{as_given(score)} or {'less' if scale.higher_is_worse else 'more'}"
