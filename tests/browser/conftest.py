import os

import pytest

from tests.browser.driver import chromium, find_browser


@pytest.fixture(scope="module")
def browser():
    if find_browser() is None:
        missing = "no Chromium or Chrome was found: put one on PATH, or name it in CHROMIUM"
        if os.environ.get("CI"):
            pytest.fail(missing)
        pytest.skip(f"The tour in a real browser was skipped, because {missing}")
    with chromium() as launched:
        yield launched


@pytest.fixture(autouse=True)
def _fresh_browser_that_explains_a_failure(browser):
    yield
    for context in browser.contexts:
        for page in context.pages:
            print(page.url, page.locator("body").inner_text(), sep="\n")
        context.close()
