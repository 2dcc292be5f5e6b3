"""The tooltips and layers that many charts have in common."""

import altair as alt

from ..cohort.cohort import Cohort
from .theme import BAND_OPACITY, PRIMARY

THREE_FIGURES = ".3~r"


def tip(field: str, title: str, digits: alt.typing.Optional[str] = alt.Undefined) -> alt.Tooltip:
    """A tooltip's line. The field is a number unless it ends in ":N". `digits` is a d3 format."""
    return alt.Tooltip(field if ":" in field else f"{field}:Q", title=title, format=digits)


def visit_tip(cohort: Cohort) -> alt.Tooltip:
    return tip("visit", cohort.unit.capitalize())


def where(condition: str) -> alt.Chart:
    """A layer of those rows of the whole chart's table that meet a Vega expression."""
    return alt.Chart(transform=[alt.FilterTransform(condition)])


def band(base: alt.Chart, lower: str = "lower", upper: str = "upper") -> alt.Chart:
    area = base.mark_area(opacity=BAND_OPACITY, color=PRIMARY)
    return area.encode(y=f"{lower}:Q", y2=f"{upper}:Q")
