"""Make the stored files in data/ with release a9cb163's own pages, queue and workers.

Copy this folder into a checkout of that release, and run there:

    python -m tests.release.make_files
    python -m tests.release.record

The imports below are that release's, so this script does not run on later code.
"""

# ruff: noqa: I001
import os
import shutil
import subprocess
import tarfile
import time
from pathlib import Path

from core.cohort.source import Source
from core.demo import demo_table
from core.model.model_file import load_model
from core.settings import Settings
from core.settings_file import dump_settings
from pages.shared.visitor import visitors
from tests.release.observing import TABLES
from tests.release.using import (
    CLINIC,
    CLINICIAN,
    DATA,
    MODEL,
    RESEARCHER,
    SETTINGS,
    SEXUAL,
    SOURCE,
    STUDY,
    command,
    labelled,
    visit,
)

# The release writes this path into each study's order.
HOME = Path("/tmp/recovery-curves-1")
CHOICES = {
    "reading": {"score": SEXUAL},
    "filters": {
        "low_baseline_threshold": 0.15,
        "above_baseline": False,
        "covariates": [{"name": "age", "maximum": 72}],
    },
    "model": {
        "covariates": [{"name": "age", "edges": [60]}],
        "priors": {"s_a": 0.5, "lambda_m": 20},
    },
    "sampler": {"chains": 2, "max_rhat": 1.05, "min_ess": 100},
    "seed": 7,
    "patient_word": "people",
}


def write_clinic():
    table = demo_table()
    chosen = table.patient.isin(table.patient.unique()[::7][:36])
    table = table[chosen & table.month.isin([0, 1, 4, 12, 24])]
    table.drop(columns="travel distance").to_csv(CLINIC, index=False, lineterminator="\n")


def run_job(workspace, app, button, **state):
    labelled(app.button, button).click()
    redraw(app, **state)
    while workspace.queue.active_in(workspace.jobs_folder):
        time.sleep(0.1)
    redraw(app, **state)


def redraw(app, **state):
    """AppTest forgets the open tab."""
    for key, value in state.items():
        app.session_state[key] = value
    assert not app.run().exception


def do_research():
    workspace = visitors().workspace(RESEARCHER)
    workspace.open_source(Source.from_path(CLINIC), Settings.model_validate(CHOICES))
    run_job(workspace, visit("fit", RESEARCHER), "Fit")
    SETTINGS.write_bytes(dump_settings(workspace.settled_settings))

    app = visit("report", RESEARCHER)
    labelled(app.text_input, "Where these patients").set_value(SOURCE)
    labelled(app.button, "Save").click().run()

    run_job(workspace, visit("accuracy", RESEARCHER), "Run cross-validation")
    tab = {"checks-tab": "The remedy"}
    run_job(workspace, visit("checks", RESEARCHER, **tab), "Compare the two forms", **tab)
    run_job(workspace, visit("sensitivity", RESEARCHER), "Refit where needed")

    tab = {"sensitivity-tab": "Full study"}
    app = visit("sensitivity", RESEARCHER, **tab)
    for box, text in zip(app.text_input, ("3", "", "", ""), strict=True):
        box.set_value(text)
    redraw(app, **tab)
    run_job(workspace, app, "Run the study", **tab)

    app = visit("simulation", RESEARCHER)
    for box, value in zip(
        (*app.text_input, *app.number_input), ("10, 20", "4", 1, 20, 1), strict=True
    ):
        box.set_value(value)
    run_job(workspace, app.run(), "Run the simulation")
    interrupt_a_study(workspace)


def interrupt_a_study(workspace):
    """The server stops two folds into the comparison with the above-baseline filter."""

    def folds():
        return len(list(workspace.folder.glob("studies/fold-*")))

    before, app = folds(), visit("accuracy", RESEARCHER)
    labelled(app.checkbox, "Also measure").check().run()
    labelled(app.button, "Run cross-validation").click().run()
    while folds() < before + 2:
        time.sleep(0.01)
    workspace.queue.close()
    assert folds() < before + 5


def use_the_commands():
    """Every study is cached, which also spares the test of the tables' columns its fits."""
    assert command("validate", *STUDY).status == 0
    assert command("fit", *STUDY, "--source", SOURCE, "--out", MODEL).status == 0
    for words in TABLES.values():
        assert command(*words).status == 0, words


def pack():
    def anonymous(entry):
        entry.uid = entry.gid = 0
        entry.uname = entry.gname = ""
        return entry

    with tarfile.open(DATA / "home.tar.xz", "w:xz", preset=9) as archive:
        for folder in sorted(HOME.iterdir()):
            archive.add(folder, folder.name, filter=anonymous)


if __name__ == "__main__":
    subprocess.run(
        ["git", "diff", "--exit-code", "a9cb163", "--", "core", "pages", "stan"], check=True
    )
    HOME.mkdir()
    os.environ["RECOVERY_CURVES_HOME"] = str(HOME)
    write_clinic()
    do_research()
    use_the_commands()
    visitors().workspace(CLINICIAN).open_model(load_model(MODEL), MODEL.name)
    pack()
    shutil.rmtree(HOME)
