"""What the Data page says about a file."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from core.cohort.cohort import Cohort
from core.cohort.reading.account import Account
from core.cohort.reading.findings import Control, Findings, ReadingProblem, Remark
from core.cohort.reading.intake import Intake, cohort_finding, tidy_table
from core.cohort.reading.settings import ReadingSettings
from core.text.spreadsheet import to_csv_bytes
from pages.cohort.data_controls import CONTROLS, draw_controls
from pages.cohort.data_panel import Panel
from pages.shared import navigation, state
from pages.shared.text import plain, show_error

_MOST_WARNINGS = 12
_MOST_ROWS = 2000


def show_problem(problem: ReadingProblem) -> None:
    with st.container(border=True):
        show_error(problem)
        draw_controls(Panel(problem.findings, "problem", value=problem.value), problem.controls)
    how, preview = st.tabs(["How it is read", "The file"])
    with how:
        _show_settings(problem.findings)
    with preview:
        _show_file(problem.findings)


def show_cohort(cohort: Cohort, account: Account | None = None) -> None:
    st.markdown(f"**{plain(cohort_finding(cohort))}**")
    figures = {
        "Patients": cohort.n_patients,
        "Follow-up visits": len(cohort.visits),
        "Follow-up scores": len(cohort.score),
    }
    if account:
        figures["Missing scores"] = account.missing_scores
    for column, (label, figure) in zip(st.columns(4), figures.items(), strict=False):
        column.metric(label, f"{figure:,}")


def show_intake(intake: Intake) -> None:
    findings = intake.findings
    show_cohort(intake.cohort, intake.account)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        is_asked_below = any("score" in warning.controls for warning in findings.warnings)
        if len(findings.outcomes) > 1 and not is_asked_below:
            outcomes = {name: name for name in findings.outcomes}
            Panel(findings, "switch").choose("score", "Outcome to study", outcomes, width=320)
        st.page_link(navigation.FILTERS, label="Next: filters", icon=":material/arrow_forward:")
    _show_warnings(findings)
    how, rows, scores, preview = st.tabs(["How it is read", "Every row", "The scores", "The file"])
    with how:
        _show_settings(findings)
    with rows:
        _show_account(intake.account)
    with scores:
        _show_scores(intake.cohort)
    with preview:
        _show_file(findings)


def _show_warnings(findings: Findings) -> None:
    """Guesses first, since the other warnings may only follow from a wrong one."""
    warnings = sorted(findings.warnings, key=lambda each: (not each.is_guess, not each.controls))
    for position, warning in enumerate(each for each in warnings[:_MOST_WARNINGS] if each.controls):
        with st.container(border=True):
            _show_warning(warning, Panel(findings, f"warning-{position}", warning.covariate))
    if facts := [each for each in warnings[:_MOST_WARNINGS] if not each.controls]:
        st.container(border=True).markdown("  \n".join(map(_marked, facts)))
    if more := warnings[_MOST_WARNINGS:]:
        with st.expander(f"{len(more):,} more things to check"):
            _show_list(more)


def _marked(warning: Remark) -> str:
    return f":orange[:material/warning:] {plain(warning.text)}"


def _show_warning(warning: Remark, panel: Panel) -> None:
    sentence = _marked(warning)
    if "visit_times" in warning.controls:
        st.markdown(sentence)
        draw_controls(panel, warning.controls)
        return
    words, controls = st.columns([2, 3], vertical_alignment="center")
    words.markdown(sentence)
    with controls, st.container(horizontal=True, vertical_alignment="bottom"):
        for control in warning.controls:
            CONTROLS[control](panel)
        if warning.is_guess:
            _offer_confirmation(panel, warning.controls)


def _offer_confirmation(panel: Panel, controls: Sequence[Control]) -> None:
    def confirm() -> None:
        guessed = {control: getattr(panel.settled, control) for control in controls}
        state.update_settings(reading=state.settings().reading.replace(**guessed))

    st.button("Confirm", key=panel.key("confirm"), on_click=confirm, icon=":material/check:")


def _show_list(remarks: Sequence[Remark]) -> None:
    st.markdown("\n".join(f"- {plain(remark.text)}" for remark in remarks))


def _show_settings(findings: Findings) -> None:
    controls, remarks = st.columns([7, 3], gap="medium")
    with controls:
        for title, group in _groups(findings).items():
            st.markdown(f"##### {title}", anchors=False)
            draw_controls(Panel(findings, "settings"), group)
        if state.settings().reading != ReadingSettings():
            st.button(
                "Forget my choices and guess again",
                on_click=lambda: state.update_settings(reading=ReadingSettings()),
                icon=":material/undo:",
            )
    with remarks:
        for title, group_of_remarks in (("Guessed", findings.guesses), ("Notes", findings.notes)):
            if group_of_remarks:
                st.markdown(f"##### {title}", anchors=False)
                _show_list(group_of_remarks)


def _groups(findings: Findings) -> dict[str, list[Control]]:
    """The controls that apply to this file."""
    settled = findings.settled
    file: list[Control] = ["sheet"] if len(findings.sheets) > 1 else []
    file += ["header_row"] if findings.sheets or findings.is_text else []
    file += ["separator", "decimal", "encoding"] if findings.is_text else ["decimal"]
    if not findings.columns:
        return {"File": file}
    times: list[Control] = [] if settled.layout == "wide" else ["time", "exact_time", "survey_date"]
    times += ["treatment_date", "date_order"] if findings.has_dates or settled.survey_date else []
    marks: list[Control] = [] if settled.imputed == "stop" else ["imputed"]
    return {
        "Columns": ["layout", "id", "score", "baseline", "private"],
        "Score": ["instrument", "range", "higher_is_worse"],
        "Time": [*times, "unit", "schedule", "visit_times"],
        "Rows": [
            "where",
            "missing_codes",
            "out_of_range",
            "unreadable",
            "repeats",
            "shared_ids",
            *marks,
        ],
        "Covariates": ["remedies"],
        "File": file,
    }


def _show_account(account: Account) -> None:
    totals, details = st.columns([1, 2], gap="medium")
    counts = {fate.value.capitalize(): count for fate, count in account.counts.items()}
    counts[f"All {account.line}s of the file"] = account.n_rows
    summary = pd.DataFrame({"What happened": list(counts), "Rows": list(counts.values())})
    totals.dataframe(summary, hide_index=True)
    totals.caption(account.of_patients)
    uses = [use.value.capitalize() for use in account.columns.values()]
    totals.dataframe(pd.DataFrame({"Heading": list(account.columns), "Use": uses}), hide_index=True)
    with details:
        st.dataframe(account.unused.head(_MOST_ROWS), hide_index=True)
        _say_if_cut(len(account.unused))
        st.download_button(
            "Download the rows that were not used",
            lambda: to_csv_bytes(account.unused),
            file_name="rows-not-used.csv",
            mime="text/csv",
            on_click="ignore",
            icon=":material/download:",
        )


def _show_scores(cohort: Cohort) -> None:
    st.caption(f"As the analyses see them. Time is in {cohort.unit}, and 0 is the baseline.")
    first_patients = pd.RangeIndex(cohort.n_patients) < _MOST_ROWS
    st.dataframe(tidy_table(cohort.select(first_patients)).head(_MOST_ROWS), hide_index=True)
    _say_if_cut(cohort.n_patients + len(cohort.score))
    st.download_button(
        "Download the scores",
        lambda: to_csv_bytes(tidy_table(cohort)),
        file_name="simulated-scores.csv" if cohort.simulated else "scores.csv",
        mime="text/csv",
        on_click="ignore",
        icon=":material/download:",
    )


def _say_if_cut(n_rows: int) -> None:
    if n_rows > _MOST_ROWS:
        st.caption(f"The first {_MOST_ROWS:,} of {n_rows:,} lines. The download has them all.")


def _show_file(findings: Findings) -> None:
    if findings.preview is None:
        st.caption("No rows could be read.")
        return
    st.caption("The start of the file, with identifying columns hidden.")
    st.dataframe(findings.preview)
