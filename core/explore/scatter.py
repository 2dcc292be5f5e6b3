"""One estimate against one covariate: the points, and their trend or quartiles."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints
from ..cohort.cohort import Cohort
from ..cohort.features import Covariate
from ..cohort.groups import is_number
from ..curve.least_squares import PatientCurves
from ..curve.shape import CURVE_PARAMETERS
from .associations import FEWEST_PATIENTS
from .single_patients import sample_of
from .strata import stratify

MAX_POINTS = 1500
# A number with no more values than this is drawn as categories.
_FEW_VALUES = 4
_TREND_POINTS = 40
_TREND_SPAN = 0.75
# As a share of the range. Among many ties the neighbours are so near that the line would kink.
_LEAST_REACH = 0.35


@dataclass(frozen=True, eq=False)
class Scatter:
    """`points` has position, patient, value, estimate and determined, for everyone with both.

    `summary` comes from all the determined estimates. For a number it is a trend, with value and
    estimate. For categories, whose `levels` are given, it has value, n, lower, median and upper.
    """

    covariate: str
    parameter: str
    levels: tuple[str, ...]
    points: pd.DataFrame
    summary: pd.DataFrame

    @property
    def drawn(self) -> pd.DataFrame:
        return self.points.iloc[sample_of(np.arange(len(self.points)), MAX_POINTS)]

    @property
    def table(self) -> pd.DataFrame:
        """Every point, under the names that the user knows."""
        names = ["patient", self.covariate, CURVE_PARAMETERS[self.parameter], "determined"]
        return self.points.drop(columns="position").set_axis(names, axis=1)

    def within(self, values: list[float] | list[str], estimates: list[float]) -> Ints:
        """The patients inside a box: a range of estimates by a range of values, or by levels."""
        if not (values and estimates):
            return np.array([], dtype=np.intp)
        value = self.points["value"]
        across = value.isin(values) if self.levels else value.between(min(values), max(values))
        inside = across & self.points["estimate"].between(min(estimates), max(estimates))
        return self.points["position"][inside].to_numpy()


def make_scatter(cohort: Cohort, fits: PatientCurves, name: str, parameter: str) -> Scatter:
    values, levels = _values_and_levels(cohort, name)
    columns = {"position": np.arange(cohort.n_patients), "patient": cohort.ids, "value": values}
    estimates = {"estimate": fits.estimates(parameter), "determined": fits.determined[parameter]}
    points = pd.DataFrame({**columns, **estimates}).dropna()
    sound = points[points["determined"]]
    summary = _quartiles(sound) if levels else _trend(sound, logarithmic=parameter == "C")
    return Scatter(name, parameter, levels, points, summary)


def local_linear(x: Floats, y: Floats, at: Floats) -> Floats:
    """Cleveland's smoother: at each point, a tricube-weighted line through its neighbours."""
    offset = (x - at[:, None]) / np.ptp(x)
    reach = np.quantile(np.abs(offset), _TREND_SPAN, axis=1, keepdims=True)
    reach = np.maximum(reach, _LEAST_REACH)
    # Slightly further, so that tied values at the very edge still count.
    weight = np.clip(1 - np.abs(offset / (1.001 * reach + 1e-9)) ** 3, 0, None) ** 3
    weight /= weight.sum(axis=1, keepdims=True)
    centre = (weight * offset).sum(axis=1)
    centred = offset - centre[:, None]
    slope = (weight * centred) @ y / ((weight * centred**2).sum(axis=1) + 1e-12)
    return weight @ y - slope * centre


def _values_and_levels(cohort: Cohort, name: str) -> tuple[pd.Series, tuple[str, ...]]:
    values = cohort.characteristic(name)
    if not is_number(values):
        strata = stratify(cohort, Covariate(name=name))
        return pd.Series(strata.groups).astype(str), strata.levels
    if values.nunique() > _FEW_VALUES:
        return values, ()
    labels = {value: f"{value:.12g}" for value in np.unique(values.dropna())}
    return values.map(labels), tuple(labels.values())


def _quartiles(points: pd.DataFrame) -> pd.DataFrame:
    groups = points.groupby("value")["estimate"]
    lower, median, upper = (groups.quantile(share) for share in (0.25, 0.5, 0.75))
    return groups.agg(n="size").assign(lower=lower, median=median, upper=upper).reset_index()


def _trend(points: pd.DataFrame, *, logarithmic: bool) -> pd.DataFrame:
    x, y = points["value"].to_numpy(dtype=float), points["estimate"].to_numpy()
    if len(x) < FEWEST_PATIENTS or np.ptp(x) == 0:
        return pd.DataFrame({"value": [], "estimate": []})
    # The outermost patients alone would swing the ends.
    at = np.linspace(np.quantile(x, 0.02), np.quantile(x, 0.98), _TREND_POINTS)
    smooth = np.exp(local_linear(x, np.log(y), at)) if logarithmic else local_linear(x, y, at)
    return pd.DataFrame({"value": at, "estimate": smooth.clip(y.min(), y.max())})
