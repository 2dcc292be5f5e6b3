"""How long the Patient forecast page takes to redraw in Chromium, from a click to the last change.

The model is opened from a file, as a clinic would open it. Without one, the demo is fitted first.
"""

import argparse
import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.explore_pages import WATCH, Stopwatch
from benchmarks.markdown import print_markdown
from core.cohort.filters import apply_filters
from core.model.fitting import fit_model
from core.model.model_file import load_model, save_model
from core.workspace.demo import demo_settings
from tests.browser.driver import Visitor, chromium, serve
from tests.cohorts import demo_cohort

REPEATS = 5
# Each score's time as a share of the study's length, and its level as a share of the scale.
HISTORY = [(0.04, 0.2), (0.1, 0.3), (0.2, 0.45), (0.3, 0.4), (0.4, 0.55), (0.5, 0.5)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", nargs="?", type=Path)
    parser.add_argument("--port", type=int)
    arguments = parser.parse_args()
    with TemporaryDirectory() as name:
        folder = Path(name)
        path = arguments.model or _demo_model(folder / "model.json")
        with serve(folder / "home", arguments.port) as server, chromium() as browser:
            visitor = Visitor(browser, server.url)
            visitor.open()
            visitor.upload(path, index=1)
            visitor.wait_for("like you")
            watch = Stopwatch(visitor, server.process.pid)
            _use_page(watch, path)
            start = time.perf_counter()
            visitor.button("Handout A").click()
            visitor.page.get_by_role("dialog").locator("img").wait_for()
            handout = time.perf_counter() - start
    rows = [
        [name, *(f"{statistics.median(column):.2f}" for column in zip(*times, strict=True))]
        for name, times in watch.times.items()
    ]
    columns = [f"A new baseline, median of {REPEATS}", "Redraw, s", "Server CPU, s"]
    print_markdown(pd.DataFrame(rows, columns=columns))
    print(f"The first handout's preview took {handout:.1f} s.")


def _demo_model(path: Path) -> Path:
    settings = demo_settings()
    save_model(
        fit_model(apply_filters(demo_cohort(), settings.filters).cohort, settings).model, path
    )
    return path


def _use_page(watch: Stopwatch, path: Path) -> None:
    visitor, model = watch.visitor, load_model(path)
    visitor.page.evaluate(WATCH)

    def choose(occasion: str) -> None:
        visitor.main.get_by_text(occasion, exact=True).click()
        visitor.settle()

    def lower_baseline(name: str) -> None:
        for _ in range(REPEATS):
            watch.time(name, visitor.main.get_by_test_id("stNumberInputStepDown").first.click)

    lower_baseline("Before treatment")
    choose("At follow-up")
    for row, (share, level) in enumerate(HISTORY):
        boxes = {
            model.unit.removesuffix("s").capitalize(): share * model.summary.last_visit,
            "Score": model.scale.to_score(level),
        }
        for label, value in boxes.items():
            visitor.main.get_by_label(label, exact=True).nth(row).fill(f"{value:.1f}")
            visitor.page.keyboard.press("Tab")
        visitor.settle()
        if row + 1 in (2, len(HISTORY)):
            lower_baseline(f"At follow-up, with {row + 1} scores")
    choose("Two scenarios")
    lower_baseline("Two scenarios")


if __name__ == "__main__":
    main()
