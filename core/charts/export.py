"""Charts as Vega-Lite specifications, and as pictures made without a network."""

import hashlib
import json
import re
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias, TypeVar

import altair as alt
import pandas as pd
from altair.utils import update_nested

from .theme import HEIGHT, PAPER_STYLE, SCREEN_STYLE

Chart: TypeAlias = alt.typing.ChartType
Spec: TypeAlias = dict[str, Any]
Picture = TypeVar("Picture", str, bytes)

PICTURE_WIDTH = 760
# As `usermeta`. A browser draws hundreds of marks more quickly on a canvas than as SVG.
ON_CANVAS = {"embedOptions": {"renderer": "canvas"}}
_MARGIN = 12
# Altair's data transformer and theme are shared by every thread.
_ALTAIR_LOCK = threading.Lock()
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TWO_UNITS = re.compile(r"[\U00010000-\U0010ffff]")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f\u2028\u2029]")


def to_spec(chart: Chart) -> Spec:
    """The styled specification. Its "datasets" are data frames, of any length."""
    tables: dict[str, pd.DataFrame] = {}
    with _ALTAIR_LOCK, alt.theme.enable("none"), alt.data_transformers.enable("named", into=tables):
        # Checking against the schema would take longer than everything else on a page.
        spec = chart.to_dict(validate=False)
    _protect_titles(spec)
    spec["datasets"] = {**spec.get("datasets", {}), **tables}
    spec["config"] = update_nested(SCREEN_STYLE, spec.get("config", {}), copy=True)
    return spec


def to_svg(chart: Chart, *, width: int = PICTURE_WIDTH, title: str | None = None) -> str:
    """On white. `width` is that of the plot, for a chart that does not set its own."""
    import vl_convert

    return _render(vl_convert.vegalite_to_svg, _for_paper(chart, width, title))


def to_png(chart: Chart, *, width: int = PICTURE_WIDTH, title: str | None = None) -> bytes:
    """As `to_svg`, with enough pixels to fill a slide."""
    import vl_convert

    return _render(partial(vl_convert.vegalite_to_png, scale=2.5), _for_paper(chart, width, title))


def _render(convert: Callable[..., Picture], spec: Spec) -> Picture:
    # The renderer aborts the whole process on a character that XML forbids.
    spec = _replaced(spec, _NOT_XML, " ")
    try:
        return convert(spec, allowed_base_urls=[])
    except ValueError:
        # It also fails when it shortens a label through the middle of an emoji.
        return convert(_replaced(spec, _TWO_UNITS, "\N{WHITE SQUARE}"), allowed_base_urls=[])


def _for_paper(chart: Chart, width: int, title: str | None) -> Spec:
    spec = to_spec(chart)
    spec["datasets"] = {name: _records(table) for name, table in spec["datasets"].items()}
    size = {"view": {"continuousWidth": width, "discreteWidth": width, "continuousHeight": HEIGHT}}
    style = update_nested(PAPER_STYLE, size, copy=True)
    spec["config"] = {**update_nested(style, spec["config"]), "padding": _MARGIN}
    if spec.get("width") == "container":
        spec["width"] = width
    if title:
        spec["title"] = _heading(title, spec.get("title"))
    return spec


def _replaced(node: Any, unwanted: re.Pattern[str], substitute: str) -> Any:
    if isinstance(node, str):
        return unwanted.sub(substitute, node)
    if isinstance(node, list | tuple):
        return [_replaced(child, unwanted, substitute) for child in node]
    if isinstance(node, dict):
        return {key: _replaced(child, unwanted, substitute) for key, child in node.items()}
    return node


def _heading(title: str, own: Spec | str | None) -> Spec:
    """The first line heads the picture unless the chart has its `own`. The rest go beneath."""
    heading, *notes = title.split("\n")
    block: Spec = own if isinstance(own, dict) else {"text": own or heading}
    subtitle = block.get("subtitle", [])
    lines = [*([subtitle] if isinstance(subtitle, str) else subtitle), *notes]
    return {**block, "subtitle": lines} if lines else block


def _records(table: Any) -> Any:
    if not isinstance(table, pd.DataFrame):
        return table
    return json.loads(table.to_json(orient="records", double_precision=15, date_format="iso"))


def _name_table(data: Any, into: dict[str, pd.DataFrame]) -> Any:
    if not isinstance(data, pd.DataFrame):
        return data
    content = pd.util.hash_pandas_object(data, index=False).to_numpy().tobytes()
    name = "table-" + hashlib.sha256(content + repr(list(data)).encode()).hexdigest()[:16]
    into[name] = data.reset_index(drop=True)
    return {"name": name}


alt.data_transformers.register("named", _name_table)


def _protect_titles(node: Any, in_tooltip: bool = False) -> None:
    """Vega-Lite copies a tooltip's titles into an expression, and escapes only their quotes."""
    if isinstance(node, list):
        for child in node:
            _protect_titles(child, in_tooltip)
    elif isinstance(node, dict):
        if isinstance(node.get("title"), str):
            title = _CONTROL_CHARACTERS.sub(" ", node["title"])
            node["title"] = _tooltip_title(title) if in_tooltip else title
        for key, child in node.items():
            _protect_titles(child, key == "tooltip")


def _tooltip_title(title: str) -> str:
    # A tooltip treats these two as instructions, and would fetch an "image" from the network.
    return f"{title} " if title in ("image", "title") else title.replace("\\", "\\\\")
