"""Asking what has changed since a schedule was made."""

from datetime import datetime, timedelta
from itertools import count
from typing import Any

import streamlit as st

from cellfront.analysis.disruptions import Disruptions
from cellfront.charts.labels import moment
from cellfront.files.schedule_csv import wall_clock
from cellfront.model.instance import Instance, Job
from cellfront.model.limits import TOLERANCE
from cellfront.model.schedule import Schedule
from pages.parts.cell.tables import frame_of, rows_of
from pages.parts.shared.text import escape

_CLOCK_RANGE = (datetime(1970, 1, 1), datetime(2200, 1, 1))


class ReplanForm:
    """Its answers stay for as long as the tab is open, so that a replan that fails can be mended."""

    def __init__(self, cell: Instance, schedule: Schedule, key: str) -> None:
        self._cell, self._schedule, self._key = cell, schedule, key

    def ask_now(self) -> float:
        cell, earliest = self._cell, self._schedule.replanned_at or 0.0
        left, right = st.columns([2, 3]) if cell.start else (st.container(), st.container())
        now = left.number_input(
            f"Time now ({cell.time_unit})",
            min_value=earliest,
            max_value=1e9,
            step=cell.units_per_hour / 12 if cell.time_unit != "h" else 0.25,
            format="%g",
            **self._about("now", "Counted from the start. All that began before now stays as it is."),
            on_change=self._move_clock,
        )
        if cell.start:
            st.session_state.setdefault(self._key_of("clock"), self._clock(now))
            right.datetime_input(
                "or by the clock",
                None,
                *_CLOCK_RANGE,
                format="YYYY-MM-DD",
                step=timedelta(minutes=5),
                **self._about("clock", "The same time, as a date and time of day."),
                on_change=self._move_now,
            )
        return float(now)

    def _clock(self, now: float) -> datetime | None:
        clock = wall_clock(self._cell, now)
        return clock if clock and _CLOCK_RANGE[0] <= clock <= _CLOCK_RANGE[1] else None

    def _move_clock(self) -> None:
        st.session_state[self._key_of("clock")] = self._clock(st.session_state[self._key_of("now")])

    def _move_now(self) -> None:
        if (clock := st.session_state[self._key_of("clock")]) and (zero := wall_clock(self._cell, 0)):
            now = (clock - zero).total_seconds() * self._cell.units_per_hour / 3600
            st.session_state[self._key_of("now")] = min(1e9, max(now, self._schedule.replanned_at or 0.0))

    def ask_changes(self, now: float) -> Disruptions:
        down, back = self._ask_down(now), self._ask_back(now)
        rush = self._ask_rush(now)
        started = {
            row.job for row in self._schedule.activities if row.start < now - TOLERANCE and row.activity != "empty"
        }
        waiting = [job.name for job in self._cell.jobs if job.name not in started]
        cancelled = self._several("Cancelled jobs", waiting, "Only a job that has not started can be cancelled.")
        return Disruptions(down, back, cancelled, self._ask_due(), rush)

    def _ask_down(self, now: float) -> dict[str, tuple[float, float | None]]:
        cell, down = self._cell, {}
        meaning = "An operation that this cuts is done again in full. A carry under way finishes."
        for name in self._several("Machines or robots down", [r.name for r in cell.resources], meaning):
            left, right = st.columns(2)
            start = left.number_input(
                f"{escape(name)}: from ({cell.time_unit})",
                0.0,
                value=None,
                step=1.0,
                format="%g",
                placeholder="Now",
                **self._about(f"from-{name}", "Counted from the start. It may lie before or after now."),
            )
            length = right.number_input(
                f"Down for ({cell.time_unit})",
                0.0,
                value=None,
                step=1.0,
                format="%g",
                placeholder="Until further notice",
                **self._about(f"for-{name}", "Leave it blank if nobody knows. Its work then needs other machines."),
            )
            start = now if start is None else start
            down[name] = (start, None if length is None else start + length)
        return down

    def _ask_back(self, now: float) -> dict[str, float]:
        names = [r.name for r in self._cell.resources if any(window.end is None for window in r.unavailable)]
        meaning = "It was down until further notice, and works again from now."
        return dict.fromkeys(self._several("Working again", names, meaning) if names else (), now)

    def _ask_due(self) -> dict[str, float | None]:
        jobs = {job.name: job for job in self._cell.jobs}
        chosen = self._several("Jobs with a new due date", list(jobs), "Pick a job, then give its due date.")
        return {name: self._ask_time(f"{escape(name)}: due", f"due-{name}", jobs[name].due) for name in chosen}

    def _ask_rush(self, now: float) -> list[dict[str, Any]]:
        jobs = {job.name: job for job in self._cell.jobs}
        meaning = "The new job gets this job's route, which you can then change."
        chosen = self._several("Rush jobs", list(jobs), meaning, "None; pick a job like the new one")
        rush = []
        for model in chosen:
            with st.container(border=True):
                names = (f"{model[:180]} rush {number}".removesuffix(" 1") for number in count(1))
                unused = next(name for name in names if name not in jobs)
                name = st.text_input("Name", unused, **self._about(f"rush-{model}", "The new job's own name."))
                work = sum(min(step.values()) for step in jobs[model].operations)
                due = self._ask_time("Due", f"rush-due-{model}", float(round(now + 1.5 * work)))
                rush.append({"name": name, "release": now, "due": due, "operations": self._ask_route(jobs[model])})
        return rush

    def _ask_route(self, model: Job) -> list[dict[str, Any]]:
        rows = [
            {"Step": step, "Machine": machine, "Time": time}
            for step, operation in enumerate(model.operations, 1)
            for machine, time in operation.items()
        ]
        config = {
            "Step": st.column_config.NumberColumn(required=True, help="Rows with the same step are alternatives."),
            "Machine": st.column_config.SelectboxColumn(options=[m.name for m in self._cell.machines], required=True),
            "Time": st.column_config.NumberColumn(f"Time ({self._cell.time_unit})", min_value=0, required=True),
        }
        with st.expander("Route"):
            frame = frame_of(rows, {"Step": float, "Machine": str, "Time": float})
            key = self._key_of(f"route-{model.name}")
            edited = st.data_editor(frame, num_rows="dynamic", hide_index=True, column_config=config, key=key)
        steps: dict[float, dict[str, Any]] = {}
        for row in rows_of(edited):
            steps.setdefault(row["Step"] or 0.0, {})[row["Machine"] or ""] = row["Time"]
        return [steps[step] for step in sorted(steps)]

    def _ask_time(self, label: str, name: str, first: float | None) -> float | None:
        st.session_state.setdefault(self._key_of(name), first)
        time = st.number_input(
            f"{label} ({self._cell.time_unit} from the start)",
            0.0,
            value=None,
            step=1.0,
            format="%g",
            placeholder="No due date",
            **self._about(name, "When it should be complete."),
        )
        if time is not None and self._cell.start:
            st.caption(f"That is {moment(self._cell, time)}.")
        return time

    def _several(self, label: str, options: list[str], meaning: str, blank: str = "None") -> list[str]:
        return st.multiselect(label, options, placeholder=blank, select_all=False, **self._about(label, meaning))

    def _about(self, name: str, meaning: str) -> dict[str, Any]:
        return {"key": self._key_of(name), "help": meaning, "persist_state": "session"}

    def _key_of(self, name: str) -> str:
        return f"replan-{name}-{self._key}"
