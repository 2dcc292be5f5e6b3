"""Finding the encoding of a text file."""

import codecs
import re
from itertools import pairwise

from ....errors import InputError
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
_CYRILLIC_WORDS = re.compile(rb"(?:[\xc0-\xdf]*+[\xe0-\xff\xb8]*+(?: |$))++")
_SAMPLE_BYTES = 4096
_AS_WINDOWS = "recovery-curves-as-windows"


def find_encoding(content: bytes, findings: Findings) -> str:
    encoding = findings.settled.encoding or _evident_encoding(content)
    if encoding is None and _is_mostly_utf8(content):
        encoding = "utf-8"
    if encoding is None:
        _require_text(content[:_SAMPLE_BYTES].decode("latin-1"))
        encoding = _code_page(content)
        findings.guess(
            f"The text is read as {encoding}: if letters look wrong, choose another encoding.",
            encoding=encoding,
        )
    try:
        _require_text(content.decode(encoding, error_handler(encoding))[:_SAMPLE_BYTES])
    except (LookupError, UnicodeError):
        raise ReadingProblem(
            f'The file cannot be read as "{encoding}": choose another encoding, such as utf-8 or '
            "cp1252, or export it again.",
            "encoding",
        ) from None
    return encoding


def error_handler(encoding: str) -> str:
    """A UTF-8 file that was edited in an older program has a few Windows letters in it."""
    return _AS_WINDOWS if codecs.lookup(encoding).name.startswith("utf-8") else "strict"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS, _as_windows)


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode(errors="replace")
    n_faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - n_faults >= 3 * n_faults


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
    # Accents are sparse in Latin words, and other scripts are made of little else.
    if len(re.findall(rb"[\x80-\xff]", accented)) > len(accented) / 2 > 2:
        from charset_normalizer import from_bytes

        found = [match.encoding for match in from_bytes(accented, cp_isolation=_OTHER_SCRIPTS)]
        if re.search(r"[ぁ-ヶ]{2}", accented.decode("cp932", "ignore")):
            found.insert(0, "cp932")
        elif _CYRILLIC_WORDS.fullmatch(accented) and (not found or "cp1251" in found):
            found.insert(0, "cp1251")
        return next(name for name in (*found, *usable) if _decodes(content, name))
    spelt = (name for name in usable if _spells_words(accented.decode(name), _ALPHABETS[name]))
    return next(spelt, usable[0])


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
