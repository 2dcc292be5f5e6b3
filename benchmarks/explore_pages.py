"""How long the Explore pages take to redraw in Chromium, from a click to the last change."""

import argparse
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

import psutil

from tests.browser.driver import Visitor, chromium, serve

REPEATS = 3
TABS = {
    "Patients": ("Twelve patients", "Who stops answering", "Average"),
    "Scatter": ("All, strongest first", "Ranking", "One covariate"),
    "Strata": ("Test a group", "Reaching a score", "Baseline table", "Scaled or absolute", "Means"),
}
LISTS = {"Scatter": "Covariate, strongest first", "Strata": "Group by"}
WATCH = """() => {
    addEventListener('pointerdown', () => { window.clicked = performance.now() }, true);
    new MutationObserver(() => { window.changed = performance.now() }).observe(
        document.querySelector('[data-testid="stMain"]'),
        { childList: true, characterData: true, subtree: true, attributeFilter: ['d', 'width'] });
}"""
QUIET = "() => performance.now() - window.changed > 700"


class Stopwatch:
    def __init__(self, visitor: Visitor, server_pid: int) -> None:
        self.visitor, self.server = visitor, psutil.Process(server_pid)
        self.times: dict[str, list[tuple[float, float]]] = {}

    def time(self, name: str, click: Callable[[], None]) -> None:
        page, before = self.visitor.page, sum(self.server.cpu_times()[:2])
        click()
        self.visitor.settle()
        page.wait_for_function(QUIET)
        seconds = page.evaluate("window.changed - window.clicked") / 1000
        cpu = sum(self.server.cpu_times()[:2]) - before
        self.times.setdefault(name, []).append((seconds, cpu))


def use_page(watch: Stopwatch, title: str) -> None:
    page = watch.visitor.page
    watch.visitor.go(title)
    page.evaluate(WATCH)
    for turn in range(REPEATS):
        for tab in TABS[title]:
            watch.time(f"{title}: open “{tab}”", page.get_by_role("tab", name=tab).click)
        if title in LISTS:
            page.get_by_role("combobox", name=LISTS[title]).click()
            option = page.get_by_role("option").nth(1 - turn % 2)
            watch.time(f"{title}: another covariate", option.click)
        else:
            choice = page.get_by_text(("Share of baseline", "Score")[turn % 2], exact=True).first
            watch.time(f"{title}: score or share", choice.click)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, help="a cohort; the demo if left out")
    parser.add_argument("--port", type=int)
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(Path(folder) / "home", arguments.port) as server,
        chromium() as browser,
    ):
        visitor = Visitor(browser, server.url)
        visitor.open()
        if arguments.file:
            visitor.open("data")
            visitor.upload(arguments.file)
        else:
            visitor.open_demo()
        watch = Stopwatch(visitor, server.process.pid)
        for title in TABS:
            use_page(watch, title)
    print(f"| Control, median of {REPEATS} | Redraw, s | Server CPU, s |\n|---|---|---|")
    for name, times in watch.times.items():
        seconds, cpu = (statistics.median(column) for column in zip(*times, strict=True))
        print(f"| {name} | {seconds:.2f} | {cpu:.2f} |")


if __name__ == "__main__":
    main()
