"""Why a job is late: where its time goes between release and completion, and what it waits for."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from cellfront.model.checker.pieces import length
from cellfront.model.instance import Instance
from cellfront.model.jobs import Job
from cellfront.model.limits import TOLERANCE
from cellfront.model.network import Networks, Reason, Task
from cellfront.model.schedule import Activity, Schedule
from cellfront.model.wording import in_words, some_of


class Link(NamedTuple):
    step: int
    kind: Literal["own", "lost"]
    """Whether the job would need this time even if it had the cell to itself."""
    time: float
    words: str
    """Such as "waits for Lathe, which is busy with A and B"."""


class Lateness(NamedTuple):
    job: Job
    complete: float
    chain: list[Link]
    """In order. The times add up from the job's release to its completion."""

    def total(self, kind: str) -> float:
        return sum(link.time for link in self.chain if link.kind == kind)


def explain_lateness(cell: Instance, schedule: Schedule) -> list[Lateness]:
    """The late jobs of a feasible schedule, the latest first."""
    networks = Networks(cell)
    network = networks.of(schedule)
    steps: dict[str, dict[int, list[Task]]] = defaultdict(lambda: defaultdict(list))
    for task in (task for stage in network.stages for task in stage if task.kind not in ("empty", "setup")):
        steps[task.rows[0].job][task.rows[0].step].append(task)
    causes, late = _Causes(networks, schedule), []
    for job in cell.jobs:
        complete = network.completions[job.name][2]
        if job.due is not None and complete > job.due + TOLERANCE:
            chain = [link for link in _chain(job, steps[job.name], causes) if link.time > TOLERANCE]
            late.append((job.due - complete, Lateness(job, complete, chain)))
    return [lateness for _, lateness in sorted(late, key=lambda pair: pair[0])]


def _chain(job: Job, steps: dict[int, list[Task]], causes: "_Causes") -> Iterator[Link]:
    ready = job.release
    for step, tasks in sorted(steps.items()):
        carries = [task.rows[0] for task in tasks if task.kind == "carry"]
        cut = [row for task in tasks if task.kind == "aborted" for row in task.rows]
        work = next((task for task in tasks if task.kind == "process"), None)
        arrived = work.start if work else carries[-1].end
        if (waited := arrived - ready - length(carries) - length(cut)) > TOLERANCE:
            yield Link(step, "lost", waited, causes.of(job, tasks, ready))
        for carry in carries:
            parked = carry is not carries[-1]
            words = f"is carried to {carry.destination}" + ", out of its way" * parked
            yield Link(step, "lost" if parked else "own", carry.end - carry.start, words)
        if cut:
            yield Link(step, "lost", length(cut), f"is cut short on {cut[0].resource}, and starts again")
        if work:
            machine, wait = work.rows[0].resource, job.operations[step - 1].wait
            yield Link(step, "own", length(work.rows), f"is worked on at {machine}")
            yield Link(step, "lost", work.end - work.start - length(work.rows), f"is paused with {machine}")
            yield Link(step, "own", wait, f"cools or dries at {machine}")
            ready = work.end + wait


class _Causes:
    def __init__(self, networks: Networks, schedule: Schedule) -> None:
        self._down, self._replanned_at = networks.down, schedule.replanned_at
        self._rows_of: dict[str, list[Activity]] = defaultdict(list)
        for row in sorted(schedule.activities, key=lambda row: row.start):
            self._rows_of[row.resource].append(row)

    def of(self, job: Job, tasks: list[Task], ready: float) -> str:
        """Of all that a step waits for, what comes last: only with that sooner would the step be sooner."""
        for task in reversed(tasks):
            row = task.rows[0]
            if task.kind == "process" and job.operations[row.step - 1].pinned is not None:
                return "waits for the time that it is pinned to"
            if other := _held_by(task, "after"):
                return f"waits for {other.rows[0].job} to be complete"
            if other := _held_by(task, "room"):
                place = row.destination or row.resource
                blocker = "its setup" if other.kind == "setup" and other.rows[0].job == job.name else other.rows[0].job
                return f"waits for room at {place}, which {blocker} takes up"
            if task.kind != "put" and self._resource_holds_up(task):
                return self._waiting_for(row, ready, task.start)
            if not _held_by(task, "job") and task.kind != "put":
                break
        for task in reversed(tasks):
            if self._down[task.rows[0].resource].overlaps(ready, task.start):
                return self._waiting_for(task.rows[0], ready, task.start)
        if self._replanned_at is not None and ready < self._replanned_at:
            return "waits from before the replan"
        return "is held back by the plan, to save on another objective or to let other jobs go first"

    def _resource_holds_up(self, task: Task) -> bool:
        """A setup or an empty trip may only have been timed to end as the job comes."""
        before = _held_by(task, "resource")
        if before is None or before.rows[0].job != task.rows[0].job:
            return before is not None
        prepares = before.kind in ("setup", "empty")
        return prepares and (not _held_by(task, "job") or any(not need[2] for need in before.needs))

    def _waiting_for(self, own: Activity, start: float, end: float) -> str:
        rows = [r for r in self._rows_of[own.resource] if min(r.end, end) - max(r.start, start) > TOLERANCE]
        doing = []
        if others := list(dict.fromkeys(row.job for row in rows if row.job != own.job)):
            doing.append(f"is busy with {some_of(others, 3)}")
        if self._down[own.resource].overlaps(start, end):
            doing.append("is unavailable for a time")
        own_rows = {row.activity for row in rows if row.job == own.job}
        doing += [words for kind, words in _PREPARING.items() if kind in own_rows]
        return f"waits for {own.resource}" + (f", which {in_words(doing)}" if doing else "")


_PREPARING = {"setup": "is set up for it", "empty": "has to come"}


def _held_by(task: Task, reason: Reason) -> Task | None:
    """The task that it follows without slack, for this reason."""
    return next((other for other, _, slack, why in task.needs if why == reason and not slack), None)
