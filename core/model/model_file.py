"""The model file: how a registry hands its models to a clinic."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PositiveInt

from ..cohort.features import Feature, FeatureSet
from ..cohort.groups import bin_labels
from ..cohort.scale import Scale
from ..errors import InputError
from ..files import read_bytes, write_bytes
from ..record import RESERVED, Record
from ..stored import StoredFormat
from ..text.times import TimeUnit
from ..text.words import all_quoted
from .fitted import RecoveryModel
from .format_1 import upgrade_model_file
from .provenance import MeasuredAccuracy, Provenance
from .settings import Settings
from .shareable import shareable
from .summary import CohortSummary
from .verdict import Verdict

FORMAT = StoredFormat(
    "model",
    "ask its maker for a new copy, or save the model again after a fit",
    (upgrade_model_file,),
    checksummed=True,
)


class _Draws(Record):
    """`values` has a list for each parameter, holding the chains one after another."""

    details: dict[str, Any]
    chains: PositiveInt
    parameters: tuple[str, ...]
    values: list[list[float]]


class _Model(Record):
    outcome: str
    treatment: Annotated[dict[str, str], RESERVED] = {}
    provenance: Provenance
    simulated: bool
    scale: Scale
    unit: TimeUnit
    summary: CohortSummary
    verdict: Verdict
    accuracy: MeasuredAccuracy | None
    settings: Settings
    features: tuple[Feature, ...]
    draws: _Draws


class _Content(Record):
    name: str = ""
    notes: tuple[str, ...] = ()
    clinic: Annotated[dict[str, str], RESERVED] = {}
    models: tuple[_Model, ...] = Field(min_length=1)


_COPIED = [name for name in _Model.model_fields if name not in ("treatment", "features", "draws")]


def dump_models(*models: RecoveryModel) -> bytes:
    """The file's content, which is always each model's shareable form."""
    content = _Content(models=tuple(map(_stored, models))).model_dump(mode="json")
    text = json.dumps(FORMAT.wrap(content), indent=2, ensure_ascii=False)
    # Indented for a reader, but with each list of numbers on one line.
    return re.sub(r"\n +(?=-?\d)|(?<=\d)\n +(?=\])", "", text).encode() + b"\n"


def parse_models(text: bytes) -> list[RecoveryModel]:
    return [_loaded(each) for each in FORMAT.validate(_Content, FORMAT.unwrap(text)).models]


def save_model(model: RecoveryModel, path: str | Path) -> None:
    write_bytes(Path(path), dump_models(model))


def load_model(path: str | Path, outcome: str | None = None) -> RecoveryModel:
    return choose_model(parse_models(read_bytes(Path(path))), outcome)


def choose_model(models: Sequence[RecoveryModel], outcome: str | None = None) -> RecoveryModel:
    """`outcome` may be left out where there is only one."""
    chosen = [model for model in models if outcome in (None, model.outcome)]
    if len(chosen) != 1:
        held = all_quoted((model.outcome for model in models), len(models))
        raise InputError(f"This model file holds {held}: name one outcome that it holds.")
    return chosen[0]


def _stored(model: RecoveryModel) -> _Model:
    require_anonymous_levels(model)
    model = shareable(model)
    draws = _Draws(
        details=model.posterior.details(),
        chains=model.chains,
        parameters=model.parameter_names,
        values=model.posterior.values.T.tolist(),
    )
    copied = {name: getattr(model, name) for name in _COPIED}
    return _Model(**copied, features=model.features.features, draws=draws)


def _loaded(stored: _Model) -> RecoveryModel:
    draws, lengths = stored.draws, set(map(len, stored.draws.values))
    if not all(map(_is_whole, stored.features)):
        raise FORMAT.damaged("a covariate's definition is incomplete")
    if len(lengths) != 1 or 0 in lengths:
        raise FORMAT.damaged("some draws are missing")
    try:
        values = np.ascontiguousarray(np.transpose(draws.values))
        posterior = stored.settings.family.load(values, draws.details)
    except ValueError as error:
        raise FORMAT.damaged(str(error).partition(":")[0].rstrip(".")) from None
    model = RecoveryModel(
        **{name: getattr(stored, name) for name in _COPIED},
        features=FeatureSet(features=stored.features),
        posterior=posterior,
        chains=draws.chains,
    )
    if draws.parameters != model.parameter_names or len(draws.values) != len(draws.parameters):
        raise FORMAT.damaged("its parameters do not match its covariates")
    return model


def require_anonymous_levels(model: RecoveryModel) -> None:
    for name in model.summary.identifying:
        raise InputError(
            f'Most categories of "{name}" hold fewer than 5 patients, so a model file that lists '
            "them could identify someone: merge those categories, or fit without it."
        )


def _is_whole(feature: Feature) -> bool:
    labelled = feature.kind == "category" or feature.levels == bin_labels(feature.edges)
    sized = len(feature.centres) == len(feature.scales) == len(feature.column_names)
    return labelled and sized and bool(feature.levels)
