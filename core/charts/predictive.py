"""The cohort beside its replicates, and single patients beside their curves."""

from collections.abc import Callable, Sequence

import altair as alt
import pandas as pd

from ..checks.accuracy.boundary_forms import FORMS
from ..checks.predictive.predictive import CHANGES, STATISTICS
from ..checks.sensitivity.prior_and_posterior import STAGES
from ..cohort.cohort import Cohort
from .axes import score_title, score_y, time_x
from .export import Chart
from .theme import ACCENT, BAND_OPACITY, MUTED, PALETTE, PRIMARY

_OBSERVED, _MODEL = "Observed", "Model, with its 95% range"
_THIRD, _HALF, _SHORT = 250, 390, 170


def statistics_chart(table: pd.DataFrame) -> Chart:
    """Each average as the model replicates it, and as it was observed."""
    rows = table.assign(seen=_OBSERVED, model=_MODEL)
    colour = _observed_and(_MODEL)
    tips = [
        alt.Tooltip("statistic:N", title="Average"),
        *(
            alt.Tooltip(f"{name}:Q", format=".3~r")
            for name in ("observed", "replicated", "lower", "upper")
        ),
    ]
    panels = []
    for name in STATISTICS:
        row = rows[rows.statistic == name]
        unit = "Points" if row["unit"].iloc[0] == "points" else "% of baseline"
        x = alt.X(
            "lower:Q",
            title=None,
            scale=alt.Scale(zero=False, padding=15),
            axis=alt.Axis(tickCount=4),
        )
        base = alt.Chart(row).encode(tooltip=tips)
        title = alt.Title(f"{name.split(',')[0]} ({unit.lower()})", fontSize=13, fontWeight=400)
        panels.append(
            alt.layer(
                base.mark_bar(size=16, opacity=0.35).encode(
                    x=x, x2="upper:Q", color=colour("model")
                ),
                base.mark_tick(size=16, thickness=2).encode(
                    x="replicated:Q", color=colour("model")
                ),
                base.mark_circle(size=130, opacity=1).encode(x="observed:Q", color=colour("seen")),
            ).properties(width=_THIRD, height=34, title=title)
        )
    return alt.concat(*panels, columns=len(CHANGES), spacing=28)


def p_value_chart(histogram: pd.DataFrame) -> Chart:
    """Patients by where their own change falls among their replicates."""
    base = alt.Chart()
    x = alt.X("from:Q", title="Chance of a larger change", axis=alt.Axis(format=".0%", tickCount=3))
    tips = [
        alt.Tooltip("from:Q", title="From", format=".0%"),
        alt.Tooltip("to:Q", title="To", format=".0%"),
        alt.Tooltip("patients:Q", title="Patients"),
    ]
    bars = base.mark_rect(color=PRIMARY, x2Offset=-1).encode(
        x=x, x2="to:Q", y=alt.Y("patients:Q", title="Patients"), y2=alt.Y2Datum(0), tooltip=tips
    )
    even = base.mark_rule(strokeDash=[4, 4]).encode(y="even:Q")
    layers = alt.layer(bars, even, data=histogram).properties(width=_THIRD, height=_SHORT)
    return layers.facet(
        alt.Facet("statistic:N", title=None, sort=list(CHANGES)), columns=len(CHANGES)
    )


def boundary_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    rows = table.assign(end=_end_names(table, cohort), seen=_OBSERVED, model=_MODEL)
    colour, base = _observed_and(_MODEL), alt.Chart()
    tips = [
        alt.Tooltip("visit:Q", title=cohort.unit.capitalize()),
        alt.Tooltip("observed:Q", title="Observed", format=".1%"),
        alt.Tooltip("replicated:Q", title="Model", format=".1%"),
        alt.Tooltip("n:Q", title="Scores"),
    ]
    layers = [
        base.mark_area(opacity=BAND_OPACITY, color=PRIMARY).encode(y="lower:Q", y2="upper:Q"),
        base.mark_line().encode(y="replicated:Q", color=colour("model")),
        _observed_shares(tips).encode(color=colour("seen")),
    ]
    return _by_end(layers, rows, cohort)


def remedy_chart(shares: pd.DataFrame, cohort: Cohort) -> Chart:
    rows = shares.assign(
        end=_end_names(shares, cohort), seen=_OBSERVED, model=shares.form.map(FORMS)
    )
    colour = _observed_and(*FORMS.values())
    tips = [
        alt.Tooltip("visit:Q", title=cohort.unit.capitalize()),
        alt.Tooltip("observed:Q", title="Observed", format=".1%"),
    ]
    layers = [
        alt.Chart().mark_line().encode(y="forecast:Q", color=colour("model")),
        _observed_shares(tips).encode(color=colour("seen")),
    ]
    return _by_end(layers, rows, cohort)


def patients_chart(
    ranges: pd.DataFrame, scores: pd.DataFrame, names: dict[int, str], cohort: Cohort
) -> Chart:
    """A small chart for each position in `names`: his scores, his curve and its 80% range."""
    bottom = scores.position.map(ranges[ranges.time == 0].set_index("position")["median"])
    rows = pd.concat([ranges, scores.assign(bottom=bottom)], ignore_index=True)
    rows = rows.assign(patient=rows.position.map(names))
    curve = alt.Chart().transform_filter("isValid(datum.median)")
    layers = [
        curve.mark_area(opacity=BAND_OPACITY, color=PRIMARY).encode(y="lower:Q", y2="upper:Q"),
        curve.mark_line(color=PRIMARY).encode(y="median:Q"),
        _drop(),
        _scores(alt.Chart().transform_filter("isValid(datum.score)"), cohort),
    ]
    return _small_multiples(layers, rows, "patient", list(names.values()), cohort, 130)


def stages_chart(curves: pd.DataFrame, scores: pd.DataFrame, cohort: Cohort) -> Chart:
    """One patient's curves at each stage of learning. His follow-up scores join at the last."""
    seen = [scores[scores.time == 0].assign(stage=stage) for stage in STAGES[:-1]]
    points = pd.concat([*seen, scores.assign(stage=STAGES[-1])], ignore_index=True)
    starts = curves[(curves.curve == 0) & (curves.time == 0)].set_index("stage").score
    rows = pd.concat([curves, points.assign(bottom=points.stage.map(starts))], ignore_index=True)
    base = alt.Chart().encode(y="score:Q")
    layers = [
        base.transform_filter("datum.curve > 0")
        .mark_line(color=MUTED, strokeWidth=1, opacity=0.5)
        .encode(detail="curve:N"),
        base.transform_filter("datum.curve === 0").mark_line(color=PRIMARY),
        _drop(),
        _scores(alt.Chart().transform_filter("!isValid(datum.curve)"), cohort),
    ]
    return _small_multiples(layers, rows, "stage", STAGES, cohort, 220)


def _drop() -> alt.Chart:
    """From the baseline to the bottom of the drop."""
    at_treatment = alt.Chart().transform_filter("datum.time === 0 && isValid(datum.bottom)")
    return at_treatment.mark_rule(color=PRIMARY, strokeDash=[3, 3]).encode(
        y="score:Q", y2="bottom:Q"
    )


def _scores(base: alt.Chart, cohort: Cohort) -> alt.Chart:
    tips = [
        alt.Tooltip("time:Q", title=cohort.unit.capitalize()),
        alt.Tooltip("score:Q", title="Score", format=".4~g"),
    ]
    y = score_y("score", cohort.scale, None).title("Score")
    return base.mark_circle(color=ACCENT, size=50, opacity=1).encode(y=y, tooltip=tips)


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


def _observed_shares(tips: list[alt.Tooltip]) -> alt.Chart:
    y = alt.Y("observed:Q", title="Share of answers", axis=alt.Axis(format=".0%", tickCount=5))
    return alt.Chart().mark_circle(size=70, opacity=1).encode(y=y, tooltip=tips)


def _by_end(layers: list[alt.Chart], rows: pd.DataFrame, cohort: Cohort) -> Chart:
    x = time_x("visit", cohort.unit, cohort.visits[-1], cohort.visits)
    chart = alt.layer(*layers, data=rows).encode(x=x).properties(width=_HALF, height=220)
    return chart.facet(alt.Facet("end:N", title=None, sort="descending"), columns=2)


def _end_names(table: pd.DataFrame, cohort: Cohort) -> pd.Series:
    worst, best = cohort.scale.to_score([0, 1])
    names = {
        "floor": f"Worst possible score ({worst:g})",
        "ceiling": f"Best possible score ({best:g})",
    }
    return table.boundary.map(names)


def _observed_and(*models: str) -> Callable[[str], alt.Color]:
    colours = [ACCENT, PRIMARY, PALETTE[2]][: 1 + len(models)]
    scale = alt.Scale(domain=[_OBSERVED, *models], range=colours)
    return lambda field: alt.Color(f"{field}:N", scale=scale, title=None)
