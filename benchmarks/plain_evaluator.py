"""The peers for the decoder's speed: earliest starts in a cell with one robot, fixed routes and no calendars."""

import math
from collections.abc import Sequence
from itertools import pairwise

from cellfront import Instance
from cellfront.search.compiled import Floats, Indices, copy_into, kernel, smaller
from cellfront.search.timing.genome import same_assignment
from cellfront.search.timing.rules import Plan, assign_all, place_next, rewind
from cellfront.search.timing.shop import Shop
from cellfront.search.timing.values import COST, ENERGY, MAKESPAN, measure_dates


class PlainEvaluator:
    """Ordinary Python, with all that can be prepared done beforehand."""

    def __init__(self, cell: Instance) -> None:
        self.cell, place = cell, {name: index for index, name in enumerate(cell.places)}
        self.empty = [[cell.trip_time(a, b, loaded=False) for b in place] for a in place]
        self.tasks: list[tuple[int, int, int, float]] = []
        for index, job in enumerate(cell.jobs):
            stops = [cell.station, *(next(iter(step)) for step in job.operations), cell.station]
            for step, (origin, to) in enumerate(pairwise(stops)):
                self.tasks.append((index, place[origin], place[to], cell.trip_time(origin, to, loaded=True)))
                if step < len(job.operations):
                    self.tasks.append((index, -1, place[to], job.operations[step][to]))

    def __call__(self, order: Sequence[int]) -> list[float]:
        cell, size = self.cell, len(self.empty)
        ready, free, first, busy = [0.0] * len(cell.jobs), [0.0] * size, [math.inf] * size, [0.0] * size
        robot_free = loaded = empty = 0.0
        robot_place = 0
        for task in order:
            job, origin, to, time = self.tasks[task]
            if origin < 0:
                start = max(ready[job], free[to])
                first[to] = min(first[to], start)
                ready[job] = free[to] = start + time
                busy[to] += time
            elif origin != to:
                trip = self.empty[robot_place][origin]
                ready[job] = robot_free = max(ready[job], robot_free + trip) + time
                robot_place, loaded, empty = to, loaded + time, empty + trip
        robot, makespan, wages = cell.robots[0], max(ready), 0.0
        energy = loaded * robot.loaded_kw + empty * robot.empty_kw + (makespan - loaded - empty) * robot.idle_kw
        for index, machine in enumerate(cell.machines, 1):
            energy += busy[index] * machine.power_kw + (free[index] - first[index] - busy[index]) * machine.idle_kw
            wages += busy[index] * machine.cost_per_hour
        late = [end - (job.due or 0) for end, job in zip(ready, cell.jobs, strict=True)]
        earliness, tardiness = sum(-x for x in late if x < 0), sum(x for x in late if x > 0)
        return [makespan, energy / 60, earliness, tardiness, (energy * cell.energy_price + wages) / 60]


@kernel
def evaluate_without_calendars(shop: Shop, plan: Plan, genomes: Indices, values: Floats) -> None:
    """The compiled decoder with every trace of downtime, tariffs, waiting and repair taken out."""
    for member in range(len(genomes)):
        if member == 0 or not same_assignment(genomes[member], genomes[member - 1]):
            assign_all(shop, plan, genomes[member])
        rewind(shop, plan)
        for task in genomes[member, : len(shop.job)]:
            place_next(shop, plan, task, 0.0, False)
        measure_dates(shop, plan, values[member])
        copy_into(plan.first_start, shop.first_start)
        energy = wages = 0.0
        for task in range(len(shop.job)):
            resource, duration = plan.resource[task], plan.duration[task]
            energy += (shop.busy_kw[resource] - shop.idle_kw[resource]) * duration
            energy += (shop.empty_kw[resource] - shop.idle_kw[resource]) * plan.empty_duration[task]
            wages += shop.rate[resource] * duration
            plan.first_start[resource] = smaller(plan.first_start[resource], plan.start[task])
        for resource in range(1, len(shop.idle_kw)):
            span = plan.resource_time[resource] - plan.first_start[resource]
            energy += shop.idle_kw[resource] * (span if resource <= shop.machine_count else values[member, MAKESPAN])
        values[member, ENERGY] = energy / shop.units_per_hour
        values[member, COST] = (energy * shop.calendars.price[0, 1] + wages) / shop.units_per_hour
