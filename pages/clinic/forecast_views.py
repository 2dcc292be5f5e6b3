"""The parts of the forecast page that the patient looks at."""

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from core.charts.export import to_spec
from core.charts.forecast import (
    chance_bars,
    chance_table,
    forecast_bars,
    forecast_chart,
    icon_array,
    visit_table,
)
from core.forecast.consultation import Consultation
from core.forecast.statements import (
    ASSOCIATION_NOTE,
    chances_sentence,
    difference_sentence,
    evidence_sentence,
    icons_sentence,
    likely_name,
    range_sentence,
)
from pages.clinic.patient_inputs import Look
from pages.model.advice import verdict_caveat
from pages.shared.charts import download_table, show_chart
from pages.shared.columns import stacking_columns
from pages.shared.text import plain

_HEIGHT = 330


def show_cautions(cautions: Iterable[str]) -> None:
    # The place is kept while it is empty, so that a caution does not redraw all that follows it.
    place = st.empty()
    if text := "  \n".join(map(plain, cautions)):
        place.warning(text, icon=":material/warning:")


def show_progress(sentence: str | None) -> None:
    place = st.empty()
    if sentence:
        place.info(plain(sentence), icon=":material/update:")


def show_statements(consultation: Consultation) -> None:
    cards = st.container(key="statements").columns(len(consultation.headlines), border=True)
    for card, statement in zip(cards, consultation.headlines, strict=True):
        with card, st.container(gap="xxsmall"):
            st.metric(statement.heading, f":primary[{statement.figure}]")
            st.markdown(plain(statement.sentence))


def show_course(consultation: Consultation, look: Look, name: str) -> None:
    model = consultation.forecast.model
    if look.view == "Table":
        st.table(_table(consultation), border="horizontal", hide_index=True)
        download_table(_numbers(consultation), name)
        return
    if model.summary.few_values:
        chart = chance_bars(consultation, height=_HEIGHT)
    elif look.view == "Curve":
        chart = forecast_chart(consultation, n_examples=look.n_examples, height=_HEIGHT)
    else:
        chart = forecast_bars(consultation, height=_HEIGHT)
    # A downloaded picture leaves the page's warnings behind.
    title = f"Forecast of {model.outcome}{verdict_caveat(model.verdict)}"
    show_chart(chart, _numbers(consultation), name, title=title, simulated=model.simulated)


def show_key(consultation: Consultation, look: Look) -> None:
    """What each mark means."""
    summary = consultation.forecast.model.summary
    if summary.few_values:
        st.markdown(
            plain(chances_sentence(consultation.forecast, consultation.word))
            * (look.view != "Table")
        )
        return
    has_line = look.view == "Curve" and summary.first_visit < summary.last_visit
    marks = {
        "Curve": ("Blue line" if has_line else "Dot", "Shaded band"),
        "Bars": ("Bars", "Upright lines"),
    }
    likely, spread = marks.get(look.view, (None, "Range"))
    parts = [f"**{likely}:** {likely_name(consultation.forecast).lower()}."] if likely else []
    parts += ["**Dotted line:** the study has no scores here."] * has_line
    if likely and consultation.forecast.original:
        parts.append("**Diamonds:** your own scores.")
        parts += ["**Dashed line:** the forecast before them."] * has_line
    if consultation.show_range:
        sentence = range_sentence(consultation.forecast, consultation.word)
        parts.append(f"**{spread}:** {plain(sentence[0].lower() + sentence[1:])}")
    if look.n_examples:
        parts.append(f"**Thin lines:** {look.n_examples} equally likely underlying courses.")
    st.markdown(" ".join(parts))


def show_chance(consultation: Consultation) -> None:
    statement = consultation.goal_statement
    rest = plain(statement.sentence.removeprefix(statement.figure))
    st.markdown(f"#### :primary[{statement.figure}] {rest}", anchors=False)
    with st.container(gap="xsmall"):
        st.vega_lite_chart(spec=to_spec(icon_array(consultation.chance)), alt=statement.sentence)
        st.caption(icons_sentence(consultation.chance))


def show_courses(first: Consultation, second: Consultation, look: Look) -> None:
    if first.inputs == second.inputs:
        finding = "The scenarios are the same so far: change something in scenario B."
    else:
        finding = difference_sentence(first.forecast, second.forecast)
    st.markdown(f"**{plain(finding)}** {ASSOCIATION_NOTE}")
    columns = stacking_columns(2, "courses", border=True)
    for column, (letter, title, one) in zip(columns, _titled(first, second), strict=True):
        with column:
            st.markdown(f"#### {plain(title)}", anchors=False)
            st.markdown(
                "  \n".join(
                    f"{each.heading}: **:primary[{each.figure.lower()}]**" for each in one.headlines
                )
            )
            show_course(one, look, f"scenario-{letter.lower()}")
            st.caption(plain(evidence_sentence(one.forecast, one.word)))
            show_cautions(one.own_cautions)


def show_chances(first: Consultation, second: Consultation) -> None:
    """Raises InputError, before anything is drawn, for a goal that cannot be used."""
    first.forecast.chance(first.goal)
    columns = stacking_columns(2, "chances", border=True)
    for column, (_, title, one) in zip(columns, _titled(first, second), strict=True):
        with column:
            st.markdown(f"**{plain(title)}**")
            show_chance(one)


def _titled(first: Consultation, second: Consultation) -> list[tuple[str, str, Consultation]]:
    """Each scenario with its letter, and a title that says how it differs from the other."""
    titled = []
    for letter, one, other in [("A", first, second), ("B", second, first)]:
        own = [": ".join(entry) for entry in one.inputs if entry not in other.inputs]
        titled.append((letter, " · ".join([f"Scenario {letter}", *own]), one))
    return titled


def _numbers(consultation: Consultation) -> pd.DataFrame:
    if consultation.forecast.model.summary.few_values:
        return consultation.value_chances.add_prefix("chance_of_").reset_index(names="time")
    return consultation.visits


def _table(consultation: Consultation) -> pd.DataFrame:
    if consultation.forecast.model.summary.few_values:
        return chance_table(consultation)
    titles = {"when": "When", "likely": "Likely score"}
    if consultation.show_range:
        titles["range"] = "Range"
    if consultation.forecast.original:
        titles["own"] = "Your score"
    return visit_table(consultation)[list(titles)].rename(columns=titles)
