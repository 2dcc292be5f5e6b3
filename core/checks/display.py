"""Results as short tables of text, for a page and for the summaries that a report prints."""

from collections.abc import Iterator

import pandas as pd

from ..cohort.cohort import Cohort
from ..model.settings import Settings
from ..running.store import ResultStore
from ..text.numbers import enough_decimals, number_text, p_text
from .accuracy.accuracy import METHODS, Accuracy
from .accuracy.boundary_forms import FORMS, BoundaryComparison
from .accuracy.validation import UPDATE_METHODS
from .comparison.comparison import Comparison
from .comparison.finding import STAGES, model_title
from .estimates import ALL
from .predictive.finding import boundary_finding, change_finding
from .predictive.predictive import PredictiveCheck
from .sensitivity.finding import CURRENT, point_name
from .sensitivity.reweighting import PriorShifts
from .sensitivity.sweeps import Sensitivity
from .simulation.finding import CURVE
from .simulation.simulation import Simulation
from .summary import CheckSummary, keep_summary

_NOTHING = "–"
CheckResult = Accuracy | BoundaryComparison | PriorShifts | Sensitivity | Simulation | Comparison


def record_result(
    store: ResultStore,
    result: CheckResult | PredictiveCheck,
    cohort: Cohort | None,
    settings: Settings,
) -> None:
    for summary in summaries_of(result):
        keep_summary(store, summary, cohort, settings)


def summaries_of(result: CheckResult | PredictiveCheck) -> Iterator[CheckSummary]:
    match result:
        case Accuracy(finding=finding, table=table, sampled_enough=converged):
            yield CheckSummary("accuracy", finding, table, accuracy_display(result), converged)
        case PredictiveCheck(statistics_table=averages, boundary_table=ends):
            text = statistics_display(result)
            yield CheckSummary("predictive", change_finding(result), averages, text)
            text = boundary_display(ends, result.cohort.unit)
            yield CheckSummary("boundary", boundary_finding(result), ends, text)
        case BoundaryComparison(finding, table, shares, tally):
            yield CheckSummary("remedy", finding, shares, remedy_display(table), tally.clean)
        case PriorShifts(finding, table, tally):
            yield CheckSummary("reweighting", finding, table, shifts_display(table), tally.clean)
        case Sensitivity(finding, table, _, tally):
            text = sensitivity_display(table)
            yield CheckSummary("sensitivity", finding, table, text, tally.clean)
        case Simulation(recovery=grown, contamination=mixed, tally=tally):
            if found := result.recovery_finding:
                text = simulation_display(grown, "patients", "unsigned")
                yield CheckSummary("recovery", found.given(tally), grown, text, tally.clean)
            if found := result.contamination_finding:
                text = simulation_display(mixed, "noise", "signed")
                yield CheckSummary("contamination", found.given(tally), mixed, text, tally.clean)


def accuracy_display(accuracy: Accuracy) -> pd.DataFrame:
    gaps = accuracy.differences[accuracy.differences.visit == ALL].set_index("method")
    rows = accuracy.overall.join(gaps[["difference", "lower", "upper"]]).reset_index()
    return pd.DataFrame(
        {
            "Method": rows.method.map(METHODS),
            "Error in points (SE)": _with_se(rows),
            "Model's error less this (95% interval)": _with_interval(rows, "difference"),
            "Inside the 80% range": _percent(rows.coverage),
        }
    )


def coverage_display(coverage: pd.DataFrame, by: str, heading: str) -> pd.DataFrame:
    """A row for all scores and one for each visit or class. A clear miss says so."""
    rows = coverage[coverage.by.isin(["all", by])]
    columns: dict[str, pd.Series] = {}
    for level, part in rows.groupby("level"):
        part = part.reset_index()
        marks = part.miss.map({-1: ", too few", 0: "", 1: ", too many"})
        widths = " (" + _fixed(part.width, 1) + ")"
        columns |= {
            heading: part["group"],
            "Patients": part.patients.map("{:,}".format),
            "Scores": part.n.map("{:,}".format),
            f"Inside {level:.0%} (width)": _percent(part.coverage) + widths + marks,
        }
    return pd.DataFrame(columns)


def filters_display(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Above-baseline filter": table["filter"],
            "Patients": table.patients.map("{:,}".format),
            "Model's error (SE)": _with_se(table),
            "Average shape": _fixed(table.average_mae),
            "Scaled regression": _fixed(table.regression_mae),
            "Inside the 80% range": _percent(table.coverage),
        }
    )


def updating_display(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    return pd.DataFrame(
        {
            f"Scores seen to ({unit})": table.seen_to.map("{:g}".format),
            "Forecast": table.method.map(UPDATE_METHODS),
            "Error at later visits (SE)": _with_se(table),
            "Gain from updating (95% interval)": _with_interval(
                table.assign(gain=table.gain.where(table.method != "updated")), "gain"
            ),
        }
    )


def statistics_display(check: PredictiveCheck) -> pd.DataFrame:
    table = check.statistics_table
    doubt = (table.p_value < 0.05).map({True: "borderline", False: "matched"})
    return pd.DataFrame(
        {
            "Average": table.statistic + table.unit.map({"points": " (points)", "%": " (%)"}),
            "Observed": _fixed(table.observed),
            "Model (95% range)": _with_interval(table, "replicated"),
            "Two-sided": table.p_value.map(p_text),
            "Verdict": doubt.mask(table.misfit, "missed"),
        }
    )


def patients_display(table: pd.DataFrame) -> pd.DataFrame:
    chances = table.filter(regex="^p_")
    side = (table.gap > 0).map({True: " points larger", False: " points smaller"})
    return pd.DataFrame(
        {
            "Patient": table.patient,
            "Fits worst in": table.statistic,
            "Against the model": _fixed(table.gap.abs(), 1) + side,
            "One-sided": chances.clip(upper=1 - chances).min(axis=1).fillna(0.5).map(p_text),
        }
    )


def boundary_display(table: pd.DataFrame, unit: str) -> pd.DataFrame:
    columns: dict[str, pd.Series] = {}
    for boundary, end in (("floor", "Worst"), ("ceiling", "Best")):
        part = table[table.boundary == boundary].reset_index()
        marks = part.misfit.map({True: " (missed)", False: ""})
        columns |= {
            unit.capitalize(): part.visit.map("{:g}".format),
            "Scores": part.n.map("{:,}".format),
            f"{end} score: observed": _percent(part.observed) + marks,
            f"{end} score: model": _percent(part.replicated),
        }
    return pd.DataFrame(columns)


def remedy_display(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Boundary answers": table.boundary.map(FORMS),
            "Error in points (SE)": _with_se(table),
            "Inside the 80% range": _percent(table.coverage),
            "Width of that range": _fixed(table.width, 1),
            "Log score (higher is better)": _fixed(table.log_score, 3),
        }
    )


def comparison_display(table: pd.DataFrame) -> pd.DataFrame:
    rows = table.sort_values("stage", kind="stable")
    return pd.DataFrame(
        {
            "Forecast": rows.stage.map(STAGES),
            "Model": rows.model.map(model_title),
            "Error of the whole forecast (CRPS)": _fixed(rows.crps),
            "Error of its middle": _fixed(rows.mae),
            "Inside the 80% range": _percent(rows.coverage),
            "Worst miss of a chance": _percent(rows.gap),
        }
    )


def shifts_display(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Prior": table.prior,
            "Curve moves by (points)": _fixed(table["shift"], 1),
            "Its range moves by": _fixed(table.range_shift, 1),
            "From": table.source,
            "Pareto k": _fixed(table.pareto_k),
        }
    )


def sensitivity_display(table: pd.DataFrame) -> pd.DataFrame:
    rows = table[(table.visit == ALL) & ((table.method == "model") | (table.sweep == CURRENT))]
    names = [
        f"{METHODS[method]}, as set" if sweep == CURRENT else f"With {point_name(sweep, value)}"
        for sweep, value, method in zip(rows.sweep, rows.value, rows.method, strict=True)
    ]
    # A value that is the current one has the very same fits.
    changes = rows.assign(change=rows.change.where((rows.lower != 0) | (rows.upper != 0)))
    return pd.DataFrame(
        {
            "Setting": names,
            "Error in points (SE)": _with_se(rows),
            "Change (95% interval)": _with_interval(changes, "change"),
        }
    )


def simulation_display(table: pd.DataFrame, across: str, value: str) -> pd.DataFrame:
    """A row per parameter, and a column for each size or amount of noise."""
    wide = table.pivot(index="parameter", columns=across, values=value)
    label = "{:,} patients" if across == "patients" else "{:,} noise"
    columns = {label.format(count): _fixed(column, 3).to_list() for count, column in wide.items()}
    names = ["curve (points)" if name == CURVE else name for name in wide.index]
    return pd.DataFrame({"Parameter": names, **columns})


def _fixed(values: pd.Series, usual: int = 2, like: pd.DataFrame | None = None) -> pd.Series:
    """With the decimals that the values need, or that those of `like` do."""
    decimals = enough_decimals(values if like is None else like, usual)
    return values.map(lambda value: _NOTHING if pd.isna(value) else number_text(value, decimals))


def _percent(shares: pd.Series) -> pd.Series:
    return shares.map(lambda share: _NOTHING if pd.isna(share) else f"{share:.0%}")


def _with_se(table: pd.DataFrame) -> pd.Series:
    mae, se = (_fixed(table[name], like=table[["se"]]) for name in ("mae", "se"))
    return mae + " (" + se + ")"


def _with_interval(table: pd.DataFrame, column: str) -> pd.Series:
    numbers = table[[column, "lower", "upper"]]
    middle, lower, upper = (_fixed(each, like=numbers) for _, each in numbers.items())
    return (middle + " (" + lower + " to " + upper + ")").where(table[column].notna(), _NOTHING)
