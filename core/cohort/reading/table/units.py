"""Numbers that were typed with their unit, as in "72 pts" or "6.1 ng/ml"."""

import re

from ..formats.grid import Column
from ..parsing import vocabulary as terms
from .column_names import score_merit

_SAMPLE = 50
_MEASURES = r"ng/ml|[uµ]g/l|kg/m[2²]|kg|lbs?|cm|ml|cc|g|min"
_YEARS = r"y|yo|yrs?|years?(?: old)?|ans|jahre|años"
_POINTS = r"pts?|points?|punkte|/ ?(?:25|30|35|100)"


def without_unit(column: Column) -> Column:
    """Only where the column keeps to one unit, so that kilograms never mix with pounds."""
    is_age, is_score = terms.AGE.found_in(column.name), score_merit(column.name)
    units = _YEARS if is_age else _POINTS if is_score else _MEASURES
    typed = re.compile(rf"(\d+(?:[.,]\d+)?) ?({units})\.?", re.IGNORECASE)
    if not any(map(typed.fullmatch, column.texts[:_SAMPLE])):
        return column
    used = {found[2].lower() for found in map(typed.fullmatch, column.texts) if found}
    if len(used) > 1 and not is_age:
        return column
    return column.rewrite(lambda text: found[1] if (found := typed.fullmatch(text)) else text)
