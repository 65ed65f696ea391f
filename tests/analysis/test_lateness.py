import pytest

from cellfront.analysis.lateness import explain_lateness
from cellfront.model.objectives import completions
from tests.model.tiny import PAUSE, cell_of, op, plan
from tests.reference_plans import SMALL, paused_plan, reference_plan


def test_the_worked_example():
    [late] = explain_lateness(*paused_plan())
    assert [link[1:] for link in late.chain] == [
        ("lost", 4, "waits for M1, which is set up for it"),
        ("own", 8, "is worked on at M1"),
        ("lost", 5, "is paused with M1"),
        ("own", 3, "cools or dries at M1"),
    ]


def with_b(operation, robots=0, a=None, after=(), **machines):
    jobs = {"A": a or [op("M1", 4)], "B": {"due": 0, "after": after, "operations": [operation]}}
    return cell_of(jobs, robots, **machines)


@pytest.mark.parametrize(
    ("cell", "rows", "words"),
    [
        (with_b(op("M1", 1)), "A1 process M1 0 4; B1 process M1 4 5", "waits for M1, which is busy with A"),
        (with_b(op("M2", 1), after=["A"]), "A1 process M1 0 4; B1 process M2 4 5", "waits for A to be complete"),
        (with_b(op("M2", 1, pinned=4)), "A1 process M1 0 4; B1 process M2 4 5", "waits for the time that it is pinned"),
        (with_b(op("M2", 1)), "A1 process M1 0 4; B1 process M2 4 5", "is held back by the plan"),
        (
            with_b(op("M2", 11), M2={"unavailable": [{**PAUSE, "pause": False}]}),
            "A1 process M1 0 4; B1 process M2 15 26",
            "waits for M2, which is unavailable",
        ),
        (
            with_b(op("M1", 1), a=[op("M1", 4, wait=2)], M1={"buffer": 0}),
            "A1 process M1 0 4; B1 process M1 6 7",
            "waits for room at M1, which A takes up",
        ),
        (
            with_b(op("M2", 1), 1),
            "A1 carry R1 M0 M1 0 1; A1 process M1 1 5; B1 empty R1 M1 M0 1 2; B1 carry R1 M0 M2 2 3; B1 process M2 3 4",
            "waits for R1, which is busy with A and has to come",
        ),
        (
            with_b(op("M1", 1), 1, [op("M1", 9), op("M2", 1)]),
            "A1 carry R1 M0 M1 0 1; A1 process M1 1 10; A2 carry R1 M1 M2 10 11; A2 process M2 11 12;"
            "B1 empty R1 M2 M0 11 12; B1 carry R1 M0 M1 12 13; B1 process M1 13 14",
            "waits for M1, which is busy with A, and then for R1",
        ),
    ],
)
def test_each_cause_is_named(cell, rows, words):
    [late] = explain_lateness(cell, plan(rows))
    assert late.chain[0].words.startswith(words)


@pytest.mark.parametrize("name", SMALL)
def test_each_late_jobs_chain_adds_up(name):
    cell, schedule = reference_plan(name)
    complete = completions(schedule, cell)
    totals = {late.job.name: late.total("own") + late.total("lost") for late in explain_lateness(cell, schedule)}
    assert totals == {job.name: complete[job.name] - job.release for job in cell.jobs if complete[job.name] > job.due}


def test_only_the_waiting_that_nothing_forces_is_put_down_to_the_plan():
    rows = "A1 process M1 0 4; B1 setup M1 7 9; B1 process M1 9 10"
    [late] = explain_lateness(with_b(op("M1", 1, setup=2)), plan(rows))
    assert [(link.time, link.words) for link in late.chain[:2]] == [
        (6, "waits for M1, which is busy with A and is set up for it"),
        (3, "is held back by the plan, although it could go on"),
    ]
