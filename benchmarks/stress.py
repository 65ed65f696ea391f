"""The speed of stress at 135 operations, against following the same runs one at a time in plain Python."""

import math
import random
from pathlib import Path

from common import finish, least_seconds, verdict

import cellfront
from cellfront.model.network import Networks
from cellfront.model.stress import late_jobs

CELLS = Path(__file__).parent / "cells"
RUNS = 1000


def plain_late_jobs(cell: cellfront.Instance, schedule: cellfront.Schedule) -> float:
    """For a cell without downtime or swaps."""
    network, rng, sigma, late = Networks(cell).of(schedule), random.Random(1), math.sqrt(math.log1p(0.1**2)), 0
    for _ in range(RUNS):
        delays = {}
        for task in (task for stage in network.stages for task in stage):
            start = max([0.0, *(delays[other][at_end] - slack for other, at_end, slack, _ in task.needs)])
            factor = rng.lognormvariate(-(sigma**2) / 2, sigma) if task.kind == "process" else 1.0
            delays[task] = start, start + (factor - 1) * (task.end - task.start)
        for job in cell.jobs:
            task, _, time = network.completions[job.name]
            late += time + delays[task][1] > job.due + 1e-6
    return late / RUNS


def measure(name: str) -> list[bool]:
    cell, schedule = cellfront.read(CELLS / f"{name}.json"), cellfront.read_schedule(CELLS / f"{name}.makespan.csv")
    ours, peers = cellfront.stress(cell, schedule).late_jobs, plain_late_jobs(cell, schedule)
    one, plain, front = least_seconds(
        lambda: cellfront.stress(cell, schedule, runs=RUNS),
        lambda: plain_late_jobs(cell, schedule),
        lambda: late_jobs(cell, [schedule] * 100),
        repeats=5,
    )
    print(f"{name}: late_jobs takes {10 * front:.1f} ms for each schedule of a front of 100")
    return [
        verdict(f"{ours:.2f} late jobs, and {peers:.2f} on plain Python's own random numbers", abs(ours - peers) < 0.1),
        verdict(f"{RUNS:,} runs take {1000 * one:.0f} ms, {plain / one:.0f} times as fast", one < 1 and one < plain),
    ]


if __name__ == "__main__":
    finish([met for name in ("busy-robot-135", "buffer1-135") for met in measure(name)])
