"""Offering boundary answers that follow the curve, and comparing them with the paper's form."""

from core.charts.predictive import remedy_chart
from core.checks.accuracy.boundary_forms import BoundaryComparison
from core.checks.display import remedy_display
from core.checks.predictive.predictive import PredictiveCheck
from core.cohort.cohort import Cohort
from core.model.paper.options import BoundaryForm
from core.workspace.check_jobs import Order
from core.workspace.shown_fits import ShownFit
from pages.shared import state
from pages.shared.charts import show_chart
from pages.shared.columns import stacking_columns
from pages.shared.require import require_cohort
from pages.shared.text import input_errors
from pages.trust.check_runs import check_panel, show_tally
from pages.trust.findings import show_finding, show_table

_EXPLANATION = (
    "In the paper's model, the chance of the worst or the best possible answer is the same for "
    "every patient and visit. With the remedy, the worst answer becomes likelier as a patient's "
    "curve falls, and the best as it rises. Cross-validation shows which forecasts better."
)


def show_remedy(check: PredictiveCheck, shown: ShownFit) -> None:
    settings = state.settled_settings()
    words, switch = stacking_columns([3, 1], "remedy", vertical_alignment="center")
    words.write(_EXPLANATION)
    if dict(settings.model.options)["boundary"] == "constant":
        switch.button("Use the remedy and refit", on_click=_refit_with, args=("curve",))
    else:
        switch.button("Return to the paper's form", on_click=_refit_with, args=("constant",))
    check_panel(
        Order(kind="remedy"),
        require_cohort(),
        "Compare the two forms",
        BoundaryComparison,
        _show_comparison,
        # One comparison serves whichever form is in use.
        settings=settings.with_options(boundary="constant"),
    )


def _refit_with(form: BoundaryForm) -> None:
    state.update_settings(model=state.settings().model.with_options(boundary=form))
    with input_errors():
        state.start_fit()


def _show_comparison(comparison: BoundaryComparison, cohort: Cohort) -> None:
    show_finding(comparison.finding)
    chart, title = remedy_chart(comparison.shares, cohort), "Boundary answers of unseen patients"
    show_chart(chart, comparison.shares, "remedy", title=title, simulated=cohort.simulated)
    show_table(remedy_display(comparison.table))
    show_tally(comparison.tally)
