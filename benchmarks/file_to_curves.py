"""In Chromium, the time from one click to provisional and to converged curves.

Without a file, the click is "Open the demo". With one, the file is uploaded and set up through the
pages as a user would, and the click is "Fit".
"""

import argparse
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.browser.driver import Visitor, chromium, serve

_READING_MS = 4000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--highest", help="the highest possible score")
    parser.add_argument("--rows", help='the rows to keep, such as "treat is not Placebo"')
    parser.add_argument("--screenshot", type=Path, help="where to save the last page")
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder, serve(Path(folder) / "home") as app, chromium() as browser:
        visitor = Visitor(browser, app.url)
        visitor.open()
        # The time that a user takes to read the page, in which the app loads its worker.
        visitor.page.wait_for_timeout(_READING_MS)
        if arguments.file:
            _set_up(visitor, arguments.file, arguments.highest, arguments.rows)
        start = time.perf_counter()
        visitor.button("Fit" if arguments.file else "Open the demo").click()
        if not arguments.file:
            visitor.main.get_by_role("heading", name="Curves", exact=True).wait_for()
        visitor.main.locator(".vega-embed .mark-line path:visible").first.wait_for()
        first = time.perf_counter() - start
        provisional = visitor.main.get_by_text("Provisional curves.")
        label = "provisional" if provisional.count() else "final"
        visitor.status.get_by_text("Fit is current").wait_for()
        final = time.perf_counter() - start
        visitor.settle()
        if arguments.screenshot:
            visitor.screenshot(arguments.screenshot, full=True)
        status = " ".join(visitor.status.inner_text().split())
        visitor.go("Fit")
        verdict = visitor.main.get_by_test_id("stAlert").first.inner_text().splitlines()[-1]
    print("| Sidebar | First curves | Final curves | Verdict | Errors |\n|---|---|---|---|---|")
    print(
        f"| {status} | {first:.1f} s ({label}) | {final:.1f} s | {verdict} | {visitor.problems} |"
    )


def _set_up(visitor: Visitor, file: Path, highest: str | None, rows: str | None) -> None:
    visitor.upload(file)
    visitor.wait_for("How it is read")
    if highest:
        visitor.main.get_by_label("Highest score", exact=True).first.fill(highest)
        visitor.page.keyboard.press("Tab")
        visitor.settle()
    if rows:
        visitor.main.get_by_label("Keep only the rows where").locator("visible=true").first.click()
        visitor.page.keyboard.type(rows)
        visitor.page.get_by_role("option", name=rows, exact=True).click()
        visitor.page.keyboard.press("Tab")
        visitor.settle()
    visitor.go("Fit")


if __name__ == "__main__":
    main()
