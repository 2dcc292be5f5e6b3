"""Install the product outside the checkout in each documented way, and use it there.

Run as `python -m tests.installed.check_wheel [PYTHON]`, where PYTHON is the interpreter to install
into. It downloads packages, so pytest leaves it to CI.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from core.model.settings_file import dump_settings
from core.model.study_settings import StudySettings
from core.workspace.demo import demo_settings
from tests.browser.driver import ROOT, Visitor, chromium, serve
from tests.docs.manual import PAGES, blocks

PATIENT = ["model.json", "--baseline=80", "--set=age=58", "--set=nerve sparing=yes"]
ONE_PACKAGE = """import importlib.util
assert not any(importlib.util.find_spec(name) for name in ("core", "pages", "stan", "tests"))
"""


def run(*words, cwd):
    print("+", *(str(word).strip().splitlines()[0] for word in words), flush=True)
    result = subprocess.run(words, cwd=cwd, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return result.stdout


def build_wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", ROOT, cwd=folder)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        top_level = {name.split("/")[0] for name in archive.namelist()}
    assert {name for name in top_level if not name.endswith(".dist-info")} == {"recovery_curves"}
    return wheel


def use_commands(command, folder):
    (folder / "clinic.csv").write_text(run(command, "demo", cwd=folder), encoding="utf-8")
    (folder / "settings.json").write_bytes(dump_settings(StudySettings.of(demo_settings())))
    run(command, "fit", "clinic.csv", "--settings=settings.json", "--out=model.json", cwd=folder)
    assert run(command, "predict", *PATIENT, cwd=folder).startswith("time,median,lower,upper\n")
    run(command, "report", "handout", *PATIENT, "--out=handout.pdf", cwd=folder)
    assert (folder / "handout.pdf").read_bytes().startswith(b"%PDF")


def use_python_examples(python, folder):
    """Each page's examples are one script, with its own copy of the example files."""
    for page in PAGES:
        if script := "".join(blocks(page, "python")):
            own = folder / f"examples-{page.stem}"
            own.mkdir()
            for name in ("clinic.csv", "settings.json", "model.json"):
                shutil.copy(folder / name, own)
            run(python, "-c", f"# {page.name}\n{script}", cwd=own)


def use_app(command, folder):
    with serve(folder / "home", command=[command], cwd=folder) as server, chromium() as browser:
        visitor = Visitor(browser, server.url)
        visitor.open()
        colour = visitor.button("Open the demo").evaluate(
            "e => getComputedStyle(e).backgroundColor"
        )
        assert colour == "rgb(31, 107, 184)", "the theme was not found"
        visitor.click("Open the demo")
        visitor.wait_for("Fit is current")
        visitor.main.locator(".vega-embed").first.wait_for()
        visitor.go("Fit")
        visitor.choose_short_run()
        visitor.go("Accuracy")
        visitor.run_study()
        visitor.wait_for("and 0 failed")
        assert visitor.problems == []
        assert visitor.other_hosts() == set()


def main(interpreter=sys.executable):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.pop("PYTHONPATH", None)
        os.environ["RECOVERY_CURVES_HOME"] = str(folder / "home")
        scripts = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
        python, command = scripts / "python", scripts / "recovery-curves"
        install = [python, "-m", "pip", "install", "-q", "--disable-pip-version-check"]
        install.append(f"--constraint={ROOT / 'requirements.lock'}")
        run(interpreter, "-m", "venv", "environment", cwd=folder)
        run(*install, "--only-binary=:all:", build_wheel(folder), cwd=folder)
        run(python, "-c", ONE_PACKAGE, cwd=folder)
        use_commands(command, folder)
        use_app(command, folder)
        run(*install, "arviz-stats[xarray]", cwd=folder)
        use_python_examples(python, folder)
        for source in (ROOT, f"git+{ROOT.as_uri()}"):
            run(python, "-m", "pip", "uninstall", "-qy", "recovery-curves", cwd=folder)
            run(*install, "--no-deps", source, cwd=folder)
            run(command, "predict", *PATIENT, cwd=folder)
    print("The wheel, the folder and the repository each install and work.")


if __name__ == "__main__":
    main(*sys.argv[1:])
