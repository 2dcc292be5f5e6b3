"""Small tasks for real worker processes to run."""

import os
import subprocess
import sys
import tempfile
import time

from core.errors import InputError
from core.files import write_text
from core.progress import Progress
from core.record import Record

SECRET = "MRN-4471902"


class Gate(Record):
    """A file whose appearance lets the task go on."""

    path: str


def wait_at_gate(work):
    """Does a first step, starts a child, and then waits. Each try leaves a mark."""
    write_text(work.folder / f"try-{os.getpid()}", "")
    if not (work.folder / "first").exists():
        write_text(work.folder / "first", str(os.getpid()))
    tempfile.mkdtemp(suffix=".scores")
    child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(600)"])
    work.progress(Progress(f"{os.getpid()} {child.pid}", 0.5))
    while not os.path.exists(work.parameters(Gate).path):  # noqa: PTH110
        time.sleep(0.02)
    child.kill()
    write_text(work.folder / "last", "finished")


def refuse(work):
    raise InputError(f"Patient {SECRET} has no baseline: add one.")


def crash(work):
    print(SECRET)
    raise KeyError(SECRET)


def fill_disk(work):
    import resource

    write_text(work.folder / "first", "kept")
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
    write_text(work.folder / "last", "never")
