"""The fields of the Replan page. Their answers stay while the tab is open, so that a failed replan can be mended."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from cellfront.files.schedule_csv import wall_clock
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_NUMBER

Step = tuple[str, int]

CLOCK_RANGE = (datetime(1970, 1, 1), datetime(2200, 1, 1))


class Fields:
    def __init__(self, cell: Instance, key: str) -> None:
        self.cell, self._key = cell, key

    def key(self, name: str) -> str:
        return f"replan-{name}-{self._key}"

    def about(self, name: str, meaning: str) -> dict[str, Any]:
        return {"key": self.key(name), "help": meaning, "persist_state": "session"}

    def several(self, label: str, options: Iterable[str], meaning: str, blank: str = "None") -> list[str]:
        return st.multiselect(label, list(options), placeholder=blank, select_all=False, **self.about(label, meaning))

    def steps(self, label: str, options: Iterable[Step], meaning: str) -> dict[Step, str]:
        """The operations picked, with their names."""
        jobs, named = {job.name: job for job in self.cell.jobs}, dict[str, Step]()
        for job, step in options:
            name = f"{job}, step {jobs[job].label_at(step)}"
            named[f"{name} ({step})" if name in named else name] = job, step
        return {named[name]: name for name in self.several(label, named, meaning) if name in named}

    def length(
        self, label: str, name: str, meaning: str, blank: str, place: DeltaGenerator | None = None
    ) -> float | None:
        label = f"{label} ({self.cell.time_unit})"
        return self._number(place or st.container(), label, 0.0, blank, self.about(name, meaning))

    def moment(
        self,
        label: str,
        name: str,
        meaning: str,
        first: float | None,
        blank: str,
        place: DeltaGenerator | None = None,
    ) -> float | None:
        """By the clock if the cell has a start, unless seconds matter, which a clock field cannot take."""
        place, about = place or st.container(), self.about(name, meaning)
        if self.cell.time_unit == "s" or self.clock(first or 0.0) is None:
            st.session_state.setdefault(about["key"], first)
            return self._number(place, f"{label} ({self.cell.time_unit} from the start)", -MAX_NUMBER, blank, about)
        shown = None if first is None else self.clock(first)
        st.session_state.setdefault(about["key"], shown)
        clock = place.datetime_input(label, None, *CLOCK_RANGE, format="YYYY-MM-DD", step=timedelta(minutes=5), **about)
        return first if clock == shown else None if clock is None else self.time_of(clock)

    def _number(self, place: DeltaGenerator, label: str, least: float, blank: str, about: Any) -> float | None:
        number: float | None = place.number_input(
            label, least, MAX_NUMBER, value=None, step=1.0, format="%g", placeholder=blank, **about
        )
        return number

    def clock(self, time: float) -> datetime | None:
        """To the minute, as a clock field has it."""
        clock = wall_clock(self.cell, time)
        return clock.replace(second=0) if clock and CLOCK_RANGE[0] <= clock <= CLOCK_RANGE[1] else None

    def time_of(self, clock: datetime) -> float:
        return (clock - (wall_clock(self.cell, 0) or clock)).total_seconds() * self.cell.units_per_hour / 3600
