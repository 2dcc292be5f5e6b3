import io
from dataclasses import replace

import pandas as pd
import pytest

from core.cli.main import main
from core.cohort.features import Covariate
from core.cohort.scale import Scale
from core.forecast.forecast import Goal, forecast
from core.model.model_file import dump_models, save_model
from core.model.provenance import Provenance
from core.model.verdict import Verdict
from pages.shared import navigation
from tests.cohorts import small_cohort
from tests.known_courses import course_model
from tests.known_models import PATIENT, clinic_cohort, known_model, parse_model
from tests.pages.downloads import downloader
from tests.pages.reading import button, page_text, workspace_of
from tests.pages.widgets import labelled
from tests.papers import MARKUP, says, text_of
from tests.workspaces import stored_bytes

BASELINE = "Baseline (0 to 100)"


def boxes(app, label):
    return [each for each in (*app.number_input, *app.selectbox) if each.label == label]


def enter_patient(app, occasion="Before treatment", seen=()):
    labelled(app.segmented_control, "Occasion").set_value(occasion)
    for label, value in [(BASELINE, 80), ("Age", 58), ("Nerves", "spared")]:
        boxes(app, label)[0].set_value(value)
    app.run()
    for time, score in seen:
        boxes(app, "Month")[-1].set_value(time)
        boxes(app, "Score")[-1].set_value(score).run()
    return app


def figures(app):
    return [each.value.removeprefix(":primary[").removesuffix("]") for each in app.metric]


def curve_spec(app):
    return app.get("vega_lite_chart")[0].proto.spec


def test_the_page_the_command_line_and_the_handout_give_the_same_numbers(
    open_page, monkeypatch, tmp_path, capsys
):
    download = downloader(monkeypatch)
    app = open_page(navigation.FORECAST, model=parse_model(dump_models(known_model())))
    enter_patient(app, "At follow-up", [(2, 25), (8, 52)])
    labelled(app.selectbox, "Goal").set_value("score").run()
    labelled(app.number_input, "At least").set_value(55)
    labelled(app.number_input, "Months after treatment").set_value(12).run()
    on_page = pd.read_csv(io.BytesIO(download(app, "CSV")))
    handout = download(button(app, "Make the handout").click().run(), "Download the handout")

    save_model(known_model(), tmp_path / "model.json")
    flags = [str(tmp_path / "model.json"), "--baseline=80", "--set=age=58", "--set=nerves=spared"]
    flags += ["--seen=2=25,8=52", "--goal=55", "--at=12"]
    capsys.readouterr()
    assert main(["predict", *flags, "--level-range", "--times=0,1,2,3,6,8,12,24,48"]) == 0
    out, err = capsys.readouterr()
    assert on_page.to_numpy() == pytest.approx(pd.read_csv(io.StringIO(out)).to_numpy())
    assert figures(app)[1] == f"About {on_page['median'].iloc[-1]:.0f}"
    *sentences, simulated = err.splitlines()
    assert (len(sentences), "simulated" in simulated) == (5, True)
    text = page_text(app).replace(":primary[", "").replace("]", "")
    for number, line in enumerate(sentences):
        sentence = line.partition(": ")[2] if number < 2 else line
        assert sentence in text
        assert says(handout, sentence)
    assert main(["report", "handout", *flags, f"--out={tmp_path / 'handout.pdf'}"]) == 0
    assert text_of((tmp_path / "handout.pdf").read_bytes()) == text_of(handout)


def test_the_range_the_individual_curves_the_bars_and_the_table(open_page):
    app = enter_patient(open_page(navigation.FORECAST, model=known_model()))
    assert '"area"' in curve_spec(app)
    assert '"curve"' not in curve_spec(app)
    labelled(app.toggle, "Show the range").set_value(False)
    labelled(app.toggle, "Individual curves").set_value(True).run()
    assert '"area"' not in curve_spec(app)
    assert '"curve"' in curve_spec(app)
    assert "inside this range" not in page_text(app)
    labelled(app.segmented_control, "View").set_value("Bars").run()
    assert '"bar"' in curve_spec(app)
    labelled(app.segmented_control, "View").set_value("Table").run()
    assert list(app.table[0].value) == ["When", "Likely score"]
    assert f"About {app.table[0].value['Likely score'].iloc[-1]}" == figures(app)[1]


def test_the_goal_and_the_word_are_the_clinicians_and_the_goal_stays_ahead(open_page):
    app = enter_patient(open_page(navigation.FORECAST, model=known_model()))
    labelled(app.number_input, "Within this many points").set_value(20)
    labelled(app.text_input, "Word for the patients").set_value("people").run()
    chance = forecast(known_model(), PATIENT).chance(Goal(points=60, time=24))
    assert f"About {100 * chance:.0f} in 100] people like you are back within 20" in page_text(app)
    enter_patient(app, "At follow-up", [(24, 70)])
    assert "you are ahead of most people like you" in page_text(app)
    assert "(for you, 60 or more) at 48 months." in page_text(app)


def test_a_second_scenario_keeps_its_difference_when_the_first_is_corrected(open_page):
    app = enter_patient(open_page(navigation.FORECAST, model=known_model()), "Two scenarios")
    assert "The scenarios are the same so far" in page_text(app)
    boxes(app, "Nerves")[1].set_value("removed").run()
    boxes(app, "Age")[0].set_value(66).run()
    assert [each.value for each in boxes(app, "Age")] == [66, 66]
    for words in ("Scenario B · Nerves: removed", "better in scenario A", "not a proven effect"):
        assert words in page_text(app)
    assert button(app, "Handout B")


def test_doubts_are_shown_with_the_forecast(open_page):
    model = known_model(
        verdict=Verdict(status="not converged", headline="It has not settled."),
        provenance=Provenance(selected_by=("treatment",)),
    )
    app = open_page(navigation.FORECAST, model=model)
    labelled(app.number_input, BASELINE).set_value(5)
    labelled(app.number_input, "Months after treatment").set_value(60).run()
    assert "It has not settled." in app.error[0].value
    for words in ("had baseline under 45", "left out patients like this one", "only extends"):
        assert words in app.warning[0].value
    assert "chose its patients by treatment" in page_text(app)
    assert len(figures(app)) == 2


def test_a_caution_makes_every_page_amber(open_page, small_fit):
    verdict = small_fit.model.verdict.replace(cautions=("It misses.",))
    fit = replace(small_fit, model=replace(small_fit.model, verdict=verdict))
    app = open_page(navigation.FIT, cohort=small_cohort(), fit=fit)
    for page in (navigation.FIT, navigation.CURVES, navigation.FORECAST):
        app.switch_page(page).run()
        assert sum("Use with care.** It misses" in each.value for each in app.warning) == 1
        assert not app.success
        assert ":orange-badge[Use with care]" in page_text(app)
        assert "green" not in page_text(app)


def test_a_scale_of_few_values_is_shown_as_chances(open_page):
    model = course_model({1: 0.4, 24: 0.6}, Scale(low=0, high=1), steps=1)
    app = open_page(navigation.FORECAST, model=model)
    assert all(figure.endswith("in 100") for figure in figures(app))
    assert "In every 100" in curve_spec(app)
    labelled(app.segmented_control, "View").set_value("Table").run()
    assert [f"About {each}" for each in app.table[0].value["Score 1 (best)"]] == figures(app)


@pytest.mark.parametrize(
    ("label", "value", "words", "n_figures"),
    [
        (BASELINE, 120, "The baseline is 120, outside the scale", 0),
        ("Month", -1, "give a time after treatment", 0),
        ("Within this many points", -5, "give 0 points or more", 3),
    ],
)
def test_a_mistake_is_explained_withholds_the_handout_and_can_be_corrected(
    open_page, label, value, words, n_figures
):
    app = open_page(navigation.FORECAST, model=known_model())
    good = labelled(enter_patient(app, "At follow-up", [(2, 25)]).number_input, label).value
    labelled(app.number_input, label).set_value(value).run()
    assert words in app.error[0].value
    assert len(figures(app)) == n_figures
    assert "Make the handout" not in [each.label for each in app.button]
    labelled(app.number_input, label).set_value(good).run()
    assert button(app, "Make the handout")


def test_nothing_about_the_patient_is_stored_and_the_next_starts_afresh(
    open_page, small_fit, tmp_path
):
    app = open_page(navigation.FORECAST, cohort=small_cohort(), fit=small_fit)
    first, stored = figures(app), stored_bytes(tmp_path)
    labelled(app.number_input, BASELINE).set_value(41.25)
    labelled(app.segmented_control, "Occasion").set_value("At follow-up").run()
    boxes(app, "Month")[0].set_value(3)
    boxes(app, "Score")[0].set_value(17.75).run()
    assert "you scored 17.75" in page_text(app)
    assert stored_bytes(tmp_path) == stored
    button(app, "Next patient").click().run()
    assert figures(app) == first
    assert not {41.25, 17.75} & {
        value for value in app.session_state.to_dict().values() if isinstance(value, float)
    }
    labelled(app.text_input, "Word for the patients").set_value("people").run()
    assert workspace_of(app).outcome.settings.patient_word == "people"
    assert "Out of date" not in page_text(app)


def test_users_text_stays_text(open_page):
    cohort = clinic_cohort(outcome=MARKUP)
    cohort = replace(cohort, covariates=cohort.covariates.rename(columns={"nerves": MARKUP}))
    model = known_model(cohort, (Covariate(name=MARKUP),), provenance=Provenance(source=MARKUP))
    app = open_page(navigation.FORECAST, model=model)
    labelled(app.text_input, "Word for the patients").set_value("*a* _b_").run()
    assert page_text(app).count(MARKUP) >= 4
    shown = [each.value for each in (*app.markdown, *app.caption)]
    assert not any("*a* _b_" in text for text in [*shown, *(box.label for box in app.selectbox)])
