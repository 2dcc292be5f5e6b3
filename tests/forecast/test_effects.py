"""Covariates' effects in points, against plain simulation."""

from dataclasses import replace

import numpy as np
import pytest

from core.cohort.scale import Scale
from core.forecast.groups.effects import covariate_effects
from tests.known_models import clinic_cohort, known_model


@pytest.mark.parametrize(
    "scale", [Scale(low=0, high=100), Scale(low=0, high=35, higher_is_worse=True)]
)
def test_an_effect_is_the_mean_change_in_the_same_patients_levels(scale):
    cohort = clinic_cohort(scale=scale)
    model, rng = known_model(cohort), np.random.default_rng(0)

    def mean_level(nerves):
        features = model.features.matrix(cohort.characteristics.assign(nerves=nerves))
        curves = model.posterior.draw_curves(np.tile(features, (20, 1)), rng)
        return scale.to_score(curves.level(np.tile(cohort.baseline, 20), 48)).mean(axis=1)

    expected = np.quantile(mean_level("spared") - mean_level("removed"), [0.5, 0.025, 0.975])
    row = covariate_effects(model, cohort).query("covariate == 'nerves' and time == 48").iloc[0]
    assert (row.value, row.against) == ("spared", "removed")
    assert [row.effect, row.lower, row.upper] == pytest.approx(expected, abs=0.01 * scale.span)
    assert abs(row.effect) > 0.1 * scale.span


def test_a_covariate_that_does_nothing_has_an_interval_round_zero():
    model = known_model()
    values = model.posterior.values.copy()
    ages = [name.endswith("[age]") for name in model.parameter_names]
    values[:, ages] = np.random.default_rng(1).normal(0, 0.05, (len(values), 3))
    effects = covariate_effects(replace(model, posterior=replace(model.posterior, values=values)))
    rows = effects[effects.covariate == "age"]
    assert len(rows) == 2 and (rows.lower < 0).all() and (rows.upper > 0).all()
