"""Charts and tables on a page, each with its downloads."""

from functools import partial
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from core.charts.export import Chart, to_png, to_spec, to_svg
from core.text.spreadsheet import to_csv_bytes

# Otherwise Altair checks each part of a chart against its schema, on every redraw.
alt.utils.schemapi.disable_debug_mode()


def show_chart(
    chart: Chart,
    table: pd.DataFrame,
    name: str,
    *,
    title: str,
    simulated: bool = False,
    selectable: bool = False,
    key: str | None = None,
) -> Any:
    """Draw `chart`, with downloads of it and of `table` that are made only when clicked.

    `name` is the files' stem and must be unique on the page. `title` is plain text that heads the
    pictures and names the chart to screen readers. A `selectable` chart returns its selections,
    which last until `key` changes.
    """
    frame, spec, selection = st.container(gap=None), to_spec(chart), None
    if selectable:
        drawn = frame.vega_lite_chart(spec=spec, alt=title, key=key or name, on_select="rerun")
        selection = drawn.selection
    else:
        frame.vega_lite_chart(spec=spec, alt=title)
    heading = f"{title}\nSimulated data" if simulated else title
    with frame.container(horizontal=True, horizontal_alignment="right"):
        _download(name, "png", "image/png", partial(to_png, chart, title=heading))
        _download(name, "svg", "image/svg+xml", partial(to_svg, chart, title=heading))
        _download(name, "csv", "text/csv", partial(to_csv_bytes, table))
    return selection


def download_table(table: pd.DataFrame, name: str) -> None:
    with st.container(horizontal=True, horizontal_alignment="right"):
        _download(name, "csv", "text/csv", partial(to_csv_bytes, table))


def _download(name: str, suffix: str, mime: str, make: partial[Any]) -> None:
    st.download_button(
        suffix.upper(),
        make,
        file_name=f"{name}.{suffix}",
        mime=mime,
        key=f"download-{name}-{suffix}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
