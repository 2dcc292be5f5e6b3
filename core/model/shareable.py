"""The form of a model that may leave the registry. It gives the same forecasts."""

from dataclasses import replace

import numpy as np

from ..cohort.features import Feature, FeatureSet
from ..cohort.filter_settings import CovariateFilter
from .fitted import RecoveryModel
from .posterior import Posterior
from .summary import CohortSummary

# A millionth is far below the Monte Carlo error of any parameter.
_DECIMALS = 6


def shareable(model: RecoveryModel) -> RecoveryModel:
    """`model` without anything that could give a patient away. Doing it twice changes nothing."""
    plain = (_plain_feature(each, model.summary) for each in model.features.features)
    features = FeatureSet(features=tuple(plain))
    reading, filters = model.settings.reading, model.settings.filters
    rules = [_shareable_rule(rule, features) for rule in filters.covariates]
    settings = model.settings.replace(
        # A sheet, like a file, is sometimes named after a person.
        reading=reading.shareable().replace(sheet=None, visit_times=()),
        filters=filters.replace(covariates=tuple(rules)),
    )
    withheld = [condition.column for condition in reading.where]
    withheld += [old.name for old, new in zip(filters.covariates, rules, strict=True) if old != new]
    selected_by = tuple(dict.fromkeys([*model.provenance.selected_by, *withheld]))
    return replace(
        model,
        settings=settings,
        features=features,
        posterior=_reexpressed(model.posterior, model.features, features),
        provenance=model.provenance.replace(selected_by=selected_by),
    )


def _plain_feature(feature: Feature, summary: CohortSummary) -> Feature:
    """An indicator's mean is a count over N, and a number's can be one too. So neither is kept."""
    centre, scale = 0.0, 1.0
    if feature.kind == "number" and (usual := summary.usual_range(feature.name)):
        centre, scale = usual.typical, usual.high - usual.low or 1.0
    elif feature.kind == "number":
        scale = float(10.0 ** np.round(np.log10(feature.scales[0])))
    n_columns = len(feature.column_names)
    return feature.replace(centres=(centre,) * n_columns, scales=(scale,) * n_columns)


def _reexpressed(posterior: Posterior, old: FeatureSet, new: FeatureSet) -> Posterior:
    """The same linear predictors, from the columns of `new`."""
    pairs = list(zip(old.features, new.features, strict=True))
    shift = [np.subtract(now.centres, was.centres) / was.scales for was, now in pairs]
    stretch = [np.divide(now.scales, was.scales) for was, now in pairs]
    changed = posterior.recentred(np.concatenate([[], *shift]), np.concatenate([[], *stretch]))
    return replace(changed, values=changed.values.round(_DECIMALS))


def _shareable_rule(rule: CovariateFilter, features: FeatureSet) -> CovariateFilter:
    """A list of categories may be a list of names, so only those in the model itself stay."""
    if rule.levels is None:
        return rule
    known = next((each.levels for each in features.features if each.name == rule.name), ())
    return rule.replace(levels=tuple(level for level in rule.levels if level in known) or None)
