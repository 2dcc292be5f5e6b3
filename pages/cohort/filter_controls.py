"""The controls of the Filters page. Each takes the present settings and gives the new ones."""

import pandas as pd
import streamlit as st

from core.cohort.cohort import Cohort
from core.cohort.filter_settings import CovariateFilter, FilterSettings
from core.cohort.groups import is_number
from core.errors import InputError
from core.text.words import patients_text
from pages.shared import state
from pages.shared.optional_number import optional_number
from pages.shared.text import plain, show_error

# A threshold goes to the instrument's units and back. That alone must not change it.
_DECIMALS = 9


def low_baseline_controls(everyone: Cohort, filters: FilterSettings) -> FilterSettings:
    scale = everyone.scale
    on = st.toggle("**Low baseline**", filters.low_baseline, key=state.widget_key("low-on"))
    words, number = st.columns([3, 2], vertical_alignment="bottom")
    words.caption("Patients with almost no function before treatment have none to recover.")
    shown = round(float(scale.to_score(filters.low_baseline_threshold)), _DECIMALS)
    chosen = number.number_input(
        f"Remove baselines {'over' if scale.higher_is_worse else 'under'}",
        float(scale.low),
        float(scale.high),
        shown,
        _step(everyone),
        "%g",
        key=state.widget_key("low-threshold"),
        disabled=not on,
    )
    if chosen != shown:
        filters = filters.replace(low_baseline_threshold=round(float(scale.to_unit(chosen)), 12))
    return filters.replace(low_baseline=on)


def above_baseline_controls(everyone: Cohort, filters: FilterSettings) -> FilterSettings:
    scale = everyone.scale
    was_on = filters.removes_above_baseline(scale)
    side = "better than" if scale.higher_is_worse else "above"
    on = st.toggle(f"**Ends {side} baseline**", was_on, key=state.widget_key("above-on"))
    words, number = st.columns([3, 2], vertical_alignment="bottom")
    words.caption(
        "For sexual function, this suggests an unrecorded erectile aid. The filter looks at "
        "outcomes, so accuracy measured after it flatters the model."
    )
    shown = round(filters.above_baseline_margin * scale.span, _DECIMALS)
    chosen = number.number_input(
        "By more than (points)",
        0.0,
        float(scale.span),
        shown,
        _step(everyone),
        "%g",
        key=state.widget_key("above-margin"),
        disabled=not on,
        help="Judged by the curve that best fits the patient's own scores, at the last visit.",
    )
    if chosen != shown:
        filters = filters.replace(above_baseline_margin=round(chosen / scale.span, 12))
    # Left alone, the filter keeps following the instrument.
    return filters if on == was_on else filters.replace(above_baseline=on)


def covariate_controls(everyone: Cohort, filters: FilterSettings) -> FilterSettings:
    present = {rule.name: rule for rule in filters.covariates}
    names = st.multiselect(
        "**Keep only some patients**",
        list(dict.fromkeys([*everyone.characteristics.columns, *present])),
        list(present),
        placeholder="Choose a covariate to filter on",
        key=state.widget_key("filtered-covariates"),
        select_all=False,
    )
    rules = []
    for name in names:
        rule = present.get(name, CovariateFilter(name=name))
        try:
            rule = _rule_controls(rule, everyone.characteristic(name))
        except InputError as error:
            show_error(error)
        rules.append(rule)
    return filters.replace(covariates=tuple(rules))


def _rule_controls(rule: CovariateFilter, values: pd.Series) -> CovariateFilter:
    name, minimum, maximum, levels = plain(rule.name), None, None, []
    if is_number(values):
        with st.grid(2):
            minimum = optional_number(
                f"{name}, from",
                rule.minimum,
                step=1.0,
                name=f"filter-from-{rule.name}",
                placeholder=f"lowest is {values.min():g}",
            )
            maximum = optional_number(
                f"{name}, up to and including",
                rule.maximum,
                step=1.0,
                name=f"filter-to-{rule.name}",
                placeholder=f"highest is {values.max():g}",
            )
    else:
        options = list(dict.fromkeys([*values.cat.categories, *(rule.levels or ())]))
        key = state.widget_key(f"filter-levels-{rule.name}")
        levels = st.multiselect(name, options, rule.levels, placeholder="Any", key=key)
    keep_missing = rule.keep_missing
    if missing := int(values.isna().sum()):
        label = f"Keep the {patients_text(missing)} with no {name}"
        keep_missing = st.checkbox(
            label, keep_missing, key=state.widget_key(f"filter-missing-{rule.name}")
        )
    return rule.replace(
        minimum=minimum, maximum=maximum, levels=tuple(levels) or None, keep_missing=keep_missing
    )


def _step(cohort: Cohort) -> float:
    return 1.0 if cohort.scale.span >= 20 else cohort.scale.span / 100
