import json
import random
from collections import Counter
from datetime import datetime

import pytest

from cellfront import InputError, check, read
from cellfront.desk.new_order import date_to_promise, likelihood, parts, seems_begun, with_order_like
from cellfront.desk.promise import promise
from cellfront.files.instance_json import instance_json
from cellfront.files.schedule_csv import schedule_csv
from cellfront.model.objectives import completions
from cellfront.search.baseline import dispatch_schedule
from tests.desk.plans import operations, random_plan, shop_of, starts, timed
from tests.strategies import edited, with_downtime
from tests.support import ROOT, cases, cellfront, seeds

ROUTES = {"A": [{"Saw": 10}, {"Mill": 10}], "B": [{"Saw": 10}, {"Mill": 10}], "New": [{"Saw": 5}, {"Mill": 8}]}


@pytest.fixture
def cell():
    return shop_of(ROUTES, due={"A": 20, "B": 60})


@pytest.fixture
def plan(cell):
    """The saw has a gap from 10 to 16, and the mill from 20 to 26, which is too short."""
    return timed(cell, A=[("Saw", 0), ("Mill", 10)], B=[("Saw", 16), ("Mill", 26)])


def test_the_undisturbed_date_uses_the_gaps_and_the_rush_names_whom_it_makes_late(cell, plan):
    answer = promise(cell, plan, ["New"])
    assert starts(answer.undisturbed.schedule) == {"A": [0, 10], "B": [16, 26], "New": [10, 36]}
    assert starts(answer.rush.schedule) == {"A": [5, 15], "B": [16, 26], "New": [0, 5]}
    assert (answer.undisturbed.complete, answer.rush.complete, answer.rush.made_late) == (44, 13, ["A"])


def test_a_date_that_leaves_time_is_met_by_a_later_rush_that_harms_nobody(cell, plan):
    in_time = promise(cell, plan, ["New"], wanted=30).in_time
    assert (in_time.complete, in_time.made_late, starts(in_time.schedule)["B"]) == (28, [], [20, 30])
    assert [promise(cell, plan, ["New"], wanted=wanted).in_time for wanted in (10, 50)] == [None, None]


def test_what_has_started_by_now_is_not_pushed(cell, plan):
    answer = promise(cell, plan, ["New"], now=12)
    assert (answer.undisturbed.complete, answer.rush.complete, answer.rush.made_late) == (44, 28, [])


def test_a_gap_must_also_hold_the_setup_that_the_new_job_causes():
    own = [{"machines": {"Saw": 10}, "setup": 4, "family": "a"}]
    cell = shop_of({"A": own, "B": own, "New": [{"Saw": 5}]})
    cell = edited(cell, lambda document: document["machines"][0].update(family="a"))
    for start, complete in ((18, 33), (19, 15)):
        answer = promise(cell, timed(cell, A=[("Saw", 0)], B=[("Saw", start)]), ["New"])
        assert answer.undisturbed.complete == complete


def test_a_rush_waits_for_nobody_where_room_is_limited():
    cell = read(ROOT / "benchmarks/cells/buffer0-135.json")
    more, lots = with_order_like(cell, cell.jobs[0].name, 1, "New")
    alone = dispatch_schedule(more.replace(jobs=more.jobs[-1:]))[1].makespan
    assert promise(more, dispatch_schedule(cell)[0], lots).rush.complete <= alone


def test_without_any_gap_there_is_no_undisturbed_date():
    cell = with_downtime(shop_of({"A": [{"Saw": 10, "Mill": 10}], "New": [{"Saw": 5}]}), Saw=[[16, None]])
    answer = promise(cell, timed(cell, A=[("Saw", 3)]), ["New"])
    assert (answer.undisturbed, answer.rush.complete) == (None, 5)
    with pytest.raises(InputError, match="No place in the plan was found"):
        promise(with_downtime(cell, Saw=[[14, None]]), timed(cell, A=[("Saw", 3)]), ["New"], now=4)


def test_an_undisturbed_promise_moves_nothing():
    seen = Counter()
    for seed in seeds(180):
        rng, (cell, plan) = random.Random(seed), random_plan(seed, crewed=seed >= 120)
        like = rng.choice(cell.jobs)
        more, lots = with_order_like(cell, like.order or like.name, like.quantity * rng.choice([0.5, 1]), "New")
        if cell.crews and any(time >= 20 for job in more.jobs for step in job.operations for time in step.values()):
            continue  # Longer than an operator's day.
        answer, before = promise(more, plan, lots), operations(plan)
        for offer in (answer.undisturbed, answer.rush):
            assert check(more, offer.schedule, now=plan.replanned_at).violations == (), seed
            assert offer.complete == max(map(completions(offer.schedule, more).get, lots))
        after = operations(answer.undisturbed.schedule)
        for step, row in before.items():
            assert (after[step].resource, after[step].start) == (row.resource, pytest.approx(row.start, abs=1e-6)), seed
        assert answer.rush.complete <= answer.undisturbed.complete
        old, new = completions(plan, cell), completions(answer.rush.schedule, more)
        due = {job.name: job.due + 1e-6 for job in cell.jobs if job.due is not None}
        assert answer.rush.made_late == [job for job, time in due.items() if old[job] <= time < new[job]]
        seen.update(gap=answer.undisturbed.complete < max(old.values()), late=bool(answer.rush.made_late))
    assert min(seen["gap"], seen["late"]) > cases(10)


def test_a_new_order_scales_the_work_but_not_setups_or_outside_steps():
    route = [{"machines": {"Saw": 10}, "setup": 4, "release": 7}, {"Paint": 100}]

    def edit(document):
        document["machines"][1]["unlimited"] = True
        for job, quantity in zip(document["jobs"], (20, 5, 20), strict=True):
            job.update(order=job["name"][0], quantity=quantity, family="Shaft", info={"Customer": "Acme"})
        del document["jobs"][2]["operations"][0]

    cell = edited(shop_of({"A-1": route, "A-2": route, "Begun": route}), edit)
    assert parts(cell) == {"Shaft": "A"}
    more, lots = with_order_like(cell, "A", 50, "N", due=500)
    assert lots == ["N-1", "N-2", "N-3"]
    last = more.jobs[-1]
    assert (last.order, last.quantity, last.due, last.family, last.info) == ("N", 10, 500, "Shaft", {})
    assert [step.to_plain() for step in last.operations] == [{"machines": {"Saw": 5}, "setup": 4}, {"Paint": 100}]
    for quantity, name, mend in ((0, "N", "above 0"), (10**6, "N", "up to 800 pieces"), (1, "A", "another name")):
        with pytest.raises(InputError, match=mend):
            with_order_like(cell, "A", quantity, name)


def test_an_order_that_begins_with_a_later_step_seems_begun():
    firsts = {"A": "10", "B": "10", "C": "100", "D": "5"}
    cell = shop_of({name: [{"machines": {"Saw": 1}, "label": label}] for name, label in firsts.items()})
    assert [name for name in firsts if seems_begun(cell, name)] == ["C"]


def test_a_long_plan_promises_a_day_and_a_short_one_a_time(cell):
    dated = cell.replace(start=datetime(2026, 3, 2, 6))
    assert dated.clock(date_to_promise(dated, 1500, 10_000)) == datetime(2026, 3, 3, 23, 59)
    assert date_to_promise(dated, 1500, 2000) == date_to_promise(cell, 1500, 10_000) == 1500


def test_the_earliest_date_holds_about_half_of_the_time():
    cell = shop_of({"New": [{"Saw": 100}]})
    holds, safe = likelihood(cell, timed(cell, New=[("Saw", 0)]), ["New"], 100, 0.1)
    assert (holds, safe) == (pytest.approx(0.52, abs=0.08), pytest.approx(113, abs=3))


def test_the_command_prints_both_dates(cell, plan, tmp_path):
    (file := tmp_path / "cell.json").write_text(instance_json(cell))
    (rows := tmp_path / "plan.csv").write_text(schedule_csv(cell, plan))
    printed = json.loads(cellfront("promise", file, rows, "New", "--spread", 0).stdout)
    assert printed == {"undisturbed": 44, "rush": 13, "made_late": ["A"], "p90": {"undisturbed": 44, "rush": 13}}
    refused = cellfront("promise", file, rows, "A")
    assert (refused.returncode, "the schedule has 'A' already" in refused.stderr) == (2, True)
