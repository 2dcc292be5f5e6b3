"""A batch of independent seeded fits, run side by side and kept on disk as each one ends."""

from collections.abc import Callable, Collection, Sequence
from concurrent.futures import as_completed
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from ..crashes import crash_message
from ..errors import InputError
from ..progress import Progress, ReportProgress, ignore_progress
from .executors import open_executor
from .keys import ResultKey
from .store import ResultStore

_LOST = "Its worker was stopped or cut off: run it again, with fewer workers if memory is short."
_SHOWN_PROBLEMS = 3


@dataclass(frozen=True, eq=False)
class FitResult:
    """The base of what a fit leaves behind. `shortfall` says how it missed its rule, if it did."""

    shortfall: str | None


R = TypeVar("R", bound=FitResult, covariant=True)


@dataclass(frozen=True, eq=False)
class FitTask(Generic[R]):
    """`work` carries its own seed and can be sent to another process. `cost` is relative."""

    key: ResultKey
    label: str
    work: Callable[[], R]
    kind: type[R]
    cost: float = 1.0

    def result(self, store: ResultStore) -> R | None:
        return store.load(self.key, self.kind)

    @property
    def failure_key(self) -> str:
        return f"{self.key.name}-failed"


@dataclass(frozen=True)
class Failure:
    reason: str


@dataclass(frozen=True)
class FitTally:
    """What became of every fit. Those in `missed` are among the finished, and in the results."""

    total: int = 0
    finished: int = 0
    missed: tuple[str, ...] = ()
    failed: tuple[str, ...] = ()

    @property
    def waiting(self) -> int:
        return self.total - self.finished - len(self.failed)

    @property
    def clean(self) -> bool:
        return self.finished == self.total and not self.missed

    def __str__(self) -> str:
        return (
            f"{self.finished} of {self.total} fits finished, {len(self.missed)} missed the "
            f"convergence rule, and {len(self.failed)} failed."
        )

    @property
    def problems(self) -> tuple[str, ...]:
        groups = (
            (self.failed, "failed, and the results lack them"),
            (self.missed, "missed the convergence rule, and the results include them"),
        )
        return tuple(
            f"{len(fits)} of {self.total} fits {fate}. {_first_few(fits)}"
            for fits, fate in groups
            if fits
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        partial = f"These results are partial: {self.waiting} of {self.total} fits remain."
        return (*self.problems, partial) if self.waiting else self.problems


def read_tally(tasks: Sequence[FitTask[Any]], store: ResultStore) -> FitTally:
    distinct, finished, missed, failed = _distinct(tasks), 0, [], []
    for task in distinct:
        # Asked first, since a fit may end between the two questions.
        is_stored = store.has(task.key)
        if result := task.result(store):
            finished += 1
            if result.shortfall:
                missed.append(f"{task.label}: {result.shortfall}")
        elif failure := store.load(task.failure_key, Failure):
            failed.append(f"{task.label}: {failure.reason}")
        elif is_stored:
            failed.append(f"{task.label}: Its stored result cannot be read: run it again.")
    return FitTally(len(distinct), finished, tuple(missed), tuple(failed))


def run_batch(
    tasks: Sequence[FitTask[Any]],
    store: ResultStore,
    progress: ReportProgress = ignore_progress,
    workers: int | None = None,
    scheduler: str | None = None,
) -> FitTally:
    """Run whatever `store` lacks, failed fits included, on an executor opened for the purpose."""
    distinct = _distinct(tasks)
    if not (to_do := [task for task in distinct if not task.result(store)]):
        return read_tally(distinct, store)
    with open_executor(workers, scheduler) as executor:
        progress(_progress(distinct, to_do))
        running = {}
        for task in to_do:
            store.discard(task.failure_key)
            running[executor.submit(_attempt, task.work)] = task
        for future in as_completed(running):
            task = running.pop(future)
            # Each kind of executor has its own errors for a lost worker.
            outcome = (
                Failure(_LOST) if future.cancelled() or future.exception() else future.result()
            )
            store.save(task.failure_key if isinstance(outcome, Failure) else task.key, outcome)
            progress(_progress(distinct, running.values()))
    return read_tally(distinct, store)


def _first_few(fits: Sequence[str]) -> str:
    more = len(fits) - _SHOWN_PROBLEMS
    return " ".join(fits[:_SHOWN_PROBLEMS]) + (f" And {more:,} more." if more > 0 else "")


def _distinct(tasks: Sequence[FitTask[Any]]) -> list[FitTask[Any]]:
    first: dict[str, FitTask[Any]] = {}
    for task in tasks:
        first.setdefault(task.key.name, task)
    return list(first.values())


def _attempt(work: Callable[[], FitResult]) -> FitResult | Failure:
    """Errors are caught here, since a cluster would log them along with the patients' data."""
    try:
        return work()
    except Exception as error:
        return Failure(str(error) if isinstance(error, InputError) else crash_message(error))


def _progress(tasks: list[FitTask[Any]], waiting: Collection[FitTask[Any]]) -> Progress:
    left = sum(task.cost for task in waiting) / (sum(task.cost for task in tasks) or 1)
    return Progress(f"{len(tasks) - len(waiting)} of {len(tasks)} fits done", 1 - left)
