import csv
import random

import pytest

from cellfront import History, InputError, Settings, check, solve
from cellfront.analysis.next_plan import next_plan
from cellfront.desk.following import following, matching_steps, news, shared_orders
from cellfront.files.instance_json import instance_json
from cellfront.model.changes import count_changes
from cellfront.model.past import split_at
from cellfront.search.repair import plain_repair
from cellfront.search.timing.shop import build_shop
from tests.desk.plans import queue, random_plan, shop_of, starts, timed
from tests.history.test_store import record
from tests.support import cases, cellfront, seeds

QUICK = Settings(preset="paper", generations=2, population=6)


def labelled(*labels):
    return shop_of({"A": [{"machines": {"Saw": 1}, "label": label} for label in labels]}).jobs[0]


def test_steps_match_by_label_or_else_from_the_end_of_the_route():
    assert matching_steps(labelled("10", "20", "30"), labelled("20", "25", "30")) == {2: 1, 3: 3, 4: 4}
    assert matching_steps(labelled("Wash", "Cut", "Wash"), labelled("Wash")) == {3: 1, 4: 2}
    assert matching_steps(labelled("10", "20", "30"), labelled(None, None)) == {2: 1, 3: 2, 4: 3}
    assert matching_steps(labelled(None), labelled(None, None)) == {1: 2, 2: 3}


def test_the_next_day_keeps_the_old_order_though_the_work_is_behind():
    route = [{"Saw": 10}, {"Mill": 10}]
    old = shop_of({"A": route, "B": route, "C": route, "Done": route}, {"A": 50}, start="2026-03-02T06:00")
    order = {"Done": 0, "C": 10, "B": 20, "A": 30}
    plan = timed(old, **{job: [("Saw", start), ("Mill", start + 10)] for job, start in order.items()})
    routes = {"A": route, "B": [{"Deburr": 1}, *route], "C": route[1:], "New": [{"Deburr": 5}]}
    cell = shop_of(routes, {"A": -50}, start="2026-03-02T07:40")
    result = solve(cell, QUICK, past=following(cell, old, plan), workers=1)
    kept = result.schedules[result.plain_repair]
    assert result.changes[result.plain_repair] == 0
    assert queue(kept, "Mill") == [("C", 1), ("B", 3), ("A", 2)]
    assert starts(kept)["A"] == [11, 21]
    assert news(cell, kept, old, plan) == (["New"], ["Done"], [], ({"A": 81}, {}, {}, {}))
    assert shared_orders(cell, old) == 3
    with pytest.raises(InputError, match="none of the operations"):
        following(shop_of({"Z": route}), old, plan)


def test_the_next_plan_of_any_cell_can_keep_its_machines_and_order():
    followed = 0
    for seed in seeds(200):
        old, plan = random_plan(seed, crewed=seed >= 140)
        if old.has_limited_room or any(step.pinned is not None for job in old.jobs for step in job.operations):
            continue
        try:
            cell = next_plan(
                old, split_at(old, plan, (plan.replanned_at or 0) + random.Random(seed).uniform(0, 8))
            ).cell
            past = following(cell, old, plan)
        except InputError:
            continue
        repair = plain_repair(cell, build_shop(cell, past), past)[1]
        assert (check(cell, repair).violations, count_changes(past, repair)) == ((), 0), seed
        followed += 1
    assert followed > cases(50)


def test_the_command_counts_changes_against_a_stored_schedule(two_jobs, tmp_path):
    run_id, _ = record(History(), two_jobs)
    more = two_jobs.replace(jobs=[*two_jobs.jobs, {"name": "New", "operations": [{"M2": 1}]}])
    (file := tmp_path / "cell.json").write_text(instance_json(more))
    done = cellfront("solve", file, "--follow", f"{run_id}:S1", "--preset", "paper", "--generations", 2)
    assert "0" in {row["changes"] for row in csv.DictReader(done.stdout.splitlines())}
    origin = History().runs()[0].origin
    assert (origin.follows, origin.parent_run_id, origin.parent_schedule) == (True, run_id, "S1")
    refused = cellfront("solve", file, "--follow", run_id)
    assert (refused.returncode, "is not RUN:SCHEDULE" in refused.stderr) == (2, True)
