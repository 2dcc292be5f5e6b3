"""The check that ends every fit, and what it adds to the verdict.

Its cautions are kept in the model file and printed on the handout. So they suit a patient, and
quote nothing that rests on fewer than five.
"""

import math
from dataclasses import replace

from ..cohort.cohort import Cohort
from ..cohort.scale import Scale
from ..explore.dropout import worse_off_leavers
from ..text.numbers import as_given, frequency
from ..text.times import TimeUnit, exact_time
from .fitted import Fit
from .misses import Event, Miss, find_misses
from .summary import SMALLEST_COUNT, CohortSummary, summarise


def with_cautions(fit: Fit, cohort: Cohort) -> Fit:
    """`fit` with its cautions. One that was stored without them gets them here too."""
    model = fit.model
    if model.verdict.compared:
        return fit
    model = replace(model, summary=summarise(cohort, model.features))
    misses = find_misses(model, cohort)
    cautions = [
        *(_miss_caution(miss, model.scale, model.unit) for miss in misses[:1]),
        *one_visit_cautions(model.summary, model.unit),
        *_dropout_cautions(cohort),
    ]
    verdict = model.verdict.replace(
        compared=True,
        cautions=(*cautions, *model.verdict.cautions),
        advised_family=model.family.alternative if misses else None,
    )
    return replace(fit, model=replace(model, verdict=verdict))


def one_visit_cautions(summary: CohortSummary, unit: TimeUnit) -> list[str]:
    if summary.first_visit < summary.last_visit:
        return []
    return [
        f"The study has enough scores at only one visit, {exact_time(summary.last_visit, unit)} "
        "after treatment, so it cannot say what happens before or after that."
    ]


def _miss_caution(miss: Miss, scale: Scale, unit: TimeUnit) -> str:
    among = " among patients with {} “{}”,".format(*miss.group) if miss.group else ""
    return (
        f"The model's chances do not match the study's own patients. At "
        f"{exact_time(miss.visit, unit)}{',' * bool(among)}{among} it expects "
        f"{frequency(miss.stated).lower()} to {_event_text(miss.event, scale)}, "
        f"but {_share_text(miss.count, miss.n)} did."
    )


def _event_text(event: Event, scale: Scale) -> str:
    if event.kind == "baseline":
        return "score as well as before treatment"
    score = as_given(float(scale.to_score(event.level)))
    if event.level in (0, 1):
        return f"have the {'best' if event.level else 'worst'} score ({score})"
    return f"score {score} or {'less' if scale.higher_is_worse else 'more'}"


def _share_text(count: int, n: int) -> str:
    """Where under five patients are on either side, only a bound that any such count meets."""
    bound = math.ceil(100 * SMALLEST_COUNT / n)
    if count < SMALLEST_COUNT:
        return f"fewer than {bound} in 100"
    if n - count < SMALLEST_COUNT:
        return f"more than {100 - bound} in 100"
    return frequency(count / n).lower()


def _dropout_cautions(cohort: Cohort) -> list[str]:
    if not (share := worse_off_leavers(cohort)):
        return []
    return [
        f"{frequency(share)} of the study's patients stopped answering, and they were doing worse "
        "than those who stayed, so the forecast may be too hopeful."
    ]
