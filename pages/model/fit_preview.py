"""A fit's curves beside its settings, so that a change can be judged without leaving the page."""

from core.charts.class_curves import class_chart, trend_chart
from core.forecast.groups.curves import class_curves, default_grouping
from core.workspace.shown_fits import ShownModel
from pages.model.advice import caveat
from pages.shared import state
from pages.shared.charts import show_chart

_WIDTH = 480


def show_preview(shown: ShownModel) -> None:
    model, by = shown.model, default_grouping(shown.model)[:1]
    curves = state.outcome().memo.get(
        "fit preview", (model.posterior,), lambda: class_curves(model, shown.cohort, by)
    )
    chart = trend_chart(curves, by[0], _WIDTH) if by else class_chart(curves, (), _WIDTH)
    title = f"The typical patient's recovery{caveat(shown)}"
    show_chart(chart, curves.table(), "fitted-curves", title=title, simulated=model.simulated)
