"""The cell: machines, robots, travel times and jobs. Its fields are the keys of the JSON format."""

from datetime import datetime, timedelta
from typing import Any, ClassVar, Literal, Self

from pydantic import (
    ConfigDict,
    Field,
    field_serializer,
    field_validator,
    model_serializer,
    model_validator,
)

from cellfront.errors import InputError
from cellfront.model import consistency
from cellfront.model.changeovers import Changeovers, OtherChangeovers, references, with_tables_shared
from cellfront.model.crews import Crew, Needs, Tool
from cellfront.model.jobs import Job, Operation
from cellfront.model.limits import MAX_ROBOTS
from cellfront.model.validation import Amount, Checked, Count, Extended, Name, NameOrBlank, Staffing
from cellfront.model.windows import Overtime as Overtime
from cellfront.model.windows import Repeat as Repeat
from cellfront.model.windows import Window as Window

FORMATS = (1, 2, 3)
UNITS_PER_HOUR = {"s": 3600.0, "min": 60.0, "h": 1.0}
_MOST_OPERATIONS_AT_A_GLANCE = 500

TravelTable = dict[Name, dict[Name, Amount]]


class PriceStep(Checked):
    """The price of a kWh from a time on."""

    model_config = ConfigDict(populate_by_name=True)

    start: Amount = Field(alias="from")
    price: Amount


class Machine(Extended):
    added_in_format: ClassVar = {
        2: ("buffer", "family", "changeovers"),
        3: ("other_changeovers", "unlimited", "group", "overtime", "operator", "staffing", "setter"),
    }

    name: Name
    power_kw: Amount = 0.0
    idle_kw: Amount = 0.0
    cost_per_hour: Amount = 0.0
    unavailable: tuple[Window, ...] = ()
    buffer: Count | None = None
    """How many jobs can wait at it. None is any number."""
    family: Name | None = None
    """What it is set up for at time 0."""
    changeovers: Changeovers = {}  # noqa: RUF012
    other_changeovers: OtherChangeovers = OtherChangeovers()
    unlimited: bool = False
    """It does any number of operations at once, as a subcontractor does."""
    group: Name | None = None
    """Its work centre, for charts and lists only."""
    overtime: Overtime = ()
    operator: NameOrBlank | None = None
    """The skill that attends its operations."""
    staffing: Staffing = 1.0
    setter: NameOrBlank | None = None
    """The skill that attends its setups."""

    @field_validator("operator", "setter")
    @classmethod
    def _blank_is_nobody(cls, skill: str | None) -> str | None:
        return skill or None

    def needs(self, operation: Operation) -> Needs:
        """The people and tools that the operation takes here. Each of its own keys outranks the machine's."""
        operator = (self.operator if operation.operator is None else operation.operator) or None
        setter = (self.setter if operation.setter is None else operation.setter) or None
        staffing = (operation.staffing or self.staffing) if operator else 0.0
        return Needs(operator, staffing, None if self.unlimited else setter, operation.tools)

    @property
    def has_changeovers(self) -> bool:
        return bool(self.changeovers or self.other_changeovers)

    def setup_time(self, set_up_for: str | None, job: Job, step: int, *, tool_moved: bool = False) -> float:
        """What the setup for a job's step takes after work of that family. Steps count from 1.

        With `tool_moved`, the only copy of one of its tools was last used elsewhere, so the same family saves nothing.
        """
        if self.unlimited:
            return 0.0
        wanted = job.family_at(step)
        if set_up_for is not None and wanted is not None:
            listed = self.changeovers.get(set_up_for, {}).get(wanted)
            if listed is not None:
                return listed
            if set_up_for == wanted and not tool_moved:
                return 0.0
        other = self.other_changeovers.between(set_up_for, wanted)
        return job.operations[step - 1].setup_on(self.name) if other is None else other


class Robot(Extended):
    added_in_format: ClassVar = {2: ("dual_gripper",), 3: ("overtime",)}

    name: Name
    loaded_kw: Amount = 0.0
    empty_kw: Amount = 0.0
    idle_kw: Amount = 0.0
    unavailable: tuple[Window, ...] = ()
    dual_gripper: bool = False
    overtime: Overtime = ()

    @model_validator(mode="before")
    @classmethod
    def _empty_power_defaults_to_idle(cls, value: Any) -> Any:
        if isinstance(value, dict) and value.get("empty_kw") is None:
            return {**value, "empty_kw": value.get("idle_kw", 0.0)}
        return value


class Rules(Extended):
    added_in_format: ClassVar = {2: ("parking",)}

    last_carry: bool = True
    idle: Literal["span", "horizon"] = "span"
    parking: Count = 0
    """How many jobs may wait at the station between two of their steps."""


class Instance(Checked):
    """A whole cell. Build one with `Instance.from_dict`; its travel tables come out filled in both ways."""

    format: int = 1
    """The earliest that can hold the cell, whatever the document said."""
    name: Name = "cell"
    time_unit: Literal["s", "min", "h"] = "min"
    start: datetime | None = None
    station: Name = "M0"
    energy_price: Amount = 0.0
    tariff: tuple[PriceStep, ...] = ()
    tariff_repeat: Repeat | None = None
    rules: Rules = Rules()
    machines: tuple[Machine, ...]
    robots: tuple[Robot, ...] = (Robot(name="R1"),)
    travel: TravelTable | None = None
    empty_travel: TravelTable | None = None
    crews: tuple[Crew, ...] = ()
    tools: tuple[Tool, ...] = ()
    jobs: tuple[Job, ...]

    @model_serializer(mode="wrap")
    def _without_unused_keys(self, write: Any) -> Any:
        return {key: value for key, value in write(self).items() if value or key not in ("crews", "tools")}

    @model_validator(mode="before")
    @classmethod
    def _refuse_before_parsing(cls, document: Any) -> Any:
        if isinstance(document, dict):
            version = document.get("format", 1)
            if version not in (*FORMATS, *map(str, FORMATS)):
                raise InputError(
                    f"format: this Cellfront reads formats 1 to 3, not {str(version)[:20]}; "
                    "upgrade Cellfront or correct the number."
                )
            consistency.refuse_oversized(document)
            if isinstance(document.get("machines"), list | tuple):
                return {**document, "machines": with_tables_shared(document["machines"])}
        return document

    @field_serializer("machines", mode="wrap")
    def _write_shared_tables_once(self, machines: tuple[Machine, ...], write: Any) -> Any:
        first = references(machines)
        written = write(tuple(m.model_copy(update={"changeovers": {}}) if m.name in first else m for m in machines))
        for machine, entry in zip(machines, written, strict=True):
            if machine.name in first:
                entry["changeovers"] = first[machine.name]
        return written

    @field_validator("start", mode="before")
    @classmethod
    def _parse_start(cls, value: Any) -> Any:
        if value is None or isinstance(value, datetime):
            return value
        try:
            return datetime.fromisoformat(value.strip())
        except (AttributeError, ValueError):
            raise ValueError(f"{str(value)[:40]!r} is no ISO date-time; write 2026-03-02T06:00") from None

    @field_validator("travel", "empty_travel")
    @classmethod
    def _fill_both_ways(cls, table: TravelTable | None) -> TravelTable | None:
        if not table:
            return None
        filled: TravelTable = {origin: {} for origin in table}
        for origin, row in table.items():
            for destination, time in row.items():
                if origin != destination or time != 0:
                    filled[origin][destination] = time
                    filled.setdefault(destination, {}).setdefault(origin, time)
        return filled

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if problems := consistency.find_problems(self):
            raise InputError(*problems)
        needed = [part.format_needed for part in (self.rules, *self.resources, *self.jobs)]
        needed += [2] * self.has_pauses + [3] * bool(references(self.machines) or self.crews or self.tools)
        object.__setattr__(self, "format", max(needed))
        return self

    @property
    def places(self) -> list[str]:
        """The station, then the machines."""
        return [self.station, *(machine.name for machine in self.machines)]

    @property
    def resources(self) -> list[Machine | Robot]:
        return [*self.machines, *self.robots]

    @property
    def with_calendars(self) -> list[Machine | Robot | Crew]:
        """All that have `unavailable` and `overtime`."""
        return [*self.machines, *self.robots, *self.crews]

    def crews_with(self, skill: str | None, staffing: float = 0.0) -> list[Crew]:
        """Those that have the skill, and at least so many people."""
        return [crew for crew in self.crews if (skill == crew.name or skill in crew.skills) and crew.count >= staffing]

    @property
    def operation_count(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

    @property
    def is_plain(self) -> bool:
        """Whether format 1 holds it. Such a cell keeps the columns and the identity that release 0.1 gave it."""
        return self.format == 1

    @property
    def is_large(self) -> bool:
        """Too large to take in on one Gantt chart."""
        return len(self.jobs) > _MOST_OPERATIONS_AT_A_GLANCE or self.operation_count > _MOST_OPERATIONS_AT_A_GLANCE

    @property
    def units_per_hour(self) -> float:
        return UNITS_PER_HOUR[self.time_unit]

    @property
    def returns_home(self) -> bool:
        """Whether a job is complete only when it is back at the station."""
        return self.rules.last_carry and bool(self.robots)

    @property
    def has_setups(self) -> bool:
        own = any(operation.setup for job in self.jobs for operation in job.operations)
        return own or any(machine.has_changeovers for machine in self.machines)

    @property
    def has_pauses(self) -> bool:
        return any(window.pause for resource in self.with_calendars for window in resource.unavailable)

    @property
    def has_unlimited(self) -> bool:
        return any(machine.unlimited for machine in self.machines)

    @property
    def has_limited_room(self) -> bool:
        return any(machine.buffer is not None for machine in self.machines)

    @property
    def info_headers(self) -> list[str]:
        infos = (info for job in self.jobs for info in (job.info, *(step.info for step in job.operations)))
        return list(dict.fromkeys(header for info in infos for header in info))

    def period(self, repeat: Repeat) -> float:
        """A day or a week, in the cell's time unit."""
        return self.units_per_hour * (24 if repeat == "daily" else 168)

    def trip_time(self, origin: str, destination: str, *, loaded: bool) -> float:
        table = self.travel if loaded else self.empty_travel or self.travel
        return 0.0 if origin == destination or not table else table[origin][destination]

    def clock(self, time: float) -> datetime | None:
        """The date and time, to the second, of a time in the cell's unit; None without `start`."""
        if self.start is None:
            return None
        try:
            return self.start + timedelta(seconds=round(time * 3600 / self.units_per_hour))
        except OverflowError:
            return None

    def due_as_read(self, due: float) -> float:
        """A second earlier if it is at midnight, so that what is due on Friday does not read as Saturday."""
        clock = self.clock(due)
        return due - self.units_per_hour / 3600 if clock and f"{clock:%H%M%S}" == "000000" else due

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, with defaults written out and absent values left out."""
        return self.model_dump(mode="json", by_alias=True, exclude_none=True)

    def replace(self, **changes: Any) -> "Instance":
        """A checked copy with some top-level keys changed."""
        return Instance.from_dict({**self.to_dict(), **changes})

    def bare(self) -> "Instance":
        """Without what is for charts and lists only. Cells that are then equal have the same schedules."""
        jobs = [
            job.model_copy(update={"quantity": 1, "order": None, "info": {}, "operations": _bare_operations(job)})
            for job in self.jobs
        ]
        machines = [machine.model_copy(update={"group": None}) for machine in self.machines]
        return Instance.from_dict({**dict(self), "machines": machines, "jobs": jobs})

    def with_transport(self, last_carry: bool | None, robots: int | None) -> "Instance":
        """With another rule for the last carry, or another number of robots. None leaves one as it is."""
        cell = self if last_carry is None else self.replace(rules={**dict(self.rules), "last_carry": last_carry})
        return cell if robots is None else cell.with_robot_count(robots)

    def with_robot_count(self, count: int) -> "Instance":
        """Keep the first `count` robots, or add copies of the last; 0 removes transport, and parking with it."""
        if not 0 <= count <= MAX_ROBOTS:
            raise InputError(f"robots: {count} is outside the limit; use 0 to {MAX_ROBOTS} robots.")
        robots = list(self.robots[:count])
        model = self.robots[-1] if self.robots else Robot(name="R1")
        taken = {*self.places, *(robot.name for robot in robots), *(crew.name for crew in self.crews)}
        number = len(robots)
        while len(robots) < count:
            number += 1
            if f"R{number}" not in taken:
                robots.append(model.model_copy(update={"name": f"R{number}"}))
        return self.replace(robots=robots, rules={**dict(self.rules), "parking": self.rules.parking if count else 0})


def _bare_operations(job: Job) -> list[dict[str, Any]]:
    return [{"machines": dict(step), **step.details, "label": None, "info": {}} for step in job.operations]
