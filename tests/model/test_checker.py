import csv
import random
from itertools import groupby

import pytest

from cellfront import Activity, Instance, Schedule, check, read
from tests.strategies import edited, with_downtime
from tests.support import PUBLIC_BENCHMARKS, needs_public_benchmarks


def change(schedule, key, **values):
    """The schedule with the row of this job, step and activity changed, or without it."""
    rows = [row._replace(**values) if row[:3] == key else row for row in schedule.activities]
    return Schedule(tuple(row for row in rows if values or row[:3] != key))


def kinds(cell, schedule, **options):
    return {violation.kind for violation in check(cell, schedule, **options).violations}


@pytest.mark.parametrize(
    ("key", "values", "kind"),
    [
        (("J1", 1, "process"), {}, "missing-operation"),
        (("J1", 2, "carry"), {}, "missing-carry"),
        (("J1", 3, "carry"), {}, "missing-carry"),
        (("J2", 1, "empty"), {}, "robot-position"),
        (("J1", 1, "process"), {"end": 11}, "duration"),
        (("J1", 3, "carry"), {"end": 29}, "duration"),
        (("J2", 1, "empty"), {"end": 3}, "duration"),
        (("J1", 1, "process"), {"start": 1, "end": 11}, "precedence"),
        (("J1", 2, "carry"), {"start": 11, "end": 12}, "precedence"),
        (("J1", 2, "process"), {"start": 14, "end": 20}, "overlap"),
        (("J1", 3, "empty"), {"start": 21, "end": 24}, "overlap"),
        (("J1", 1, "process"), {"resource": "M2"}, "wrong-machine"),
        (("J1", 1, "process"), {"resource": "R1"}, "wrong-machine"),
        (("J1", 1, "carry"), {"resource": "R9"}, "unknown-resource"),
        (("J1", 1, "carry"), {"destination": "M9"}, "unknown-place"),
        (("J1", 1, "carry"), {"job": "J9"}, "unknown-job"),
        (("J1", 2, "process"), {"step": 3}, "unknown-step"),
        (("J1", 1, "carry"), {"start": -2, "end": 0}, "time"),
        (("J1", 1, "carry"), {"start": float("nan")}, "time"),
        (("J2", 3, "carry"), {"origin": "M2", "end": 23}, "job-position"),
        (("J1", 3, "carry"), {"destination": "M1", "end": 26}, "job-position"),
        (("J2", 1, "empty"), {"job": "J1", "step": 3}, "empty-trip"),
        (("J1", 2, "process"), {"activity": "aborted"}, "aborted"),
    ],
)
def test_each_kind_of_broken_schedule_is_caught(two_jobs, worked_schedule, key, values, kind):
    assert kind in kinds(two_jobs, change(worked_schedule, key, **values))


def test_a_violation_names_job_resource_and_times(two_jobs, worked_schedule):
    [found] = check(two_jobs, change(worked_schedule, ("J1", 2, "process"), start=14, end=20)).violations
    assert (found.job, found.resource, found.start, found.end) == ("J1", "M2", 14, 20)
    assert "'J2' step 1" in found.message


def test_a_step_done_twice(two_jobs, worked_schedule):
    again = Activity("J1", 2, "process", "M2", "", "", 40, 46)
    assert "duplicate" in kinds(two_jobs, Schedule((*worked_schedule.activities, again)))


def test_release_and_downtime(two_jobs, worked_schedule):
    assert kinds(edited(two_jobs, lambda d: d["jobs"][1].update(release=5)), worked_schedule) == {"release"}
    assert kinds(with_downtime(two_jobs, M1=[[11, 13]]), worked_schedule) == {"unavailable"}
    assert kinds(with_downtime(two_jobs, R1=[[27, None]]), worked_schedule) == {"unavailable"}
    assert kinds(with_downtime(two_jobs, M1=[[12, 16], [20, None]]), worked_schedule) == set()


def test_a_carry_home_is_wrong_without_the_rule(two_jobs, worked_schedule):
    assert "unknown-step" in kinds(two_jobs.replace(rules={"last_carry": False}), worked_schedule)


def test_a_detour_is_allowed_only_in_a_replans_past(two_jobs, worked_schedule):
    detour = [
        Activity("J1", 3, "empty", "R1", "M0", "M1", 22, 24),
        Activity("J1", 3, "empty", "R1", "M1", "M2", 24, 25),
    ]
    rows = (*change(worked_schedule, ("J1", 3, "empty")).activities, *detour)
    assert kinds(two_jobs, Schedule(rows)) == {"empty-trip"}
    assert kinds(two_jobs, Schedule(rows), now=23) == kinds(two_jobs, Schedule(rows, replanned_at=23)) == set()


def test_a_second_carry_needs_a_machine_that_went_down(two_jobs):
    cell = two_jobs.replace(jobs=[{"name": "J", "operations": [{"M1": 5, "M2": 5}]}], rules={"last_carry": False})
    carries = Activity("J", 1, "carry", "R1", "M0", "M1", 0, 2), Activity("J", 1, "carry", "R1", "M1", "M2", 2, 3)
    schedule = Schedule((*carries, Activity("J", 1, "process", "M2", "", "", 3, 8)))
    assert kinds(cell, schedule) == {"extra-carry"}
    assert kinds(with_downtime(cell, M1=[[5000, 5001]]), schedule) == {"extra-carry"}
    assert kinds(with_downtime(cell, M1=[[1, None]]), schedule) == set()
    shortcut = cell.replace(jobs=[{"name": "J", "operations": [{"M2": 5}]}])
    assert kinds(with_downtime(shortcut, M1=[[1, None]]), schedule) == {"extra-carry"}


def test_an_overflowing_objective_is_null_in_json(two_jobs, worked_schedule):
    assert check(two_jobs, change(worked_schedule, ("J1", 2, "process"), end=1e308)).to_dict()["energy"] is None


def test_now_waives_the_durations_of_the_past_alone(two_jobs, worked_schedule):
    quicker = change(worked_schedule, ("J1", 1, "process"), end=11)
    assert kinds(two_jobs, quicker, now=3) == set()
    assert kinds(two_jobs, quicker, now=2) == {"duration"}
    assert kinds(two_jobs, Schedule(quicker.activities, replanned_at=3)) == {"duration"}


def test_times_are_equal_within_the_tolerance(two_jobs, worked_schedule):
    assert kinds(two_jobs, change(worked_schedule, ("J1", 1, "process"), end=12 + 5e-7)) == set()
    assert kinds(two_jobs, change(worked_schedule, ("J1", 1, "process"), end=12 + 5e-6)) == {"duration", "precedence"}


def test_trips_of_no_length_connect_in_any_order_of_rows():
    cell = Instance.from_dict(
        {
            "machines": [{"name": "M1"}, {"name": "M2"}],
            "travel": {"M0": {"M1": 0, "M2": 0}, "M1": {"M2": 0}},
            "rules": {"last_carry": False},
            "jobs": [{"name": "A", "operations": [{"M1": 1}]}, {"name": "B", "operations": [{"M2": 1}]}],
        }
    )
    rows = [
        Activity("A", 1, "carry", "R1", "M0", "M1", 0, 0),
        Activity("B", 1, "empty", "R1", "M1", "M0", 0, 0),
        Activity("B", 1, "carry", "R1", "M0", "M2", 0, 0),
        Activity("A", 1, "process", "M1", "", "", 0, 1),
        Activity("B", 1, "process", "M2", "", "", 0, 1),
    ]
    for seed in range(20):
        assert kinds(cell, Schedule(tuple(random.Random(seed).sample(rows, 5)))) == set()
    assert kinds(cell, Schedule((rows[0], *rows[2:]))) == {"robot-position"}


@needs_public_benchmarks
@pytest.mark.parametrize(("file", "last_carry"), [("no-return", False), ("with-return", True)])
def test_published_schedules_are_feasible_at_their_makespans(file, last_carry):
    with (PUBLIC_BENCHMARKS / "best-known.csv").open() as table:
        best = {(row["file"], row["last_carry"] == "true"): float(row["makespan"]) for row in csv.DictReader(table)}
    with (PUBLIC_BENCHMARKS / "schedules" / f"bilge-ulusoy-{file}.csv").open() as table:
        _, *rows = csv.reader(table)
    checked = 0
    for name, own in groupby(rows, key=lambda row: row[0]):
        path = f"bilge-ulusoy/{name}.dat"
        schedule = Schedule(tuple(Activity(r[1], int(r[2]), *r[3:7], float(r[7]), float(r[8])) for r in own))
        report = check(read(PUBLIC_BENCHMARKS / path, last_carry=last_carry), schedule)
        assert (report.violations, report.objectives.makespan) == ((), best[path, last_carry])
        checked += 1
    assert checked == 40
