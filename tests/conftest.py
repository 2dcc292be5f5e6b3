import os

import pytest

# A silent fall back to stanli's slow interpreter should fail the tests.
os.environ["STANLI_NO_INTERPRETER"] = "1"

from core.model.fitting import fit_model
from tests.cohorts import SMALL_SETTINGS, small_cohort


@pytest.fixture(scope="session")
def small_fit():
    """The default fit of `small_cohort()`, shared so that it is made once."""
    return fit_model(small_cohort(), SMALL_SETTINGS)
