import pytest

from cellfront import InputError
from cellfront.analysis.next_plan import next_plan
from cellfront.model.calendar import downtime, prices
from cellfront.model.past import split_at
from tests.model.tiny import cell_of, op, plan

JOBS = {
    "A": [op("M1", 2, setup=1, family="x")],
    "B": {"due": 4, "operations": [op("M2", 8, wait=2, family="y"), op("M1", 3, pinned=20, family="x")]},
    "C": {"due": 50, "after": ["A", "B"], "operations": [op("M3", 1)]},
}
CELL = cell_of(JOBS).replace(start="2026-03-02T06:00")
RUNNING = plan("A1 setup M1 0 1; A1 process M1 1 3; B1 process M2 0 8; B2 process M1 20 23; C1 process M3 23 24")


def test_finished_jobs_go_and_started_ones_keep_their_remaining_steps():
    cell, assumptions = next_plan(CELL, split_at(CELL, RUNNING, 5))
    started, waiting = cell.jobs
    assert (f"{cell.start:%H:%M}", cell.name) == ("06:05", "cell, from 2026-03-02 06:05")
    assert (started.name, started.release, started.due) == ("B", 5, -1)
    assert [step.to_plain() for step in started.operations] == [op("M1", 3, label="2", family="x", pinned=15)]
    assert (waiting.due, waiting.after) == (45, ("B",))
    assert [(m.family, downtime(cell, m, 99)) for m in cell.machines] == [("x", []), ("y", [(0, 3)]), (None, [])]
    assert "Finished and left out: A." in assumptions
    assert any(line.startswith("Jobs still in the cell") and line.endswith(": B.") for line in assumptions)


def test_a_plain_cell_stays_plain(two_jobs, worked_schedule):
    cell, assumptions = next_plan(two_jobs, split_at(two_jobs, worked_schedule, 13))
    assert cell.format == 1
    assert [job.operations for job in cell.jobs] == [job.operations[1:] for job in two_jobs.jobs]
    assert "back at M0" in " ".join(assumptions)


def test_new_orders_keep_their_dates_in_the_cells_unit():
    jobs = {"A": [op("M1", 1)], "N": {"due": 2, "operations": [op("M2", 0.5, setup=0.25)]}}
    orders, past = cell_of(jobs).replace(time_unit="h"), split_at(CELL, RUNNING, 30)
    cell, assumptions = next_plan(CELL, past, orders.replace(start="2026-03-02T08:00"))
    [job] = cell.jobs
    assert (job.name, job.due, job.release, job.operations[0].to_plain()) == ("N", 210, 0, op("M2", 30, setup=15))
    assert assumptions[-1] == "Not added, since the running plan has jobs of these names: A."
    assert next_plan(CELL, past, orders).cell.jobs[0].due == 120
    with pytest.raises(InputError, match="nothing is left to plan"):
        next_plan(CELL, past)


@pytest.mark.parametrize("repeat", [None, "daily"])
@pytest.mark.parametrize("now", [30, 500, 1400, 1500, 4000])
def test_shifts_and_prices_keep_their_moments(now, repeat):
    windows = [{"from": 1320, "to": 1700, "repeat": repeat}, {"from": 2800, "to": 3100, "repeat": repeat}, [9000, None]]
    tariff = [{"from": 480, "price": 2}, {"from": 1200, "price": 1}]
    old = cell_of({"A": [op("M1", 1)]}, M2={"unavailable": windows}).replace(tariff=tariff, tariff_repeat=repeat)
    new = next_plan(old, split_at(old, plan("A1 process M1 5000 5001"), now)).cell

    def at(cell, time):
        down = any(start <= time < end for start, end in downtime(cell, cell.machines[1], time))
        return down, [price for begins, price in prices(cell, time) if begins <= time][-1]

    assert [at(new, time) for time in range(0, 9000, 35)] == [at(old, now + time) for time in range(0, 9000, 35)]
