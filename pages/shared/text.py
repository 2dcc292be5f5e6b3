"""Showing users' text as text, and their mistakes as plain messages."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from core.errors import InputError

_MARKUP = re.compile(r"[\\`*_{}\[\]<>#|~$&!]|^\s*[-+=]|(?<=^\d)[.)](?= )|(?<=^\d\d)[.)](?= )")
# Streamlit finds links, emoji, icons and arrows in text after its escapes are gone. An invisible
# word joiner keeps it from seeing them.
_FOUND_AFTER_ESCAPES = re.compile(r":(?=[\w/+-])|www(?=\.)|@|-(?=[->])|<(?=[-=])|[>~](?==)", re.I)
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """`text` made safe for any Streamlit call that reads Markdown."""
    joined = _FOUND_AFTER_ESCAPES.sub(rf"\g<0>{_WORD_JOINER}", " ".join(str(text).split()))
    return _MARKUP.sub(r"\\\g<0>", joined)


def show_error(error: InputError) -> None:
    st.error(plain(error), icon=":material/error:")


@contextmanager
def input_errors() -> Iterator[None]:
    """Show an InputError from the block, and carry on after it."""
    try:
        yield
    except InputError as error:
        show_error(error)
