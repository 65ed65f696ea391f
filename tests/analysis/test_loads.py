from cellfront.analysis.loads import Load, bottleneck, loads


def test_loads_of_the_worked_example(two_jobs):
    # Each job is carried round the triangle: 2 + 1 + 3 minutes.
    assert loads(two_jobs) == [Load("M1", 14, 0), Load("M2", 14, 0), Load("R1", 12, 0)]


def test_alternatives_and_robots_share_their_work(two_jobs):
    cell = two_jobs.replace(jobs=[{"name": "J", "operations": [{"M1": 10, "M2": 30}]}]).with_robot_count(2)
    assert loads(cell) == [Load("M1", 0, 5), Load("M2", 0, 15), Load("R1", 0, 2.5), Load("R2", 0, 2.5)]
    assert bottleneck(loads(cell)).resource == "M2"
