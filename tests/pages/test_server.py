"""What the server does as it starts, before any visitor comes."""

import asyncio
import os
import queue

import pytest
import streamlit as st
from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser
from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from core.crashes import DEBUG_VARIABLE
from core.running.home import VISITORS, Housekeeping
from pages.shared import server
from pages.shared.visitor import visitors


@pytest.fixture
def start(monkeypatch):
    """Start and stop with these of Streamlit's options. Any look-up of our address fails."""
    monkeypatch.setenv(DEBUG_VARIABLE, "1")
    monkeypatch.setattr(MultiPartParser, "spool_max_size", MultiPartParser.spool_max_size)
    for look_up in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, look_up, lambda: pytest.fail("the network was asked"))
    visitors.clear()

    async def start_and_stop():
        async with server.lifespan(None):
            pass

    def start_it(**options):
        given = {"headless": True, "address": "127.0.0.1", "port": 8501} | options
        usual = st.get_option
        monkeypatch.setattr(st, "get_option", lambda name: given.get(name[7:], usual(name)))
        asyncio.run(start_and_stop())

    return start_it


def test_the_browser_opens_at_the_address_that_is_printed(start, monkeypatch, capsys):
    opened = queue.Queue()
    monkeypatch.setattr("webbrowser.open", opened.put)
    start(headless=False, port=8507)
    assert opened.get(timeout=60) == "http://127.0.0.1:8507/"
    assert "running at http://127.0.0.1:8507/" in capsys.readouterr().err


def test_old_work_expires_although_nobody_visits(start):
    old = Housekeeping.from_environment().home / VISITORS / "somebody"
    old.mkdir(parents=True)
    os.utime(old, (0, 0))
    start()
    assert not old.exists()


def test_a_request_from_another_site_is_refused_without_asking_the_internet(start):
    start()
    assert not is_url_from_allowed_origins("http://another.localhost")


def test_it_starts_and_says_so_where_the_internals_differ(start, monkeypatch, capsys):
    start()
    assert "warning" not in capsys.readouterr().err
    monkeypatch.delattr(MultiPartParser, "spool_max_size")
    monkeypatch.delattr(net_util, "get_external_ip")
    monkeypatch.setattr(st, "navigation", None)
    start()
    said = capsys.readouterr().err
    for words in ("temporary file", "this computer's address", "Page not found", "is running at"):
        assert words in said
    assert not hasattr(MultiPartParser, "spool_max_size")


def test_a_large_upload_never_reaches_a_temporary_file(start, monkeypatch):
    async def body():
        yield b'--end\r\nContent-Disposition: form-data; name="a"; filename="a.csv"\r\n\r\n'
        yield b"0" * 3_000_000 + b"\r\n--end--\r\n"

    start()
    monkeypatch.setattr("tempfile.TemporaryFile", lambda **_: pytest.fail("it went to disk"))
    parser = MultiPartParser(Headers({"content-type": "multipart/form-data; boundary=end"}), body())
    assert asyncio.run(parser.parse())["a"].size == 3_000_000
