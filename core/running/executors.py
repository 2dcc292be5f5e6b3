"""Where a study's fits run: processes on this computer, or a Dask cluster."""

import os
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

from .. import __version__
from ..errors import InputError
from .worker import Worker, WorkerLostError

ATTEMPTS = 3
CLUSTER_PATIENCE_SECONDS = 20
_INSTALL = f"install version {__version__} for the scheduler and for every worker"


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
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with closing(LocalExecutor(workers or cores or 1)) as local:
        yield local


class LocalExecutor(ThreadPoolExecutor):
    """Worker processes that fail one at a time: a call whose worker dies goes to a new one.

    ProcessPoolExecutor would lose every call when one worker is killed, cannot stop a running
    call, and runs the user's script again in each worker.
    """

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._lock, self._abandoned = threading.Lock(), False
        self._of_thread: defaultdict[int, Worker] = defaultdict(Worker)

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        return super().submit(self._call, partial(fn, *args, **kwargs))

    def close(self) -> None:
        """Stops the calls under way, and returns once no worker is left."""
        with self._lock:
            self._abandoned = True
            for worker in self._of_thread.values():
                worker.kill()
        self.shutdown(cancel_futures=True)
        for worker in self._of_thread.values():
            worker.close()

    def _call(self, work: Callable[[], Any]) -> Any:
        for _ in range(ATTEMPTS):
            with self._lock:
                if self._abandoned:
                    break
                worker = self._of_thread[threading.get_ident()]
            try:
                return worker.call(work)
            except WorkerLostError:
                with self._lock:
                    self._of_thread.pop(threading.get_ident()).close()
        raise WorkerLostError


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
