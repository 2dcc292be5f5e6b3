"""Reading a PDF as its reader would."""

import io
from functools import cache

from pypdf import PdfReader

# Typst, HTML, Markdown and Vega would each make something of this, if it were not kept as text.
MARKUP = "#panic(\"x\") *a* _b_ $c$ <i>@d</i> [e](f) `g` \\ &amp; // 'h'"


def pages_of(pdf):
    return PdfReader(io.BytesIO(pdf)).pages


@cache
def text_of(pdf):
    """Every page's words on one line."""
    return " ".join(" ".join(page.extract_text() for page in pages_of(pdf)).split())


def says(pdf, words):
    """Whether the paper holds `words`, wherever its lines happen to break."""
    return "".join(words.split()) in "".join(text_of(pdf).split())
