"""Bin edges as users type them, and the ones on offer."""

import math
import re
from collections.abc import Sequence

from ..cohort.cohort import Cohort
from ..cohort.features import Covariate
from ..cohort.groups import is_number, quantile_edges
from ..cohort.suggested_covariates import paper_covariates
from ..errors import InputError
from .strata import MAX_GROUPS

PAPER = "Paper"
_QUANTILES = {"Halves": 2, "Thirds": 3, "Quarters": 4}


def edge_presets(cohort: Cohort, name: str) -> dict[str, tuple[float, ...]]:
    """The paper's edges, for age and baseline, and quantiles. A category has none."""
    values = cohort.characteristic(name)
    if not is_number(values):
        return {}
    paper = {each.name: each.edges for each in paper_covariates(cohort)}
    quantiles = {label: quantile_edges(values, n) for label, n in _QUANTILES.items()}
    return {PAPER: paper[name], **quantiles} if name in paper else quantiles


def usual_edges(cohort: Cohort, name: str, chosen: Sequence[Covariate]) -> tuple[float, ...]:
    """The model's own, so that groups match across pages, or else the first preset."""
    presets = edge_presets(cohort, name)
    for covariate in chosen:
        if covariate.name == name and presets:
            return covariate.edges or presets["Halves"]
    return next(iter(presets.values()), ())


def edges_text(edges: Sequence[float]) -> str:
    return ", ".join(f"{edge:.12g}" for edge in edges)


def parse_edges(text: str) -> tuple[float, ...]:
    """Numbers in any order, with commas, semicolons or spaces between them."""
    if re.search(r"\d,\d", text) and re.search(r"\d,?[;\s]+[-\d]", text):
        raise InputError(
            "A comma between digits could be a decimal mark or a separator here: write decimals "
            "with a point, and put a space after each comma, as in 2.5, 10."
        )
    edges = {_number(word) for word in re.split(r"[,;\s]+", text) if word}
    if len(edges) >= MAX_GROUPS:
        raise InputError(
            f"{len(edges)} edges make too many groups to read: give at most {MAX_GROUPS - 1}."
        )
    return tuple(sorted(edges))


def with_covariate(chosen: Sequence[Covariate], covariate: Covariate) -> tuple[Covariate, ...]:
    """`chosen`, with `covariate` in place of its namesake or else at the end."""
    return tuple({each.name: each for each in (*chosen, covariate)}.values())


def _number(word: str) -> float:
    try:
        number = float(word)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f'"{word}" is not a number: write the bin edges like 55, 65.')
    return number
