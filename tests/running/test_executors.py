"""Real processes: local workers, and a Dask scheduler with two workers on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

from core.checks.accuracy.validation import AccuracyCheck
from core.errors import InputError
from core.running import executors
from core.running.batch import run_batch
from core.running.store import ResultStore
from tests.checks.helpers import QUICK_SETTINGS
from tests.cohorts import small_cohort
from tests.running.fit_tasks import die, draw, hang_the_first_time, task
from tests.workspaces import wait_until

ROOT = Path(__file__).parents[2]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
# Deliberately without a __main__ guard, as a statistician's script would be.
SCRIPT = """
import sys
from functools import partial
from pathlib import Path
from core.running.batch import run_batch
from core.running.store import ResultStore
from tests.running.fit_tasks import *
folder = Path(sys.argv[1])
slow = task("slow", hang_the_first_time, partial(draw, 2), folder / "pid")
run_batch([task("quick", draw, 1), slow], ResultStore(folder / "store"), workers=1)
"""


def run_while_killing_a_worker(tasks, store, marker, **where):
    first = replace(tasks[0], work=partial(hang_the_first_time, tasks[0].work, marker))
    with ThreadPoolExecutor(1) as background:
        study = background.submit(run_batch, [first, *tasks[1:]], store, **where)
        wait_until(lambda: marker.exists() or study.done())
        psutil.Process(int(marker.read_text())).kill()
        return study.result(timeout=240)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_killed_local_worker_costs_nothing(tmp_path):
    tasks, store = [task(str(n), draw, n) for n in range(3)], ResultStore(tmp_path / "store")
    before = set(psutil.Process().children())
    assert run_while_killing_a_worker(tasks, store, tmp_path / "pid", workers=2).clean
    for seed, each in enumerate(tasks):
        np.testing.assert_array_equal(each.result(store).values, draw(seed).values)
    assert set(psutil.Process().children()) <= before


def test_a_fit_that_always_kills_its_worker_fails_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(executors, "ATTEMPTS", 1)
    tally = run_batch([task("a", die), task("b", draw, 1)], ResultStore(tmp_path), workers=1)
    assert tally.finished == 1
    assert tally.failed[0].startswith("Fit a: Its worker was stopped")


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", ["Ctrl-C", "kill"])
def test_an_interrupted_study_leaves_its_finished_fits_and_nothing_else(tmp_path, ending):
    (temporary := tmp_path / "temporary").mkdir()
    with subprocess.Popen(
        [sys.executable, "-c", SCRIPT, tmp_path],
        env={**ENVIRONMENT, "TMPDIR": str(temporary)},
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        # A test run that was started in the background would hand down an ignored Ctrl-C.
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
    ) as script:
        try:
            wait_until(lambda: (tmp_path / "pid").exists() or script.poll() is not None)
            finished = wait_until(lambda: list(tmp_path.glob("store/*.npz")), seconds=20)
            assert len(list(temporary.glob("*/*.scores"))) == 1
            if ending == "Ctrl-C":
                os.killpg(script.pid, signal.SIGINT)
                script.wait(30)
        finally:
            script.kill()
    wait_until(lambda: is_gone(int((tmp_path / "pid").read_text())))
    assert list((tmp_path / "store").iterdir()) == finished
    assert list(temporary.iterdir()) == []


@pytest.fixture
def cluster(tmp_path):
    pytest.importorskip("distributed")
    contact = tmp_path / "scheduler.json"
    dask = [sys.executable, "-m", "dask"]
    common = ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard"]
    common.append(f"--scheduler-file={contact}")
    worker = [
        *dask,
        "worker",
        *common,
        "--nthreads=1",
        "--no-nanny",
        f"--local-directory={tmp_path}",
    ]
    commands = ([*dask, "scheduler", *common, "--port=0"], worker, worker)
    with (tmp_path / "dask.log").open("w") as log:
        processes = [subprocess.Popen(each, env=ENVIRONMENT, stderr=log) for each in commands]
    try:
        wait_until(lambda: (tmp_path / "dask.log").read_text().count("Registered to:") == 2)
        yield json.loads(contact.read_text())["address"]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_dask_gives_the_local_numbers_although_a_worker_is_killed(cluster, tmp_path, monkeypatch):
    study = AccuracyCheck(small_cohort(15, visits=(1, 6, 24)), QUICK_SETTINGS)
    local, remote = ResultStore(tmp_path / "local"), ResultStore(tmp_path / "remote")

    tally = run_while_killing_a_worker(study.tasks, remote, tmp_path / "pid", scheduler=cluster)
    expected = study.run(local, workers=1)

    assert tally.finished == 5
    for each in study.tasks:
        here, there = each.result(local).posterior, each.result(remote).posterior
        np.testing.assert_array_equal(here.values, there.values)
    pd.testing.assert_frame_equal(study.result(remote).table, expected.table, check_exact=True)

    model = QUICK_SETTINGS.model.with_family("flexible")
    fold = AccuracyCheck(study.cohort, QUICK_SETTINGS.replace(model=model)).tasks[0]
    run_batch([fold], remote, scheduler=cluster)
    assert "rho" in fold.result(remote).posterior.parameters(("x1",))
    np.testing.assert_array_equal(
        fold.result(remote).posterior.values, fold.work().posterior.values
    )

    monkeypatch.setattr(executors, "__version__", "0.1")
    with pytest.raises(InputError, match="The cluster runs version"):
        run_batch([task("a", draw, 1)], remote, scheduler=cluster)


def test_a_scheduler_that_is_not_there_is_bad_input(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "CLUSTER_PATIENCE_SECONDS", 0.2)
    with socket.socket() as held:
        # Ours while it is bound, and refusing since it does not listen.
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            run_batch([task("a", draw, 1)], ResultStore(tmp_path), scheduler=address)
