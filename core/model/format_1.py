"""From version 1 of the stored formats, which knew one family and one outcome."""

from ..cohort.features import Covariate
from ..stored import Content
from .study_settings import OWN_READING


def upgrade_settings(old: Content) -> Content:
    """The settings of one outcome, wherever they are stored."""
    model = dict(old.get("model", {}))
    options = {**model.pop("priors", {}), "boundary": model.pop("boundary", "constant")}
    return {**old, "model": {**model, "family": "paper", "options": options}}


def upgrade_settings_file(old: Content) -> Content:
    study = upgrade_settings(old)
    model, reading = study.pop("model"), dict(study.pop("reading", {}))
    covariates = [Covariate.checked(**each) for each in model.pop("covariates", [])]
    outcome = {
        **{name: reading.pop(name) for name in OWN_READING if name in reading},
        **model,
        "filters": study.pop("filters", {}),
        "bins": {each.name: each.edges for each in covariates},
    }
    names = [each.name for each in covariates]
    return {**study, "reading": reading, "covariates": names, "outcomes": [outcome]}


def upgrade_model_file(old: Content) -> Content:
    model, draws = dict(old), dict(old["draws"])
    draws["details"] = {"boundary": draws.pop("boundary"), **model.pop("priors")}
    return {"models": [{**model, "settings": upgrade_settings(old["settings"]), "draws": draws}]}
