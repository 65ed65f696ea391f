"""A schedule as the lists that the floor works from. The workbook, the report and the dashboard all show these."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from cellfront.files.results_out.info_columns import job_info, with_info
from cellfront.files.results_out.instructions import instructions
from cellfront.files.schedule_csv import wall_clock
from cellfront.files.workbook import Sheet
from cellfront.model.duties import Duty, attending, crew_names, duties
from cellfront.model.instance import Instance, Robot
from cellfront.model.limits import TOLERANCE
from cellfront.model.objectives import completions, measure
from cellfront.model.pieces import Work, whole_work
from cellfront.model.schedule import Activity, Schedule
from cellfront.model.wording import in_words


class FloorLists(NamedTuple):
    summary: Sheet
    jobs: Sheet
    machines: list[Sheet]
    robots: list[Sheet]
    crews: list[Sheet]

    @property
    def handouts(self) -> list[Sheet]:
        return [*self.machines, *self.robots, *self.crews]


def floor_lists(instance: Instance, schedule: Schedule, *, for_reading: bool = False) -> FloorLists:
    """A column for a rule is there only if the cell uses the rule.

    `for_reading` leaves out what only a spreadsheet needs: times as numbers beside clock times, the
    seconds in a plan of several days, and the parts of a robot's move beside its instruction.
    """
    lists = _Lists(instance, schedule, for_reading)
    return FloorLists(
        lists.summary(),
        lists.jobs(),
        [lists.dispatch_list(machine.name) for machine in instance.machines],
        [lists.move_list(robot) for robot in instance.robots],
        [lists.crew_list(crew.name) for crew in instance.crews],
    )


class _Lists:
    def __init__(self, cell: Instance, schedule: Schedule, for_reading: bool) -> None:
        self.cell, self.schedule, self.for_reading = cell, schedule, for_reading
        self.job_named = {job.name: job for job in cell.jobs}
        self.complete = completions(schedule, cell)
        late = {
            j.name: self.complete[j.name] - j.due for j in cell.jobs if j.due is not None and j.name in self.complete
        }
        self.lateness = {name: 0.0 if abs(time) <= TOLERANCE else round(time, 9) for name, time in late.items()}
        several_days = max(self.complete.values(), default=0.0) > cell.period("daily")
        self._in_minutes = for_reading and several_days and cell.time_unit != "s"
        self.work_on: dict[str, list[Work]] = defaultdict(list)
        for work in whole_work(cell, schedule):
            self.work_on[work.row.resource].append(work)
        rows = schedule.activities
        self.next_machine = {(row.job, row.step - 1): row.resource for row in rows if row.activity == "process"}
        self.parked = {
            (row.job, row.step - 1) for row in rows if row.activity == "carry" and row.destination == cell.station
        }
        self.duties = duties(cell, schedule)
        self.attending = attending(self.duties)
        self.info_headers = cell.info_headers
        operations = [operation for job in cell.jobs for operation in job.operations]
        self.uses = {
            "Task": cell.has_setups,
            "Family": any(job.family for job in cell.jobs) or any(operation.family for operation in operations),
            "Quantity": any(job.quantity != 1 for job in cell.jobs),
            "Weight": any(job.weight != 1 for job in cell.jobs),
            "Crew": bool(cell.crews),
            "People": any(duty.people != 1 for own in self.duties.values() for duty in own),
            "Tools": bool(cell.tools),
            "Note": bool(cell.crews) or any(self._notes(work) for works in self.work_on.values() for work in works),
            # Programs read the move lists of format 1 by position.
            "Instruction": for_reading or not cell.is_plain,
            **dict.fromkeys(("Move", "From", "To"), not for_reading),
        }

    def summary(self) -> Sheet:
        cell, objectives, unit = self.cell, measure(self.cell, self.schedule), self.cell.time_unit
        weighted = ", weighted" * self.uses["Weight"]
        in_hours = self.for_reading and cell.is_large and cell.start is not None

        def total(item: str, time: float, note: str = "") -> Sequence[object]:
            return (item, round(time / cell.units_per_hour, 1), "h" + note) if in_hours else (item, time, unit + note)

        rows: list[Sequence[object]] = [
            ("Cell", cell.name, ""),
            total("Makespan", objectives.makespan),
            ("Energy", objectives.energy, "kWh"),
            total("Earliness", objectives.earliness),
            total("Tardiness", objectives.tardiness, weighted),
            ("Cost", objectives.cost, ""),
            ("Jobs", len(cell.jobs), ""),
            ("Late jobs", sum(late > 0 for late in self.lateness.values()), ""),
        ]
        if cell.has_setups:
            times = [work.time for works in self.work_on.values() for work in works if work.row.activity == "setup"]
            rows += [("Setups", len(times), ""), total("Setup time", round(sum(times), 9))]
        if cell.start:
            zone = cell.start.tzname() or ""
            rows += [("Starts", wall_clock(cell, 0), zone), ("Ends", self._clock(objectives.makespan), zone)]
        if self.schedule.replanned_at is not None:
            rows.append(("Replanned at", self.schedule.replanned_at, unit))
        return Sheet("Summary", ("Item", "Value", "Unit"), rows)

    def jobs(self) -> Sheet:
        begun: dict[str, float] = {}
        for row in self.schedule.activities:
            if row.involves_job:
                begun[row.job] = min(row.start, begun.get(row.job, row.start))
        rows = []
        for job in self.cell.jobs:
            late = self.lateness.get(job.name)
            status = "" if late is None else "late" if late > 0 else "early" if late < 0 else "on time"
            due = self.cell.due_as_read(job.due) if self.for_reading and job.due is not None else job.due
            times = self._times(begun.get(job.name), self.complete.get(job.name), due)
            rows.append((job.name, job.quantity, job.weight, *times, late, status))
        titles = (*self._time_titles("Start", "Completion", "Due"), f"Lateness ({self.cell.time_unit})")
        sheet = self._sheet("Jobs", ("Job", "Quantity", "Weight", *titles, "Status"), rows)
        infos = [job_info(job) for job in self.cell.jobs]
        return with_info(sheet, [header for header in self.info_headers if any(header in i for i in infos)], infos)

    def dispatch_list(self, machine: str) -> Sheet:
        lines, infos = [], []
        for number, work in enumerate(self.work_on[machine], 1):
            row = work.row
            job, is_setup = self.job_named[row.job], row.activity == "setup"
            what = ("Set up" if is_setup else "Run", row.job, self._step(row), job.family_at(row.step))
            when = (*self._times(row.start, row.end), round(work.time, 2 if self.for_reading and work.time >= 1 else 9))
            quantity, notes = None if is_setup else job.quantity, "; ".join(self._notes(work))
            needs = (crew_names(self.attending, work.pieces), self._tools(row))
            lines.append((number, *what, quantity, *when, *needs, None if is_setup else self._next(row), notes))
            infos.append({} if is_setup else job.info_at(row.step))
        titles = (*self._time_titles("Start", "End"), f"Duration ({self.cell.time_unit})")
        header = ("No.", "Task", "Job", "Step", "Family", "Quantity", *titles, "Crew", "Tools", "Next", "Note")
        return with_info(self._sheet(machine, header, lines, f"Dispatch list: {machine}"), self.info_headers, infos)

    def move_list(self, robot: Robot) -> Sheet:
        own = (row for row in self.schedule.activities if row.resource == robot.name)
        rows = sorted(own, key=lambda row: (row.start, row.end))
        lines = []
        for n, (r, words) in enumerate(zip(rows, instructions(self.cell, robot, rows), strict=True), 1):
            told = "".join(f"({state}) " for state in self._begun(r)) + words
            lines.append(
                (n, told, r.activity, r.job, self._step(r), r.origin, r.destination, *self._times(r.start, r.end))
            )
        header = ("No.", "Instruction", "Move", "Job", "Step", "From", "To", *self._time_titles("Start", "End"))
        return self._sheet(robot.name, header, lines, f"Move list: {robot.name}")

    def crew_list(self, crew: str) -> Sheet:
        """Where to be, and when. Work that pauses or changes hands has a line for each stretch."""
        lines = []
        for number, duty in enumerate(self.duties[crew], 1):
            row, piece, people = duty
            what = ("Set up" if piece.activity == "setup" else "Run", piece.resource, row.job, self._step(row))
            when = (*self._times(row.start, row.end), round(row.end - row.start, 9))
            notes = "; ".join([*self._begun(row), *self._handovers(duty)])
            lines.append((number, *what, *when, people, self._tools(row), notes))
        titles = (*self._time_titles("Start", "End"), f"Duration ({self.cell.time_unit})")
        header = ("No.", "Task", "Machine", "Job", "Step", *titles, "People", "Tools", "Note")
        return self._sheet(crew, header, lines, f"Crew list: {crew}")

    @cached_property
    def _duties_of_work(self) -> dict[Activity, list[Activity]]:
        """Each piece → the `attend` rows of its whole setup or operation, in order."""
        works = (work for own in self.work_on.values() for work in own)
        rows = {work: [row for piece in work.pieces for row in self.attending.get(piece, ())] for work in works}
        return {piece: own for work, own in rows.items() for piece in work.pieces}

    def _handovers(self, duty: Duty) -> list[str]:
        rows, crew, notes = self._duties_of_work[duty.piece], duty.row.resource, []
        at = rows.index(duty.row)
        for before in rows[:at][-1:]:
            notes.append("goes on" if before.resource == crew else f"takes over from {before.resource}")
        for after in rows[at + 1 : at + 2]:
            notes.append("then pauses" if after.resource == crew else f"hands over to {after.resource}")
        return notes

    def _tools(self, row: Activity) -> str:
        return ", ".join(self.job_named[row.job].operations[row.step - 1].tools)

    def _sheet(self, name: str, header: Sequence[str], rows: Sequence[Sequence[object]], title: str = "") -> Sheet:
        used = [place for place, column in enumerate(header) if self.uses.get(column, True)]
        return Sheet(name, [header[place] for place in used], [[row[place] for place in used] for row in rows], title)

    def _step(self, row: Activity) -> object:
        operations = self.job_named[row.job].operations
        if row.step <= len(operations):
            return operations[row.step - 1].label or row.step
        # After the shop's own 10, 20 and 30, a step 4 would be a riddle.
        return "home" if operations[-1].label else row.step

    def _next(self, row: Activity) -> str:
        if row.activity == "aborted":
            return "aborted: to be done again"
        if (machine := self.next_machine.get(row[:2])) is None:
            return self.cell.station if self.cell.returns_home else "complete"
        return f"park at {self.cell.station}, then {machine}" if row[:2] in self.parked else machine

    def _notes(self, work: Work) -> list[str]:
        row, unit = work.row, self.cell.time_unit
        job = self.job_named[row.job]
        notes = [*self._begun(row), *(f"paused {self._period(start, end)}" for start, end in work.pauses)]
        if row.activity == "process":
            operation = job.operations[row.step - 1]
            notes += [f"needs {in_words(job.after)} complete"] * (row.step == 1 and bool(job.after))
            notes += ["already under way"] * (operation.running_on == row.resource)
            notes += [f"material from {self._moment(operation.release)}"] * bool(operation.release)
            notes += ["start is pinned"] * (operation.pinned is not None)
            notes += [f"then waits {operation.wait:g} {unit}"] * bool(operation.wait)
        return notes

    def _begun(self, row: Activity) -> list[str]:
        """A replan's lists hold the past too, which nobody should do again."""
        now = self.schedule.replanned_at
        if not self.for_reading or now is None or row.start >= now - TOLERANCE or row.activity == "aborted":
            return []
        return ["done" if row.end <= now + TOLERANCE else "under way"]

    def _clock(self, time: float) -> datetime | None:
        clock = wall_clock(self.cell, time)
        return clock.replace(second=0) if clock and self._in_minutes else clock

    def _moment(self, time: float) -> str:
        clock = wall_clock(self.cell, time)
        return f"{clock:%a %Y-%m-%d %H:%M}" if clock else f"{time:.10g}"

    def _period(self, start: float, end: float) -> str:
        first, last = wall_clock(self.cell, start), wall_clock(self.cell, end)
        if first is None or last is None:
            return f"{start:.10g} to {end:.10g}"
        return f"{first:%H:%M} to {last:{'%H:%M' if last.date() == first.date() else '%a %H:%M'}}"

    def _time_titles(self, *names: str) -> list[str]:
        clocks = [f"{name} time" for name in names] if self.cell.start else []
        return clocks if clocks and self.for_reading else clocks + [f"{name} ({self.cell.time_unit})" for name in names]

    def _times(self, *times: float | None) -> list[object]:
        clocks = [None if time is None else self._clock(time) for time in times] if self.cell.start else []
        return [*clocks] if clocks and self.for_reading else [*clocks, *times]
