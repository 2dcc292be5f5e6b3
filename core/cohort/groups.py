"""Cutting a covariate into groups."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd


def is_number(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values)


def bin_labels(edges: Sequence[float]) -> tuple[str, ...]:
    """Names for the bins of increasing `edges`. A bin includes its lower edge."""
    if not len(edges):
        return ("all",)
    texts = [f"{edge:.12g}" for edge in edges]
    middle = (f"{lower} to under {upper}" for lower, upper in pairwise(texts))
    return (f"under {texts[0]}", *middle, f"{texts[-1]} and over")


def group(values: pd.Series, edges: Sequence[float] = ()) -> "pd.Categorical[Any]":
    """Each patient's bin, for a number, or level, for a category. Missing stays missing."""
    if not is_number(values):
        return pd.Categorical(values).remove_unused_categories()
    numbers = values.to_numpy(dtype=float)
    codes = np.where(np.isnan(numbers), -1, np.searchsorted(edges, numbers, side="right"))
    return pd.Categorical.from_codes(codes, pd.Index(bin_labels(edges)), ordered=True)


def quantile_edges(values: pd.Series, n_groups: int) -> tuple[float, ...]:
    """Round edges that give up to `n_groups` groups of similar size, none of them empty."""
    numbers = values.dropna().to_numpy(dtype=float)
    if not len(numbers) or np.ptp(numbers) == 0:
        return ()
    decimals = -int(np.floor(np.log10(numbers.std() / 5)))
    wanted = np.quantile(numbers, np.arange(1, n_groups) / n_groups).round(decimals)
    edges: list[float] = []
    for edge in np.unique(wanted):
        lower = edges[-1] if edges else -np.inf
        if ((numbers >= lower) & (numbers < edge)).any() and (numbers >= edge).any():
            edges.append(float(edge))
    # Where most patients share the lowest value, every quantile is that value.
    return tuple(edges) or (float(np.unique(numbers)[1]),)
