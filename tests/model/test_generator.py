import pytest

from cellfront import InputError, generate, read
from cellfront.model.generator import paper_cells
from cellfront.search.baseline import dispatch_schedule
from tests.support import DATA


@pytest.mark.parametrize(("jobs", "machines", "operations"), [(1, 1, 1), (3, 1, 9), (7, 5, 7), (20, 9, 135)])
def test_sizes_are_as_asked(jobs, machines, operations):
    cell = generate(jobs, machines, operations, alternatives=2)
    assert (len(cell.jobs), len(cell.machines), cell.operation_count) == (jobs, machines, operations)


def test_the_seed_decides():
    assert generate(5, 4, 20, seed=3) == generate(5, 4, 20, seed=3) != generate(5, 4, 20, seed=4)


def test_a_ring_is_shorter_round_the_back():
    ring, line = (generate(2, 6, 4, layout=layout) for layout in ("ring", "line"))
    assert ring.trip_time("M0", "M6", loaded=True) == ring.trip_time("M0", "M1", loaded=True)
    assert line.trip_time("M0", "M6", loaded=True) > line.trip_time("M0", "M5", loaded=True)


def test_the_samples_are_the_papers_sizes():
    assert [read(DATA / f"{cell.name}.json") for cell in paper_cells()] == paper_cells()


def test_default_due_dates_leave_both_early_and_late_jobs():
    values = [dispatch_schedule(cell)[1] for cell in paper_cells()]
    assert sum(value.earliness > 0 and value.tardiness > 0 for value in values) >= 8


def test_tightness_moves_the_due_dates():
    loose, tight = (dispatch_schedule(generate(8, 5, 40, tightness=value))[1] for value in (0, 1))
    assert loose.earliness > tight.earliness == 0
    assert tight.tardiness > loose.tardiness


def test_too_few_operations():
    with pytest.raises(InputError, match="use 5 or more"):
        generate(5, 3, 4)


@pytest.mark.parametrize("robots", [1, 2])
def test_a_busy_robot_has_more_to_carry_than_a_machine_has_to_do(robots):
    usual, busy = (generate(20, 9, 135, robots=robots, busy_robot=flag) for flag in (False, True))
    rows = dispatch_schedule(busy)[0].activities
    carrying, working = (sum(r.end - r.start for r in rows if r.activity == kind) for kind in ("carry", "process"))
    assert carrying / robots == pytest.approx(1.4 * working / 9, rel=0.05)
    assert [job.operations for job in busy.jobs] == [job.operations for job in usual.jobs]
