"""Cheap stand-ins for fits, in a module that worker processes can import."""

import os
import tempfile
import time
from dataclasses import dataclass
from functools import partial

import numpy as np
import psutil

from core.errors import InputError
from core.model.settings import Settings
from core.running.batch import FitResult, FitTask
from core.running.keys import ResultKey


@dataclass(frozen=True, eq=False)
class Drawn(FitResult):
    values: np.ndarray


def task(name, function, *arguments):
    return FitTask(
        ResultKey(name, None, Settings()), f"Fit {name}", partial(function, *arguments), Drawn
    )


def draw(seed, shortfall=None):
    print("libraries print, and that must not disturb the answer")
    return Drawn(shortfall, np.random.default_rng(seed).normal(size=3))


def draw_and_count(seed, log):
    with log.open("a") as file:
        file.write(f"{seed}\n")
    return draw(seed)


def refuse():
    raise InputError("Nothing to fit.")


def crash():
    raise ValueError("patient 12345")


def die():
    psutil.Process().kill()


def hang_the_first_time(work, marker):
    """Leave this process's number in `marker` and wait to be killed. Later tries do the work."""
    if not marker.exists():
        tempfile.mkdtemp(suffix=".scores")
        marker.with_suffix(".new").write_text(str(os.getpid()))
        marker.with_suffix(".new").replace(marker)
        time.sleep(300)
    return work()
