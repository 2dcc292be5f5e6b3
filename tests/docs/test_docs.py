"""The manual's commands run and its links lead somewhere. CI's wheel check runs its Python."""

import importlib.util
import os
import re
import shutil
from pathlib import Path

import pytest

from core import interface
from core.cli import main as command_line
from core.cli.output import DONE, NOT_CONVERGED
from core.model.settings_file import dump_settings
from core.model.study_settings import StudySettings
from core.workspace.demo import demo_settings, demo_table
from tests.checks.helpers import use_provisional_fits
from tests.docs.manual import PAGES, README, ROOT, anchors, commands, links

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
OURS = (["recovery-curves"], ["python", "-m", "core"], ["python", "run.py"])
# Real sampling, cut short.
BRIEFLY = ["--chains=2", "--warmup=20", "--samples=20"]
SHORTENED = {
    **dict.fromkeys(("fit", "check", "sensitivity", "validate", "report study"), BRIEFLY),
    "simulate": ["--sizes=10,20", "--data-sets=2", "--noise=none"],
}
NEEDS_MORE_THAN_A_LAPTOP = re.compile(r"--scheduler|--engine[ =]cmdstan")
CLINIC = demo_table().query("patient <= 'SIM-040'")


@pytest.fixture(scope="module")
def example_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    table, settings, model = (
        folder / each for each in ("clinic.csv", "settings.json", "model.json")
    )
    CLINIC.to_csv(table, index=False)
    Path(settings).write_bytes(dump_settings(StudySettings.of(demo_settings())))
    command_line.main(["fit", str(table), f"--settings={settings}", f"--out={model}", *BRIEFLY])
    shutil.copytree(ROOT / "tests" / "data", folder / "tests" / "data")
    return folder


@pytest.fixture
def run(example_files, tmp_path, monkeypatch, capsys):
    """Run one of our commands among the example files, with a stand-in for the server."""
    monkeypatch.chdir(shutil.copytree(example_files, tmp_path / "work"))
    monkeypatch.setattr(os, "environ", {**os.environ, "RECOVERY_CURVES_DEBUG": "1"})
    monkeypatch.setattr("core.cli.commands.demo.demo_table", lambda: CLINIC)
    monkeypatch.setattr("core.cli.commands.app.serve", lambda *_: None)
    use_provisional_fits(monkeypatch)

    def run_it(words):
        line = " ".join(words)
        words, output = (words[:-2], words[-1]) if ">" in words else (words, None)
        if NEEDS_MORE_THAN_A_LAPTOP.search(line):
            command_line.parse(words)
            return
        extra = next((more for name, more in SHORTENED.items() if line.startswith(name)), [])
        try:
            status = command_line.main([*words, *extra])
        except SystemExit as after_help:
            status = after_help.code
        printed = capsys.readouterr()
        assert status in (DONE, NOT_CONVERGED), f"{line}\n{printed.err}"
        if output:
            Path(output).write_text(printed.out, encoding="utf-8")

    return run_it


@each_page
@pytest.mark.slow
def test_the_commands_run(page, run):
    for words in commands(page):
        start = next((len(each) for each in OURS if words[: len(each)] == each), None)
        if start and words[start : start + 1] != ["test"]:
            run(words[start:])
        elif words[1:2] == ["-m"] and words[2].startswith(("benchmarks.", "tests.")):
            assert importlib.util.find_spec(words[2]), words


@each_page
def test_the_links_lead_somewhere(page):
    for path, anchor in links(page):
        assert path.exists(), path
        assert not anchor or anchor in anchors(path), f"{path.name}#{anchor}"


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) - {path for path, _ in links(README)} == set()
    shown = {path for page in PAGES for path, _ in links(page)}
    assert set((ROOT / "docs" / "images").iterdir()) - shown == set()


@pytest.mark.parametrize(
    ("name", "public"),
    [("command-line.md", command_line.COMMANDS), ("python.md", interface.__all__)],
)
def test_every_public_name_is_documented(name, public):
    text = (ROOT / "docs" / name).read_text(encoding="utf-8")
    assert [each for each in public if f"`{each}" not in text] == []
