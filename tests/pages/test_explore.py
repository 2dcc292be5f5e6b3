import pytest

from core.cohort.features import Covariate
from pages.shared import navigation
from tests.cohorts import small_cohort
from tests.explore.made_up import MARKUP, cohort_of, one_patient, one_visit, untidy
from tests.pages.reading import button, page_text, workspace_of

# The key of each page's tabs, and the charts that each tab draws for any cohort.
TABS = {
    navigation.PATIENTS: (
        "patients-view",
        {"Average": 1, "Twelve patients": 1, "Look up a patient": 1, "Who stops answering": 1},
    ),
    navigation.SCATTER: (
        "scatter-view",
        {"One covariate": 3, "All, strongest first": 0, "Ranking": 0},
    ),
    navigation.STRATA: (
        "strata-view",
        {
            "Means": 1,
            "Test a group": 0,
            "Reaching a score": 1,
            "Baseline table": 0,
            "Scaled or absolute": 1,
        },
    ),
}


def show(app, page, tab):
    app.session_state[TABS[page][0]] = tab
    return app.run()


def widget(widgets, label):
    return next(each for each in widgets if each.label == label)


def charts(app):
    return app.get("vega_lite_chart")


@pytest.mark.parametrize("page", TABS)
@pytest.mark.parametrize("make", [one_patient, one_visit, untidy])
def test_awkward_cohorts_give_a_finding_and_charts_on_every_tab(open_page, page, make):
    app = open_page(page, cohort=make())
    for tab, expected in TABS[page][1].items():
        assert len(charts(show(app, page, tab))) >= expected
        assert app.main.markdown[0].value.endswith(".")
        assert "nan" not in page_text(app).lower().replace("%", " ").split()


def test_patients_on_the_demo(open_page):
    app = open_page(navigation.PATIENTS, demo=True)
    assert "drops from" in page_text(app)
    assert "not a recovery shape" not in page_text(app)

    before = charts(show(app, navigation.PATIENTS, "Twelve patients"))[0].proto.spec
    button(app, "Twelve more").click()
    assert charts(show(app, navigation.PATIENTS, "Twelve patients"))[0].proto.spec != before

    removed = show(app, navigation.PATIENTS, "Removed by filters").dataframe[0].value
    assert removed.reason.nunique() == 2
    show(app, navigation.PATIENTS, "Look up a patient").text_input[0].input(removed.patient.iloc[0])
    assert (
        removed.reason.iloc[0] in show(app, navigation.PATIENTS, "Look up a patient").info[0].value
    )


def test_an_outcome_that_only_improves_is_called_out(open_page):
    app = open_page(navigation.PATIENTS, cohort=cohort_of((40, [1, 6], [60, 80])))
    assert "not a recovery shape" in app.warning[0].value


def test_one_click_sends_a_covariate_and_its_edges_to_the_fit_page(open_page):
    app = open_page(navigation.SCATTER, cohort=small_cohort())
    widget(app.selectbox, "Covariate, strongest first").select("x1").run()
    widget(app.text_input, "Bin edges").input("0.5, -0.5").run()
    button(app, "Use in the model").click().run()
    assert (
        Covariate(name="x1", edges=(-0.5, 0.5))
        in workspace_of(app).outcome.settings.model.covariates
    )
    assert app.title[0].value == "Fit"


def test_strata_edges_presets_and_an_empty_group(open_page):
    app = open_page(navigation.STRATA, demo=True)
    assert "“under 55”" in page_text(app)
    widget(app.selectbox, "Preset").select("Quarters").run()
    assert widget(app.text_input, "Bin edges").value.count(",") == 2

    widget(app.text_input, "Bin edges").input("20, 60").run()
    assert widget(app.selectbox, "Preset").value is None
    assert "under 20 (n = 0)" in charts(app)[0].proto.spec

    app.switch_page(navigation.SCATTER).run()
    assert widget(app.text_input, "Bin edges").value == "20, 60"

    widget(app.text_input, "Bin edges").input("young").run()
    assert "is not a number" in app.error[0].value


def test_two_covariates_give_small_multiples_and_a_test_within_one(open_page):
    app = open_page(navigation.STRATA, cohort=untidy())
    widget(app.selectbox, "Group by").select(MARKUP).run()
    widget(app.selectbox, "And split by").select("image").run()
    assert '"facet"' in charts(app)[0].proto.spec
    everyone = show(app, navigation.STRATA, "Test a group").dataframe[0].value.columns[1]
    widget(app.selectbox, "Only among image").select_index(0)
    assert show(app, navigation.STRATA, "Test a group").dataframe[0].value.columns[1] != everyone
    assert "finds false differences" in page_text(app)
