"""The one page that a patient takes home."""

from dataclasses import asdict, dataclass
from datetime import date

from ..charts.export import to_svg
from ..charts.forecast import chance_bars, forecast_chart, icon_array
from ..forecast.consultation import Consultation
from ..forecast.headlines import Statement
from ..forecast.statements import (
    accuracy_sentence,
    chances_sentence,
    evidence_sentence,
    icons_sentence,
    likely_name,
    origin_sentence,
    progress_sentence,
    range_sentence,
    scale_sentence,
)
from ..text.times import date_text
from ..text.words import shortened
from .typesetting import Paper, typeset

_LONGEST_ENTRY = 60


@dataclass(frozen=True)
class _Handout:
    """What templates/handout.typ lays out. `curve` and `icons` are SVG."""

    scale: str
    date: str
    simulated: bool
    inputs: list[list[str]]
    statements: tuple[Statement, ...]
    progress: str | None
    curve: str
    chances_key: str | None
    likely: str
    has_line: bool
    range: str | None
    goal: Statement
    icons: str
    icons_key: str
    cautions: list[str]
    origin: str


def handout_pdf(consultation: Consultation, paper: Paper = "a4") -> bytes:
    return typeset("handout", asdict(_content(consultation)), paper)


def handout_preview(consultation: Consultation, paper: Paper = "a4") -> bytes:
    """The same page as a PNG picture."""
    return typeset("handout", asdict(_content(consultation)), paper, "png")


def _content(consultation: Consultation) -> _Handout:
    forecast, word = consultation.forecast, consultation.word
    model = forecast.model
    origin = (evidence_sentence(forecast, word), origin_sentence(model), accuracy_sentence(model))
    chart = chance_bars if model.summary.few_values else forecast_chart
    return _Handout(
        scale=scale_sentence(model),
        date=date_text(date.today()),
        simulated=model.simulated,
        inputs=[[shortened(text, _LONGEST_ENTRY) for text in row] for row in consultation.inputs],
        statements=consultation.headlines,
        progress=progress_sentence(forecast, word),
        curve=to_svg(chart(consultation, height=235), width=680),
        chances_key=chances_sentence(forecast, word) if model.summary.few_values else None,
        likely=likely_name(forecast),
        has_line=model.summary.first_visit < model.summary.last_visit,
        range=range_sentence(forecast, word) if consultation.show_range else None,
        goal=consultation.goal_statement,
        icons=to_svg(icon_array(consultation.chance), width=620),
        icons_key=icons_sentence(consultation.chance),
        cautions=consultation.cautions,
        origin=" ".join(origin),
    )
