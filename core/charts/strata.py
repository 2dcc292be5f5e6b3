"""Groups of patients by visit: their means, their shares at a goal, and the four simple models."""

import altair as alt
import pandas as pd

from ..cohort.cohort import Cohort
from ..explore.scaling import MODELS
from ..explore.strata import Strata, strata_means
from .axes import SHARE_OF_BASELINE, visit_x
from .export import Chart
from .marks import tip, visit_tip, where
from .means import mean_layers, prepare_means
from .theme import ACCENT, HEIGHT, PRIMARY, group_colour, group_shape

_PANELS_WIDTH = 840


def strata_chart(
    cohort: Cohort, strata: Strata, panels: Strata | None = None, *, scaled: bool = False
) -> Chart:
    """A line for each of `strata`, in a small chart for each of `panels`."""
    table = strata_means(cohort, strata, panels, scaled=scaled)
    return group_lines(table, cohort, strata, panels, SHARE_OF_BASELINE if scaled else None)


def scaling_chart(cohort: Cohort, errors: pd.DataFrame) -> Chart:
    """From `ScalingComparison.by_visit`."""
    legend = alt.Legend(title=None, symbolType="stroke", symbolSize=500, symbolStrokeWidth=2.5)
    colours = alt.Scale(domain=list(MODELS), range=[ACCENT, PRIMARY] * 2)
    dashes = alt.Scale(domain=list(MODELS), range=[[4, 4], [4, 4], [1, 0], [1, 0]])
    y = alt.Y("error:Q", title="Mean absolute error, in points").axis(tickCount=5)
    base = alt.Chart(errors).encode(x=visit_x(cohort), y=y)
    lines = base.mark_line().encode(
        color=alt.Color("model:N", scale=colours, legend=legend),
        strokeDash=alt.StrokeDash("model:N", scale=dashes, legend=legend),
    )
    error = tip("error", "Mean absolute error", ".1f")
    points = base.mark_circle(size=45, opacity=1).encode(
        fill=alt.Fill("model:N", scale=colours, legend=None),
        tooltip=[tip("model:N", "Model"), visit_tip(cohort), error, tip("n", "Patients")],
    )
    return alt.layer(lines, points, height=HEIGHT)


def group_lines(
    table: pd.DataFrame, cohort: Cohort, strata: Strata, panels: Strata | None, share: str | None
) -> Chart:
    """From `strata_means` or `shares_reaching`. `share` titles an axis of shares, if it is one."""
    keys = ["group"] if panels is None else ["panel", "group"]
    table = prepare_means(table, cohort, share=share is not None, by=keys)
    table["group"] = table["group"].cat.rename_categories(strata.labels).astype(str)
    if panels is not None:
        table["order"] = table["panel"].cat.codes
        table["slot"] = table[table["visit"] == 0].groupby("order").cumcount()
        table["panel"] = table["panel"].cat.rename_categories(panels.labels).astype(str)
    colour, shape = (look(strata.labels, strata.name) for look in (group_colour, group_shape))
    stroke = alt.Stroke("group:N", scale=colour["scale"], legend=None)
    chart = mean_layers(table, cohort, share, shape=shape, stroke=stroke).encode(colour)
    if panels is None:
        return chart.properties(height=HEIGHT + 20)
    chart.layer = [*chart.layer, _cell_sizes()]
    n_panels = table["panel"].nunique()
    columns = 2 if n_panels in (1, 2, 4) else 3
    chart.width, chart.height = _PANELS_WIDTH // columns, 280 if n_panels <= columns else 190
    facet = alt.Facet("panel:N", title=panels.name, sort=alt.EncodingSortField("order", op="min"))
    return chart.facet(facet, columns=columns)


def _cell_sizes() -> alt.Chart:
    """The legend counts whole groups, so each panel lists its own share of them."""
    across, up = "60 * (datum.slot % 4)", "-10 - 14 * floor(datum.slot / 4)"
    return (
        where("datum.visit == 0")
        .transform_calculate(size="'n = ' + datum.n")
        .mark_text(align="left", fontWeight=600, dx=alt.ExprRef(across), dy=alt.ExprRef(up))
        .encode(x=alt.XValue(24), y=alt.YValue(0), text=alt.Text("size:N"))
    )
