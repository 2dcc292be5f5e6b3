"""The few statements that open a forecast. Each follows the curve, within the study's visits."""

from dataclasses import dataclass

from ..cohort.score_text import forecast_score, rounded
from ..text.numbers import as_given, frequency, points
from ..text.times import exact_time, rough_time
from .forecast import Forecast
from .milestones import SMALLEST_CHANGE, Point

# To regain a smaller share of what was lost is not called recovering.
_LEAST_RECOVERY = 0.2


@dataclass(frozen=True)
class Statement:
    heading: str
    figure: str
    sentence: str


def headlines(forecast: Forecast, word: str) -> tuple[Statement, ...]:
    """One to three. `word` is the plural for the patients, such as "men"."""
    marks = forecast.milestones
    if forecast.unexplained_side:
        return (_withheld(forecast),)
    if forecast.model.summary.few_values:
        times = forecast.visits_ahead
        chosen = sorted({times[0], times[len(times) // 2], times[-1]})
        return tuple(chance_statement(forecast, time, word) for time in chosen)
    if marks.first.time == marks.final.time:
        return (_end(forecast),)
    # Of a time that has passed, his own scores say more than the curve does.
    if marks.middle is None or _is_past(forecast, marks.middle):
        return _first(forecast), _end(forecast)
    if marks.course in ("dips", "peaks"):
        return _first(forecast), _turn(forecast, marks.middle), _end(forecast)
    return _first(forecast), _end(forecast), _half_way(forecast, marks.middle)


def chance_statement(forecast: Forecast, time: float, word: str) -> Statement:
    """For a scale of few values: the chance of the best of them."""
    figure, best = frequency(forecast.chance_of_best(time)), forecast.model.scale.best
    sentence = f"{figure} {word} like you have the best score, {as_given(best)}."
    return Statement(f"At {_when(forecast, time)}", figure, sentence)


def _withheld(forecast: Forecast) -> Statement:
    side = "worse" if forecast.unexplained_side < 0 else "better"
    return Statement(
        "Your outlook",
        "Not clear",
        f"Your scores are {side} than the model can account for, so it cannot say what is likely "
        "for you. Its numbers describe other patients.",
    )


def _first(forecast: Forecast) -> Statement:
    first, before = forecast.milestones.first, as_given(forecast.patient.baseline)
    score, figure = _quoted(forecast, first)
    gain, is_past = _gain(forecast, forecast.patient.baseline, score), _is_past(forecast, first)
    span = f"from {before} to {figure.lower()}"
    if _own_score(forecast, first) is not None:
        sentence = f"Your score went {span}." if gain else f"You scored {figure}, much as before."
    elif abs(gain) < SMALLEST_CHANGE * forecast.model.scale.span:
        expected = "probably happened" if is_past else "is expected"
        sentence = f"Little change {expected} from your score of {before}."
    elif is_past:
        sentence = f"Your score probably went {span}."
    else:
        change = "improve" if gain > 0 else "worsen" if _flipped(forecast) else "drop"
        sentence = f"Your score is likely to {change} {span}."
    return Statement(f"At {_when(forecast, first.time)}", figure, sentence)


def _end(forecast: Forecast) -> Statement:
    final = forecast.milestones.final
    score, figure = _quoted(forecast, final)
    gain = _gain(forecast, forecast.patient.baseline, score)
    sides = ("worse", "better") if _flipped(forecast) else ("lower", "higher")
    against = f"{points(abs(gain))} {sides[gain > 0]} than" if gain else "much the same as"
    subject = "Your score" if forecast.milestones.first.time == final.time else "It"
    if _own_score(forecast, final) is not None:
        opening = "You scored"
    elif _is_past(forecast, final):
        opening = f"{subject} was probably"
    else:
        opening = f"{subject} is likely to {_last_move(forecast)}"
    sentence = f"{opening} {figure.lower()}, which is {against} before treatment."
    return Statement(f"After {_when(forecast, final.time)}", figure, sentence)


def _last_move(forecast: Forecast) -> str:
    """From the last score that the patient has been told of, or has given."""
    marks, patient = forecast.milestones, forecast.patient
    if marks.first.time == marks.final.time:
        return "be"
    start = marks.middle if marks.middle and marks.course in ("dips", "peaks") else marks.first
    if patient.latest_time >= start.time:
        start = Point(*patient.seen[-1])
    gain = _gain(forecast, start.score, marks.final.score)
    if not gain:
        return "stay at"
    if gain > 0 and marks.course in ("improves", "dips"):
        lost = _gain(forecast, start.score, patient.baseline)
        if gain < _LEAST_RECOVERY * lost:
            return "improve only to"
        return "recover to" if gain <= lost else "improve to"
    if gain < 0 and marks.course in ("worsens", "peaks"):
        return "worsen to" if _flipped(forecast) else "fall to"
    return "be"


def _turn(forecast: Forecast, turn: Point) -> Statement:
    extreme = "worst" if forecast.milestones.course == "dips" else "best"
    figure = f"About {forecast_score(turn.score, forecast.model.scale)}"
    sentence = f"It is likely to be at its {extreme} around then, at {figure.lower()}."
    return Statement(f"At {_when(forecast, turn.time)}", figure, sentence)


def _half_way(forecast: Forecast, half: Point) -> Statement:
    marks = forecast.milestones
    when = rough_time(half.time, forecast.model.unit)
    change = "improvement" if marks.course == "improves" else "decline"
    since = _when(forecast, marks.first.time)
    sentence = f"Half of the {change} after {since} is likely to come by about {when}."
    return Statement("Half-way there", f"About {when}", sentence)


def _quoted(forecast: Forecast, point: Point) -> tuple[float, str]:
    """The score to state and its figure: the patient's own, if he gave one then."""
    if (own := _own_score(forecast, point)) is not None:
        return own, as_given(own)
    return point.score, f"About {forecast_score(point.score, forecast.model.scale)}"


def _gain(forecast: Forecast, earlier: float, later: float) -> float:
    """Between the rounded scores that are printed. It is positive where the later is better."""
    scale = forecast.model.scale
    rise = rounded(rounded(later, scale) - rounded(earlier, scale), scale)
    return -rise if scale.higher_is_worse else rise


def _own_score(forecast: Forecast, point: Point) -> float | None:
    return dict(forecast.patient.seen).get(point.time)


def _is_past(forecast: Forecast, point: Point) -> bool:
    return forecast.patient.latest_time >= point.time


def _when(forecast: Forecast, time: float) -> str:
    return exact_time(time, forecast.model.unit)


def _flipped(forecast: Forecast) -> bool:
    return forecast.model.scale.higher_is_worse
