"""Retake pictures from the real app: `python -m tests.docs.take_pictures [NAME...]`."""

import sys
import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.driver import LAPTOP, ROOT, Visitor, chromium, serve

IMAGES = ROOT / "docs" / "images"
PAGES = {
    "curves": "Curves",
    "data": "Data",
    "filters": "Filters",
    "strata": "Strata",
    "fit": "Fit",
    "accuracy": "Accuracy",
    "forecast": "Patient forecast",
}
TALLEST = 1100


def take(visitor, name):
    """A laptop's screen, made taller where that would cut the first chart."""
    path, charts = IMAGES / f"{name}.png", visitor.main.locator(".vega-embed").filter(visible=True)
    visitor.page.mouse.move(LAPTOP["width"] - 5, 100)
    visitor.page.wait_for_timeout(2000)
    if charts.count():
        box = charts.first.bounding_box()
        height = min(max(round(box["y"] + box["height"]) + 12, LAPTOP["height"]), TALLEST)
        visitor.page.set_viewport_size({**LAPTOP, "height": height})
    visitor.screenshot(path)
    visitor.page.set_viewport_size(LAPTOP)
    with Image.open(path) as picture:
        # A palette makes the file much smaller.
        small = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
    small.save(path, optimize=True)
    print(path.relative_to(ROOT), flush=True)


def main(names):
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(Path(folder) / "home") as server,
        chromium() as browser,
    ):
        visitor = Visitor(browser, server.url)
        visitor.open()
        if "start" in names:
            take(visitor, "start")
        visitor.click("Open the demo")
        visitor.wait_for("Fit is current")
        for name in filter(names.__contains__, PAGES):
            visitor.go(PAGES[name])
            if name == "accuracy":
                visitor.run_study()
            take(visitor, name)
        assert visitor.problems == []


if __name__ == "__main__":
    main(sys.argv[1:] or ["start", *PAGES])
