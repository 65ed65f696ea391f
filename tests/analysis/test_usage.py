from itertools import pairwise

import pytest

from cellfront.analysis import usage
from cellfront.model.schedule import Activity, Schedule


def process(job, step, machine, start, end):
    return Activity(job, step, "process", machine, "", "", start, end)


def carry(job, step, origin, destination, start, end):
    return Activity(job, step, "carry", "R1", origin, destination, start, end)


def test_a_job_waits_before_and_after_its_operation():
    rows = (carry("J", 1, "M0", "M1", 0, 2), process("J", 1, "M1", 5, 8), carry("J", 2, "M1", "M0", 9, 11))
    assert usage.waits(Schedule(rows)) == [("J", "M1", "input", 2, 5), ("J", "M1", "output", 8, 9)]


def test_a_buffer_peaks_where_waits_overlap_but_not_where_they_touch():
    stays = {"A": (1, 5), "B": (3, 7), "C": (5, 9)}
    rows = [
        row
        for job, (arrives, starts) in stays.items()
        for row in (carry(job, 1, "M0", "M1", arrives - 1, arrives), process(job, 1, "M1", starts, starts + 2))
    ]
    assert usage.buffer_peaks(Schedule(tuple(rows))) == {("M1", "input"): 2}


def test_energy_of_the_worked_example_by_state(two_jobs, worked_schedule):
    shares = {share[:2]: share.amount * 60 for share in usage.energy_shares(two_jobs, worked_schedule)}
    assert shares == pytest.approx(
        {
            ("M1", "process"): 168,
            ("M1", "idle"): 12,
            ("M2", "process"): 84,
            ("R1", "carry"): 36,
            ("R1", "empty"): 12,
            ("R1", "idle"): 6,
        }
    )


def test_the_area_under_the_power_curve_is_the_energy(two_jobs, worked_schedule):
    curve = usage.power_curve(two_jobs, worked_schedule)
    assert sum((end - start) * kw for (start, kw), (end, _) in pairwise(curve)) / 60 == pytest.approx(5.3)
    assert curve[-1] == (28, 0)


def test_time_shares_fill_the_makespan(two_jobs, worked_schedule):
    first, second = two_jobs.to_dict()["machines"]
    cell = two_jobs.replace(machines=[{**first, "unavailable": [[25, None]]}, second])
    shares = {share.state: share.amount for share in usage.time_shares(cell, worked_schedule) if share.resource == "M1"}
    assert shares == {"process": 14, "down": 3, "idle": 11}
