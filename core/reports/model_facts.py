"""What a model says of itself, for a clinic that has been handed its file."""

from ..cohort.filter_settings import CovariateFilter
from ..forecast.statements import accuracy_sentence, origin_sentence
from ..model.fitted import RecoveryModel
from ..model.shareable import shareable
from ..text.numbers import as_given
from ..text.times import exact_time
from ..text.words import listed


def model_facts(model: RecoveryModel) -> dict[str, str]:
    """Plain text under a label each, with nothing that the model file would withhold."""
    model = shareable(model)
    summary, verdict = model.summary, model.verdict
    scores = f", with {summary.scores:,} follow-up scores" if summary.scores else ""
    followed = exact_time(summary.last_visit, model.unit)
    headline = model.accuracy.headline if model.accuracy else ""
    versions = [f"{name} {version}" for name, version in model.provenance.versions.items()]
    covariates = [each.description for each in model.features.features]
    return {
        "Origin": origin_sentence(model),
        "Patients": f"{summary.patients}{scores}, followed for up to {followed}.",
        "Left out": f"{'; '.join(_exclusions(model)) or 'nobody'}.",
        "Covariates": f"{listed(covariates) or 'none'}.",
        "Fit": " ".join([verdict.headline, *verdict.cautions, *verdict.advice]),
        "Accuracy": f"{accuracy_sentence(model)} {headline}".strip(),
        "Versions": f"{', '.join(versions)}.",
    }


def _exclusions(model: RecoveryModel) -> list[str]:
    filters, scale, reasons = model.settings.filters, model.scale, []
    if filters.low_baseline:
        limit = as_given(float(scale.to_score(filters.low_baseline_threshold)))
        reasons.append(f"a baseline {'over' if scale.higher_is_worse else 'under'} {limit}")
    if filters.removes_above_baseline(scale):
        reasons.append("scores that ended better than the baseline")
    withheld = model.provenance.selected_by
    reasons += [_rule(rule) for rule in filters.covariates if rule.name not in withheld]
    return reasons + [f"some values of {name}" for name in withheld]


def _rule(rule: CovariateFilter) -> str:
    if rule.levels is not None:
        return f"{rule.name} other than {listed(rule.levels)}"
    limits = [("under", rule.minimum), ("over", rule.maximum)]
    sides = [f"{side} {as_given(limit)}" for side, limit in limits if limit is not None]
    return f"{rule.name} {' or '.join(sides) or 'missing'}"
