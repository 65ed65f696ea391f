"""Seeded random cells with plausible numbers."""

import random
from itertools import pairwise
from typing import Any, Literal

from cellfront.errors import InputError
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.instance import Instance
from cellfront.model.jobs import Job
from cellfront.model.limits import MAX_MACHINES, MAX_OPERATIONS

Layout = Literal["ring", "line"]

PAPER_SIZES = (
    (3, 16, 5),
    (4, 23, 4),
    (7, 40, 5),
    (8, 55, 6),
    (11, 74, 6),
    (12, 86, 6),
    (14, 95, 8),
    (16, 97, 8),
    (19, 107, 10),
    (20, 135, 9),
)
"""Jobs, operations and machines of the ten cases in Li et al. (2022)."""

# A busy robot's loaded time, over the average machine's work. The busiest machine has about as much.
_BUSY_ROBOT_LOAD = 1.4


def generate(
    jobs: int,
    machines: int,
    operations: int,
    seed: int = 1,
    *,
    layout: Layout = "ring",
    tightness: float = 0.5,
    robots: int = 1,
    alternatives: int = 1,
    busy_robot: bool = False,
) -> Instance:
    """A cell with `operations` steps in all, each of which up to `alternatives` machines can do.

    Due dates spread over the estimated makespan. A `tightness` of 0.5 gives early and late jobs alike;
    0 doubles the time allowed, and 1 allows only each job's own work.
    With `busy_robot`, trips are so long that the robots have a little more to do than the average machine.
    """
    _check_request(jobs, machines, operations, layout, tightness, alternatives)
    rng = random.Random(seed)
    names = [f"M{number}" for number in range(1, machines + 1)]
    lengths = [1] * jobs
    for extra in range(operations - jobs):
        # Every other step is dealt out in turn, which keeps routes of similar length.
        lengths[extra // 2 % jobs if extra % 2 else rng.randrange(jobs)] += 1
    cell = Instance.from_dict(
        {
            "name": f"CS-{jobs}-{operations}-{machines}",
            "energy_price": 0.25,
            "machines": [_machine(name, rng) for name in names],
            "robots": [{"name": "R1", "loaded_kw": 3.0, "empty_kw": 2.0, "idle_kw": 0.5}],
            "travel": _travel(["M0", *names], layout),
            "jobs": [
                {"name": f"J{number}", "operations": _route(names, length, alternatives, rng)}
                for number, length in enumerate(lengths, 1)
            ],
        }
    ).with_robot_count(robots)
    if busy_robot and cell.robots:
        cell = _with_long_trips(cell)
    # A robot with time to spare makes many empty trips, and a busy one cannot afford them.
    dues = _due_dates(cell, tightness, 1.0 if busy_robot else 1.6, rng)
    return cell.replace(jobs=[job.model_copy(update={"due": due}) for job, due in zip(cell.jobs, dues, strict=True)])


def paper_cells() -> list[Instance]:
    """A cell of each of the paper's sizes, seeded with its case number."""
    return [generate(j, m, o, seed) for seed, (j, o, m) in enumerate(PAPER_SIZES, 1)]


def _check_request(jobs: int, machines: int, operations: int, layout: str, tightness: float, choice: int) -> None:
    refuse_over_limit("operations", operations, MAX_OPERATIONS)
    refuse_over_limit("machines", machines, MAX_MACHINES)
    demands = {
        f"jobs: {jobs} is too few; use 1 or more.": jobs >= 1,
        f"machines: {machines} is too few; use 1 or more.": machines >= 1,
        f"operations: {operations} in all is too few for {jobs} jobs; use {jobs} or more.": operations >= jobs,
        f"layout: {layout!r} is not known; use 'ring' or 'line'.": layout in ("ring", "line"),
        f"tightness: {tightness:g} is out of range; use 0 (loose) to 1 (tight).": 0 <= tightness <= 1,
        f"alternatives: {choice} is too few; use 1 or more.": choice >= 1,
    }
    if problems := [problem for problem, met in demands.items() if not met]:
        raise InputError(*problems)


def _machine(name: str, rng: random.Random) -> dict[str, Any]:
    power = round(rng.uniform(4, 20), 1)
    idle = round(power * rng.uniform(0.15, 0.35), 1)
    return {"name": name, "power_kw": power, "idle_kw": idle, "cost_per_hour": 5 * rng.randint(6, 18)}


def _travel(places: list[str], layout: Layout) -> dict[str, dict[str, float]]:
    def minutes(apart: int) -> float:
        # Half a minute to grip and release, and a quarter for each place passed.
        return 0.5 + 0.25 * (min(apart, len(places) - apart) if layout == "ring" else apart)

    return {a: {b: minutes(abs(i - k)) for k, b in enumerate(places) if k != i} for i, a in enumerate(places)}


def _with_long_trips(cell: Instance) -> Instance:
    work = sum(next(iter(step.values())) for job in cell.jobs for step in job.operations) / len(cell.machines)
    carrying = sum(_trips_of(cell, job) for job in cell.jobs) / len(cell.robots)
    factor = max(1.0, _BUSY_ROBOT_LOAD * work / carrying)
    rows = (cell.travel or {}).items()
    return cell.replace(travel={a: {b: round(4 * factor * time) / 4 for b, time in row.items()} for a, row in rows})


def _trips_of(cell: Instance, job: Job) -> float:
    stops = [cell.station, *(next(iter(step)) for step in job.operations), cell.station]
    return sum(cell.trip_time(origin, destination, loaded=True) for origin, destination in pairwise(stops))


def _route(names: list[str], length: int, alternatives: int, rng: random.Random) -> list[dict[str, float]]:
    visits: list[str] = []
    while len(visits) < length:
        tour = rng.sample(names, len(names))
        visits += tour[::-1] if visits and tour[0] == visits[-1] else tour
    route = []
    for machine in visits[:length]:
        time = rng.randint(5, 30)
        others = [name for name in names if name != machine]
        spare = rng.sample(others, rng.randrange(min(alternatives, len(names))))
        route.append({machine: float(time), **{name: float(round(time * rng.uniform(1, 1.5))) for name in spare}})
    return route


def _due_dates(cell: Instance, tightness: float, overhead: float, rng: random.Random) -> list[float]:
    load = dict.fromkeys(cell.places, 0.0)
    own_work, carrying = [], 0.0
    for job in cell.jobs:
        trips = _trips_of(cell, job)
        for step in job.operations:
            for machine, time in step.items():
                load[machine] += time / len(step) ** 2
        carrying += trips
        own_work.append(trips + sum(min(step.values()) for step in job.operations))
    robot_load = overhead * carrying / len(cell.robots) if cell.robots else 0.0
    makespan = 1.15 * max(*load.values(), *own_work, robot_load)
    ranks = rng.sample(range(1, len(own_work) + 1), len(own_work))
    return [
        float(round(own + 2 * (1 - tightness) * (makespan - own) * rank / len(ranks)))
        for own, rank in zip(own_work, ranks, strict=True)
    ]
