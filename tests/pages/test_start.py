from core.model.model_file import dump_models
from core.model.settings_file import dump_settings
from core.model.study_settings import StudySettings
from pages.shared import navigation
from tests.cohorts import DATA, PAPER_COVARIATES
from tests.known_models import known_model
from tests.pages.reading import button, page_text, workspace_of


def upload(app, label, content, name="file.json"):
    (uploader,) = (each for each in app.file_uploader if each.label == label)
    return uploader.upload(name, content).run()


def test_one_click_opens_the_demo_starts_its_fit_and_goes_to_the_curves(open_page, monkeypatch):
    started = []
    monkeypatch.setattr("core.workspace.job.Job.start", lambda job: started.append(job.request()))
    app = open_page(navigation.START)
    assert len(app.get("vega_lite_chart")) == 1
    button(app, "Open the demo").click().run()
    (request,) = started
    assert request.cohort.simulated
    assert app.title[0].value == "Curves"


def test_an_upload_goes_to_the_data_page_with_the_papers_covariates(open_page):
    content = (DATA / "simulated-237.csv").read_bytes()
    app = upload(open_page(navigation.START), "A table of scores", content, "scores.csv")
    assert app.title[0].value == "Data"
    assert workspace_of(app).outcome.settings.model.covariates == PAPER_COVARIATES


def test_a_saved_model_gives_a_forecast_and_class_curves_with_no_data(open_page):
    app = upload(open_page(navigation.START), "A model file", dump_models(known_model()))
    assert workspace_of(app).outcome.everyone is None
    assert "men like you" in page_text(app)
    assert "in the class that does best" in page_text(app.switch_page(navigation.CURVES).run())
    assert len(app.get("vega_lite_chart")) == 1


def test_a_file_that_is_no_model_is_refused(open_page):
    app = upload(open_page(navigation.START), "A model file", b"patient,month\n")
    assert "model file" in app.error[0].value
    assert workspace_of(app).opened_model is None


def test_settings_load_and_a_damaged_file_changes_nothing(open_page):
    app = open_page(navigation.START, demo=True)
    upload(app, "Load study settings", dump_settings(StudySettings(seed=7)))
    assert workspace_of(app).outcome.settings.seed == 7
    upload(app, "Load study settings", b"{")
    assert app.error
    assert workspace_of(app).outcome.settings.seed == 7


def test_a_public_demo_takes_no_files(open_page, monkeypatch):
    monkeypatch.setattr("pages.shared.state.demo_mode", lambda: True)
    assert not open_page(navigation.FIT, demo=True).file_uploader
    app = open_page(navigation.START, demo=True)
    assert not app.file_uploader
    assert "takes no files" in page_text(app)
