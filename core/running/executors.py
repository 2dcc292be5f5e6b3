"""Where a study's fits run: processes on this computer, or a Dask cluster."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, ParamSpec, TypeVar

import psutil

from .. import __version__
from ..errors import InputError

P = ParamSpec("P")
T = TypeVar("T")

ATTEMPTS = 3
CLUSTER_PATIENCE_SECONDS = 20
_INSTALL = f"install version {__version__} for the scheduler and for every worker"
_WORKER_MODULE = f"{__package__}.executor_worker"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerLostError(RuntimeError):
    """Every process that was given a call died before it answered."""


@contextmanager
def open_executor(workers: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """Local processes, one per core by default, or the cluster of the Dask `scheduler`.

    Leaving the block abandons whatever has not finished.
    """
    if scheduler is not None:
        with _cluster_executor(scheduler) as cluster:
            yield cluster
        return
    if workers is not None and workers < 1:
        raise InputError(f"{workers} workers cannot do the work: ask for 1 or more.")
    local = LocalExecutor(workers or _usable_cores())
    try:
        yield local
    finally:
        local.shutdown(cancel_futures=True)


class LocalExecutor(Executor):
    """Worker processes that fail one at a time: a call whose worker dies goes to a new one.

    ProcessPoolExecutor would lose every call when one worker is killed, cannot stop a running
    call, and runs the user's script again in each worker.
    """

    def __init__(self, workers: int) -> None:
        self._threads = ThreadPoolExecutor(workers)
        self._lock = threading.Lock()
        self._workers: dict[int, _Worker] = {}
        self._abandoned = False

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return self._threads.submit(self._call, (fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Returns once no worker is left. `cancel_futures` also stops the calls under way."""
        if cancel_futures:
            self._threads.shutdown(wait=False, cancel_futures=True)
            with self._lock:
                self._abandoned = True
                for worker in self._workers.values():
                    worker.kill()
        self._threads.shutdown()
        while self._workers:
            self._workers.popitem()[1].close()

    def _call(self, call: object) -> Any:
        request = pickle.dumps(call)
        for _ in range(ATTEMPTS):
            worker = self._worker_of_this_thread()
            try:
                returned, value = worker.ask(request)
            except (OSError, EOFError, pickle.UnpicklingError):
                with self._lock:
                    self._workers.pop(threading.get_ident()).close()
                continue
            if returned:
                return value
            raise value
        raise WorkerLostError

    def _worker_of_this_thread(self) -> "_Worker":
        with self._lock:
            if self._abandoned:
                raise WorkerLostError
            if threading.get_ident() not in self._workers:
                self._workers[threading.get_ident()] = _Worker()
            return self._workers[threading.get_ident()]


class _Worker:
    def __init__(self) -> None:
        search_path = os.pathsep.join(entry or os.curdir for entry in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", _WORKER_MODULE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": search_path},
        )

    def ask(self, request: bytes) -> tuple[bool, Any]:
        assert self._process.stdin and self._process.stdout
        pickle.dump(request, self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def kill(self) -> None:
        if self._process.poll() is None:
            with suppress(psutil.Error):
                for child in psutil.Process(self._process.pid).children(recursive=True):
                    child.kill()
            self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError), self._process:
            pass  # Leaving the block closes the pipes and reaps the process.


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def _cluster_executor(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs Dask, which is not installed: run "pip install distributed".'
        ) from None
    try:
        client = Client(address, timeout=CLUSTER_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f'No Dask scheduler answers at "{address}": check that it is running, and give '
            "the address that it printed when it started."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CLUSTER_PATIENCE_SECONDS)
            versions = {client.run_on_scheduler(_version), *client.run(_version).values()}
        except TimeoutError:
            raise InputError(
                f'The cluster has no workers: start some with "dask worker {address}".'
            ) from None
        except ImportError:
            raise InputError(f"The cluster cannot import this program: {_INSTALL}.") from None
        # Another version's numbers would be stored as if they were this one's.
        if others := versions - {__version__}:
            raise InputError(f"The cluster runs version {min(others)} of this program: {_INSTALL}.")
        yield client.get_executor(pure=False)


def _version() -> str:
    """Only a machine that has this package can receive this function."""
    return __version__
