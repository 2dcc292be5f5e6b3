"""Records that were typed in twice, under identifiers such as 12--1 and 12--2."""

import re

import numpy as np
import pandas as pd

from ....arrays import Floats
from ....text.words import all_quoted
from ..account import Fate
from ..findings import Findings, ReadingProblem
from ..layouts.entries import EntryAudit

# The identifier, and what marks the copy: "--2", "_entry2", " (2)", "b" or "bis".
_COPY = re.compile(
    r"(?i)(.*?\d)(--[12]|[-_./#: ]+\(?(?:[a-z]{1,7}[ _]?)?[12]\)?|[-_./ (]*[a-z]{1,7}\)?)"
)
_FEWEST_PAIRS = 3


def join_double_entries(
    audit: EntryAudit, names: list[str], scores: Floats, findings: Findings
) -> list[str]:
    """The scores tell: patients 1 and 2 of site 12 differ, and two entries of patient 12 agree."""
    # A plain identifier, such as P17, has no mark of a copy.
    marked = ((at, e) for at, e in enumerate(names) if not (e.isalnum() and e[-1].isdigit()))
    found = {at: match for at, name in marked if (match := _COPY.fullmatch(name))}
    if not found or findings.settled.shared_ids == "separate":
        return names
    stems = [found[at][1] if at in found else name for at, name in enumerate(names)]
    _, first, group = np.unique(stems, return_index=True, return_inverse=True)
    live = np.flatnonzero(audit.live)
    patient = audit.patient[live]
    seen = pd.DataFrame({"group": group[patient], "patient": patient, "score": scores[live]})
    visit = audit.entries.when.codes[live] * ~audit.entries.is_baseline[live]
    by_visit = seen.groupby(["group", visit])
    is_paired = by_visit.patient.transform("nunique").to_numpy() > 1
    agrees = by_visit.score.transform("nunique").to_numpy() == 1
    if not is_paired.any():
        return names
    is_declared = any(match[2][:-1] == "--" for match in found.values())
    is_telling = is_paired.sum() >= 2 * _FEWEST_PAIRS and seen.score[is_paired].nunique() > 2
    if not (is_declared or (is_telling and agrees[is_paired].mean() > 0.8)):
        return names
    disputed = is_paired & ~agrees
    example = seen.group[disputed if disputed.any() else is_paired].iloc[0]
    fact = (
        f"Identifiers such as {all_quoted(names[at] for at in np.flatnonzero(group == example))} "
        "are one patient's record, entered twice"
    )
    if disputed.any() and findings.settled.repeats is None:
        place, _ = audit.first_of(np.isin(np.arange(len(scores)), live[disputed]))
        raise ReadingProblem(
            f"{fact}. {place}: the entries differ. Correct the file, say how to combine them, or "
            "read them as separate patients.",
            "repeats",
            "shared_ids",
        )
    findings.warn(f"{fact}, and are read as one.", "shared_ids")
    again = is_paired & agrees & (by_visit.cumcount().to_numpy() > 0)
    audit.drop(np.isin(np.arange(len(scores)), live[again]), Fate.REPEATED)
    is_joined = is_declared | (np.bincount(group)[group] > 1)
    audit.patient = np.where(is_joined, first[group], np.arange(len(names)))[audit.patient]
    return np.where(is_joined, stems, names).tolist()
