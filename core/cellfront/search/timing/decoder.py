"""From genomes to objective values, a population at a time, and to schedules."""

import math

import numpy as np

from cellfront.model.instance import Instance
from cellfront.model.limits import TOLERANCE
from cellfront.model.past import Past
from cellfront.model.schedule import Activity, Schedule
from cellfront.search.compiled import Floats, Indices, inner, kernel, smaller
from cellfront.search.timing.calendars import price_integral, time_switched_on
from cellfront.search.timing.genome import EARLIEST, TIMING, option_count, same_assignment, sections
from cellfront.search.timing.rules import Plan, assign_all, new_plan, place_next, rewind, set_times
from cellfront.search.timing.shop import Shop

MAKESPAN, ENERGY, EARLINESS, TARDINESS, COST, OVERRUN = range(6)
"""A row of values: the five objectives, and how far work runs into downtime that never ends."""


@inner
def measure_dates(shop: Shop, plan: Plan, values: Floats) -> None:
    makespan = earliness = tardiness = 0.0
    for job in range(len(shop.due)):
        makespan = max(makespan, plan.job_time[job])
        lateness = plan.job_time[job] - shop.due[job]
        tardiness += lateness if lateness > TOLERANCE else 0.0
        earliness -= lateness if -math.inf < lateness < -TOLERANCE else 0.0
    values[MAKESPAN], values[EARLINESS], values[TARDINESS] = makespan, earliness, tardiness


@inner
def measure_energy(shop: Shop, plan: Plan, values: Floats) -> None:
    """Idle power for all the time that a resource is on, and the difference from it for each task."""
    price = shop.calendars.price
    for resource in range(len(plan.first_start)):
        plan.first_start[resource] = math.inf
    energy = wages = priced = 0.0
    for task in range(len(plan.start)):
        resource, start, duration = plan.resource[task], plan.start[task], plan.duration[task]
        busy_kw = shop.busy_kw[resource] - shop.idle_kw[resource]
        empty_kw = shop.empty_kw[resource] - shop.idle_kw[resource]
        energy += busy_kw * duration + empty_kw * plan.empty_duration[task]
        wages += shop.rate[resource] * duration
        plan.first_start[resource] = smaller(plan.first_start[resource], start)
    if shop.calendars.has_tariff:
        for task in range(len(plan.start)):
            resource, start, sets_out = plan.resource[task], plan.start[task], plan.empty_start[task]
            busy_kw = shop.busy_kw[resource] - shop.idle_kw[resource]
            priced += busy_kw * price_integral(price, start, start + plan.duration[task])
            if plan.empty_duration[task] > 0:
                empty_kw = shop.empty_kw[resource] - shop.idle_kw[resource]
                priced += empty_kw * price_integral(price, sets_out, sets_out + plan.empty_duration[task])
    else:
        priced = energy * price[0, 1]
    for resource in range(1, len(shop.idle_kw)):
        on_from, on_until = 0.0, values[MAKESPAN]
        if resource <= shop.machine_count and not shop.idles_throughout:
            on_from = smaller(shop.first_start[resource], plan.first_start[resource])
            has_tasks = plan.first_start[resource] < math.inf
            on_until = plan.resource_time[resource] if has_tasks else shop.last_end[resource]
        if on_from < on_until:
            time, price_over_time = time_switched_on(shop.calendars, resource, on_from, on_until)
            energy += shop.idle_kw[resource] * time
            priced += shop.idle_kw[resource] * price_over_time
    values[ENERGY] = (energy + shop.past_energy) / shop.units_per_hour
    values[COST] = (priced + wages + shop.past_cost) / shop.units_per_hour


@kernel
def measure_plan(shop: Shop, plan: Plan, genome: Indices, values: Floats) -> None:
    """Time an assigned plan and fill in its values."""
    values[OVERRUN] = set_times(shop, plan, genome)
    measure_dates(shop, plan, values)
    measure_energy(shop, plan, values)


@inner
def _repair(shop: Shop, plan: Plan, genome: Indices) -> bool:
    """Change the genome so that less work runs into endless downtime. False if nothing is left to try."""
    order, choice, hold = sections(genome)
    changed = False
    rewind(shop, plan)
    for task in order:
        overrun = place_next(shop, plan, task, plan.held_until[task], True)
        if overrun > 0 and not shop.option_lasts[shop.first_option[task] + choice[task]]:
            for option in range(option_count(shop, task)):
                if shop.option_lasts[shop.first_option[task] + option]:
                    choice[task], changed = option, True
    if not changed:
        changed = genome[TIMING] != EARLIEST
        genome[TIMING] = EARLIEST
        for task in range(len(hold)):
            changed |= hold[task] != 0
            hold[task] = 0
    return changed


@kernel
def evaluate_into(shop: Shop, plan: Plan, genomes: Indices, values: Floats) -> None:
    for member in range(len(genomes)):
        if member == 0 or not same_assignment(genomes[member], genomes[member - 1]):
            assign_all(shop, plan, genomes[member])
        while True:
            measure_plan(shop, plan, genomes[member], values[member])
            if values[member, OVERRUN] == 0 or not _repair(shop, plan, genomes[member]):
                break
            assign_all(shop, plan, genomes[member])


def evaluate(shop: Shop, genomes: Indices) -> Floats:
    """A row of values for each genome, to ten significant digits. Genomes that overrun are repaired in place."""
    values = np.empty((len(genomes), OVERRUN + 1))
    evaluate_into(shop, new_plan(shop), genomes, values)
    # Differences of powers can leave a trace where the true value is 0.
    values[values < 1e-12] = 0.0
    scale = 10.0 ** (9 - np.floor(np.log10(np.where(values > 0, values, 1.0))))
    return np.round(values * scale) / scale


def decode(cell: Instance, shop: Shop, genome: Indices, past: Past | None = None) -> Schedule:
    plan = new_plan(shop)
    evaluate_into(shop, plan, genome[None], np.empty((1, OVERRUN + 1)))
    order = genome[: len(shop.job)]
    times = [plan.start, plan.start + plan.duration, plan.empty_start, plan.empty_start + plan.empty_duration]
    numbers = np.array([shop.job, shop.step, plan.resource, plan.origin, plan.destination])
    jobs, places = [job.name for job in cell.jobs], cell.places
    names = ["", *(resource.name for resource in cell.resources)]
    robot_place = shop.resource_place.tolist()
    rows = list(past.rows) if past else []
    # Rounding hides the noise of adding decimals, which nobody wants to read.
    for (job, step, resource, origin, to), (start, end, sets_out, arrives) in zip(
        numbers.T[order].tolist(), np.round(times, 8).T[order].tolist(), strict=True
    ):
        name = names[resource]
        if resource > shop.machine_count:
            if robot_place[resource] != origin:
                here = places[robot_place[resource]]
                rows.append(Activity(jobs[job], step, "empty", name, here, places[origin], sets_out, arrives))
            rows.append(Activity(jobs[job], step, "carry", name, places[origin], places[to], start, end))
            robot_place[resource] = to
        elif resource:
            rows.append(Activity(jobs[job], step, "process", name, "", "", start, end))
    rows.sort(key=lambda row: (row.start, row.end))
    return Schedule(tuple(rows), past.now if past else None)
