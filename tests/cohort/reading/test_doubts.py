"""Files of 39 kinds that invite a misreading. Each is read rightly, or is met with a question."""

import argparse
import json

import numpy as np
import pytest

from core.cli.options.reading import add_reading_arguments, read_file, reading_settings
from core.cohort.reading.settings import ReadingSettings
from core.errors import InputError
from tests.cohort.exports import INTAKE, scores, warnings

CASES = {each["kind"]: each for each in json.loads((INTAKE / "doubts/cases.json").read_text())}
# The kinds that are asked about, and the answer to each.
ANSWERS = {
    "last-unit": ["--unit", "months"],
    "renamed": ["--score", "epic_sexual + epic_sexual_v2"],
    "two-instruments": ["--where", "questionnaire=IIEF-5"],
    "dropped-point": ["--visit", "15_months_arm_1=1.5"],
    "second-operation": ["--shared-ids", "first"],
    "stacked-apart": ["--where", "section=potency"],
    "imputed": ["--imputed", "drop"],
    "pod0": ["--visit", "POD 0=skip"],
    "cut-events": ["--visit", "assessment_month_1_arm_1b=12"],
    "unsaved-formulas": ["--unreadable", "missing"],
}
PARSER = argparse.ArgumentParser()
add_reading_arguments(PARSER)


def read(case, *flags):
    settings = reading_settings(PARSER.parse_args([*case["flags"], *flags]), ReadingSettings())
    return read_file(INTAKE / "doubts" / case["file"], settings)


def assert_same(found, right):
    assert [row[0] for row in found] == [row[0] for row in right]
    assert np.array([row[1:] for row in found]) == pytest.approx(
        np.array([row[1:] for row in right]), abs=0.005
    )


@pytest.mark.parametrize("kind", CASES)
def test_each_kind_is_read_rightly_at_once_or_after_one_answer(kind):
    case = CASES[kind]
    if kind in ANSWERS:
        assert case["may_ask"]
        with pytest.raises(InputError) as question:
            read(case)
        named = [*case["names"], ANSWERS[kind][0]]
        assert [name for name in named if name not in str(question.value)] == []
    intake = read(case, *ANSWERS.get(kind, ()))
    if case["right"]:
        assert_same(scores(intake), case["right"])
    if case.get("must_warn"):
        assert all(name in warnings(intake) for name in case["names"])
    # As next month, with the settings that were saved.
    saved = ReadingSettings.model_validate_json(intake.reading.model_dump_json())
    again = read_file(INTAKE / "doubts" / case["file"], saved)
    assert again.cohort.digest == intake.cohort.digest
    assert not [warning for warning in again.findings.warnings if warning.is_guess]
