"""The reading controls that are more than a choice from a list."""

import re

import streamlit as st

from core.cohort.reading.parsing.numbers import is_number
from core.cohort.reading.settings import Condition, VisitTime
from pages.cohort.data_panel import WIDTH, Panel
from pages.shared.text import plain

_IF_MISSING = {
    "keep": "Keep it missing",
    "drop": "Leave the patient out",
    "typical": "Use the typical value",
    "unknown": 'Call it "unknown"',
}
_IF_CHANGING = {
    "first": "Use the earliest",
    "last": "Use the latest",
    "drop": "Leave the patient out",
}


def score_range(panel: Panel) -> None:
    keys = panel.key("lowest"), panel.key("highest")

    def store() -> None:
        ends = tuple(st.session_state[key] for key in keys)
        if None not in ends:
            panel.change(range=ends)

    ends = panel.settled.range or (0.0, None)
    for label, key, end in zip(("Lowest score", "Highest score"), keys, ends, strict=True):
        st.number_input(
            label, value=end, step=1.0, format="%g", key=key, on_change=store, width=100
        )


def schedule(panel: Panel) -> None:
    st.text_input(
        "Visits for averages",
        ", ".join(f"{visit:g}" for visit in panel.settled.schedule or ()),
        placeholder="As in the file",
        help="Such as 1, 3, 6, 12. Averages count each score at the nearest of these visits, "
        "while the model uses its exact time.",
        width=WIDTH,
        **panel.bind("schedule", lambda text: re.findall(r"[^,;\s]+", text) or None),
    )


def visit_times(panel: Panel) -> None:
    findings = panel.findings
    spare = (VisitTime(label=label, time=None) for label in findings.spare_labels)
    visits = {
        panel.key(f"visit-{at}"): each for at, each in enumerate([*findings.visit_labels, *spare])
    }
    if not visits:
        return

    def store() -> None:
        typed = [each.replace(time=st.session_state[key]) for key, each in visits.items()]
        # An untouched "3 months" must stay three months if the unit is changed later.
        unchanged = [
            each
            for each in visits.values()
            if each.time is not None
            and not is_number(each.label)
            and each not in panel.settled.visit_times
        ]
        own = tuple(each for each in typed if each not in unchanged)
        panel.change(visit_times=own, unit=panel.settled.unit)

    with st.form(panel.key("visits"), border=False):
        st.caption(
            f"Each visit's time since treatment, in {panel.settled.unit or 'months'}. The baseline "
            "is 0, and a blank leaves the visit out."
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for key, visit in visits.items():
                label = plain(visit.label)
                st.number_input(
                    label,
                    value=visit.time,
                    step=1.0,
                    format="%g",
                    key=key,
                    width=min(max(90, 8 * len(visit.label)), WIDTH),
                )
            st.form_submit_button("Use these times", on_click=store, key=panel.key("use-times"))


def conditions(panel: Panel) -> None:
    current = panel.settled.where
    offered = [
        Condition(column=column, value=value, negated=negated)
        for column, values in panel.findings.levels.items()
        if column not in (panel.settled.id, panel.settled.score)
        for negated in (False, True)
        for value in values
    ]
    named = {
        f"{each.column} is {'not ' if each.negated else ''}{each.value}": each
        for each in (*offered, *current)
    }
    st.multiselect(
        "Keep only the rows where",
        list(named),
        [name for name, each in named.items() if each in current],
        placeholder="All rows. Type a column or a value",
        select_all=False,
        width=2 * WIDTH,
        **panel.bind("where", lambda names: tuple(named[name] for name in names)),
    )


def missing_codes(panel: Panel) -> None:
    codes = panel.settled.missing_codes
    if panel.value is not None:
        st.button(
            f'Declare "{plain(panel.value[:30])}" missing',
            type="primary",
            key=panel.key("declare"),
            on_click=lambda: panel.change(missing_codes=(*codes, panel.value)),
        )
        return
    st.multiselect(
        "Other codes for no answer",
        codes,
        codes,
        accept_new_options=True,
        placeholder="Type a code",
        width=WIDTH,
        **panel.bind("missing_codes", tuple),
    )


def remedies(panel: Panel) -> None:
    name = panel.covariate
    if name is None:
        chosen = (remedy.name for remedy in panel.settled.remedies)
        names = dict.fromkeys([*chosen, *panel.findings.covariates, *panel.findings.spare_columns])
        known = [each for each in names if each in panel.findings.columns]
        name = st.selectbox("Covariate", known, key=f"data-{panel.name}-covariate", width=WIDTH)
    if name in panel.findings.spare_columns:
        named = panel.settled.with_remedy(panel.settled.remedy_for(name)).remedies
        st.button(
            "Use it as a covariate",
            key=panel.key("use-covariate"),
            on_click=panel.change,
            kwargs={"remedies": named},
        )
    elif name is not None:
        _remedy(panel, name, "missing", "Where it is missing", _IF_MISSING)
        _remedy(panel, name, "changing", "Where it changes", _IF_CHANGING)


def _remedy(panel: Panel, name: str, kind: str, label: str, rules: dict[str, str]) -> None:
    remedy, key = panel.settled.remedy_for(name), panel.key(f"{kind}-{name}")

    def store() -> None:
        revised = panel.settled.with_remedy(remedy.replace(**{kind: st.session_state[key]}))
        panel.change(remedies=revised.remedies)

    st.selectbox(
        label,
        list(rules),
        list(rules).index(getattr(remedy, kind)),
        format_func=rules.__getitem__,
        key=key,
        on_change=store,
        width=WIDTH,
    )
