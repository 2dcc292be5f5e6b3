"""One small simulated cohort, and short ways to write it in any layout."""

import csv
import io
from datetime import date, timedelta

import numpy as np
import pytest

from tests.cohort.exports import scores

VISITS = (0, 3, 6, 12)
_RNG = np.random.default_rng(4)
IDS = [f"P{number:02}" for number in range(1, 10)]
SCORES = {
    name: dict(
        zip(VISITS, (start * (_RNG.normal((1, 0.45, 0.6, 0.75), 0.03))).round(1), strict=True)
    )
    for name, start in zip(IDS, _RNG.uniform(55, 92, len(IDS)), strict=True)
}
RIGHT = [[name, visit, float(SCORES[name][visit])] for name in IDS for visit in VISITS]


class Visit:
    """What a row of a long file may be made of. `n` counts patients, and `k` his visits."""

    def __init__(self, n, k):
        self.n, self.k, self.row = n, k, n * len(VISITS) + k + 1
        self.id, self.month, self.score = RIGHT[self.row - 1]
        self.treated = date(2021, 1, 13) + timedelta(41 * n)
        self.day = self.treated + timedelta(
            round(self.month * 30.44) + self.noise(4) - 9 * (k == 0)
        )

    def noise(self, size):
        return int(np.random.default_rng([self.row, size]).integers(size))

    def of(self, *each_visit):
        return each_visit[self.k]


EVERY_VISIT = [Visit(n, k) for n in range(len(IDS)) for k in range(len(VISITS))]


def long(header, row, *more):
    """Each function gives a row for each visit, or None."""
    rows = (write(visit) for visit in EVERY_VISIT for write in (row, *more))
    return [header.split("|"), *(list(each) for each in rows if each)]


def labelled(*labels, header="patient|visit|score"):
    return long(header, lambda v: (v.id, v.of(*labels), v.score))


def wide(header, row=lambda v, s: (v.id, *s)):
    rows = (row(Visit(n, 0), list(map(float, SCORES[name].values()))) for n, name in enumerate(IDS))
    return [header.split("|"), *map(list, rows)]


def text(rows, separator=",", mark=".", encoding="utf-8"):
    file = io.StringIO()
    csv.writer(file, delimiter=separator).writerows(
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    )
    return file.getvalue().encode(encoding)


def assert_same(intake, right=RIGHT):
    found = scores(intake)
    assert [row[0] for row in found] == [row[0] for row in right]
    numbers = np.array([row[1:] for row in right])
    assert np.array([row[1:] for row in found]) == pytest.approx(numbers, abs=0.005)
