"""What a column's name suggests about its job."""

from ..parsing import vocabulary as terms
from ..parsing.visit_labels import is_about_time, parse_visit, unit_named_in
from ..parsing.words import words


def names_patient(name: str) -> bool:
    """As "Patient", "record_id" and "Study no." do, and "site_id" and "patient age" do not."""
    if name == "pT":  # The tumour's stage.
        return False
    split = words(name)
    telling = [word for word in split if word not in terms.ID_FILLER]
    if not telling:
        return len(split) > 1 and split[0] == "study"
    return all(word in terms.ID or word in terms.PATIENT for word in telling)


def names_identifier(name: str) -> bool:
    return names_patient(name) or any(word in terms.ID for word in words(name))


def names_person(name: str) -> bool:
    """A name, record number, date of birth or address."""
    if words(name) in (("nombre",), ("first",), ("last",)):
        return True
    is_name = terms.PERSONAL_NAME.found_in(name) and not terms.NAMED_THING.found_in(name)
    return is_name or terms.BIRTH.found_in(name) or terms.IDENTIFYING.found_in(name)


def names_bookkeeping(name: str) -> bool:
    """A column that the database keeps for itself."""
    split = words(name)
    is_status = [word for word in split if word.isalpha()][-1:] == ["complete"] or split[:1] == (
        "redcap",
    )
    is_counter = split in (("row",), ("index",), ("n",), ("no",), ("nr",), ("x",), ())
    return is_status or is_counter or terms.ADMINISTRATIVE.found_in(name)


def names_time(name: str) -> bool:
    """As "Month", "Time point" and "days since surgery" do, and "pads per day" does not."""
    split = words(name)
    only_time = all(is_about_time(word) or unit_named_in(word) for word in split)
    return only_time and hints_at_time(name) and not _dates_treatment(name)


def hints_at_time(name: str) -> bool:
    label = parse_visit(name)
    is_other = terms.AGE.found_in(name) or "per" in words(name) or words(name) == ("y",)
    if is_other or (label and label.kind == "time"):
        return False
    return bool(unit_named_in(name)) or terms.TIME.found_in(name) or terms.ORDER.found_in(name)


def score_merit(name: str) -> int:
    """Above 0 for a name that suggests an outcome, and highest for a questionnaire's summary."""
    is_relative = "baseline" in words(name) and ("%" in name or "of" in words(name))
    if names_item(name) or is_relative or terms.DERIVED.found_in(name):
        return 0
    return 2 * terms.INSTRUMENT.found_in(name) + terms.SCORE.found_in(name)


def names_item(name: str) -> bool:
    """One question of a questionnaire."""
    return not {"q", "item", "question", "frage"}.isdisjoint(words(name))


def names_characteristic(name: str) -> bool:
    return terms.AGE.found_in(name) or terms.CHARACTERISTIC.found_in(name)


def _dates_treatment(name: str) -> bool:
    """As "year of surgery" and "operation time" do."""
    relative = any(each.found_in(name) for each in (terms.AFTER, terms.BEFORE, terms.ORDER))
    return terms.TREATMENT.found_in(name) and not relative and "to" not in words(name)
