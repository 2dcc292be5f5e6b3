"""Retake the manual's pictures from the real app: `python -m tests.docs.take_pictures`."""

import tempfile
from pathlib import Path

from PIL import Image

from tests.browser.driver import ROOT, Visitor, chromium, serve

IMAGES = ROOT / "docs" / "images"
WINDOW = {"width": 1366, "height": 860}


def take(visitor, name):
    path = IMAGES / f"{name}.png"
    visitor.page.mouse.move(0, 0)
    visitor.screenshot(path)
    with Image.open(path) as picture:
        # A palette makes the file a third of the size.
        small = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
    small.save(path, optimize=True)
    print(path.relative_to(ROOT), flush=True)


def main():
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(Path(folder) / "home") as server,
        chromium() as browser,
    ):
        visitor = Visitor(browser, server.url, viewport=WINDOW)
        visitor.open()
        take(visitor, "start")
        visitor.click("Open the demo")
        visitor.wait_for("Fit is current")
        for title in ("Curves", "Data", "Filters", "Strata", "Fit"):
            visitor.go(title)
            take(visitor, title.lower())
        visitor.go("Accuracy")
        visitor.run_study()
        take(visitor, "accuracy")
        visitor.go("Patient forecast")
        take(visitor, "forecast")
        assert visitor.problems == []


if __name__ == "__main__":
    main()
