"""What the averages, associations and strata show, as plain text that may quote users' words."""

import pandas as pd
from scipy import stats

from ..cohort.cohort import Cohort
from ..cohort.score_text import own_baseline, score_text
from ..curve.shape import CURVE_PARAMETERS
from ..text.numbers import p_text
from ..text.times import at_visit
from ..text.words import first_few, listed, patients_text
from .associations import FEWEST_PATIENTS, Association
from .averages import average_curve, well_attended_visits
from .strata import SMALL_GROUP, Strata, last_shared_visit, scores_by_group, shares_reaching


def average_finding(cohort: Cohort) -> str:
    """The course of the mean score: at baseline, at its worst, and at the end."""
    means = average_curve(cohort).set_index("visit")["mean"]
    visits = well_attended_visits(cohort)
    worst, last = visits[cohort.scale.to_unit(means.reindex(visits)).argmin()], visits[-1]

    def score_at(visit: float) -> str:
        return f"{score_text(means.loc[visit], cohort.scale)} at {at_visit(visit, cohort.unit)}"

    subject = (
        "The one patient's score"
        if cohort.n_patients == 1
        else f"The average score of {patients_text(cohort.n_patients)}"
    )
    dropped = cohort.scale.to_unit(means.loc[worst]) < cohort.scale.to_unit(means.loc[0])
    if worst == last or not dropped:
        return f"{subject} goes from {score_at(0)} to {score_at(last)}."
    verb = "worsens" if cohort.scale.higher_is_worse else "drops"
    return (
        f"{subject} {verb} from {score_at(0)} to {score_at(worst)}, and stands at {score_at(last)}."
    )


def scatter_finding(ranking: tuple[Association, ...]) -> str:
    if not ranking:
        return (
            f"Nothing can be ranked: that needs at least {FEWEST_PATIENTS} patients whose visits "
            "determine their curves, and a covariate that differs among them."
        )
    top = ranking[0]
    if not top.clear:
        return "No covariate goes with the patients' curves more clearly than chance would explain."
    name = CURVE_PARAMETERS[top.parameter].lower()
    goes = f"{'is ' if top.rho is None else ''}{direction_text(top)}"
    sentence = (
        f"The strongest link is between {top.covariate} and {name}, which {goes} "
        f"(strength {top.strength:.2f} of 1, {patients_text(top.n)})."
    )
    others = list(dict.fromkeys(each.covariate for each in ranking if each.clear))[1:]
    also = f" There is also a clear link with {first_few(others, 4)}." if others else ""
    return sentence + also


def direction_text(link: Association) -> str:
    if link.rho is None:
        return f"highest for “{link.highest}” and lowest for “{link.lowest}”"
    return f"{'rises' if link.rho > 0 else 'falls'} as {link.covariate} rises"


def strength_text(link: Association | None) -> str:
    if link is None:
        return "not ranked"
    return f"strength {link.strength:.2f}" if link.clear else "no clear link"


def ranking_table(ranking: tuple[Association, ...]) -> pd.DataFrame:
    """Of a ranking that is not empty."""
    table = pd.DataFrame(ranking).astype({"rho": float})
    table["estimate"] = table["parameter"].map(CURVE_PARAMETERS)
    table["direction"] = [direction_text(each) for each in ranking]
    return table[["covariate", "estimate", "strength", "direction", "rho", "n", "p", "clear"]]


def strata_finding(cohort: Cohort, strata: Strata) -> str:
    """The best and the worst group at the last shared visit, by share of baseline."""
    visit = last_shared_visit(cohort, strata)
    when, scores = at_visit(visit, cohort.unit), scores_by_group(cohort, strata, visit)
    groups = {str(level): rows.scaled for level, rows in scores[scores.recorded].groupby("group")}
    if len(groups) < 2:
        return f"Fewer than two groups of {strata.name} have scores to compare at {when}."
    large = {level: values for level, values in groups.items() if len(values) >= SMALL_GROUP}
    quoted = large if len(large) > 1 else groups
    worst, *_, best = sorted(quoted, key=lambda level: quoted[level].mean())
    sentence = (
        f"At {when}, patients with {strata.name} “{best}” held {groups[best].mean():.0%} of "
        f"{own_baseline(cohort.scale)} on average, against {groups[worst].mean():.0%} "
        f"for “{worst}”."
    )
    if len(large) < 2:
        return f"{sentence} The groups are too small to say whether that is chance."
    if pd.concat(large.values()).nunique() == 1:
        return sentence
    p = stats.kruskal(*large.values()).pvalue
    verdict = "differ by more than chance would explain" if p < 0.05 else "may differ by chance"
    which = "The groups" if len(large) == len(groups) else "Small groups aside, they"
    return f"{sentence} {which} {verdict} ({p_text(p)})."


def reaching_finding(cohort: Cohort, strata: Strata, score: float) -> str:
    visit, shares = last_shared_visit(cohort, strata), shares_reaching(cohort, score, strata)
    parts = [
        f"{row['mean']:.0%} of “{row['group']}” ({round(row['mean'] * row['n'])} of {row['n']})"
        for _, row in shares[shares["visit"] == visit].iterrows()
    ]
    when = at_visit(visit, cohort.unit)
    return f"At {when}, {listed(parts)} scored {threshold_text(cohort, score)}."


def threshold_text(cohort: Cohort, score: float) -> str:
    return f"{score:g} or {'less' if cohort.scale.higher_is_worse else 'more'}"


def scaled_note(cohort: Cohort) -> str:
    """What a scaled score is on this instrument, and whose cannot be had or trusted."""
    scale = cohort.scale
    worst = float(scale.to_score(0))
    note = "Each score is divided by the patient's own baseline"
    note += f", both measured from the worst possible score, {worst:g}." if worst else "."
    if none := int((cohort.baseline == 0).sum()):
        note += f" That leaves out {patients_text(none)} with a baseline of {worst:g}."
    if low := int(((cohort.baseline > 0) & (cohort.baseline < 0.1 - 1e-9)).sum()):
        note += f" The very poor baseline of {patients_text(low)} can inflate the average."
    return note


def sample_note(shown: int, total: int) -> str:
    if shown == total:
        return patients_text(total)
    return f"A random sample of {shown:,} of {patients_text(total)}"
