from dataclasses import replace

import pytest

from core.checks.display import summaries_of
from core.checks.predictive.predictive import check_predictions
from core.checks.summary import CHECK_TITLES
from core.cohort.features import Covariate
from core.cohort.filter_settings import CovariateFilter, FilterSettings
from core.cohort.filters import apply_filters
from core.model.paper.methods import CITATION
from core.model.paper.options import Priors
from core.model.provenance import MeasuredAccuracy, Provenance
from core.model.settings import Settings
from core.model.verdict import Verdict
from core.reports.methods import methods_paragraph
from core.reports.model_facts import model_facts
from core.reports.study import study_report_pdf
from tests.cohorts import PAPER_COVARIATES, small_cohort
from tests.known_models import CONVERGED, clinic_cohort, known_model
from tests.papers import MARKUP, pages_of, says, text_of

UNDER_70 = FilterSettings(covariates=(CovariateFilter(name="age", maximum=70),))


def test_the_report_has_every_section_and_tells_the_checks_run_from_the_rest(small_fit):
    cohort = small_cohort()
    checks = {each.name: each for each in summaries_of(check_predictions(small_fit, cohort, 1))}
    model = replace(
        small_fit.model, verdict=small_fit.model.verdict.replace(advice=("Two modes.",))
    )
    filtered = apply_filters(cohort, FilterSettings())
    pdf = study_report_pdf(model, filtered, checks)
    for words in [
        "These data are simulated",
        "Before any filter 0 40",
        "Baseline characteristics",
        "The mean share of baseline, by x1",
        "The model and its priors",
        model.verdict.headline,
        "Two modes.",
        "Class curves",
        *(each.finding.headline for each in checks.values()),
        "We analysed 240 simulated follow-up scores",
        CITATION,
    ]:
        assert says(pdf, words), words
    not_run = text_of(pdf).partition("Checks that were not run")[2].partition("Methods")[0]
    assert {name for name, title in CHECK_TITLES.items() if title not in not_run} == set(checks)
    assert not any(name in text_of(pdf) for name in cohort.ids)


def test_users_text_stays_text_and_every_page_carries_the_warnings():
    cohort = clinic_cohort(outcome=MARKUP)
    nerves = cohort.covariates.nerves.cat.rename_categories({"spared": "#yes*"})
    cohort = replace(cohort, covariates=nerves.to_frame(MARKUP))
    model = known_model(
        cohort,
        (Covariate(name=MARKUP),),
        "curve",
        verdict=Verdict(status="not converged", headline="It has not settled."),
        provenance=Provenance(source="= #source"),
    )
    pdf = study_report_pdf(model, apply_filters(cohort, FilterSettings()), {}, "letter")
    for words in (f"Recovery of {MARKUP}", f"{MARKUP}: #yes*", "= #source", "It has not settled."):
        assert says(pdf, words), words
    for page in pages_of(pdf):
        assert page.mediabox.width == 612
        assert "Simulated data · The fit did not converge" in " ".join(page.extract_text().split())


def test_the_methods_paragraph_is_written_from_the_settings():
    filtered = apply_filters(clinic_cohort(), UNDER_70)
    older = int((clinic_cohort().covariates.age > 70).sum())
    priors = Priors(mu_a=0.25, mu_b=0.6, mu_c=4, s_b=0.5, lambda_m=30)
    model = known_model(filtered.cohort, PAPER_COVARIATES, "curve", priors=priors)
    settings = model.settings.replace(
        seed=7, model=model.settings.model.with_options(**dict(priors))
    )
    text = methods_paragraph(replace(model, settings=settings), filtered, ["Accuracy"])
    for words in [
        f"from {80 - older} patients, up to 48 months",
        f"Of 80 patients with a baseline and a follow-up score, we excluded {older} for",
        "age (cut at 55 and 65) and baseline (cut at 41, 60 and 80)",
        "a chance, which depended on that level,",
        "lasting loss of 0.25, an early loss of 0.60 and a recovery time of 4 months (set by hand)",
        "deviations of 1, 0.5 and 1 and exponential rates of 10, 10, 10 and 30",
        "4 chains of 100 draws",
        "seed 7",
        "we ran were: accuracy.",
    ]:
        assert words in text
    plain = methods_paragraph(known_model(covariates=()), filtered)
    for words in ("No covariates", "a constant chance", "cohort's average shape", "No check"):
        assert words in plain


@pytest.mark.parametrize(
    ("changes", "label", "words"),
    [
        ({}, "Patients", "80, with 480 follow-up scores, followed for up to 48 months."),
        ({"cohort": clinic_cohort(4)}, "Patients", "fewer than 5, followed"),
        ({"settings": Settings(filters=UNDER_70)}, "Left out", "baseline under 10; age over 70."),
        ({"verdict": CONVERGED.replace(advice=("Two modes.",))}, "Fit", "converged. Two modes."),
        (
            {"accuracy": MeasuredAccuracy(folds=5, mae=9.6, coverage=0.8)},
            "Accuracy",
            "by 10 points",
        ),
    ],
)
def test_a_model_says_where_it_came_from(changes, label, words):
    assert words in model_facts(known_model(**changes))[label]
