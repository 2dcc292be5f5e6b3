"""The few figures of a cross-validation that travel in a model file."""

from ..record import Record
from .finding import Status


class MeasuredAccuracy(Record):
    """Errors are in score points. `coverage` is the share of scores inside the 80% range.

    This is part of the model file's format, so a change here needs a new version of that.
    """

    mae: float
    se: float
    coverage: float
    average_mae: float
    regression_mae: float
    folds: int
    status: Status
    headline: str
