"""Finding the encoding of a text file."""

import codecs
import re
from itertools import pairwise

from ...errors import InputError
from ..findings import Findings, ReadingProblem

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = ("àâæçéèêëîïôœùûü", "äöüßé", "áéíóúüñ", "àèéìòù", "áâãàçéêíóôõú", "åäöæøéü")
# A table has too few words for a statistical detector to tell Latin code pages apart, so the
# first of these that spells the words of one language is taken.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüi̇",),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_SIGNS = "°µ²±–—’‘“”€£§«»…½®ºª\xa0"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_SAMPLE_BYTES = 4096


def find_encoding(content: bytes, findings: Findings) -> str:
    encoding = findings.settled.encoding or _evident_encoding(content)
    if encoding is None:
        _require_text(content[:_SAMPLE_BYTES].decode("latin-1"))
        encoding = _code_page(content)
        findings.guess(
            f"The text is read as {encoding}: if accents look wrong, choose another encoding.",
            encoding=encoding,
        )
    try:
        _require_text(content.decode(encoding)[:_SAMPLE_BYTES])
    except (LookupError, UnicodeError):
        raise ReadingProblem(
            f'The file cannot be read as "{encoding}": choose another encoding, such as utf-8 or '
            "cp1252, or export it again.",
            "encoding",
        ) from None
    return encoding


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _require_text(sample: str) -> None:
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", sample.rstrip("\0"))) > len(sample) / 50:
        raise InputError(
            "The file is not a table: give a CSV or text file, a workbook, or an SPSS, Stata or "
            "SAS file."
        )


def _code_page(content: bytes) -> str:
    start = max(0, next(re.finditer(rb"[\x80-\xff]", content)).start() - 40)
    runs = re.findall(rb"[A-Za-z\x80-\xff]+", content[start : start + 200_000])
    accented = b" ".join(dict.fromkeys(run for run in runs if not run.isascii()))
    usable = [encoding for encoding in _ALPHABETS if _decodes(content, encoding)]
    for encoding in usable:
        if _spells_words(accented.decode(encoding), _ALPHABETS[encoding]):
            return encoding
    if re.search(rb"[\x80-\xff]{4}", accented):
        from charset_normalizer import from_bytes

        for match in from_bytes(accented, cp_isolation=_OTHER_SCRIPTS):
            if _decodes(content, match.encoding):
                return match.encoding
    return usable[0]


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _spells_words(text: str, alphabets: tuple[str, ...]) -> bool:
    letters = {letter for letter in text.lower() if not letter.isascii()} - set(_SIGNS)
    capital_inside = any(
        before.islower() and letter.isupper() and not letter.isascii()
        for before, letter in pairwise(text)
    )
    return not capital_inside and any(letters <= set(alphabet) for alphabet in alphabets)
