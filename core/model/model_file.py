"""The model file: how a registry hands its model to a clinic."""

import hashlib
import json
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import PositiveInt

from ..cohort.features import Feature, FeatureSet
from ..cohort.groups import bin_labels
from ..cohort.scale import Scale
from ..errors import InputError
from ..files import read_bytes, write_bytes
from ..record import Record
from ..stored import StoredFormat
from ..text.times import TimeUnit
from .fitted import RecoveryModel
from .paper.options import BoundaryForm, Priors
from .paper.population import Population, parameter_names
from .provenance import MeasuredAccuracy, Provenance
from .settings import Settings
from .shareable import shareable
from .summary import CohortSummary
from .verdict import Verdict

FORMAT = StoredFormat(
    "model", 1, remedy="ask its maker for a new copy, or save the model again after a fit"
)


class _Draws(Record):
    """`values` has a list for each parameter, holding the chains one after another."""

    boundary: BoundaryForm
    chains: PositiveInt
    parameters: tuple[str, ...]
    values: list[list[float]]


class _Content(Record):
    provenance: Provenance
    outcome: str
    simulated: bool
    scale: Scale
    unit: TimeUnit
    summary: CohortSummary
    verdict: Verdict
    accuracy: MeasuredAccuracy | None
    settings: Settings
    priors: Priors
    features: tuple[Feature, ...]
    draws: _Draws


_COPIED = [name for name in _Content.model_fields if name not in ("features", "draws")]


def dump_model(model: RecoveryModel) -> bytes:
    """The file's content, which is always the model's shareable form."""
    require_anonymous_levels(model)
    model = shareable(model)
    draws = _Draws(
        boundary=model.population.boundary,
        chains=model.chains,
        parameters=model.parameter_names,
        values=model.population.values.T.tolist(),
    )
    copied = {name: getattr(model, name) for name in _COPIED}
    content = _Content(**copied, features=model.features.features, draws=draws)
    entries = content.model_dump(mode="json")
    return _lay_out(FORMAT.wrap({"checksum": _checksum(entries), **entries}))


def parse_model(text: bytes) -> RecoveryModel:
    entries = FORMAT.unwrap(text)
    if entries.pop("checksum", None) != _checksum(entries):
        raise FORMAT.damaged("its content has changed since it was saved")
    content = FORMAT.validate(_Content, entries)
    features = FeatureSet(features=content.features)
    if not all(map(_is_whole, content.features)):
        raise FORMAT.damaged("a covariate's definition is incomplete")
    return RecoveryModel(
        **{name: getattr(content, name) for name in _COPIED},
        features=features,
        population=_population(content.draws, features),
        chains=content.draws.chains,
    )


def save_model(model: RecoveryModel, path: str | Path) -> None:
    write_bytes(Path(path), dump_model(model))


def load_model(path: str | Path) -> RecoveryModel:
    return parse_model(read_bytes(Path(path)))


def require_anonymous_levels(model: RecoveryModel) -> None:
    for name in model.summary.identifying:
        raise InputError(
            f'Most categories of "{name}" hold fewer than 5 patients, so a model file that lists '
            "them could identify someone: merge those categories, or fit without it."
        )


def _checksum(entries: dict[str, Any]) -> str:
    """Catches accidents, whatever the spacing and the order of keys. It is not a signature."""
    return hashlib.sha256(json.dumps(entries, sort_keys=True).encode()).hexdigest()


def _lay_out(entries: dict[str, Any]) -> bytes:
    """Indented for a reader, but with the long lists of draws on one last line."""
    draws = json.dumps(entries.pop("draws"), ensure_ascii=False, separators=(",", ":"))
    head = json.dumps(entries, indent=2, ensure_ascii=False).removesuffix("\n}")
    return f'{head},\n  "draws": {draws}\n}}\n'.encode()


def _is_whole(feature: Feature) -> bool:
    labelled = feature.kind == "category" or feature.levels == bin_labels(feature.edges)
    sized = len(feature.centres) == len(feature.scales) == len(feature.column_names)
    return labelled and sized and bool(feature.levels)


def _population(draws: _Draws, features: FeatureSet) -> Population:
    names = parameter_names(features.column_names, draws.boundary)
    if draws.parameters != names or len(draws.values) != len(names):
        raise FORMAT.damaged("its parameters do not match its covariates")
    n_draws = len(draws.values[0])
    if not n_draws or any(len(each) != n_draws for each in draws.values):
        raise FORMAT.damaged("some draws are missing")
    population = Population(np.ascontiguousarray(np.transpose(draws.values)), draws.boundary)
    chances = population.boundary_values if draws.boundary == "constant" else np.zeros(1)
    if np.any(abs(population.phi - 0.5) >= 0.5) or np.any(abs(chances - 0.5) > 0.5):
        raise FORMAT.damaged("a spread or a chance lies outside 0 to 1")
    return population
