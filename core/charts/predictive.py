"""The cohort beside its replicates, and single patients beside their curves."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from ..checks.accuracy.boundary_forms import FORMS
from ..checks.predictive.predictive import CHANGES, STATISTICS
from ..checks.sensitivity.prior_and_posterior import STAGES
from ..cohort.cohort import Cohort
from .axes import score_title, score_y, time_x, visit_x
from .export import Chart
from .marks import THREE_FIGURES, band, tip, visit_tip, where
from .theme import ACCENT, MUTED, PALETTE, PRIMARY

_OBSERVED, _MODEL = "Observed", "Model, with its 95% range"
_THIRD, _HALF, _SHORT = 250, 390, 170


def statistics_chart(table: pd.DataFrame) -> Chart:
    """Each average as the model replicates it, and as it was observed."""
    rows, (seen, model) = table.assign(seen=_OBSERVED, model=_MODEL), _colours(_MODEL)
    fields = ("observed", "replicated", "lower", "upper")
    numbers = [alt.Tooltip(f"{field}:Q", format=THREE_FIGURES) for field in fields]
    x = alt.X("lower:Q", title=None).scale(zero=False, padding=15).axis(tickCount=4)
    panels = []
    for name in STATISTICS:
        row = rows[rows.statistic == name]
        unit = "points" if row["unit"].iloc[0] == "points" else "% of baseline"
        base = alt.Chart(row).encode(tooltip=[tip("statistic:N", "Average"), *numbers])
        panel = alt.layer(
            base.mark_bar(size=16, opacity=0.35).encode(x=x, x2="upper:Q", color=model),
            base.mark_tick(size=16, thickness=2).encode(x="replicated:Q", color=model),
            base.mark_circle(size=130, opacity=1).encode(x="observed:Q", color=seen),
        )
        title = alt.Title(f"{name.split(',')[0]} ({unit})", fontSize=13, fontWeight=400)
        panels.append(panel.properties(width=_THIRD, height=34, title=title))
    return alt.concat(*panels, columns=len(CHANGES), spacing=28)


def p_value_chart(histogram: pd.DataFrame) -> Chart:
    """Patients by where their own change falls among their replicates."""
    x = alt.X("from:Q", title="Chance of a larger change").axis(format=".0%", tickCount=3)
    y = alt.Y("patients:Q", title="Patients")
    tips = [tip("from", "From", ".0%"), tip("to", "To", ".0%"), tip("patients", "Patients")]
    bars = alt.Chart().encode(x=x, x2="to:Q", y=y, y2=alt.Y2Datum(0), tooltip=tips)
    even = alt.Chart().mark_rule(strokeDash=[4, 4]).encode(y="even:Q")
    panel = alt.layer(bars.mark_rect(color=PRIMARY, x2Offset=-1), even, data=histogram)
    facet = alt.Facet("statistic:N", title=None, sort=list(CHANGES))
    return panel.properties(width=_THIRD, height=_SHORT).facet(facet, columns=len(CHANGES))


def boundary_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    seen, model = _colours(_MODEL)
    layers = [band(alt.Chart()), alt.Chart().mark_line().encode(y="replicated:Q", color=model)]
    tips = [tip("replicated", "Model", ".1%"), tip("n", "Scores")]
    return _by_end(layers, table.assign(model=_MODEL), cohort, seen, *tips)


def remedy_chart(shares: pd.DataFrame, cohort: Cohort) -> Chart:
    seen, model = _colours(*FORMS.values())
    lines = alt.Chart().mark_line().encode(y="forecast:Q", color=model)
    return _by_end([lines], shares.assign(model=shares.form.map(FORMS)), cohort, seen)


def patients_chart(
    ranges: pd.DataFrame, scores: pd.DataFrame, names: dict[int, str], cohort: Cohort
) -> Chart:
    """A small chart for each position in `names`: his scores, his curve and its 80% range."""
    bottom = scores.position.map(ranges[ranges.time == 0].set_index("position")["median"])
    rows = pd.concat([ranges, scores.assign(bottom=bottom)], ignore_index=True)
    rows = rows.assign(patient=rows.position.map(names))
    curve = where("isValid(datum.median)")
    median = curve.mark_line(color=PRIMARY).encode(y="median:Q")
    layers = [band(curve), median, *_drop_and_scores("isValid(datum.score)", cohort)]
    return _small_multiples(layers, rows, "patient", list(names.values()), cohort, 130)


def stages_chart(curves: pd.DataFrame, scores: pd.DataFrame, cohort: Cohort) -> Chart:
    """One patient's curves at each stage of learning. His follow-up scores join at the last."""
    seen = [scores[scores.time == 0].assign(stage=stage) for stage in STAGES[:-1]]
    points = pd.concat([*seen, scores.assign(stage=STAGES[-1])], ignore_index=True)
    starts = curves[(curves.curve == 0) & (curves.time == 0)].set_index("stage").score
    rows = pd.concat([curves, points.assign(bottom=points.stage.map(starts))], ignore_index=True)
    examples = where("datum.curve > 0").encode(y="score:Q", detail="curve:N")
    layers = [
        examples.mark_line(color=MUTED, strokeWidth=1, opacity=0.5),
        where("datum.curve === 0").mark_line(color=PRIMARY).encode(y="score:Q"),
        *_drop_and_scores("!isValid(datum.curve)", cohort),
    ]
    return _small_multiples(layers, rows, "stage", STAGES, cohort, 220)


def _drop_and_scores(is_score: str, cohort: Cohort) -> list[alt.Chart]:
    """Dashes from the baseline to the bottom of the drop, and a dot for each score."""
    drop = where("datum.time === 0 && isValid(datum.bottom)").encode(y="score:Q", y2="bottom:Q")
    tips = [tip("time", cohort.unit.capitalize()), tip("score", "Score", ".4~g")]
    y = score_y("score", cohort.scale, None).title("Score")
    dots = where(is_score).mark_circle(color=ACCENT, size=50, opacity=1).encode(y=y, tooltip=tips)
    return [drop.mark_rule(color=PRIMARY, strokeDash=[3, 3]), dots]


def _small_multiples(
    layers: list[alt.Chart],
    rows: pd.DataFrame,
    field: str,
    order: Sequence[str],
    cohort: Cohort,
    height: int,
) -> Chart:
    chart = alt.layer(*layers, data=rows).encode(x=time_x("time", cohort.unit, rows.time.max()))
    title = alt.Title(score_title(cohort.scale, cohort.outcome), fontSize=13, fontWeight=400)
    facet = alt.Facet(f"{field}:N", title=None, sort=list(order))
    return chart.properties(width=_THIRD, height=height).facet(facet, columns=3, title=title)


def _by_end(
    layers: list[alt.Chart], rows: pd.DataFrame, cohort: Cohort, seen: alt.Color, *tips: alt.Tooltip
) -> Chart:
    """The observed shares over `layers`, in a panel for each end of the scale."""
    worst, best = cohort.scale.to_score([0, 1])
    ends = {
        "floor": f"Worst possible score ({worst:g})",
        "ceiling": f"Best possible score ({best:g})",
    }
    rows = rows.assign(end=rows.boundary.map(ends), seen=_OBSERVED)
    y = alt.Y("observed:Q", title="Share of answers").axis(format=".0%", tickCount=5)
    tooltip = [visit_tip(cohort), tip("observed", "Observed", ".1%"), *tips]
    dots = alt.Chart().mark_circle(size=70, opacity=1).encode(y=y, color=seen, tooltip=tooltip)
    panel = alt.layer(*layers, dots, data=rows, width=_HALF, height=220).encode(visit_x(cohort))
    return panel.facet(alt.Facet("end:N", title=None, sort="descending"), columns=2)


def _colours(*models: str) -> list[alt.Color]:
    """For the fields `seen` and `model`, which share a legend."""
    colours = [ACCENT, PRIMARY, PALETTE[2]][: 1 + len(models)]
    scale = alt.Scale(domain=[_OBSERVED, *models], range=colours)
    return [alt.Color(field, scale=scale, title=None) for field in ("seen:N", "model:N")]
