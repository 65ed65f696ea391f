import pytest

from cellfront import InputError
from cellfront.analysis.disruptions import Disruptions, dead_end, disrupted, pinned, unpinned, with_operations
from cellfront.model.past import Past
from tests.model.tiny import cell_of, op


def test_no_change_gives_the_same_cell(two_jobs):
    assert disrupted(two_jobs, Disruptions()) == two_jobs


def test_every_kind_of_change_reaches_the_cell(two_jobs):
    rush = {"name": "Rush", "release": 5, "operations": [{"M2": 1}]}
    changes = Disruptions({"M1": (5, 9), "R1": (6, None)}, cancelled=["J1"], due={"J2": None}, rush=[rush])
    cell = disrupted(two_jobs, changes)
    assert [[(w.start, w.end) for w in r.unavailable] for r in cell.resources] == [[(5, 9)], [], [(6, None)]]
    assert [(job.name, job.release, job.due) for job in cell.jobs] == [("J2", 0, None), ("Rush", 5, None)]


def test_a_machine_comes_back(two_jobs):
    broken = disrupted(two_jobs, Disruptions({"M1": (5, None)}))
    assert [(w.start, w.end) for w in disrupted(broken, Disruptions(back={"M1": 12})).machines[0].unavailable] == [
        (5, 12)
    ]
    assert disrupted(broken, Disruptions(back={"M1": 5})) == two_jobs


def test_a_job_that_another_waits_for_cannot_be_cancelled_alone():
    cell = cell_of({"A": [op("M1", 1)], "B": {"after": ["A"], "operations": [op("M1", 1)]}})
    with pytest.raises(InputError, match="'B' waits for the cancelled job 'A'"):
        disrupted(cell, Disruptions(cancelled=["A"]))


def test_a_pin_fixes_the_machine_until_it_is_lifted():
    free = cell_of({"A": [{"machines": {"M1": 1, "M2": 2}, "setup": {"M1": 3, "M2": 4}}]})
    held = with_operations(free, {("A", 1): pinned(free.jobs[0].operations[0], "M2", 9)})
    assert held.jobs[0].operations[0].to_plain() == op("M2", 2, setup=4, pinned=9)
    assert with_operations(held, {("A", 1): unpinned(held, ("A", 1), [held, free])}) == free
    assert unpinned(held, ("A", 1), []).to_plain() == op("M2", 2, setup=4)
    assert "pinned to has passed" in dead_end(held, Past(10, (), ()))
    assert dead_end(held, Past(9, (), ())) is None
