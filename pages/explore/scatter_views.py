"""The tabs of the Scatter page."""

import math
from typing import Any

import numpy as np
import streamlit as st

from core.arrays import Ints
from core.charts.patients import series_chart
from core.charts.scatter import BOX, CLICK, RANKED_BARS, ranking_chart, scatter_chart
from core.cohort.cohort import Cohort
from core.cohort.features import Covariate
from core.curve.shape import CURVE_PARAMETERS
from core.explore.associations import Association, ranked_covariates
from core.explore.edges import with_covariate
from core.explore.findings import ranking_table, sample_note, strength_text
from core.explore.scatter import MAX_POINTS, Scatter, make_scatter
from core.explore.single_patients import DOZEN, sample_of, series_table
from core.record import digest
from core.text.words import patients_text
from pages.explore.widgets import choose_bins, draw, draw_table, own_curves, show_panels
from pages.shared import navigation, state
from pages.shared.text import input_errors, plain

Ranking = tuple[Association, ...]

_GALLERY_SIZE, _NARROWEST = 3, 250
_MOST_LINES = 150


def show_covariate(cohort: Cohort, ranking: Ranking) -> None:
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    with controls:
        name = st.selectbox(
            "Covariate, strongest first",
            ranked_covariates(cohort, ranking),
            key=state.widget_key("scatter-covariate"),
            persist_state="session",
            width=280,
        )
    covariate = Covariate(name=name)
    with input_errors(), controls:
        covariate = choose_bins(cohort, name, if_empty="no bins")
        if st.button("Use in the model", icon=":material/arrow_forward:", icon_position="right"):
            _send_to_fit(covariate)
    links = {each.parameter: each for each in ranking if each.covariate == name}
    grid, selected = st.grid(3, min_column_width=_NARROWEST), []
    for letter in CURVE_PARAMETERS:
        points, link = make_scatter(cohort, own_curves(cohort), name, letter), links.get(letter)
        with grid.cell():
            chosen = _show_scatter(cohort, points, link, letter, covariate.edges, selectable=True)
        selected.append(_selected(points, chosen))
    if missing := int(cohort.characteristic(name).isna().sum()):
        st.caption(f"{plain(name)} is not recorded for {patients_text(missing)}.")
    _show_selected(cohort, np.unique(np.concatenate(selected)))


def show_gallery(cohort: Cohort, ranking: Ranking) -> None:
    if not ranking:
        st.write("There is nothing to rank.")
        return
    pages = math.ceil(len(ranking) / _GALLERY_SIZE)
    page = st.pagination(pages, key=f"gallery-{pages}") if pages > 1 else 1
    first = (page - 1) * _GALLERY_SIZE
    grid = st.grid(3, min_column_width=_NARROWEST)
    for rank, each in enumerate(ranking[first : first + _GALLERY_SIZE], start=first):
        with grid.cell():
            points = make_scatter(cohort, own_curves(cohort), each.covariate, each.parameter)
            _show_scatter(cohort, points, each, f"rank-{rank + 1}")


def show_ranking(cohort: Cohort, ranking: Ranking) -> None:
    if not ranking:
        st.write("There is nothing to rank.")
        return
    table = ranking_table(ranking)
    draw(cohort, ranking_chart(table), table, "ranking", "What goes with the patients' own curves")
    st.caption(
        "Strength is Spearman's correlation for a number and its Kruskal-Wallis counterpart for "
        "categories, each less what chance would give. “Clear” allows for trying all "
        f"{len(table)} pairs. A link is not proof of a cause."
    )
    if len(table) > RANKED_BARS:
        draw_table(table, "all-pairs", {"strength": "%.2f", "rho": "%.2f", "p": "%.2g"})


def _show_scatter(
    cohort: Cohort,
    points: Scatter,
    link: Association | None,
    name: str,
    edges: tuple[float, ...] = (),
    *,
    selectable: bool = False,
) -> Any:
    estimate = CURVE_PARAMETERS[points.parameter]
    st.markdown(f"**{estimate}** :gray[· {strength_text(link)}]")
    title = f"{estimate} by {points.covariate}"
    if len(points.points) > MAX_POINTS:
        note = sample_note(MAX_POINTS, len(points.points))
        st.caption(note, help="The trend, the quartiles, a selection and the CSV use everyone.")
        title += f"\n{note}"
    chart = scatter_chart(cohort, points, edges, selectable=selectable)
    name = f"scatter-{name}"
    key = f"{name}-{digest(cohort.digest, points.covariate)}"
    return draw(cohort, chart, points.table, name, title, selectable=selectable, key=key)


def _selected(points: Scatter, selection: Any) -> Ints:
    if box := selection.get(BOX):
        return points.within(box.get("value", []), box.get("estimate", []))
    return np.array([point["position"] for point in selection.get(CLICK) or []], dtype=np.intp)


def _show_selected(cohort: Cohort, patients: Ints) -> None:
    if not len(patients):
        st.caption(
            "Click a point, or drag a box around several, to see those patients' scores. Orange "
            "marks the trend, or the median and quartiles. Dashed lines are the bin edges."
        )
        return
    shown = sample_of(patients, _MOST_LINES)
    title = f"{sample_note(len(shown), len(patients))} selected"
    st.markdown(f"**{title}.** Double-click the chart to clear.")
    if len(shown) <= DOZEN:
        show_panels(cohort, own_curves(cohort), shown, "selected", title)
        return
    chart = series_chart(cohort, series_table(cohort, shown))
    draw(cohort, chart, series_table(cohort, patients), "selected", title)


def _send_to_fit(covariate: Covariate) -> None:
    model = state.settings().model
    covariates = with_covariate(model.covariates, covariate)
    state.update_settings(model=model.replace(covariates=covariates))
    st.switch_page(navigation.FIT)
