"""The request for a search that goes on from a stored run's front."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from cellfront.errors import InputError
from cellfront.history import History, RunRecord
from cellfront.history.records import Origin
from cellfront.model.checker import check
from cellfront.model.instance import Instance
from cellfront.model.limits import TOLERANCE
from cellfront.model.past import Past, split_at
from cellfront.model.schedule import Schedule
from cellfront.model.settings import Settings
from cellfront.model.wording import count_of
from cellfront.runs.recording import Request


def going_on(
    history: History, run_id: str, cell: Instance, settings: Settings, warn: Callable[[str], None] | None = None
) -> Request:
    """Going on from a replan is a replan too, of the same past and with the same parent."""
    run, result = history.run(run_id), history.result(run_id)
    schedules = tuple(result.schedules[point.name] for point in result.front)
    if cell.replace(name=result.instance.name) != result.instance:
        schedules = _still_feasible(run, schedules, cell)
        if warn:
            warn(
                f"Run {run_id} was of another cell, {run.instance_name!r}; going on from "
                f"{len(schedules)} of its {count_of(run.front_size, 'schedule')}, which are feasible in this one."
            )
    parent = run.origin
    origin = Origin(parent_run_id=parent.parent_run_id, parent_schedule=parent.parent_schedule, started_from=run_id)
    return Request(cell, settings, past_of(history, run), origin, schedules)


def past_of(history: History, run: RunRecord) -> Past | None:
    """What a replan had to keep, and the plan that it counted its changes from."""
    now, origin = run.origin.replanned_at, run.origin
    if now is None:
        return None
    if stored := history.past(run):
        return stored
    # Schema 1 did not store it. The replan's own schedules hold what was kept, and its parent what was planned.
    own = history.schedule(run, history.fronts([run.run_id])[run.run_id][0].name)
    past = split_at(history.instance(run.instance_id), own, now)
    with suppress(InputError):
        running = history.schedule(history.run(origin.parent_run_id or ""), origin.parent_schedule or "")
        planned = sorted((row for row in running.activities if row.start >= now - TOLERANCE), key=lambda r: r.start)
        past = replace(past, planned=tuple(planned))
    return past


def _still_feasible(run: RunRecord, schedules: tuple[Schedule, ...], cell: Instance) -> tuple[Schedule, ...]:
    its_cell = f"`cellfront export {run.run_id} --out DIR` writes its cell as instance.json"
    if run.origin.replanned_at is not None:
        raise InputError(
            f"Run {run.run_id} is a replan of another cell, {run.instance_name!r}. Use `cellfront replan` for a "
            f"changed cell, or give its own: {its_cell}."
        )
    reports = [check(cell, schedule) for schedule in schedules]
    if feasible := tuple(schedule for schedule, report in zip(schedules, reports, strict=True) if report.feasible):
        return feasible
    raise InputError(
        f"Run {run.run_id} was of another cell, {run.instance_name!r}, and none of its schedules is feasible in this "
        f"one ({reports[0].violations[0].message}). Search afresh, or give its own: {its_cell}."
    )
