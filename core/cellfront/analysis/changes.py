"""How two schedules differ, operation by operation."""

from typing import Literal, NamedTuple

from cellfront.model.limits import TOLERANCE
from cellfront.model.schedule import Activity, Schedule

Kind = Literal["added", "removed", "done again", "other machine", "earlier", "later"]


class Change(NamedTuple):
    job: str
    step: int
    kind: Kind
    before: Activity | None
    after: Activity | None


def changes(old: Schedule, new: Schedule) -> list[Change]:
    """The operations that are not where and when they were, in order of time."""
    before, after = _operations(old), _operations(new)
    cut_short = {(row.job, row.step) for row in set(new.activities) - set(old.activities) if row.activity == "aborted"}
    found = []
    for key, _ in sorted({**before, **after}.items(), key=lambda item: item[1].start):
        was, now = before.get(key), after.get(key)
        if kind := "done again" if key in cut_short else _kind(was, now):
            found.append(Change(*key, kind, was, now))
    return found


def _kind(was: Activity | None, now: Activity | None) -> Kind | None:
    if was is None or now is None:
        return "added" if was is None else "removed"
    if was.resource != now.resource:
        return "other machine"
    if abs(now.start - was.start) <= TOLERANCE:
        return None
    return "later" if now.start > was.start else "earlier"


def _operations(schedule: Schedule) -> dict[tuple[str, int], Activity]:
    """The first piece of each."""
    latest_first = sorted(schedule.activities, key=lambda row: -row.start)
    return {(row.job, row.step): row for row in latest_first if row.activity == "process"}
