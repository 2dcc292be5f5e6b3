"""Each model's stated chances against the shares that were seen."""

import altair as alt
import pandas as pd

from ..checks.comparison.finding import model_title
from ..cohort.cohort import Cohort
from ..cohort.score_text import score_text
from .export import Chart
from .marks import tip, visit_tip
from .theme import INK, group_colour, group_shape

_SIDE = 250


def chances_chart(chances: pd.DataFrame, cohort: Cohort) -> Chart:
    """A panel for each model, with a point for each visit and score. True ones lie on the line."""
    scale, side = cohort.scale, "less" if cohort.scale.higher_is_worse else "more"
    goals = {
        each: f"{score_text(float(scale.to_score(each)), scale)} or {side}"
        for each in chances.threshold.unique()
    }
    rows = chances.assign(panel=chances.model.map(model_title), group=chances.threshold.map(goals))
    shares, levels = alt.Scale(domain=[0, 1]), list(goals.values())
    x = alt.X("stated:Q", title="Stated chance", scale=shares).axis(format=".0%", tickCount=4)
    y = alt.Y("observed:Q", title="Share seen", scale=shares).axis(format=".0%", tickCount=4)
    tips = [
        visit_tip(cohort),
        tip("stated", "Stated", ".0%"),
        tip("observed", "Seen", ".0%"),
        tip("n", "Scores", ","),
    ]
    diagonal = alt.Chart().transform_aggregate(n="count()").mark_rule(color=INK, strokeDash=[4, 4])
    points = alt.Chart().mark_point(filled=True, size=60, opacity=0.9)
    layers = [
        diagonal.encode(x=alt.datum(0), y=alt.datum(0), x2=alt.datum(1), y2=alt.datum(1)),
        points.encode(
            x=x,
            y=y,
            color=group_colour(levels, "A score of"),
            shape=group_shape(levels, "A score of"),
            tooltip=tips,
        ),
    ]
    panel = alt.Column("panel:N", title=None, sort=list(rows.panel.unique()))
    return alt.LayerChart(data=rows, layer=layers, width=_SIDE, height=_SIDE).facet(
        column=panel, spacing=45
    )
