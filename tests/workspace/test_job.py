"""Real worker processes: finishing, queueing, cancelling, dying and resuming."""

import sys

import psutil
import pytest

from core.errors import InputError
from core.files import write_text
from core.workspace.job_queue import JOBS_PER_VISITOR, JobQueue
from core.workspace.workspace import Workspace
from tests.workspace import tasks
from tests.workspaces import has_ended, run_here, stored_bytes, wait_until


@pytest.fixture
def queue():
    queue = JobQueue(workers=1, queue_length=5)
    yield queue
    queue.close()


@pytest.fixture
def gated(tmp_path, queue):
    def job_of(visitor="one", gate="gate", using=queue):
        workspace = Workspace(tmp_path / visitor, using)
        return workspace.job(
            tasks.wait_at_gate, "Test", None, tasks.Gate(path=str(tmp_path / gate))
        )

    return job_of


def processes_at_gate(job):
    wait_until(lambda: job.status().progress.fraction == 0.5 or not job.status().active)
    return [psutil.Process(int(pid)) for pid in job.status().progress.stage.split()]


def ending(job):
    wait_until(lambda: not job.status().active)
    return job.status()


def test_a_double_click_runs_the_job_once_and_a_finished_job_is_not_repeated(gated, tmp_path):
    job = gated()
    assert job.status().state == "new"
    job.start()
    gated().start()
    (tmp_path / "gate").touch()
    assert ending(job).done
    job.start()
    assert job.status().done
    assert len(list(job.results.glob("try-*"))) == 1
    assert gated(using=JobQueue(1, 1)).status().done


def test_five_visitors_each_see_their_place_and_move_up(gated, tmp_path):
    jobs = [gated(f"visitor-{n}", f"gate-{n}") for n in range(5)]
    for job in jobs:
        job.start()
    assert [job.status().place for job in jobs] == [0, 1, 2, 3, 4]
    jobs[2].cancel()
    (tmp_path / "gate-0").touch()
    assert ending(jobs[0]).done
    assert [(job.status().state, job.status().place) for job in jobs[1:]] == [
        ("running", 0),
        ("cancelled", 0),
        ("queued", 1),
        ("queued", 2),
    ]


def test_the_queue_has_a_cap_for_each_visitor_and_for_all(gated):
    for n in range(JOBS_PER_VISITOR):
        gated("eager", f"gate-{n}").start()
    with pytest.raises(InputError, match="let one finish"):
        gated("eager", "another").start()
    gated("second").start()
    gated("third").start()
    with pytest.raises(InputError, match="queue is full"):
        gated("fourth").start()
    assert gated("fourth").status().state == "new"


def test_cancel_ends_every_process_and_a_restarted_server_sees_an_interruption(gated):
    job = gated()
    job.start()
    processes = processes_at_gate(job)
    assert len(list(job.folder.rglob("*.scores"))) == 1
    job.cancel()
    assert job.status().state == "cancelled"
    assert not list(job.folder.rglob("*.scores"))
    wait_until(lambda: all(map(has_ended, processes)), seconds=20)
    after_restart = gated(using=JobQueue(1, 1)).status()
    assert (after_restart.state, after_restart.active) == ("interrupted", False)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no process groups")
def test_a_killed_worker_is_reported_leaves_no_child_and_resumes(gated, tmp_path):
    job = gated()
    job.start()
    worker, child = processes_at_gate(job)
    worker.kill()
    assert ending(job).state == "failed"
    assert "stopped unexpectedly" in job.status().message
    wait_until(lambda: has_ended(child), seconds=20)
    assert not list(job.folder.rglob("*.scores"))
    (tmp_path / "gate").touch()
    job.start()
    assert ending(job).done
    assert (job.results / "first").read_text() == str(worker.pid)


def test_bad_input_reaches_the_user_but_not_the_disk(tmp_path, queue):
    job = Workspace(tmp_path, queue).job(tasks.refuse, "Test", None)
    job.start()
    assert ending(job).message == f"Patient {tasks.SECRET} has no baseline: add one."
    assert tasks.SECRET.encode() not in stored_bytes(tmp_path)


def test_a_crash_is_reported_by_its_place_and_without_patient_data(tmp_path, queue, capfd):
    job = Workspace(tmp_path, queue).job(tasks.crash, "Test", None)
    job.start()
    message = ending(job).message
    assert "KeyError at" in message
    assert "tasks.py" in message
    assert tasks.SECRET not in message + str(capfd.readouterr())


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_disk_that_takes_no_more_is_reported_and_finished_work_stays(tmp_path, queue):
    job = Workspace(tmp_path, queue).job(tasks.fill_disk, "Test", None)
    job.start()
    assert ending(job).message.startswith("Cannot write")
    assert [path.name for path in job.results.iterdir()] == ["first"]


def test_a_damaged_result_is_noticed_and_only_that_one_is_dropped(gated):
    def write_two(work):
        for name in ("good", "bad"):
            write_text(work.folder / name, "original")

    job, found = gated(), []
    run_here(job, write_two)
    assert job.status().done
    (job.results / "bad").write_text("damage")
    assert "damaged" in job.status().message
    run_here(job, lambda work: found.extend(work.folder.iterdir()))
    assert [path.name for path in found] == ["good"]
