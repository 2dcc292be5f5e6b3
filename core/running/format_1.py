"""Finding and reading the work that was stored in format 1."""

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pydantic_core import to_json

from ..model.format_1 import upgrade_settings, upgrade_settings_file
from ..record import digest

if TYPE_CHECKING:
    from .keys import ResultKey

Packed = dict[str, Any]


def upgrade_archive(packed: Packed) -> Packed:
    """It did not name its classes, so each is known by a field that no other has."""
    if "fields" not in packed:
        return packed
    fields = {name: upgrade_archive(field) for name, field in packed["fields"].items()}
    if "ledger" in fields:
        fields["tally"] = fields.pop("ledger")
    if "population" in fields:  # A model, a fold of a cross-validation, or a refit.
        priors = {"priors": fields.pop("priors")} if "priors" in fields else {}
        draws = fields.pop("population")["fields"]
        fields["posterior"] = {"class": "PaperPosterior", "fields": draws | priors}
    if "parameters_json" in fields:  # A job's request, which named the visitor's folder.
        _rewrite(fields["parameters_json"], _without_store)
    if "suggest_covariates" in fields:  # A workspace.
        suggest, everyone = fields.pop("suggest_covariates"), fields.pop("everyone")
        unchosen = {"covariates": None} if suggest["json"] == "true" else {}
        _rewrite(fields["settings"], lambda old: upgrade_settings_file(old) | unchosen)
        (outcome,) = json.loads(fields["settings"]["json"])["outcomes"]
        cohorts = {outcome["score"] or "": everyone} if "fields" in everyone else {}
        fields["cohorts"] = {"items": cohorts}
    elif "settings" in fields:
        _rewrite(fields["settings"], upgrade_settings)
    return {"fields": fields} | ({"class": "PaperFit"} if "patient_curves" in fields else {})


def former_name(key: "ResultKey") -> str | None:
    """What a stored result was called."""
    model, rule = key.settings.model, (key.settings.sampler, key.settings.seed)
    if model.family != "paper":
        return None
    priors = model.options.model_dump()
    boundary, data = priors.pop("boundary"), key.cohort.digest if key.cohort else ""
    described = to_json({"covariates": model.covariates, "priors": priors, "boundary": boundary})
    if key.kind.startswith("summary-"):
        parts = (data, described, *rule) if data else (key.settings.seed,)
        return f"{key.kind}-{digest(1, *parts)}"
    fit = digest(2, data, described, *rule)
    return digest("1.0.0", fit) if key.kind == "fit" else f"{key.kind}-{digest(1, fit, *key.more)}"


def _rewrite(packed: Packed, change: Callable[[Any], Any]) -> None:
    packed["json"] = json.dumps(change(json.loads(packed["json"])))


def _without_store(parameters: str) -> str:
    return json.dumps({k: value for k, value in json.loads(parameters).items() if k != "store"})
