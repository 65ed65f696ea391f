"""How a schedule fares when operations take more or less time than planned."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cellfront.errors import InputError
from cellfront.model.checker import find_violations
from cellfront.model.instance import Instance
from cellfront.model.limits import TOLERANCE
from cellfront.model.network import Network, Networks, Task
from cellfront.model.schedule import Schedule
from cellfront.model.settings import DEFAULT_SPREAD, MAX_SPREAD
from cellfront.model.slippage import NEVER, Slippage, Times

DEFAULT_RUNS = 1000
MAX_RUNS = 1_000_000
# Runs are made in batches of about this many operations in all, which bounds the memory.
_BATCH = 2_000_000
# Two machines whose shifts never meet would put a swap off for ever.
_MOST_PUSHES = 50


@dataclass(frozen=True)
class Stress:
    late_jobs: float
    """The mean number."""
    on_time: dict[str, float]
    """Each job's probability. One without a due date is on time if it is complete at all."""
    makespan: dict[str, float]
    """`p50` and `p90`: what half, and nine tenths, of the runs keep within. Infinite if too many never end."""

    def to_dict(self) -> dict[str, Any]:
        """Ready for JSON, which has no infinity."""
        makespan = {name: value if math.isfinite(value) else None for name, value in self.makespan.items()}
        return {"late_jobs": self.late_jobs, "on_time": self.on_time, "makespan": makespan}


def stress(
    cell: Instance, schedule: Schedule, *, spread: float = DEFAULT_SPREAD, runs: int = DEFAULT_RUNS, seed: int = 1
) -> Stress:
    """Run a feasible schedule many times, each operation's time multiplied by its own log-normal factor.

    The factors have mean 1 and standard deviation `spread`, and are the same for every schedule of the cell.
    """
    trials = _Trials(cell, spread, runs, seed)
    if found := find_violations(cell, schedule, now=schedule.replanned_at):
        raise InputError(f"The schedule cannot be run: {found[0].message}; check it, and mend it first.")
    late, makespans = trials.run(schedule)
    within = {f"p{share}": float(np.percentile(makespans, share, method="inverted_cdf")) for share in (50, 90)}
    return Stress(
        int(late.sum()) / runs,
        {job.name: (runs - int(count)) / runs for job, count in zip(cell.jobs, late, strict=True)},
        {name: float(f"{time:.10g}") if time < NEVER / 2 else math.inf for name, time in within.items()},
    )


def late_jobs(
    cell: Instance,
    schedules: Sequence[Schedule],
    spread: float = DEFAULT_SPREAD,
    *,
    runs: int | None = None,
    seed: int = 1,
) -> list[float]:
    """The `late_jobs` of `stress` for each of many schedules, which must have passed the checker.

    By default a cell of thousands of operations gets fewer runs, so that its front does not take minutes.
    """
    runs = runs or min(DEFAULT_RUNS, _BATCH // cell.operation_count)
    trials = _Trials(cell, spread, runs, seed)
    endless = any(window.end is None for resource in cell.resources for window in resource.unavailable)
    if not endless and all(job.due is None for job in cell.jobs):
        return [0.0] * len(schedules)
    return [int(trials.run(schedule)[0].sum()) / runs for schedule in schedules]


class _Trials:
    """The runs that all schedules of one cell go through."""

    def __init__(self, cell: Instance, spread: float, runs: int, seed: int) -> None:
        if not 0 <= spread <= MAX_SPREAD:
            raise InputError(
                f"spread: {spread:g} is outside 0 to {MAX_SPREAD:g}; for times that vary by 10%, give 0.1."
            )
        if not 1 <= runs <= MAX_RUNS:
            raise InputError(f"runs: {runs} is outside the limit; use 1 to {MAX_RUNS:,} runs.")
        if seed < 0:
            raise InputError(f"seed: {seed} is negative; give 0 or more.")
        self._cell, self._spread, self._runs, self._seed = cell, spread, runs, seed
        self._networks = Networks(cell)
        self._steps = [(job.name, step) for job in cell.jobs for step in range(1, len(job.operations) + 1)]
        self._slippage = {r.name: Slippage(cell, r) for r in cell.resources if r.unavailable}
        self._latest = np.array([[NEVER / 2 if job.due is None else job.due + TOLERANCE] for job in cell.jobs])
        self._batch = max(1, _BATCH // len(self._steps))
        self._kept = list(self._excesses()) if runs <= self._batch else None

    def _excesses(self) -> Iterator[dict[tuple[str, int], Times]]:
        """For each batch of runs, each operation's factors less 1."""
        rng, sigma = np.random.default_rng(self._seed), math.sqrt(math.log1p(self._spread**2))
        for done in range(0, self._runs, self._batch):
            normal = rng.standard_normal((len(self._steps), min(self._batch, self._runs - done)))
            yield dict(zip(self._steps, np.expm1(sigma * normal - sigma**2 / 2), strict=True))

    def run(self, schedule: Schedule) -> tuple[Times, Times]:
        """In how many runs each job is late, and each run's makespan."""
        network = self._networks.of(schedule)
        late, makespans = np.zeros(len(self._cell.jobs)), []
        for excess in self._kept or self._excesses():
            complete = _Batch(excess, self._slippage, schedule.replanned_at or 0.0).completions(network)
            late += np.count_nonzero(complete > self._latest, axis=1)
            makespans.append(complete.max(axis=0))
        return late, np.concatenate(makespans)


class _Batch:
    """Follows delays, not times: most tasks then share the array of the one before, or need none."""

    def __init__(self, excess: dict[tuple[str, int], Times], slippage: dict[str, Slippage], now: float) -> None:
        self._excess, self._slippage, self._now = excess, slippage, now
        self._none = np.zeros(len(next(iter(excess.values()))))
        self._delays: tuple[dict[Task, Times], dict[Task, Times]] = {}, {}
        """Of starts and of ends. A task that keeps its time in every run is left out."""

    def completions(self, network: Network) -> Times:
        """A row for each job."""
        starts, ends = self._delays
        last_needed = {need[0]: stage for stage in network.stages for task in stage for need in task.needs}
        for task, _, _ in network.completions.values():
            last_needed.pop(task, None)
        for stage in network.stages:
            if len(stage) == 1:
                self._time(stage[0])
            else:
                self._settle(stage)
            # Arrays that are given back at once are used again while still in the processor's cache.
            for other, _, _, _ in stage[0].needs:
                if last_needed.get(other) is stage:
                    starts.pop(other, None)
                    ends.pop(other, None)
        return np.array([ends.get(task, self._none) + time for task, _, time in network.completions.values()])

    def _settle(self, stage: list[Task]) -> None:
        starts = self._delays[False]
        for _ in range(len(stage) + _MOST_PUSHES):
            before = [starts.get(task, self._none) for task in stage]
            for task in stage:
                self._time(task)
            after = [starts.get(task, self._none) for task in stage]
            if all(old is new or (new - old).max() <= TOLERANCE for old, new in zip(before, after, strict=True)):
                return

    def _time(self, task: Task) -> None:
        delays, delay, may_be_early = self._delays, None, True
        for other, at_end, slack, _ in task.needs:
            if (passed_on := delays[at_end].get(other)) is None:
                continue
            if slack:
                passed_on = passed_on - slack
            elif not at_end or other.kind != "process":
                may_be_early = False
            delay = passed_on if delay is None else np.maximum(delay, passed_on)
        if delay is not None and may_be_early:
            delay = np.maximum(delay, self._none)
        slippage = self._slippage.get(task.rows[0].resource) if task.end - task.start > TOLERANCE else None
        if delay is not None:
            if slippage:
                delay = slippage.start(task.start, delay)
            delays[False][task] = delay
        if task.kind in ("process", "setup") and task.end > self._now + TOLERANCE:
            delay = self._end_of_work(task, delay, slippage)
        if delay is not None:
            delays[True][task] = delay

    def _end_of_work(self, task: Task, delay: Times | None, slippage: Slippage | None) -> Times | None:
        """Only what is not over varies."""
        first, now = task.rows[0], self._now
        if len(task.rows) == 1 and first.start >= now:
            start, work = first.start, first.end - first.start
        else:
            left = [(max(row.start, now), row.end) for row in task.rows if row.end > now]
            start, work = left[0][0], sum(end - begin for begin, end in left)
        extra = work * self._excess[first.job, first.step] if task.kind == "process" else None
        if slippage and slippage.pauses and (delay is not None or extra is not None):
            ends = slippage.end(start, self._none if delay is None else delay, work if extra is None else work + extra)
            return ends - (task.end - start)
        return extra if delay is None else delay if extra is None else extra + delay
