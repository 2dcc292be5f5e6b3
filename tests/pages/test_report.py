import pandas as pd

from core.checks.finding import Finding
from core.checks.summary import CheckSummary, keep_summary
from core.cli.main import main
from core.cohort.reading.source import Source
from core.model.provenance import Provenance
from core.running.keys import ResultKey
from core.workspace.demo import demo_table
from pages.shared import navigation
from pages.shared.visitor import SECRET_KEY
from tests.cohorts import small_cohort
from tests.known_models import known_model, parse_model
from tests.pages.downloads import downloader
from tests.pages.reading import button, page_text, workspace_of
from tests.pages.widgets import labelled
from tests.papers import says


def test_the_source_reaches_the_report_and_the_model_file(open_page, small_fit, monkeypatch):
    download = downloader(monkeypatch)
    app = open_page(navigation.REPORT, cohort=small_cohort(), fit=small_fit)
    assert "Checks run: 0 of" in page_text(app)
    labelled(app.text_input, "Where these patients came from").set_value("A registry")
    button(app, "Save").click().run()
    assert says(download(app, "Download the study report"), "Study report · A registry")
    assert parse_model(download(app, "Download the model file")).provenance.source == "A registry"
    reloaded = open_page(navigation.FORECAST)
    reloaded.session_state[SECRET_KEY] = app.session_state[SECRET_KEY]
    assert "Source: A registry." in page_text(reloaded.run())


def test_a_measured_accuracy_travels_with_the_model_file(open_page, small_fit, monkeypatch):
    download = downloader(monkeypatch)
    app = open_page(navigation.REPORT, cohort=small_cohort(), fit=small_fit)
    assert parse_model(download(app, "Download the model file")).accuracy is None
    workspace = workspace_of(app)
    table = pd.DataFrame({"method": ["model", "average", "regression"], "mae": [9.5, 11, 10]})
    table = table.assign(visit="all", se=0.5, coverage=0.8)
    summary = CheckSummary("accuracy", Finding(status="pass", headline="Good."), table, table)
    store = workspace.store
    keep_summary(store, summary, workspace.outcome.cohort, workspace.outcome.settings)
    assert "Checks run: 1 of" in page_text(app.run())
    assert parse_model(download(app, "Download the model file")).accuracy.mae == 9.5


def test_a_stale_fit_or_a_model_alone_gives_no_study_report(open_page, small_fit):
    stale = open_page(navigation.REPORT, cohort=small_cohort(), fit=small_fit)
    workspace_of(stale).update_settings(seed=2)
    alone = open_page(navigation.REPORT, model=known_model(provenance=Provenance(source="Afar")))
    for app, words in [(stale.run(), "Fit again first"), (alone, "Source: Afar.")]:
        assert words in page_text(app)
        assert "Download the study report" not in [each.label for each in app.download_button]


def test_the_apps_settings_ask_the_command_line_for_the_same_fit(
    open_page, small_fit, monkeypatch, tmp_path
):
    download, asked = downloader(monkeypatch), []
    demo_table().iloc[:400, :6].to_csv(tmp_path / "clinic.csv", index=False)
    app = open_page(navigation.FIT, source=Source.from_path(tmp_path / "clinic.csv"))
    labelled(app.radio, "Model").set_value("paper").run()
    labelled(app.text_input, "Bin edges of age").set_value("60")
    labelled(app.number_input, "Freedom (s_A)").set_value(0.5)
    labelled(app.number_input, "Seed").set_value(5).run()
    (tmp_path / "settings.json").write_bytes(download(app, "Download the settings"))

    def fit(cohort, settings, *_, **__):
        asked.append(ResultKey("fit", cohort, settings).name)
        return small_fit

    monkeypatch.setattr("core.cli.options.study.cached_fit", fit)
    monkeypatch.chdir(tmp_path)
    assert main(["fit", "clinic.csv", "--settings=settings.json", "--out=model.json"]) == 0
    workspace = workspace_of(app)
    assert (workspace.outcome.settings.seed, workspace.outcome.settings.model.options.s_a) == (
        5,
        0.5,
    )
    assert asked == [ResultKey("fit", workspace.outcome.cohort, workspace.outcome.settings).name]
