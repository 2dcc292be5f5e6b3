"""The parts of the forecast page that the patient looks at."""

from collections.abc import Iterable

import streamlit as st

from core.charts.export import to_spec
from core.charts.forecast import forecast_bars, forecast_chart, icon_array, visit_table
from core.reports.consultation import Consultation
from core.reports.statements import (
    ASSOCIATION_NOTE,
    Statement,
    difference_sentence,
    evidence_sentence,
    range_sentence,
    three_statements,
)
from core.reports.wording import in_100
from pages.shared.charts import download_table, show_chart
from pages.shared.text import plain

VIEWS = ("Curve", "Bars", "Table")


def show_cautions(cautions: Iterable[str]) -> None:
    if text := "  \n".join(map(plain, cautions)):
        st.warning(text, icon=":material/warning:")


def show_statements(consultation: Consultation) -> None:
    statements = three_statements(consultation.forecast)
    for column, statement in zip(st.columns(3, border=True), statements, strict=True):
        with column:
            _show_statement(statement)


def show_course(consultation: Consultation, view: str, n_examples: int, name: str) -> None:
    model = consultation.forecast.model
    if view == "Table":
        _show_table(consultation, name)
    else:
        chart = (
            forecast_chart(consultation, n_examples=n_examples)
            if view == "Curve"
            else forecast_bars(consultation)
        )
        title = f"Forecast of {model.outcome}"
        show_chart(chart, consultation.visits, name, title=title, simulated=model.simulated)


def show_key(consultation: Consultation, view: str, n_examples: int) -> None:
    """What each mark means."""
    marks = {"Curve": ("Blue line", "Shaded band"), "Bars": ("Bars", "Orange lines")}
    likely, spread = marks.get(view, ("Likely score", "Range"))
    meaning = "half do better, and half do worse" if view == "Table" else "your likely score"
    parts = [f"**{likely}:** {meaning}."]
    if view == "Curve" and consultation.forecast.original:
        parts.append("**Diamonds:** your own scores. **Dashed line:** the forecast before them.")
    if consultation.show_range:
        sentence = range_sentence(consultation.word)
        parts.append(f"**{spread}:** {plain(sentence[0].lower() + sentence[1:])}")
    if view == "Curve" and n_examples:
        parts.append(f"**Thin lines:** {n_examples} equally likely underlying courses.")
    st.markdown(" ".join(parts))


def show_chance(consultation: Consultation, *, columns: int = 20) -> None:
    statement, reached = consultation.goal_statement, in_100(consultation.chance)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        spec = to_spec(icon_array(consultation.chance, columns=columns))
        st.vega_lite_chart(spec=spec, width=spec["width"], alt=statement.sentence)
        with st.container(gap="xsmall", width=360):
            st.markdown(f"## :primary[{statement.figure}]", anchors=False)
            st.markdown(plain(statement.sentence.removeprefix(statement.figure)))
            st.caption(
                f"The {reached} filled figures reach this goal. "
                f"The {100 - reached} outlined ones do not."
            )


def show_comparison(first: Consultation, second: Consultation, view: str, n_examples: int) -> None:
    if first.inputs == second.inputs:
        st.info("The scenarios are the same so far: change something in scenario B.")
    else:
        st.markdown(f"**{plain(difference_sentence(first.forecast, second.forecast))}**")
    st.markdown(ASSOCIATION_NOTE)
    scenarios = [("A", first, second), ("B", second, first)]
    for column, (letter, one, other) in zip(st.columns(2, border=True), scenarios, strict=True):
        own = [
            f"{label}: {value}" for label, value in one.inputs if (label, value) not in other.inputs
        ]
        with column:
            st.markdown(f"#### {plain(' · '.join([f'Scenario {letter}', *own]))}", anchors=False)
            st.markdown(
                "  \n".join(
                    f"{plain(each.heading)}: **:primary[{each.figure.lower()}]**"
                    for each in three_statements(one.forecast)
                )
            )
            show_course(one, view, n_examples, f"scenario-{letter.lower()}")
            st.caption(plain(evidence_sentence(one.forecast, one.word)))
            show_cautions(one.own_cautions)


def _show_statement(statement: Statement) -> None:
    with st.container(gap=None):
        st.markdown(f"**{plain(statement.heading)}**")
        st.markdown(f"### :primary[{statement.figure}]", anchors=False)
        st.markdown(plain(statement.sentence))


def _show_table(consultation: Consultation, name: str) -> None:
    titles = {"when": "When", "likely": "Likely score"}
    if consultation.show_range:
        titles["range"] = "Range"
    table = visit_table(consultation)[list(titles)].rename(columns=titles)
    st.table(table, border="horizontal", hide_index=True)
    download_table(consultation.visits, name)
