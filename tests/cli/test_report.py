from dataclasses import replace
from types import SimpleNamespace

import pytest

from core.cli.main import main
from core.model.fitting import provisional_fit
from core.model.model_file import save_model
from core.model.verdict import Verdict
from core.workspace.demo import demo_table
from tests.known_models import CONVERGED, known_model
from tests.papers import pages_of, says, text_of

HANDOUT = ["handout", "model.json", "--baseline=80", "--set=age=58", "--set=nerves=spared"]
STUDY = ["clinic.csv", "--covariate=age:60", "--filters=paper"]


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    """Runs in a folder with a model and a table. A fit is the pilot's quick approximation."""

    def fit(study):
        model = replace(provisional_fit(study.cohort, study.settings), verdict=CONVERGED)
        return SimpleNamespace(model=model)

    monkeypatch.setenv("RECOVERY_CURVES_HOME", str(tmp_path / "home"))
    monkeypatch.setattr("core.cli.options.study.LoadedStudy.fit", fit)
    monkeypatch.chdir(tmp_path)
    save_model(known_model(), "model.json")
    demo_table().query("patient <= 'SIM-040'").iloc[:, :6].to_csv("clinic.csv", index=False)

    def run(*words, out="paper.pdf"):
        status, path = main(["report", *words, f"--out={out}"]), tmp_path / "paper.pdf"
        return status, path.read_bytes() if path.exists() else None, capsys.readouterr().err

    return run


def test_a_handout_follows_its_flags_and_a_doubtful_model_exits_3(report):
    save_model(known_model(verdict=Verdict(status="not converged", headline="No.")), "model.json")
    flags = ["--within=15", "--at=60", "--no-range", "--paper=Letter", "--patient-word=people"]
    status, pdf, err = report(*HANDOUT, *flags)
    assert (status, pages_of(pdf)[0].mediabox.width) == (3, 612)
    for words in ("people like you are back within 15 points", "did not converge", "only extends"):
        assert says(pdf, words)
    assert not says(pdf, "inside this range")
    assert "warning: The study's follow-up thins out" in err


def test_a_study_report_describes_the_file_and_its_filters(report):
    status, pdf, _ = report("study", *STUDY, "--source=A registry")
    assert status == 0
    for words in ("A registry", "Before any filter 0 40", "Ends above baseline", "age (cut at 60)"):
        assert says(pdf, words), words
    assert "SIM-0" not in text_of(pdf)


@pytest.mark.parametrize(
    ("words", "out", "message"),
    [
        (HANDOUT[:-1], "paper.pdf", '"nerves", which was not given'),
        ([*HANDOUT, "--goal=120"], "paper.pdf", "outside the scale"),
        (["handout", "clinic.csv", "--baseline=80"], "paper.pdf", "not a Recovery Curves model"),
        (HANDOUT, "absent/paper.pdf", "absent"),
    ],
)
def test_bad_input_gets_one_sentence_and_no_paper(report, words, out, message):
    status, pdf, err = report(*words, out=out)
    assert (status, pdf, len(err.splitlines())) == (2, None, 1)
    assert message in err
