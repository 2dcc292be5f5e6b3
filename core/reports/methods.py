"""A methods paragraph for a paper, written from what was actually done."""

from collections.abc import Sequence

from ..cohort.features import Feature
from ..cohort.filters import Filtered
from ..forecast.statements import outcome_text
from ..model.fitted import RecoveryModel
from ..text.numbers import as_given
from ..text.times import exact_time
from ..text.words import listed, patients_text

CITATION = (
    "Wang F, Rudin C, McCormick TH, Gore JL. Modeling Recovery Curves With Application to "
    "Prostatectomy. arXiv:1504.06964, 2018."
)
_ENGINES = {"stanli": "stanli", "cmdstan": "cmdstanpy"}


def methods_paragraph(model: RecoveryModel, filtered: Filtered, checks: Sequence[str] = ()) -> str:
    """`checks` holds the titles of those that were run."""
    sentences = [
        _data(model, filtered),
        _exclusions(model, filtered),
        "We fitted the hierarchical Bayesian model of Wang et al., in which a patient's level "
        "worsens at treatment and then recovers exponentially towards, at best, its baseline.",
        _covariates(model.features.features),
        _noise(model),
        _priors(model),
        _sampling(model),
        f"The checks that we ran were: {'; '.join(title.lower() for title in checks)}."
        if checks
        else "No check of accuracy or of goodness of fit was run.",
    ]
    return " ".join(sentences)


def _data(model: RecoveryModel, filtered: Filtered) -> str:
    cohort, scale = filtered.cohort, model.scale
    direction = "worse" if scale.higher_is_worse else "better"
    return (
        f"We analysed {len(cohort.score):,} {'simulated ' if model.simulated else ''}follow-up "
        f"scores of {outcome_text(model)} from {patients_text(cohort.n_patients)}, up to "
        f"{exact_time(cohort.visits[-1], model.unit)} after treatment. The scale runs from "
        f"{as_given(scale.low)} to {as_given(scale.high)}, and higher is {direction}."
    )


def _exclusions(model: RecoveryModel, filtered: Filtered) -> str:
    columns = list(dict.fromkeys(each.column for each in model.settings.reading.where))
    selected = f"Rows of the file were selected by {listed(columns)}. " if columns else ""
    if not filtered.steps:
        return f"{selected}No patient with a baseline and a follow-up score was excluded."
    steps = listed([f"{step.removed or 'none'} for “{step.reason}”" for step in filtered.steps])
    text = (
        f"{selected}Of {filtered.everyone.n_patients:,} patients with a baseline and a follow-up "
        f"score, we excluded {steps}."
    )
    if any(step.kind == "above baseline" for step in filtered.steps):
        text += " The last of these looks at outcomes, and so flatters any measure of accuracy."
    return text


def _covariates(features: Sequence[Feature]) -> str:
    if not features:
        return "No covariates were used."
    return (
        "Lasting loss, early loss and recovery time each depended on "
        f"{listed([covariate_text(each) for each in features])}, with every column standardised."
    )


def covariate_text(feature: Feature) -> str:
    if feature.kind == "number":
        return f"{feature.name} (continuous)"
    if feature.kind == "bins":
        return f"{feature.name} (cut at {listed([as_given(edge) for edge in feature.edges])})"
    return f"{feature.name} ({len(feature.levels)} categories, against “{feature.levels[0]}”)"


def _noise(model: RecoveryModel) -> str:
    chance = "a constant chance"
    if model.population.boundary == "curve":
        chance = "a chance, which depended on that level,"
    return (
        f"Scores were beta-distributed around the patient's level, with {chance} of an answer at "
        "either end of the scale."
    )


def _priors(model: RecoveryModel) -> str:
    asked, priors = model.settings.model.priors, model.priors
    n_set = sum(mu is not None for mu in (asked.mu_a, asked.mu_b, asked.mu_c))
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


def _sampling(model: RecoveryModel) -> str:
    verdict, versions = model.verdict, model.provenance.versions
    engine = _ENGINES[model.settings.sampler.engine]
    text = (
        f"We drew {model.chains} chains of {len(model.population) // model.chains:,} draws with "
        f"Stan's No-U-Turn sampler ({engine} {versions.get(engine, '')}, seed "
        f"{model.settings.seed}), with exact moves between modes where needed, in Recovery Curves "
        f"{versions.get('recovery-curves', '')}. "
        f"The fit {'converged' if verdict.converged else 'did not converge'}"
    )
    if not verdict.parameters:
        return f"{text}."
    rhat = max(each.rhat for each in verdict.parameters)
    ess = min(min(each.ess_bulk, each.ess_tail) for each in verdict.parameters)
    return (
        f"{text} (largest rank-normalised R-hat {rhat:.3f}, smallest bulk or tail effective "
        f"sample size {int(ess):,}, divergent transitions {verdict.divergences:,})."
    )
