"""A real server and a real browser, for the tests and for the manual's pictures."""

import os
import re
import shutil
import socket
import subprocess
import sys
import urllib.request
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect, sync_playwright

from core.record import digest
from pages.shared.visitor import COOKIE
from tests.workspaces import wait_until

ROOT = Path(__file__).parents[2]
LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 820, "height": 1180}
PATIENCE_MS = int(os.environ.get("BROWSER_PATIENCE_MS", 240_000))
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_IDLE = """() => document.querySelector('[data-testid="stApp"]')
    ?.getAttribute('data-test-script-state') === 'notRunning'
    && !!document.querySelector('h1')
    && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')"""


def find_browser():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


@dataclass
class Server:
    process: subprocess.Popen
    port: int
    log: Path

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def is_up(self):
        log = self.log.read_text()
        assert self.process.poll() is None and "Traceback" not in log, log
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with suppress(OSError), direct.open(f"{self.url}/_stcore/health", timeout=5):
            return True
        return False


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def serve(home, port=None, flags=(), command=(sys.executable, "-m", "core"), cwd=ROOT, env=()):
    """The app as a user starts it, storing its work under `home`. Its output is in `.log`."""
    port, log = port or free_port(), home.with_name(f"{home.name}.log")
    home.parent.mkdir(parents=True, exist_ok=True)
    with log.open("a") as output:
        process = subprocess.Popen(
            [*command, "app", "--no-browser", f"--port={port}", *flags],
            cwd=cwd,
            env={**os.environ, "RECOVERY_CURVES_HOME": str(home), **dict(env)},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        server = Server(process, port, log)
        wait_until(server.is_up)
        yield server
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(20)
        process.kill()


class Visitor:
    """One person's browser. With a `name`, they find their work again in a later run.

    `problems` gathers console errors and uncaught exceptions, and `requests` every address asked.
    """

    def __init__(self, browser, url, *, dark=False, viewport=LAPTOP, name=None, **options):
        self.url, self.problems, self.requests = url, [], []
        scheme = "dark" if dark else "light"
        self.context = browser.new_context(
            viewport=viewport, color_scheme=scheme, reduced_motion="reduce", **options
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.on("request", lambda request: self.requests.append(request.url))
        if name:
            self.context.add_cookies([{"name": COOKIE, "value": digest(name) * 2, "url": url}])
        self.new_tab()

    def new_tab(self):
        self.page = self.context.new_page()
        self.page.on("websocket", lambda socket: self.requests.append(socket.url))
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("console", self._note_console)

    @property
    def main(self):
        return self.page.get_by_test_id("stMain")

    @property
    def status(self):
        return self.page.locator(".st-key-status")

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        self.settle()

    def open_demo(self):
        """Open the demo's data, unless some data is open already. Nothing is fitted."""
        self.open("filters")
        if "No data is open" in self.status.inner_text():
            self.click("Open the demo")

    def go(self, title):
        self.page.locator(".st-key-menu").get_by_role("link", name=_ending(title)).click()
        heading = "Recovery Curves" if title == "Start" else title
        expect(self.main.locator("h1").first).to_have_text(heading)
        self.settle()

    def button(self, label):
        return self.page.get_by_role("button", name=_ending(label)).first

    def click(self, label):
        self.button(label).click()
        self.settle()

    def enter(self, label, text):
        box = self.main.get_by_label(label, exact=True).first
        box.fill(text)
        box.press("Enter")
        self.settle()

    def toggle(self, label):
        self.main.locator("label:has(input)").filter(has_text=label).first.click()
        self.settle()

    def choose_short_run(self):
        """On the Fit page, the shortest that it allows. CI's wheel check keeps the defaults."""
        self.main.get_by_text("Sampler and engine").click()
        self.enter("Chains", "2")
        self.enter("Effective draws needed", "20")
        self.enter("Highest R-hat allowed", "1.2")

    def run_study(self):
        """Press the page's button that starts a study, and wait for the study to end."""
        self.main.get_by_role("button", name=re.compile(r"fits?\)$")).first.click()
        self.status.get_by_text("is running").wait_for()
        self.status.get_by_text("is running").wait_for(state="detached")
        self.settle()

    def other_hosts(self):
        """Every host besides the app's own that the browser has asked for anything."""
        web = [urlsplit(url) for url in self.requests if not url.startswith(("data:", "blob:"))]
        return {each.netloc for each in web} - {urlsplit(self.url).netloc}

    def upload(self, path, index=0):
        self.main.locator("input[type=file]").nth(index).set_input_files(path)
        self.settle()

    def download(self, label, path):
        with self.page.expect_download() as pending:
            self.button(label).click()
        pending.value.save_as(path)
        return path

    def wait_for(self, text):
        self.page.get_by_text(text).filter(visible=True).first.wait_for()
        self.settle()

    def settle(self):
        """Wait until the script has ended, and note any exception that it drew."""
        for _ in range(2):
            self.page.wait_for_timeout(200)
            self.page.wait_for_function(_IDLE, polling=100)
        self.problems += self.page.get_by_test_id("stException").all_inner_texts()
        self.problems += self.page.get_by_text("Something went wrong inside").all_inner_texts()

    def screenshot(self, path, full=False):
        size = self.page.viewport_size
        if full:
            height = self.main.evaluate("main => main.scrollHeight")
            self.page.set_viewport_size({**size, "height": max(height, size["height"])})
        self.page.wait_for_timeout(800)
        self.page.screenshot(path=path)
        self.page.set_viewport_size(size)

    def _note_console(self, message):
        # On a deep link, Streamlit first tries the page's own path as the server's root.
        probing = re.search(r"/\w+/_stcore/(health|host-config)$", message.location["url"])
        if message.type == "error" and not probing:
            self.problems.append(f"{message.text} ({message.location['url']})")


def _ending(label):
    """A button's accessible name begins with that of its icon."""
    return re.compile(rf"^(\w+ icon |[a-z_]+ ?)?{re.escape(label)}( \w+)?$".replace("/", r"\/"))
