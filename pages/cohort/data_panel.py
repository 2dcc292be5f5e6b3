"""A place on the Data page whose widgets show the settled settings and change the user's."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from core.cohort.reading.findings import Control, Findings
from core.cohort.reading.settings import ReadingSettings
from core.errors import InputError
from core.record import digest
from pages.shared import state
from pages.shared.text import plain

WIDTH = 200


@dataclass(frozen=True)
class Panel:
    """`covariate` and `value` are what the remark beside it is about, if anything."""

    findings: Findings
    name: str
    covariate: str | None = None
    value: str | None = None

    @property
    def settled(self) -> ReadingSettings:
        return self.findings.settled

    def key(self, widget: str) -> str:
        """New with any change of settings, since a setting may have a widget in several places."""
        return state.widget_key(f"data-{self.name}-{widget}-{digest(self.settled)[:8]}")

    def change(self, **changes: object) -> None:
        """For a widget's callback."""
        if score := changes.get("score"):
            state.open_outcome(str(score))
            return
        reading = state.settings().reading
        if "sheet" in changes:
            reading = ReadingSettings()
        try:
            shown = {name: getattr(self.settled, name) for name in changes}
            state.update_settings(reading=reading.replace(**shown).revised(**changes))
        except InputError as error:
            st.toast(plain(error), icon=":material/error:", duration="long")

    def bind(self, control: Control, convert: Callable[[Any], object] | None = None) -> Any:
        """The keywords that make a widget set `control`."""
        key = self.key(control)

        def store() -> None:
            value = st.session_state[key]
            self.change(**{control: convert(value) if convert else value})

        return {"key": key, "on_change": store}

    def choose(
        self, control: Control, label: str, names: Mapping[Any, str], width: int = WIDTH
    ) -> None:
        options, current = list(names), getattr(self.settled, control)
        st.selectbox(
            label,
            options,
            index=options.index(current) if current in options else None,
            format_func=names.__getitem__,
            placeholder="Choose" if self.name == "problem" else "Automatic",
            width=width,
            **self.bind(control),
        )
