"""Choosing the model's covariates and their bins."""

import pandas as pd
import streamlit as st

from core.charts.theme import with_count
from core.cohort.cohort import Cohort
from core.cohort.features import Covariate, learn_features
from core.cohort.filter_settings import CovariateFilter
from core.cohort.groups import group, is_number
from core.cohort.suggested_covariates import SMALLEST_LEVEL, paper_covariates
from core.errors import InputError
from core.explore.edges import edges_text, parse_edges
from core.text.words import patients_text
from pages.shared import state
from pages.shared.text import plain, show_error

_LEVELS_LISTED = 8


def covariate_controls(cohort: Cohort) -> bool:
    """Store the user's choice, and say whether it can be fitted."""
    present = {each.name: each for each in state.settings().model.covariates}
    chooser = st.container(horizontal=True, vertical_alignment="bottom")
    names = chooser.multiselect(
        "**What may affect recovery?**",
        list(dict.fromkeys([*cohort.characteristics.columns, *present])),
        list(present),
        placeholder="No covariates: one curve for everyone",
        key=state.widget_key("covariates"),
        select_all=False,
        wrap=True,
    )
    chooser.button(
        "Use the paper's covariates",
        on_click=_use_paper,
        args=(cohort,),
        help="Age cut at 55 and 65, and baseline at 41%, 60% and 80% of the range.",
    )
    if names:
        st.caption("A number is cut into groups at the edges that you type, or else used as it is.")
    chosen, usable = [], True
    for name in names:
        covariate = present.get(name, Covariate(name=name))
        try:
            covariate = _row(covariate, cohort.characteristic(name))
            learn_features(cohort, [covariate])
        except InputError as error:
            show_error(error)
            _offer_to_drop_missing(cohort, name)
            usable = False
        chosen.append(covariate)
    state.update_settings(model=state.settings().model.replace(covariates=tuple(chosen)))
    return usable


def _row(covariate: Covariate, values: pd.Series) -> Covariate:
    name, edges, sizes = st.columns([2, 3, 6], vertical_alignment="center")
    name.markdown(plain(covariate.name))
    if is_number(values):
        shown = edges_text(covariate.edges)
        typed = edges.text_input(
            f"Bin edges of {plain(covariate.name)}",
            shown,
            placeholder="Bin edges, if any",
            key=state.widget_key(f"edges-{covariate.name}"),
            label_visibility="collapsed",
            icon=":material/content_cut:",
        )
        if typed != shown:
            covariate = covariate.replace(edges=parse_edges(typed))
    else:
        edges.caption("Categories")
        covariate = covariate.replace(edges=())
    sizes.caption(_describe(covariate, values))
    return covariate


def _describe(covariate: Covariate, values: pd.Series) -> str:
    if values.nunique() == 1:
        return ":orange[The same for every patient, so it cannot explain anything.]"
    if is_number(values) and not covariate.edges:
        return f"Used as a number, from {values.min():g} to {values.max():g}"
    counts = pd.Series(group(values, covariate.edges)).value_counts(sort=False)
    text = f"{len(counts):,} groups"
    if len(counts) <= _LEVELS_LISTED:
        text = " · ".join(plain(with_count(str(level), n)) for level, n in counts.items())
    if small := int((counts < SMALLEST_LEVEL).sum()):
        groups = "One group has" if small == 1 else f"{small:,} groups have"
        text += (
            f"  \n:orange[{groups} fewer than {SMALLEST_LEVEL} patients: too few to learn from.]"
        )
    return text


def _offer_to_drop_missing(cohort: Cohort, name: str) -> None:
    if name in cohort.characteristics and (missing := cohort.characteristic(name).isna().sum()):
        label = f"Leave out the {patients_text(int(missing))} with no {plain(name)}"
        st.button(label, on_click=_drop_missing, args=(name,), key=f"drop-missing-{name}")


def _drop_missing(name: str) -> None:
    filters = state.settings().filters
    existing = (rule for rule in filters.covariates if rule.name == name)
    rule = next(existing, CovariateFilter(name=name)).replace(keep_missing=False)
    state.update_settings(filters=filters.with_rule(rule))


def _use_paper(cohort: Cohort) -> None:
    state.reset_settings(model=state.settings().model.replace(covariates=paper_covariates(cohort)))
