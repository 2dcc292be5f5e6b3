"""The README and the pages of the manual, and the code and links that they hold."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
_BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def blocks(page, *languages):
    found = _BLOCK.findall(page.read_text(encoding="utf-8"))
    return [code for language, code in found if language in languages]


def commands(page):
    """The words of each line of the page's shell blocks."""
    lines = "".join(blocks(page, "sh", "bash", "shell")).replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def links(page):
    """Each target within the repository, as a path and an anchor."""
    prose = re.sub(r"`[^`\n]*`", "code", _prose(page))
    targets = [each for each in re.findall(r"\]\(([^)\s]+)\)", prose) if ":" not in each]
    parts = (target.partition("#") for target in targets)
    return [((page.parent / path).resolve() if path else page, at) for path, _, at in parts]


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", _prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def _prose(page):
    return _BLOCK.sub("", page.read_text(encoding="utf-8"))
