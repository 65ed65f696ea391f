"""The Choose page's limits and weights."""

import streamlit as st

from cellfront.analysis import choosing
from cellfront.charts.labels import number, unit
from cellfront.model.objectives import OBJECTIVES
from pages.parts.choose.going_on import offer_to_go_on
from pages.parts.shared import display
from pages.parts.shared.opened import Opened

CONTROLS_CHANGED = "follow-ranking"
MEANINGS = {
    **display.MEANINGS,
    "late_jobs": "How many jobs are late on average when operation times vary, by 10% unless the run said otherwise.",
    "changes": "How many operations have another machine, or follow another operation, than in the old plan.",
}


def further_criteria(opened: Opened) -> list[str]:
    """Those beyond the five objectives that mean something for these runs."""
    dated = any(job.due is not None for job in opened.cell.jobs)
    return ["late_jobs"] * (dated and opened.knows_risk) + ["changes"] * opened.is_replan


def objective_unit(opened: Opened, name: str) -> tuple[str, float]:
    """For a limit or a column, and its size in the objective's own."""
    return (unit(name, opened.cell.time_unit), 1.0) if name in ("energy", "cost") else opened.time_unit


def _note_change() -> None:
    st.session_state[CONTROLS_CHANGED] = True


def ask_limits(opened: Opened) -> dict[str, float]:
    limits = {}
    with st.popover("Limits", icon=":material/filter_alt:"):
        for name, column in zip(OBJECTIVES, opened.values[opened.unbeaten].T, strict=True):
            words, size = objective_unit(opened, name)
            limit = st.number_input(
                f"{name.capitalize()} at most ({words})",
                min_value=0.0,
                value=None,
                step=1.0,
                format="%g",
                placeholder=f"{number(column.min() / size)} to {number(column.max() / size)}",
                key=f"limit-{name}-{opened.runs[0].run_id}",
                help=f"{display.MEANINGS[name]} Schedules over the limit are set aside.",
                on_change=_note_change,
                persist_state="session",
            )
            if limit is not None:
                limits[name] = limit * size
        meaning = "Search again from these schedules, and spend all the time on those within the limits."
        offer_to_go_on(opened, "Search within these limits", meaning, limits)
    return limits


def within(opened: Opened, limits: dict[str, float]) -> choosing.Mask:
    # A limit copied from the table, which rounds, must let that row through.
    lenient = {name: limit + 0.005 * objective_unit(opened, name)[1] * (limit > 0) for name, limit in limits.items()}
    return opened.unbeaten & choosing.within(opened.values, lenient)


def ask_weights(opened: Opened) -> dict[str, float]:
    usual = choosing.usual_weights(opened.objectives)
    with st.popover("Weights", icon=":material/tune:"):
        return {
            name: st.slider(
                f"Weight of {'risk' if name == 'late_jobs' else name}",
                0,
                10,
                int(usual[name]),
                key=f"weight-{name}-{opened.runs[0].run_id}",
                help=f"{MEANINGS[name]} At 0 it does not count in the score.",
                on_change=_note_change,
                persist_state="session",
            )
            for name in (*OBJECTIVES, *further_criteria(opened))
        }
