"""The request for a replan, linked to the run that its schedule came from."""

from contextlib import suppress

from cellfront.errors import HistoryError
from cellfront.history import History
from cellfront.history.records import Origin
from cellfront.model.schedule import Schedule


def replan_origin(history: History, schedule: Schedule, now: float) -> Origin:
    """Names the parent if the history has this schedule."""
    with suppress(HistoryError):
        if parent := history.find_schedule(schedule, now):
            return Origin(parent_run_id=parent[0], parent_schedule=parent[1])
    return Origin()
