"""One fit, put through everything that can happen to a browser and its server."""

import signal
import sys

import pytest
from playwright.sync_api import expect

from core.workspace.demo import demo_table
from tests.browser.driver import Visitor, serve
from tests.workspaces import has_ended, wait_until, workers_of

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
# Markdown, a link, a picture, an emoji, an icon, a formula and an arrow, if they were not escaped.
AWKWARD = "![x](y) *a* _b_ :smile: :red[c] $d$ www.localhost a@b.cc -> `e` <i>f &amp; ~~g~~ 1--2"


@pytest.mark.slow
def test_a_fit_outlives_a_reload_a_closed_tab_and_a_restarted_server(browser, tmp_path):
    table = demo_table().query("patient <= 'SIM-030'").iloc[:, [0, 1, 5]]
    table.set_axis(["patient", "month", AWKWARD], axis=1).to_csv(tmp_path / "a.csv", index=False)
    with serve(tmp_path / "home") as server:
        visitor = Visitor(browser, server.url)
        visitor.open("curves")
        expect(visitor.main).to_contain_text("This page needs a model")
        visitor.go("Start")
        visitor.upload(tmp_path / "a.csv")
        visitor.go("Fit")
        assert AWKWARD in visitor.status.inner_text().replace("\u2060", "")
        assert visitor.status.locator("a, img, em, code").count() == 0
        visitor.choose_short_run()

        # The worker is held still, so that the fit lasts as long as the test needs.
        (worker,) = workers_of(server.process.pid)
        worker.suspend()
        visitor.button("Fit").dblclick()
        visitor.wait_for("Fit is running")
        assert workers_of(server.process.pid) == [worker]

        visitor.page.reload()
        visitor.wait_for("Fit is running")
        visitor.page.close()
        visitor.new_tab()
        visitor.open("curves")
        visitor.wait_for("The model is being fitted")
        assert visitor.problems == []

        server.process.kill()
        worker.resume()
        wait_until(lambda: has_ended(worker), seconds=30)

    with serve(tmp_path / "home", server.port) as server:
        visitor.open("curves")
        expect(visitor.main).to_contain_text("interrupted when the app stopped")
        visitor.click("Resume")
        expect(visitor.status).to_contain_text("Fit is current")
        visitor.main.locator(".vega-embed").first.wait_for()

        visitor.go("Start")
        spare = wait_until(lambda: workers_of(server.process.pid))
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        assert all(map(has_ended, spare))
    assert "Traceback" not in server.log.read_text()
