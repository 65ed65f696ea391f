from cellfront.analysis.disruptions import Disruptions, disrupted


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
