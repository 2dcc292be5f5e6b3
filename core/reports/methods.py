"""A methods paragraph for a paper, written from what was actually done."""

from collections.abc import Sequence

from ..cohort.filters import Filtered
from ..forecast.statements import outcome_text
from ..model.fitted import RecoveryModel
from ..text.numbers import as_given
from ..text.times import exact_time
from ..text.words import listed, patients_text

_ENGINES = {"stanli": "stanli", "cmdstan": "cmdstanpy"}


def methods_paragraph(model: RecoveryModel, filtered: Filtered, checks: Sequence[str] = ()) -> str:
    """`checks` holds the titles of those that were run."""
    methods = model.posterior.methods(model)
    sentences = [
        _data(model, filtered),
        _exclusions(model, filtered),
        *methods.sentences,
        _sampling(model, methods.sampler),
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


def _sampling(model: RecoveryModel, sampler: str) -> str:
    verdict, versions = model.verdict, model.provenance.versions
    engine = _ENGINES[model.settings.sampler.engine]
    text = (
        f"We drew {model.chains} chains of {len(model.posterior) // model.chains:,} draws with "
        f"{sampler} ({engine} {versions.get(engine, '')}, seed {model.settings.seed}), "
        f"in Recovery Curves {versions.get('recovery-curves', '')}. "
        f"The fit {'converged' if verdict.converged else 'did not converge'}"
    )
    if not verdict.parameters:
        return f"{text}."
    rhat = max(each.rhat for each in verdict.parameters)
    ess = min(each.ess for each in verdict.parameters)
    return (
        f"{text} (largest rank-normalised R-hat {rhat:.3f}, smallest bulk or tail effective "
        f"sample size {ess:,}, divergent transitions {verdict.divergences:,})."
    )
