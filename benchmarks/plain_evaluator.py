"""A peer for the decoder's speed: earliest starts in a cell with one robot, fixed routes and no calendars."""

import math
from collections.abc import Sequence
from itertools import pairwise

from cellfront import Instance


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
