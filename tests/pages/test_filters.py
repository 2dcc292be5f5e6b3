from dataclasses import replace

from core.cohort.filter_settings import CovariateFilter, FilterSettings
from core.cohort.scale import Scale
from core.model.settings import Settings
from pages.shared import navigation
from tests.known_models import clinic_cohort
from tests.pages.reading import page_text, workspace_of
from tests.pages.widgets import labelled


def test_the_thresholds_change_who_stays(open_page):
    app = open_page(navigation.FILTERS, demo=True)
    workspace = workspace_of(app)
    assert f"The filters keep {workspace.outcome.cohort.n_patients} of 304 patients" in page_text(
        app
    )
    assert "fewer than three follow-up scores" in page_text(app)
    labelled(app.toggle, "Ends above baseline").set_value(False)
    labelled(app.number_input, "Remove baselines under").set_value(50.0).run()
    assert workspace.outcome.cohort.n_patients == (workspace.outcome.everyone.baseline >= 0.5).sum()


def test_a_number_and_a_category_can_both_be_filtered(open_page):
    cohort = clinic_cohort()
    app = open_page(navigation.FILTERS, cohort=cohort)
    labelled(app.multiselect, "Keep only some patients").set_value(["age", "nerves"]).run()
    labelled(app.number_input, "age, from").set_value(60.0)
    labelled(app.multiselect, "nerves").set_value(["spared"]).run()
    expected = len(cohort.covariates.query("age >= 60 and nerves == 'spared'"))
    assert f"The filters keep {expected} of 80" in page_text(app)

    labelled(app.number_input, "age, from").set_value(None).run()
    assert workspace_of(app).outcome.settings.filters.covariates[0].minimum is None


def test_leaving_nobody_says_which_filter_did_it(open_page):
    settings = Settings(
        filters=FilterSettings().with_rule(CovariateFilter(name="age", minimum=200))
    )
    app = open_page(navigation.FILTERS, cohort=clinic_cohort(), settings=settings)
    assert 'No patients are left after the filter "age is under 200"' in page_text(app)
    labelled(app.number_input, "age, from").set_value(None).run()
    assert workspace_of(app).outcome.cohort.n_patients == 80


def test_a_filter_on_a_column_that_the_file_lacks_can_be_removed(open_page):
    settings = Settings(filters=FilterSettings().with_rule(CovariateFilter(name="weight")))
    app = open_page(navigation.FILTERS, cohort=clinic_cohort(), settings=settings)
    assert 'no covariate called "weight"' in page_text(app)
    labelled(app.multiselect, "Keep only some patients").set_value([]).run()
    assert not app.error


def test_opening_the_page_changes_no_setting(open_page):
    cohort = replace(clinic_cohort(), scale=Scale(low=0, high=87, higher_is_worse=True))
    settings = Settings(filters=FilterSettings(above_baseline_margin=1 / 3))
    app = open_page(navigation.FILTERS, cohort=cohort, settings=settings)
    assert labelled(app.number_input, "Remove baselines over").value == 78.3
    assert workspace_of(app).outcome.settings == settings
