"""All the workspaces of one server, each known only by its visitor's secret."""

import threading
import time

from ..record import digest
from ..running.home import VISITORS, Housekeeping, remove_expired, usable_home
from .job_queue import JobQueue
from .workspace import Workspace

# An uploaded file leaves memory this long after its visitor's last click.
IDLE_HOURS = 2
_SWEEP_SECONDS = 600


class Visitors:
    def __init__(self, housekeeping: Housekeeping) -> None:
        self.housekeeping = housekeeping
        self.home = usable_home(housekeeping.home)
        self.queue = JobQueue(housekeeping.workers, housekeeping.queue_length)
        self._lock = threading.Lock()
        self._open: dict[str, tuple[Workspace, float]] = {}
        self._closed = threading.Event()
        self.sweep()
        threading.Thread(target=self._sweep_now_and_then, daemon=True).start()

    @property
    def is_temporary(self) -> bool:
        """Whether the usual folder was read-only, so that nothing outlasts the server."""
        return self.home != self.housekeeping.home.resolve()

    def workspace(self, secret: str) -> Workspace:
        # The folder's name must not give away the secret that opens it.
        name = digest(secret)
        with self._lock:
            known = self._open.get(name)
            workspace = known[0] if known else Workspace(self.home / VISITORS / name, self.queue)
            self._open[name] = (workspace, time.time())
        return workspace

    def sweep(self) -> None:
        """Drop idle visitors from memory, and expired ones from disk."""
        idle = min(IDLE_HOURS, 24 * self.housekeeping.keep_days) * 3600
        with self._lock:
            for name, (workspace, seen) in list(self._open.items()):
                if self.queue.active_in(workspace.jobs_folder):
                    workspace.mark_used()
                elif time.time() - seen > idle:
                    del self._open[name]
            remove_expired(self.home, self.housekeeping.keep_days)

    def close(self) -> None:
        self._closed.set()
        self.queue.close()

    def _sweep_now_and_then(self) -> None:
        while not self._closed.wait(_SWEEP_SECONDS):
            self.sweep()
