"""Where every job and resource stands when planning begins: at time 0, or after a replan's past."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from cellfront.model.calendar import downtime
from cellfront.model.energy import PriceCurve
from cellfront.model.instance import Instance, Machine, Robot
from cellfront.model.past import Past
from cellfront.model.schedule import Activity, trips_in_order


@dataclass
class JobOutset:
    place: str
    ready: float
    next_step: int = 1
    delivered: bool = False
    """It has been carried to a machine for its next step."""
    last_end: float = 0.0


@dataclass
class ResourceOutset:
    place: str
    ready: float
    first_start: float = math.inf
    last_end: float = 0.0
    energy: float = 0.0
    """What its past rows drew above its idle power, in kW × time."""
    cost: float = 0.0


@dataclass
class Outset:
    now: float = 0.0
    jobs: list[JobOutset] = field(default_factory=list)
    resources: list[ResourceOutset] = field(default_factory=list)


def find_outset(cell: Instance, past: Past | None) -> Outset:
    now, rows = (past.now, past.rows) if past else (0.0, ())
    of_job: dict[str, list[Activity]] = defaultdict(list)
    of_resource: dict[str, list[Activity]] = defaultdict(list)
    for row in rows:
        of_resource[row.resource].append(row)
        if row.activity != "empty":
            of_job[row.job].append(row)
    price = PriceCurve(cell, max((row.end for row in rows), default=0.0))
    return Outset(
        now,
        [_job_outset(cell.station, max(now, job.release), of_job[job.name]) for job in cell.jobs],
        [_resource_outset(cell, resource, now, of_resource[resource.name], price) for resource in cell.resources],
    )


def _job_outset(station: str, ready: float, rows: list[Activity]) -> JobOutset:
    if not rows:
        return JobOutset(station, ready)
    last = sorted(rows, key=lambda row: (row.step, row.activity == "process"))[-1]
    done = last.activity == "process"
    place = last.destination if last.is_trip else last.resource
    return JobOutset(place, max(ready, last.end), last.step + done, not done, last.end)


def _resource_outset(
    cell: Instance, resource: Machine | Robot, now: float, rows: list[Activity], price: PriceCurve
) -> ResourceOutset:
    outset = ResourceOutset(resource.name if isinstance(resource, Machine) else cell.station, now)
    if not rows:
        return outset
    outset.first_start, outset.last_end = rows[0].start, max(row.end for row in rows)
    outset.ready = max(now, outset.last_end)
    if isinstance(resource, Robot):
        outset.place = trips_in_order(rows, cell.station)[-1].destination
    off = downtime(cell, resource, outset.last_end, off_only=True)
    for row in rows:
        if isinstance(resource, Machine):
            kw = resource.power_kw
            outset.cost += resource.cost_per_hour * (row.end - row.start)
        else:
            kw = resource.loaded_kw if row.activity == "carry" else resource.empty_kw
        # A trip under way may run into a time that is switched off, for which no idle power is counted.
        overlaps = [(max(a, row.start), min(b, row.end), resource.idle_kw) for a, b in off]
        for start, end, power in [(row.start, row.end, kw - resource.idle_kw), *overlaps]:
            if end > start:
                outset.energy += power * (end - start)
                outset.cost += power * price.integral(start, end)
    return outset
