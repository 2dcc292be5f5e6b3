"""What a column's name, or a look at its values, suggests about its job."""

from collections.abc import Sequence

import numpy as np

from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.numbers import parse_number
from ..parsing.visit_labels import is_about_time, parse_visit, unit_named_in
from ..parsing.words import fold, words

_SAMPLE = 60


def names_patient(name: str) -> bool:
    """As "Patient", "record_id" and "Study no." do, and "site_id" and "patient age" do not."""
    if name == "pT":  # The tumour's stage.
        return False
    split = words(name)
    telling = [word for word in split if word not in terms.ID_FILLER]
    if not telling:
        return len(split) > 1 and split[0] == "study"
    return all(word in terms.ID or word in terms.PATIENT for word in telling)


def mentions_patient(name: str) -> bool:
    """As a vendor's "Castor Record ID" and a survey's "Please enter your study number" do."""
    whose = terms.PATIENT.found_in(name) or terms.STUDY.found_in(name)
    is_number = terms.ID.found_in(name) or terms.ID_NUMBER.found_in(name)
    is_other = terms.IDENTIFIED_THING.found_in(name) or "number of" in fold(name)
    return whose and is_number and not (is_other or names_person(name))


def names_identifier(name: str) -> bool:
    return names_patient(name) or any(word in terms.ID for word in words(name))


def names_person(name: str) -> bool:
    """A name, record number, date of birth or address."""
    if words(name) in (("nombre",), ("first",), ("last",)):
        return True
    is_name = terms.PERSONAL_NAME.found_in(name) and not terms.NAMED_THING.found_in(name)
    return is_name or terms.BIRTH.found_in(name) or terms.IDENTIFYING.found_in(name)


def is_bookkeeping(column: Column) -> bool:
    """A column that the database keeps for itself, by its heading and its values alike."""
    split = words(column.name)
    if [word for word in split if word.isalpha()][-1:] == ["complete"]:
        return all(fold(text) in terms.FORM_STATUS for text in column.texts[1:])
    if not split or "".join(split) in terms.COUNTER or split[0] == "unnamed":
        return counts_rows(column, may_skip=True) or (not column.heading)
    return split[0] == "redcap" or terms.ADMINISTRATIVE.found_in(column.name)


def counts_rows(column: Column, may_skip: bool = False) -> bool:
    """Whether each row has a whole number of its own, and they rise or leave few gaps."""
    texts = column.texts[1:]
    if len(texts) < len(column.codes) or not all(t.isdecimal() and len(t) < 10 for t in texts):
        return False
    numbers = column.map(lambda text: int(text or 0), int)
    is_dense = np.ptp(numbers) < 1.1 * len(numbers)
    rises = bool((np.diff(numbers) > 0).all())
    if may_skip:
        return rises or bool(is_dense)
    return len(numbers) > 5 and bool(is_dense or (rises and len(numbers) > 11))


def holds_visits(column: Column) -> bool:
    if len(column.texts) > 500:
        return False
    labels = [parse_visit(column.label_of(text)[:200]) for text in column.texts[1:_SAMPLE]]
    timed = [label for label in labels if label and label.kind == "time" and len(label.stem) < 3]
    return len(timed) >= max(1, len(labels) / 3)


def is_timed(name: str) -> bool:
    return bool((label := parse_visit(name)) and label.gives_time)


def names_baseline(name: str) -> bool:
    return bool((label := parse_visit(name)) and label.is_baseline)


def holds_years(column: Column) -> bool:
    return all(1950 < parse_number(text) < 2100 for text in column.texts[1:_SAMPLE])


def counts_visits(texts: Sequence[str]) -> bool:
    labels = [parse_visit(text) for text in texts[:_SAMPLE]]
    numbers = sorted({each.amount for each in labels if each and each.kind in ("number", "order")})
    return runs_in_order(numbers)


def runs_in_order(numbers: list[float]) -> bool:
    """As 1, 2, 3, 5 do, which could number the visits. Real schedules spread out."""
    whole = bool(numbers) and all(number == int(number) for number in numbers)
    return whole and numbers[0] >= 0 and numbers[-1] <= len(numbers) + (numbers[0] > 0)


def names_time(name: str) -> bool:
    """As "Month", "Time point" and "days since surgery" do, and "pads per day" does not."""
    split = words(name)
    only_time = all(is_about_time(word) or unit_named_in(word) for word in split)
    return only_time and hints_at_time(name) and not _dates_treatment(name)


def heads_times(column: Column) -> bool:
    return names_time(column.name) or names_time(column.description)


def hints_at_time(name: str) -> bool:
    label = parse_visit(name)
    is_other = terms.AGE.found_in(name) or "per" in words(name) or words(name) == ("y",)
    if is_other or (label and label.kind == "time"):
        return False
    return bool(unit_named_in(name)) or terms.TIME.found_in(name) or terms.ORDER.found_in(name)


def score_merit(name: str) -> int:
    """Above 0 for a name that suggests an outcome, and highest for a questionnaire's summary."""
    is_relative = "baseline" in words(name) and ("%" in name or "of" in words(name))
    if names_item(name) or is_relative or is_about_score(name):
        return 0
    return 2 * terms.INSTRUMENT.found_in(name) + terms.SCORE.found_in(name)


def is_about_score(name: str) -> bool:
    """As its change and its number of answers are. "Total of the 5 items" is the score itself."""
    is_detail = terms.FORM_DETAIL.found_in(name) and len(words(name)) < 6
    return is_detail or terms.DERIVED.found_in(name)


def names_item(name: str) -> bool:
    """One question of a questionnaire."""
    return any(word in terms.ITEM for word in words(name))


def names_characteristic(name: str) -> bool:
    return terms.AGE.found_in(name) or terms.CHARACTERISTIC.found_in(name)


def _dates_treatment(name: str) -> bool:
    """As "year of surgery" and "operation time" do."""
    relative = any(each.found_in(name) for each in (terms.AFTER, terms.BEFORE, terms.ORDER))
    return terms.TREATMENT.found_in(name) and not relative and "to" not in words(name)
