"""From a template and its content to a PDF, with no network and no file on disk."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args

import typst

Paper = Literal["a4", "letter"]
Form = Literal["pdf", "png"]
PAPERS: tuple[Paper, ...] = get_args(Paper)

_fonts = cache(typst.Fonts)
_TEMPLATES = Path(__file__).parent / "templates"
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def typeset(template: str, content: dict[str, Any], paper: Paper, form: Form = "pdf") -> bytes:
    """The content reaches the template as JSON strings, which Typst never reads as markup.

    Only a paper of one page can be had as "png".
    """
    inputs = {"content": json.dumps(_printable(content)), "paper": paper}
    source = _TEMPLATES / f"{template}.typ"
    made = typst.compile(
        source, root=_TEMPLATES, font_paths=_fonts(), sys_inputs=inputs, format=form
    )
    assert isinstance(made, bytes)
    return made


def _printable(node: Any) -> Any:
    if isinstance(node, dict):
        if node.get("kind") == "equations":  # A family's own markup, whose line breaks matter.
            return node
        return {key: _printable(value) for key, value in node.items()}
    if isinstance(node, list | tuple):
        return [_printable(child) for child in node]
    return _UNPRINTABLE.sub(" ", node) if isinstance(node, str) else node
