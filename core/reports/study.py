"""The study report: all that a researcher needs to write up a fit. It lists no single patient."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, Literal

import pandas as pd

from ..charts.averages import average_chart
from ..charts.check_summary import summary_chart
from ..charts.class_curves import class_chart
from ..charts.export import Chart, to_svg
from ..charts.strata import strata_chart
from ..checks.summary import CheckName, CheckSummary, checks_of
from ..cohort.cohort import BASELINE, Cohort
from ..cohort.features import Covariate
from ..cohort.filters import Filtered
from ..cohort.reading.account import Account
from ..explore.baseline_table import baseline_table
from ..explore.findings import average_finding, strata_finding
from ..explore.strata import stratify
from ..forecast.groups.curves import class_curves
from ..forecast.groups.effects import covariate_effects
from ..forecast.groups.findings import (
    EFFECTS_NOTE,
    class_finding,
    class_notes,
    class_summary,
    effects_summary,
)
from ..model.fitted import RecoveryModel
from ..model.parameter_table import parameter_table
from ..model.posterior import Methods
from ..text.numbers import number_text
from ..text.times import date_text
from ..text.words import patients_text, shortened
from .methods import methods_paragraph
from .typesetting import Paper, typeset

Checks = Mapping[CheckName, CheckSummary]
_STATUS = {"pass": "Passed", "caution": "Caution", "fail": "Failed"}
_ESTIMATES = {
    "median": ("Median", 3),
    "lower": ("2.5%", 3),
    "upper": ("97.5%", 3),
    "rhat": ("R-hat", 3),
    "ess_bulk": ("Bulk", 0),
    "ess_tail": ("Tail", 0),
}
# More lines than this cannot be told apart in one chart.
_MOST_STRATA = 12
_LONGEST_CELL = 120
# A piece of the report, as templates/study.typ lays it out.
Block = dict[str, Any]
TextKind = Literal["heading", "subheading", "paragraph", "notice", "bullet", "equations"]


def study_report_pdf(
    model: RecoveryModel,
    filtered: Filtered,
    checks: Checks,
    paper: Paper = "a4",
    account: Account | None = None,
) -> bytes:
    """`model` was fitted to `filtered.cohort`, and `checks` are those finished for both."""
    cohort, methods = filtered.cohort, model.posterior.methods(model)
    blocks = [
        *_summary(model, cohort, checks),
        *_patients(filtered, account),
        *_strata(model, cohort),
        *_model(methods),
        *_convergence(model, methods),
        *_classes(model, cohort),
        *_checks(model, cohort, checks),
        _text("Methods", "heading"),
        _text(methods_paragraph(model, filtered, [each.title for each in checks.values()])),
    ]
    if methods.reference:
        blocks += [_text("Reference", "heading"), _text(methods.reference)]
    subtitle = ["Study report", model.provenance.source.strip(), date_text(date.today())]
    warnings = ["Simulated data"] * model.simulated
    warnings += ["The fit did not converge"] * (not model.verdict.converged)
    warnings += ["Use with care: see the first page"] * bool(model.verdict.cautions)
    title = f"Recovery of {shortened(model.outcome, 80)}"
    heading = {"title": title, "subtitle": " · ".join(filter(None, subtitle)), "warnings": warnings}
    return typeset("study", {**heading, "blocks": blocks}, paper)


def _summary(model: RecoveryModel, cohort: Cohort, checks: Checks) -> Iterator[Block]:
    if model.simulated:
        yield _text("These data are simulated. They describe no real patient.", "notice")
    if not model.verdict.converged:
        yield _text(model.verdict.headline, "notice")
    for warning in model.verdict.warnings("the {} family"):
        yield _text(f"Use with care. {warning}", "notice")
    yield _text("Summary", "heading")
    scores = f"{patients_text(cohort.n_patients)} gave {len(cohort.score):,} follow-up scores."
    points = [f"{scores} {average_finding(cohort)}"]
    points += model.family.limits(cohort)
    points += [model.verdict.headline, *model.verdict.advice] * model.verdict.converged
    points += [f"{each.title}: {each.finding.headline}" for each in checks.values()]
    points.append(
        f"Checks run: {len(checks)} of {len(checks_of(model.family))}. "
        "The model has not been clinically validated."
    )
    yield from (_text(point, "bullet") for point in points)


def _patients(filtered: Filtered, account: Account | None) -> Iterator[Block]:
    yield _text("Patients", "heading")
    if account:
        yield _text(str(account))
    caption = "The flow of patients, from all who have a baseline and a follow-up score."
    yield _table(caption, filtered.flow.rename(columns=str.capitalize))
    yield from map(_text, filtered.notes)
    yield _table("Baseline characteristics.", baseline_table(filtered.cohort))
    caption = "The mean score at each visit, with its 95% interval."
    yield _figure(caption, average_chart(filtered.cohort))


def _strata(model: RecoveryModel, cohort: Cohort) -> Iterator[Block]:
    yield _text("Strata", "heading")
    chosen = [Covariate(name=each.name, edges=each.edges) for each in model.features.features]
    for covariate in chosen or [Covariate(name=BASELINE)]:
        strata = stratify(cohort, covariate)
        if len(strata.levels) > _MOST_STRATA:
            yield _text(f"With {len(strata.levels)} groups, {strata.name} has too many to draw.")
            continue
        yield _figure(
            f"The mean share of baseline, by {strata.name}, with 95% intervals. "
            f"{strata_finding(cohort, strata)}",
            strata_chart(cohort, strata, scaled=True),
        )


def _model(methods: Methods) -> Iterator[Block]:
    yield _text("The model and its priors", "heading")
    yield (
        _text(methods.equations, "equations") if methods.equations else _text(methods.sentences[0])
    )
    if methods.priors is not None:
        yield _table(f"The hyperparameters. {methods.priors_note}", methods.priors)


def _convergence(model: RecoveryModel, methods: Methods) -> Iterator[Block]:
    verdict = model.verdict
    yield _text("Convergence and estimates", "heading")
    yield _text(f"{verdict.headline} Divergent transitions: {verdict.divergences:,}.")
    yield from (_text(advice, "bullet") for advice in verdict.advice)
    estimates = parameter_table(model)
    table = pd.DataFrame(
        {"Name": estimates.parameter.str.partition("[")[0], "Meaning": estimates.meaning}
    )
    for name, (title, decimals) in _ESTIMATES.items():
        if name in estimates:
            table[title] = [number_text(value, decimals) for value in estimates[name]]
    caption = (
        f"The posterior of the population parameters. {methods.parameters_note} "
        "Bulk and Tail are effective sample sizes."
    )
    yield _table(caption, table, text_columns=2)


def _classes(model: RecoveryModel, cohort: Cohort) -> Iterator[Block]:
    curves = class_curves(model, cohort)
    yield _text("Class curves", "heading")
    caption = f"Posterior curves of a new patient of each class. {class_finding(curves)}"
    yield _figure(caption, class_chart(curves))
    yield from map(_text, class_notes(curves))
    yield _table("Each class's size and median level.", class_summary(curves))
    if len(effects := covariate_effects(model, cohort)):
        caption = f"The covariates' effects. {EFFECTS_NOTE}"
        yield _table(caption, effects_summary(effects, model))


def _checks(model: RecoveryModel, cohort: Cohort, checks: Checks) -> Iterator[Block]:
    yield _text("Checks", "heading")
    for check in checks.values():
        finding = check.finding
        yield _text(check.title, "subheading")
        yield _text(f"{_STATUS[finding.status]}. {finding.headline}")
        yield from (_text(text, "bullet") for text in (*finding.warnings, *finding.details))
        yield _figure(f"{check.title}.", summary_chart(check, cohort))
        yield _table(check.caption, check.display_table)
    if missing := [title for name, title in checks_of(model.family).items() if name not in checks]:
        yield _text("Checks that were not run", "subheading")
        yield from (_text(title, "bullet") for title in missing)


def _text(text: str, kind: TextKind = "paragraph") -> Block:
    return {"kind": kind, "text": text}


def _table(caption: str, table: pd.DataFrame, text_columns: int = 1) -> Block:
    """The first `text_columns` are set to the left, and the numbers after them to the right."""
    cells = [table.columns, *table.to_numpy(dtype=object)]
    header, *rows = ([shortened(str(cell), _LONGEST_CELL) for cell in row] for row in cells)
    content = {"header": header, "rows": rows, "text_columns": text_columns}
    return {"kind": "table", "caption": caption, **content}


def _figure(caption: str, chart: Chart) -> Block:
    return {"kind": "figure", "caption": caption, "svg": to_svg(chart)}
