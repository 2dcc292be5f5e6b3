"""The verdict on which model to use. Nothing is called better unless it is beyond chance."""

import pandas as pd

from ...model.family import find_family
from ...text.numbers import in_100
from ...text.words import capitalised, listed
from ..estimates import Estimate
from ..finding import Finding

MIXED = "mixed"
STAGES = {"before": "Before treatment", "updated": "After early scores"}
# A range that holds this much more than its centiles do owes that to ties.
_MANY_TIES = 0.03
# As a share of the range: the least lead of the mixed model that is worth a warning.
_MATERIAL = 0.005


def model_title(name: str) -> str:
    return capitalised(_title(name))


def comparison_finding(
    best: str, behind: dict[str, Estimate], table: pd.DataFrame, span: float
) -> Finding:
    """`behind` has each other model's error less that of `best`, the family with the least."""
    rivals = {name: gap for name, gap in behind.items() if name != MIXED}
    if level := [_title(name) for name, gap in rivals.items() if not gap.clear_sign()]:
        headline = (
            f"Either will do: {_title(best)} is a little ahead of {listed(level)}, "
            "but by no more than chance."
        )
    else:
        headline = (
            f"Use {_title(best)}: it forecasts unseen patients better than "
            f"{listed([*map(_title, rivals)])}, by more than chance."
        )
    before = table[table.stage == "before"].set_index("model")
    misses = [f"{in_100(gap)} in 100 for {_title(str(name))}" for name, gap in before.gap.items()]
    details = [
        *(_against(best, name, gap) for name, gap in behind.items()),
        f"The worst miss of a stated chance, at any visit, is {listed(misses)}.",
    ]
    if (share := before.coverage[best]) > before.centiles[best] + _MANY_TIES:
        details.append(
            f"Many scores are tied, so the 80% range of {_title(best)} holds {share:.0%} of them. "
            f"With ties broken at random it holds {before.centiles[best]:.0%}."
        )
    finding = Finding(status="pass", headline=headline, details=tuple(details))
    outdone = "A mixed model forecasts these scores better still, though it gives no curve."
    return finding.cautioned([outdone] * (behind[MIXED].clear_sign(at_least=_MATERIAL * span) < 0))


def _against(best: str, name: str, gap: Estimate) -> str:
    chance = "" if gap.clear_sign() else ", which is within chance"
    size = f"{'smaller' if gap.mean > 0 else 'larger'} by {gap.in_words()}"
    return f"Against {_title(name)}, the error of {_title(best)} is {size}{chance}."


def _title(name: str) -> str:
    return "the mixed model" if name == MIXED else find_family(name).title
