"""The paper's model as a study report describes it."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ...cohort.features import Feature
from ...curve.shape import CURVE_PARAMETERS
from ...text.numbers import as_given
from ...text.words import listed
from ..fitted import RecoveryModel
from ..posterior import CITATION, Methods
from .options import BoundaryForm, Priors


def describe_methods(model: RecoveryModel, priors: Priors, boundary: BoundaryForm) -> Methods:
    equations = Path(__file__).with_name("equations.typ").read_text(encoding="utf-8")
    table = {
        "Part": [f"{name}, {letter}" for letter, name in CURVE_PARAMETERS.items()]
        + ["Noise in the scores, M"],
        "Centre, μ": [*(f"{mu:.3g}" for mu in priors.mu), ""],
        "Width, s": [*map(as_given, priors.s), ""],
        "Rate, λ": list(map(as_given, priors.lambdas)),
    }
    return Methods(
        sentences=(
            "We fitted the hierarchical Bayesian model of Wang et al., in which a patient's level "
            "worsens at treatment and then recovers exponentially towards, at best, its baseline.",
            _covariates(model.features.features),
            _noise(boundary),
            _priors(model, priors),
        ),
        sampler="Stan's No-U-Turn sampler, with exact moves between modes where needed",
        reference=CITATION,
        equations=f'#let boundary = "{boundary}"\n{equations}',
        priors=pd.DataFrame(table),
        priors_note=f"Recovery time is in {model.unit}.",
        parameters_note="Each z and b is on the logit scale for A and B and the log scale for C, "
        "and each b is per standard deviation of its column.",
    )


def _covariates(features: Sequence[Feature]) -> str:
    if not features:
        return "No covariates were used."
    return (
        "Lasting loss, early loss and recovery time each depended on "
        f"{listed([each.description for each in features])}, with every column standardised."
    )


def _noise(boundary: BoundaryForm) -> str:
    chance = "a constant chance"
    if boundary == "curve":
        chance = "a chance, which depended on that level,"
    return (
        f"Scores were beta-distributed around the patient's level, with {chance} of an answer at "
        "either end of the scale."
    )


def _priors(model: RecoveryModel, priors: Priors) -> str:
    asked = dict(model.settings.model.options)
    n_set = sum(asked[name] is not None for name in ("mu_a", "mu_b", "mu_c"))
    origin = {0: "from the cohort's average shape", 3: "set by hand"}.get(
        n_set, "partly set by hand and partly from the cohort's average shape"
    )
    mu_a, mu_b, mu_c = priors.mu
    return (
        f"The priors were centred on a lasting loss of {mu_a:.2f}, an early loss of {mu_b:.2f} and "
        f"a recovery time of {mu_c:.3g} {model.unit} ({origin}), with normal standard deviations "
        f"of {_values(priors.s)} and exponential rates of {_values(priors.lambdas)} on the spreads."
    )


def _values(numbers: Sequence[float]) -> str:
    return listed([as_given(each) for each in (numbers[:1] if len(set(numbers)) == 1 else numbers)])
