"""The flags, columns and exit statuses of release a9cb163. Later releases may add flags."""

import json
import signal
from contextlib import redirect_stderr

import pandas as pd
import pytest

from core.cli.main import main, parse
from tests.release.observing import TABLES, flags_of
from tests.release.using import CLINIC, DATA, MODEL, SEXUAL, STUDY, command

FLAGS = json.loads((DATA / "flags.json").read_text(encoding="utf-8"))
PATIENT = ("--baseline", 80, "--set", "age=58")


@pytest.mark.parametrize("name", FLAGS)
def test_a_command_keeps_its_flags(name):
    today = flags_of(name)
    assert set(today) >= set(FLAGS[name])
    for flag, now in today.items():
        then = FLAGS[name].get(flag, {})
        assert then.get("required") or not now.get("required"), flag
        assert then.keys() - {"required", "choices"} <= now.keys(), flag
        if flag in FLAGS[name]:
            assert now.get("takes_value") == then.get("takes_value"), flag
        if "choices" in now and flag in FLAGS[name]:
            assert "choices" in then and set(now["choices"]) >= set(then["choices"]), flag
        if "default" in then:
            assert now["default"] == then["default"], flag


def test_no_command_means_the_app():
    assert parse([]) == parse(["app"])
    assert parse(["--port", "8600"]) == parse(["app", "--port", "8600"])


def test_the_version_is_printed(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out.startswith("Recovery Curves ")


def test_every_table_keeps_its_columns(stored_home, record):
    today = {}
    for name, words in TABLES.items():
        outcome = command(*words)
        today[name] = (outcome.status, outcome.out.partition("\n")[0])
    assert today == {name: (0, lines[0]) for name, lines in record["tables"].items()}


def test_the_unused_rows_keep_their_columns(tmp_path):
    unused = tmp_path / "unused.csv"
    assert command("inspect", *STUDY, "--where", "month!=24", "--unused", unused).status == 0
    assert list(pd.read_csv(unused)) == ["row", "patient", "column", "value", "reason"]


def test_reports_are_written_and_stored_work_is_forgotten(stored_home, tmp_path):
    for words in (("handout", MODEL, *PATIENT), ("study", *STUDY)):
        out = tmp_path / f"{words[0]}.pdf"
        assert command("report", *words, "--out", out).status == 0
        assert out.read_bytes().startswith(b"%PDF")
    assert command("forget").status == 0
    assert not list(stored_home.rglob("*.npz"))


@pytest.mark.parametrize(
    "words",
    [
        ("fitt",),
        ("app", "--port", 70000),
        ("inspect", "absent.csv"),
        ("inspect", CLINIC, "--score", "absent"),
        ("fit", *STUDY),
        ("predict", MODEL, "--set", "age=58"),
        ("predict", CLINIC, *PATIENT),
        ("validate", *STUDY, "--table", "absent"),
        ("check", *STUDY, "--patient", "absent"),
        ("sensitivity", *STUDY, "--s", "-1"),
        ("simulate", "--sizes", "10"),
        ("report", "handout", MODEL, *PATIENT),
    ],
    ids=lambda words: words[0],
)
def test_bad_input_is_status_2(words):
    outcome = command(*words)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.splitlines()[-1].startswith("error: ")


def test_no_convergence_is_status_3_with_the_results_written(tmp_path):
    model = tmp_path / "model.json"
    short = (CLINIC, "--score", SEXUAL, "--chains", 2, "--warmup", 20, "--samples", 20)
    assert command("fit", *short, "--out", model).status == 3
    for words in (("predict", model, "--baseline", 80), ("check", *short)):
        outcome = command(*words)
        assert outcome.status == 3
        assert "\nwarning: " in "\n" + outcome.err
        assert len(outcome.table)


class _FirstWriteCalls:
    def __init__(self, call):
        self.calls = [call]

    def write(self, text):
        return self.calls.pop()() if self.calls else len(text)


@pytest.mark.parametrize(
    ("event", "status"),
    [(lambda: 1 / 0, 1), (lambda: signal.raise_signal(signal.SIGINT), 130)],
    ids=["fault", "ctrl-c"],
)
def test_a_fault_is_status_1_and_ctrl_c_130(event, status, monkeypatch):
    monkeypatch.delenv("RECOVERY_CURVES_DEBUG", raising=False)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with redirect_stderr(_FirstWriteCalls(event)):
            assert main(["inspect", *map(str, STUDY)]) == status
    finally:
        signal.signal(signal.SIGINT, previous)
