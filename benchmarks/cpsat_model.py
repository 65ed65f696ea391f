"""The peer: OR-Tools CP-SAT on a cell with one robot, fixed routes and no downtime."""

from itertools import combinations, pairwise
from typing import NamedTuple

from ortools.sat.python import cp_model

from cellfront import Activity, Instance, Schedule, check
from cellfront.search.solver import usable_cores

TICKS = 4
"""Generated cells' times are whole quarters."""


class _Task(NamedTuple):
    row: Activity
    start: cp_model.IntVar
    duration: int


class CellModel:
    def __init__(self, cell: Instance, horizon: float) -> None:
        self.cell, self.model, self.horizon = cell, cp_model.CpModel(), _ticks(horizon)
        self.tasks: list[_Task] = []
        self.completions = [self._add_job(index) for index in range(len(cell.jobs))]
        self._orders: list[tuple[cp_model.IntVar, _Task, _Task]] = []
        for resource in cell.resources:
            own = [task for task in self.tasks if task.row.resource == resource.name]
            self.model.add_no_overlap([self.model.new_fixed_size_interval_var(t.start, t.duration, "") for t in own])
        self._add_empty_trips()

    def minimise(self, objective: str, hint: Schedule) -> None:
        starts = {(row.job, row.step, row.activity): _ticks(row.start) for row in hint.activities}
        for task in self.tasks:
            self.model.add_hint(task.start, starts[task.row[:3]])
        for is_first, a, b in self._orders:
            self.model.add_hint(is_first, starts[a.row[:3]] < starts[b.row[:3]])
        ends = {row.job: _ticks(row.end) for row in hint.activities if row.activity == "carry"}
        jobs = self.cell.jobs
        if objective == "makespan":
            terms = [self.model.new_int_var(0, self.horizon, "")]
            self.model.add_max_equality(terms[0], self.completions)
            self.model.add_hint(terms[0], max(ends.values()))
        else:
            terms = self._tardiness()
            for term, job in zip(terms, jobs, strict=True):
                self.model.add_hint(term, max(0, ends[job.name] - _ticks(job.due or 0)))
        self.model.minimize(sum(terms))

    def minimise_tardiness_then_makespan(self) -> None:
        makespan = self.model.new_int_var(0, self.horizon, "")
        self.model.add_max_equality(makespan, self.completions)
        self.model.minimize((self.horizon + 1) * sum(self._tardiness()) + makespan)

    def _tardiness(self) -> list[cp_model.IntVar]:
        terms = [self.model.new_int_var(0, self.horizon, "") for _ in self.cell.jobs]
        for term, job, completion in zip(terms, self.cell.jobs, self.completions, strict=True):
            self.model.add_max_equality(term, [0, completion - _ticks(job.due or 0)])
        return terms

    def demand_punctuality(self) -> None:
        for job, completion in zip(self.cell.jobs, self.completions, strict=True):
            self.model.add(completion == _ticks(job.due or 0))

    def solve(self, seconds: float) -> tuple[Schedule | None, bool]:
        """The best schedule found, which has passed Cellfront's checker, and whether the answer is proven."""
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, usable_cores()
        status = solver.solve(self.model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, status == cp_model.INFEASIBLE
        rows, place, free = [], self.cell.station, 0.0
        for task in sorted(self.tasks, key=lambda task: solver.value(task.start)):
            start = solver.value(task.start)
            rows.append(row := task.row._replace(start=start / TICKS, end=(start + task.duration) / TICKS))
            if row.is_trip:
                if row.origin != place:
                    arrives = free + self.cell.trip_time(place, row.origin, loaded=False)
                    rows.append(Activity(row.job, row.step, "empty", row.resource, place, row.origin, free, arrives))
                place, free = row.destination, row.end
        if violations := check(self.cell, Schedule(tuple(rows))).violations:
            raise SystemExit(f"The CP-SAT model is wrong: {violations[0].message}")
        return Schedule(tuple(rows)), status == cp_model.OPTIMAL

    def _add_job(self, index: int) -> cp_model.LinearExpr:
        cell, job = self.cell, self.cell.jobs[index]
        stops = [cell.station, *(next(iter(operation)) for operation in job.operations), cell.station]
        first = len(self.tasks)
        for step, (origin, destination) in enumerate(pairwise(stops), 1):
            if origin != destination:
                carry = Activity(job.name, step, "carry", cell.robots[0].name, origin, destination, 0, 0)
                self._add_task(carry, cell.trip_time(origin, destination, loaded=True))
            if step <= len(job.operations):
                process = Activity(job.name, step, "process", destination, "", "", 0, 0)
                self._add_task(process, job.operations[step - 1][destination])
        for earlier, later in pairwise(self.tasks[first:]):
            self.model.add(later.start >= earlier.start + earlier.duration)
        return self.tasks[-1].start + self.tasks[-1].duration

    def _add_task(self, row: Activity, time: float) -> None:
        self.tasks.append(_Task(row, self.model.new_int_var(0, self.horizon - _ticks(time), ""), _ticks(time)))

    def _add_empty_trips(self) -> None:
        """An order for each pair of carries. This is exact, since generated cells obey the triangle inequality."""
        for a, b in combinations([task for task in self.tasks if task.row.is_trip], 2):
            if a.row.job != b.row.job:
                is_first = self.model.new_bool_var("")
                self._orders.append((is_first, a, b))
                for earlier, later, literal in ((a, b, is_first), (b, a, ~is_first)):
                    empty = _ticks(self.cell.trip_time(earlier.row.destination, later.row.origin, loaded=False))
                    self.model.add(later.start >= earlier.start + earlier.duration + empty).only_enforce_if(literal)


def _ticks(time: float) -> int:
    return round(time * TICKS)
