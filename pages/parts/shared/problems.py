"""Saying what went wrong."""

import streamlit as st

from cellfront.errors import CellfrontError, HistoryError
from cellfront.history import History
from pages.parts.shared.text import escape

_SHOWN = "history-problem"


def show_error(error: CellfrontError) -> None:
    if str(error) != st.session_state.get(_SHOWN):
        st.error(escape(str(error)), icon=":material/error:")


def warn_about_history() -> None:
    """A banner for as long as runs cannot be saved."""
    problem = st.session_state[_SHOWN] = _history_problem(History())
    # The slot is always taken, so that the page below does not move in the browser's tree and redraw.
    slot = st.empty()
    if problem:
        advice = "You can still run, view and download schedules, but they are lost when Cellfront stops."
        slot.warning(f"{escape(problem)}  \n{advice}", icon=":material/database_off:")


def _history_problem(history: History) -> str | None:
    # Opening the file takes a moment, so a sound one is not tried again until it changes.
    if st.session_state.get("history-sound") == _stamp(history):
        return None
    try:
        history.check_writable()
    except HistoryError as error:
        return str(error)
    st.session_state["history-sound"] = _stamp(history)
    return None


def _stamp(history: History) -> tuple[object, ...]:
    try:
        status = history.database.path.stat()
    except OSError:
        return ()
    return history.home, status.st_ctime_ns, status.st_mtime_ns, status.st_size
