from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

from core.running.batch import read_tally, run_batch
from core.running.store import ResultStore
from tests.running.fit_tasks import crash, draw, draw_and_count, refuse, task


@pytest.fixture
def store(tmp_path):
    return ResultStore(tmp_path / "store")


def run(tasks, store, progress=lambda _: None):
    with patch("core.running.batch.open_executor", lambda *_: ThreadPoolExecutor(1)):
        return run_batch(tasks, store, progress)


def test_a_study_resumes_without_repeating_finished_fits(store, tmp_path):
    log, reports = tmp_path / "log", []
    tasks = [task(str(seed), draw_and_count, seed, log) for seed in range(4)]
    run(tasks[:3], store)
    assert read_tally(tasks, store).warnings == ("These results are partial: 1 of 4 fits remain.",)

    tally = run(tasks, store, reports.append)

    assert log.read_text().split() == ["0", "1", "2", "3"]
    assert [(each.stage, each.fraction) for each in reports] == [
        ("3 of 4 fits done", 0.75),
        ("4 of 4 fits done", 1.0),
    ]
    assert tally.clean
    np.testing.assert_array_equal(tasks[2].result(store).values, draw(2).values)


def test_a_fit_that_two_parts_share_runs_once(store, tmp_path):
    shared = task("same", draw_and_count, 1, tmp_path / "log")
    assert run([shared, replace(shared, label="again")], store).total == 1
    assert (tmp_path / "log").read_text() == "1\n"


def test_a_damaged_result_is_made_again(store):
    tasks = [task("a", draw, 1)]
    run(tasks, store)
    path = next(store.folder.iterdir())
    path.write_bytes(path.read_bytes()[:100])
    assert "cannot be read" in read_tally(tasks, store).failed[0]
    assert run(tasks, store).clean


def test_fits_that_fail_or_miss_the_rule_are_counted_and_named(store):
    tasks = [
        task("a", draw, 1),
        task("b", draw, 2, "R-hat is 2."),
        task("c", refuse),
        task("d", crash),
    ]
    tally = run(tasks, store)
    assert str(tally) == "2 of 4 fits finished, 1 missed the convergence rule, and 2 failed."
    assert tally.missed == ("Fit b: R-hat is 2.",)
    assert tally.failed[0] == "Fit c: Nothing to fit."
    assert "ValueError" in tally.failed[1]
    assert len(tally.warnings) == 2
    assert not any(b"12345" in path.read_bytes() for path in store.folder.iterdir())


def test_a_failed_fit_is_tried_again_on_the_next_run(store):
    assert run([task("a", refuse)], store).failed
    assert run([task("a", draw, 1)], store).clean
