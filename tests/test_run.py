"""`run.py`'s set-up, with a record of pip's calls in place of the downloads."""

import sys

import pytest

import run


@pytest.fixture
def installs(tmp_path, monkeypatch):
    calls = []
    (tmp_path / "requirements.txt").write_text("numpy\n")
    (tmp_path / "requirements-test.txt").write_text("pytest\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", "")
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "succeeds", lambda command: True)
    monkeypatch.setattr(run, "hand_over", lambda words: words)
    monkeypatch.setattr(run, "pip", lambda *words: not calls.append(words[-1]))
    return calls


def test_packages_are_installed_once_and_again_when_their_list_changes(installs, tmp_path):
    assert run.main([]) == ["core"]
    assert run.main(["fit", "a.csv"]) == ["core", "fit", "a.csv"]
    assert installs == [str(tmp_path / "requirements.txt")]
    (tmp_path / "requirements.txt").write_text("numpy\nscipy\n")
    run.main([])
    assert len(installs) == 2


def test_the_test_command_adds_the_tests_own_packages(installs, tmp_path):
    words = run.main(["test", "-k", "curve"])
    assert (words[0], words[-2:]) == ("pytest", ["-k", "curve"])
    assert installs[1:] == [str(tmp_path / "requirements-test.txt"), run.CMDSTAN_SAMPLE]


def test_a_failed_installation_is_explained_and_tried_again(installs, monkeypatch, capsys):
    with monkeypatch.context() as offline:
        offline.setattr(run, "pip", lambda *words: False)
        assert run.main([]) == 2
    assert "internet connection" in capsys.readouterr().err
    run.main([])
    assert len(installs) == 1


def test_an_old_python_is_told_what_it_needs(installs, monkeypatch, capsys):
    monkeypatch.setattr(run, "succeeds", lambda command: False)
    monkeypatch.setattr(sys, "version_info", (3, 9, 0))
    assert run.main([]) == 2
    assert "needs 3.11 or later" in capsys.readouterr().err
