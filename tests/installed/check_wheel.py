"""Install the product outside the checkout in each documented way, and use it there.

Run as `python -m tests.installed.check_wheel`. It downloads packages, so pytest leaves it to CI.
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from tests.browser.driver import ROOT, Visitor, chromium, serve

NOTEBOOK = """
import importlib.util
import arviz_base
import recovery_curves as rc

assert not any(importlib.util.find_spec(name) for name in ("core", "pages", "stan", "tests"))
model = rc.load("model.json")
posterior = arviz_base.from_dict({"posterior": rc.draws(model)}).posterior
assert posterior.sizes["chain"] == model.chains and "b_A[age]" in posterior
assert rc.forecast(model, 80, [1, 48], {"age": 58})["median"].is_monotonic_increasing
study = rc.read("clinic.csv", score="urinary function (UCLA-PCI)")
assert "model" in set(rc.validate(study).method)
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
    study = ["clinic.csv", "--score=urinary function (UCLA-PCI)", "--covariate=age"]
    run(command, "fit", *study, "--out=model.json", cwd=folder)
    patient = ["model.json", "--baseline=80", "--set=age=58"]
    assert run(command, "predict", *patient, cwd=folder).startswith("time,median,lower,upper\n")
    run(command, "report", *patient, "--out=handout.pdf", cwd=folder)
    assert (folder / "handout.pdf").read_bytes().startswith(b"%PDF")


def use_app(command, folder):
    with serve(folder / "home", command=[command], cwd=folder) as server, chromium() as browser:
        visitor = Visitor(browser, server.url)
        visitor.open()
        colour = visitor.button("Open the demo").evaluate("e => getComputedStyle(e).backgroundColor")
        assert colour == "rgb(31, 107, 184)", "the theme was not found"
        visitor.click("Open the demo")
        visitor.wait_for("Fit is current")
        visitor.main.locator(".vega-embed").first.wait_for()
        visitor.go("Accuracy")
        visitor.run_study()
        assert visitor.problems == []
        assert visitor.other_hosts() == set()


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.pop("PYTHONPATH", None)
        os.environ["RECOVERY_CURVES_HOME"] = str(folder / "home")
        scripts = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
        python, command = scripts / "python", scripts / "recovery-curves"
        install = [python, "-m", "pip", "install", "-q", "--disable-pip-version-check"]
        run(sys.executable, "-m", "venv", "environment", cwd=folder)
        run(*install, "--only-binary=:all:", build_wheel(folder), cwd=folder)
        use_commands(command, folder)
        use_app(command, folder)
        run(*install, "arviz-base", cwd=folder)
        run(python, "-c", NOTEBOOK, cwd=folder)
        for source in (ROOT, f"git+{ROOT.as_uri()}"):
            run(python, "-m", "pip", "uninstall", "-qy", "recovery-curves", cwd=folder)
            run(*install, "--no-deps", source, cwd=folder)
            run(command, "predict", "model.json", "--baseline=80", "--set=age=58", cwd=folder)
    print("The wheel, the folder and the repository each install and work.")


if __name__ == "__main__":
    main()
