import pytest

from cellfront import check
from cellfront.analysis.bottleneck_overtime import overtime_at_bottleneck
from cellfront.analysis.closing_up import Clock, ClosingUp
from cellfront.analysis.orders import count_late_orders
from cellfront.analysis.overtime import Overtime
from cellfront.model.objectives import completions
from cellfront.model.past import split_at
from cellfront.model.plant_generator import generate_plant
from cellfront.runs.buying_time import find_offers
from cellfront.search.baseline import dispatch_schedule
from tests.analysis.test_capacity import DAY, NIGHTS, shop
from tests.model.tiny import cell_of, op, plan
from tests.strategies import random_plant
from tests.support import seeds

OVERNIGHT = plan("A1 process M1 0 480; A1 process M1 1440 1500; B1 process M2 0 400")
JOBS = {"A": {"due": 600, "operations": [op("M1", 540)]}, "B": [op("M2", 400)]}


def test_only_the_machine_and_the_evening_that_save_an_order_are_offered():
    [offer] = find_offers(shop(JOBS), OVERNIGHT)
    assert (offer.overtime, offer.hours, offer.late_orders) == ([Overtime(("M1",), 480, 600)], 2, 0)
    assert offer.objectives.makespan == 540


def test_the_bottleneck_stays_on_only_on_full_days_before_the_last_late_order_is_due():
    cell = shop({"A": {"due": 2 * DAY + 900, "operations": [op("M1", 1500)]}, "B": [op("M2", 480)]})
    days = "; ".join(f"A1 process M1 {n * DAY} {n * DAY + (480 if n < 3 else 60)}" for n in range(4))
    remedy = overtime_at_bottleneck(cell, plan(f"{days}; B1 process M2 1440 1920"))
    assert remedy.title == "2 h of overtime at Turning on 1 full day (4 machine hours)"
    assert [machine.overtime for machine in remedy.cell.machines] == [((1920, 2040),), ((1920, 2040),), ()]


def test_nothing_is_offered_where_overtime_cannot_help_or_a_stop_is_dated():
    assert find_offers(shop({**JOBS, "A": {**JOBS["A"], "due": 500}}), OVERNIGHT) == []
    stopped = {"unavailable": [*NIGHTS["unavailable"], {"from": 480, "to": DAY, "pause": True}]}
    assert find_offers(cell_of(JOBS, M1=stopped), OVERNIGHT) == []


def test_what_closing_a_gap_saves_is_not_sold_as_overtime():
    [offer] = find_offers(shop({"A": {"due": 100, "operations": [op("M1", 50)]}}), plan("A1 process M1 90 140"))
    assert (offer.overtime, offer.late_orders) == ([], 0)


def test_the_estimate_is_exact_for_a_plant_and_its_offers_grow():
    cell = generate_plant(60, load=1.1, own_calendars=True, outside=0.2, partly_done=0.1)
    schedule, objectives = dispatch_schedule(cell)
    closing = ClosingUp(cell, schedule)
    times = closing.times({each.name: Clock(cell, each, objectives.makespan) for each in cell.resources})
    assert {job.name: closing.completion(times, job.name) for job in cell.jobs} == pytest.approx(completions(schedule))
    offers = find_offers(cell, schedule)
    late = [count_late_orders(cell, schedule), *(offer.late_orders for offer in offers)]
    assert len(late) > 1
    assert late == sorted(set(late), reverse=True)


@pytest.mark.parametrize("seed", seeds(25))
def test_any_offer_is_feasible_and_keeps_the_past(seed):
    cell = random_plant(seed, calendars=True, room=seed % 3 == 0)
    schedule, objectives = dispatch_schedule(cell)
    past = split_at(cell, schedule, 0.3 * objectives.makespan) if seed % 2 else None
    for offer in find_offers(cell, dispatch_schedule(cell, past=past)[0]):
        assert check(offer.cell, offer.schedule, now=past and past.now).feasible
        assert not past or {row for row in past.rows if row.end <= past.now} <= set(offer.schedule.activities)
