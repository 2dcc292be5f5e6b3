"""In Chromium, the time from one click to provisional and to converged curves.

Without a file, the click is "Open the demo". With one, the file is uploaded and set up through the
pages as a user would, and the click is "Fit".
"""

import argparse
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.browser.driver import Visitor, chromium, serve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    parser.add_argument("--highest", help="the highest possible score")
    parser.add_argument("--rows", help='the rows to keep, such as "treat is not Placebo"')
    parser.add_argument("--screenshot", type=Path, help="where to save the Curves page")
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder, serve(Path(folder) / "home") as app, chromium() as browser:
        visitor = Visitor(browser, app.url)
        visitor.open()
        if arguments.file:
            _set_up(visitor, arguments.file, arguments.highest, arguments.rows)
        start = time.perf_counter()
        visitor.click("Fit" if arguments.file else "Open the demo")
        if arguments.file:
            visitor.go("Curves")
        visitor.main.get_by_text("Typical patient", exact=True).first.wait_for()
        first = time.perf_counter() - start
        provisional = visitor.main.get_by_text("Provisional curves.")
        label = "provisional" if provisional.count() else "final"
        visitor.wait_for("Download the model file")
        final = time.perf_counter() - start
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
    for label, typed in (("Highest score", highest), ("Keep only the rows where", rows)):
        if typed:
            visitor.main.get_by_label(label).locator("visible=true").first.fill(typed)
            if typed is rows:
                visitor.page.get_by_role("option", name=typed, exact=True).click()
            visitor.page.keyboard.press("Tab")
            visitor.settle()
    visitor.go("Fit")


if __name__ == "__main__":
    main()
