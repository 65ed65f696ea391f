"""Asking which operations did not go as planned."""

import streamlit as st

from cellfront.analysis.knock_on import Outcome
from cellfront.charts.labels import moment
from cellfront.model.limits import TOLERANCE
from cellfront.model.pieces import whole_work
from cellfront.model.schedule import Activity, Schedule
from pages.parts.replan.fields import Fields, Step
from pages.parts.shared.text import escape

_RUNNING, _ENDED, _NOT_STARTED = "Still running", "Ended", "Not started"


def ask_outcomes(fields: Fields, schedule: Schedule, now: float) -> dict[Step, Outcome]:
    settled = schedule.replanned_at or 0.0
    rows = [work.row for work in whole_work(fields.cell, schedule) if work.row.activity == "process" and work.time]
    # What was over at an earlier replan is settled. What should be running now comes first.
    due = {(row.job, row.step): row for row in rows if row.start < now - TOLERANCE and row.end >= settled}
    meaning = (
        "One that ended late or early, is still running, or has not started. "
        "What had to wait for it is taken to have waited; all else went as planned."
    )
    chosen = fields.steps("Operations not as planned", sorted(due, key=lambda step: -due[step].end), meaning)
    answers = {step: _ask_outcome(fields, name, due[step], now, settled) for step, name in chosen.items()}
    return {step: outcome for step, outcome in answers.items() if outcome}


def _ask_outcome(fields: Fields, name: str, row: Activity, now: float, settled: float) -> Outcome | None:
    """None until the time is filled in."""
    cell, key = fields.cell, f"{row.job}-{row.step}"
    with st.container(border=True, gap="xsmall"):
        planned = f"{name} on {row.resource}, planned to end at {moment(cell, row.end)}"
        states = [_RUNNING, _ENDED, *[_NOT_STARTED] * (row.start >= settled - TOLERANCE)]
        about = fields.about(f"state-{key}", "How it stands now.")
        state = st.radio(escape(planned), states, horizontal=True, **about)
        if state == _RUNNING:
            more = fields.length("Still needs", f"more-{key}", "Working time from now, without pauses.", "How long?")
            return None if more is None else Outcome("running", more)
        if state == _ENDED:
            end = fields.moment("Ended at", f"end-{key}", "When it really ended.", min(row.end, now), "When?")
            return None if end is None else Outcome("ended", end)
    return Outcome("not started")
