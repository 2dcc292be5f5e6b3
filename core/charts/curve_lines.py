"""Rows that draw a curve from its baseline, through the drop, to the recovery."""

import numpy as np
import pandas as pd

from ..arrays import Floats

# The rows before this step draw the baseline and the drop.
FIRST_STEP_AFTER = 2
# For a stretch of time in which the study has no scores.
UNSEEN_DASH = [0.1, 5]


def through_the_drop(times: Floats, values: Floats, lead: float = 0.03) -> pd.DataFrame:
    """The columns step, time and value. `values` has the baseline, and then one per time.

    The line starts `lead` of its length before treatment, and must be drawn in order of step.
    """
    time = np.array([-lead * times[-1], 0, *times])
    return pd.DataFrame({"step": np.arange(len(time)), "time": time, "value": [values[0], *values]})


def example_lines(times: Floats, examples: Floats) -> pd.DataFrame:
    """The columns line, time and value, after treatment only, for a curve in each row."""
    line, time = np.meshgrid(np.arange(len(examples)), times, indexing="ij")
    columns = {"line": line, "time": time, "value": examples[:, 1:]}
    return pd.DataFrame({name: column.ravel() for name, column in columns.items()})
