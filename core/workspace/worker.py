"""The worker process. It is started by `process.WorkerProcess`, never by hand."""

import json
import os
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TextIO

import psutil

from ..crashes import crash_message
from ..errors import InputError
from ..progress import Progress
from .process import kill_descendants

_NICENESS = 10


def main(server_pid: int, spare: bool) -> int:
    server = psutil.Process(server_pid)
    threading.Thread(target=_end_with, args=(server,), daemon=True).start()
    channel = _take_standard_output()
    if spare:
        # Loaded before the order comes, so that a fit begins without delay.
        import_module(".fit_job", __package__)
    if not (line := sys.stdin.readline()):
        return 0
    _give_way_to_pages()
    order = json.loads(line)
    try:
        _run(order["task"], Path(order["folder"]), channel)
    except Exception as error:
        message = str(error) if isinstance(error, InputError) else crash_message(error)
        _send(channel, failure=message)
        return 1
    return 0


def _run(task: str, folder: Path, channel: TextIO) -> None:
    from .job import run_in_folder

    def report(progress: Progress) -> None:
        _send(channel, stage=progress.stage, fraction=float(progress.fraction))

    module, name = task.split(":")
    run_in_folder(getattr(import_module(module), name), folder, report)


def _send(channel: TextIO, **news: str | float) -> None:
    channel.write(json.dumps(news) + "\n")
    channel.flush()


def _take_standard_output() -> TextIO:
    """Keep the pipe for our own messages, and discard whatever libraries print."""
    channel = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    return channel


def _give_way_to_pages() -> None:
    with suppress(psutil.Error):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            os.nice(_NICENESS)


def _end_with(server: psutil.Process) -> None:
    """However the server ends, no work goes on without it."""
    with suppress(psutil.Error):
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    kill_descendants(os.getpid())
    os._exit(1)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), spare=sys.argv[2] == "spare"))
