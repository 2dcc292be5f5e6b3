"""Compare: which model forecasts these patients best?"""

import streamlit as st

from core.charts.comparison import chances_chart
from core.checks.comparison.comparison import Comparison
from core.checks.comparison.finding import STAGES
from core.checks.display import comparison_display
from core.cohort.cohort import Cohort
from core.model.family import DEFAULT_FAMILY
from core.text.times import at_visit
from core.workspace.check_jobs import Order
from pages.model.family_controls import offer_family
from pages.shared import state
from pages.shared.charts import download_table, show_chart
from pages.shared.require import require_cohort
from pages.trust.check_runs import check_panel, show_tally
from pages.trust.findings import show_finding, show_table

_INTRODUCTION = (
    "Which model suits your patients? Each is fitted five times, without a fifth of them, and "
    "forecasts those left out. So does a mixed model, which is what a statistician would fit."
)


def show_comparison(comparison: Comparison, cohort: Cohort) -> None:
    show_finding(comparison.finding, simulated=cohort.simulated)
    offer_family(comparison.best)
    stages = list(comparison.chances.stage.unique())
    stage = st.segmented_control(
        "Forecast",
        stages,
        default=stages[0],
        required=True,
        format_func=STAGES.__getitem__,
        label_visibility="collapsed",
    )
    chances, title = (
        comparison.chances[comparison.chances.stage == stage],
        "Stated chances against the shares seen",
    )
    show_chart(
        chances_chart(chances, cohort), chances, "chances", title=title, simulated=cohort.simulated
    )
    st.caption(
        "Each point is one visit's chance of reaching a score. A true chance lies on the line, "
        "give or take what luck does in a cohort of this size."
    )
    show_table(comparison_display(comparison.table))
    st.caption(
        "Errors are in points, and lower is better. The error of the whole forecast also counts a "
        "range that is too wide or too narrow. Early scores are those up to "
        f"{at_visit(comparison.seen_until, cohort.unit)}."
    )
    download_table(comparison.table, "comparison")
    show_tally(comparison.tally)


cohort, settings = require_cohort(), state.settled_settings()
# With its default priors, one comparison serves whichever family is in use.
if settings.model.options == settings.family.Options():
    settings = settings.replace(model=settings.model.with_family(DEFAULT_FAMILY))
check_panel(
    Order(kind="comparison"),
    cohort,
    "Compare the models",
    Comparison,
    show_comparison,
    introduction=_INTRODUCTION,
    settings=settings,
)
