import logging

import pytest

from core.crashes import keep_errors_out_of_logs


@pytest.fixture
def private_logs():
    usual = logging.getLogRecordFactory()
    keep_errors_out_of_logs()
    yield
    logging.setLogRecordFactory(usual)


def test_a_logged_error_keeps_its_kind_and_place_and_loses_its_text(private_logs, caplog):
    cell = "".join(["MRN", "-4471902"])
    log = logging.getLogger("some.library")
    try:
        float(cell)
    except ValueError as error:
        log.exception("Conversion of %s failed", "a column")
        log.error("Because of %s", error)
        log.error(error)
    assert cell not in caplog.text
    assert caplog.text.count("ValueError at test_crashes.py") == 3
    assert "Conversion of a column failed" in caplog.text
