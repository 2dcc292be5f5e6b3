"""The flexible curve in words: its parameters, its methods, and what to try if it fails."""

from pathlib import Path

import pandas as pd

from ...text.numbers import as_given
from ...text.times import at_visit
from ...text.words import listed, quoted
from ..fitted import RecoveryModel
from ..posterior import CITATION, Methods
from .design import Design
from .priors import FlexiblePriors

_PARTS = {"late": "the level at the last visit", "dip": "the dip at the first visit"}
_COMMON = {
    "late": "the typical level at the last visit",
    "dip": "how far below that the first visit lies",
    "C": "the recovery time",
    "sd_late": "how much patients differ at the last visit",
    "sd_dip": "how much patients differ in their dip",
    "sigma": "the noise in the scores",
    "rho": "how a patient's dip goes with the level at the last visit",
    "wild_worst": "the odds of a one-off worst possible answer",
    "wild_best": "the odds of a one-off best possible answer",
}


def parameters(design: Design, features: tuple[str, ...]) -> dict[str, str]:
    """In the order of `Population.values`."""
    columns = {f"[{name}]": quoted(name) for name in features}
    columns |= {f"_{name}": f"the {name.replace('_', ' ')}" for name in design.baseline_columns}
    departures = {
        f"departure[{knot:.12g}]": f"the average's departure from the curve at time {knot:.4g}"
        for knot in design.timeline.inner
    }
    effects = {
        f"b_{part}{suffix}": f"the effect of {column} on {meaning}"
        for part, meaning in _PARTS.items()
        for suffix, column in columns.items()
    }
    return _COMMON | departures | effects


def advice(parameter: str) -> str:
    if parameter.startswith("b_"):
        return "Try the fit without that covariate, merge its small groups, or lower s_effect."
    if parameter.startswith("wild"):
        return "Look for mistyped scores, or lower s_wild."
    return "Look for mistyped scores, and try fewer covariates or a lower s_spread."


def methods(model: RecoveryModel, design: Design, priors: FlexiblePriors) -> Methods:
    depends_on = [each.description for each in model.features.features]
    depends_on += [f"the {name.replace('_', ' ')}" for name in design.baseline_columns]
    knots = listed([at_visit(knot, model.unit) for knot in design.timeline.inner] or ["no visit"])
    centre = priors.time_constant(design.timeline)
    rows = [
        ("Late level and dip", "0", priors.s_curve),
        ("Recovery time, C (log-normal)", f"{centre:.3g}", priors.s_c),
        ("Departures (Student's t, 3 degrees of freedom)", "0", priors.s_departure),
        ("Effects, b", "0", priors.s_effect),
        ("Spreads among patients (log-normal)", as_given(priors.mu_spread), priors.s_spread),
        ("Noise, σ (log-normal)", as_given(priors.mu_spread), priors.s_noise),
        ("Correlation (Fisher's z)", "0", priors.s_correlation),
        (
            "Odds of a one-off end score (log-normal)",
            as_given(priors.mu_wild),
            priors.s_wild,
        ),
    ]
    return Methods(
        sentences=(
            "We fitted the flexible curve of Recovery Curves, a hierarchical Bayesian cumulative "
            "probit model. It is that software's extension of the model of Wang et al., and is "
            "not part of their paper.",
            "Each score was a latent normal variable, cut at thresholds fixed from the "
            "distribution of all follow-up scores, with a small chance of a one-off answer "
            "unrelated to the patient.",
            "A patient's latent level moved exponentially from the first visit to the last, and "
            f"the average course could depart from that shape at {knots}.",
            "Each patient's level at the last visit and dip at the first were correlated normal "
            f"variables, which depended on {listed(depends_on or ['no covariates'])}.",
        ),
        sampler="Stan's No-U-Turn sampler",
        reference=CITATION,
        equations=Path(__file__).with_name("equations.typ").read_text(encoding="utf-8"),
        priors=pd.DataFrame(
            [(part, middle, as_given(width)) for part, middle, width in rows],
            columns=["Part", "Centre", "Width"],
        ),
        priors_note=f"Priors are normal unless stated. Recovery time is in {model.unit}.",
        parameters_note="Levels, spreads and effects are on the latent scale, where the cohort's "
        "scores have a standard deviation of about 1 and higher is better. Each b is per standard "
        "deviation of its column.",
    )
