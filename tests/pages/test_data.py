from typing import get_args

import pytest

from core.cohort.reading.findings import Control
from core.cohort.reading.source import Source
from pages.cohort.data_controls import CONTROLS
from pages.shared import navigation
from tests.cohort.exports import EXPECTED, INTAKE, scores
from tests.cohorts import small_cohort
from tests.pages.reading import button, page_text, workspace_of


def opened(open_page, name):
    return open_page(navigation.DATA, source=Source.from_path(INTAKE / name))


def labelled(widgets, label):
    """The first is the one beside the sentence."""
    return next(widget for widget in widgets if widget.label.replace("\\", "") == label)


def test_every_setting_has_a_control():
    assert set(CONTROLS) == set(get_args(Control))


def test_a_pasted_table_is_read_and_its_guessed_range_confirmed(open_page):
    app = open_page(navigation.DATA)
    app.text_area[0].set_value((INTAKE / "wide.csv").read_text().replace(",", "\t"))
    button(app, "Read the pasted table").click().run()
    assert scores(workspace_of(app).outcome.intake()) == EXPECTED
    assert "14 patients" in page_text(app)
    assert "only guessed" in page_text(app)
    button(app, "Confirm").click().run()
    assert "only guessed" not in page_text(app)


def test_a_score_is_declared_missing(open_page):
    app = opened(open_page, "stop-out-of-range.csv")
    assert "Row 10, patient 002" in page_text(app)
    button(app, 'Declare "850.0" missing').click().run()
    assert len(scores(workspace_of(app).outcome.intake())) == len(EXPECTED) - 1


def test_visits_are_given_times(open_page):
    app = opened(open_page, "stop-visit-numbers.csv")
    for number, time in enumerate((0, 1, 3, 6, 12, 24), start=1):
        labelled(app.number_input, f"visit_{number}_arm_1").set_value(time)
    button(app, "Use these times").click().run()
    assert scores(workspace_of(app).outcome.intake()) == EXPECTED


def test_the_order_of_dates_is_chosen_and_the_schedule_edited(open_page):
    app = opened(open_page, "stop-ambiguous-dates.csv")
    labelled(app.selectbox, "Order of dates").set_value("day-first").run()
    assert scores(workspace_of(app).outcome.intake()) == EXPECTED
    labelled(app.text_input, "Visits for averages").set_value("3, 24").run()
    assert workspace_of(app).outcome.everyone.visits.tolist() == [3, 24]
    labelled(app.text_input, "Visits for averages").set_value("soon").run()
    assert "soon" in app.toast[0].value
    assert workspace_of(app).outcome.everyone.visits.tolist() == [3, 24]


def test_the_scale_follows_the_outcome(open_page):
    app = open_page(navigation.DATA, demo=True)
    assert "304 simulated patients" in page_text(app)
    labelled(app.selectbox, "Outcome to study").set_value("urinary function (UCLA-PCI)").run()
    assert workspace_of(app).outcome.everyone.scale.instrument == "UCLA-PCI"


def test_a_remedy_sits_beside_its_covariate_and_markup_stays_text(open_page):
    text = "id,month,score,**a**\n1,0,80,5\n1,3,10,5\n2,0,70,\n2,3,9,\n"
    app = open_page(navigation.DATA, source=Source.from_text(text))
    assert any(r"\*\*a\*\*" in each.value for each in app.markdown)
    labelled(app.selectbox, "Where it is missing").set_value("drop").run()
    assert workspace_of(app).outcome.everyone.ids == ("1",)


def test_a_stored_cohort_has_no_file_to_read_again(open_page):
    assert "Upload it again" in page_text(open_page(navigation.DATA, cohort=small_cohort()))


def test_timing_one_visit_leaves_the_others_their_own_unit(open_page):
    text = "id,visit,score\n1,pre-op,80\n1,6 months,10\n1,final,40\n"
    app = open_page(navigation.DATA, source=Source.from_text(text))
    labelled(app.number_input, "final").set_value(104)
    button(app, "Use these times").click().run()
    labelled(app.selectbox, "Unit of time").set_value("weeks").run()
    assert workspace_of(app).outcome.everyone.time.round().tolist() == [26, 104]


@pytest.mark.parametrize(
    ("name", "control", "answer", "n_scores"),
    [
        ("imputed", "Imputed scores", "drop", 27),
        ("renamed", "Outcome", "epic_sexual + epic_sexual_v2", 32),
    ],
)
def test_a_question_is_answered_beside_it_and_the_answer_kept(
    open_page, name, control, answer, n_scores
):
    app = opened(open_page, f"doubts/{name}.csv")
    labelled(app.selectbox, control).set_value(answer).run()
    assert len(scores(workspace_of(app).outcome.intake())) == n_scores
    assert answer in workspace_of(app).outcomes.study.model_dump_json()


def test_a_visit_is_asked_for_in_the_files_own_unit(open_page):
    assert "treatment, in days" in page_text(opened(open_page, "doubts/pod0.csv"))
