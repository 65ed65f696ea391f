import random
from collections import Counter

import pytest

from cellfront import Instance, check
from cellfront.desk.moves import MoveError, moved
from cellfront.desk.orders import cost_of_change
from cellfront.model.edits import Move, OrderFirst, edits_json, read_edits
from cellfront.model.objectives import completions
from cellfront.model.past import split_at
from cellfront.search.baseline import dispatch_schedule
from tests.desk.plans import operations, queue, random_plan, shop_of, starts, timed
from tests.strategies import edited, with_downtime
from tests.support import cases, seeds


@pytest.fixture
def cell():
    """Three jobs that are sawn and then milled, each step in 10."""
    route = [{"Saw": 10}, {"Mill": 10, "Spare": 15}]
    return shop_of({"A": route, "B": route, "C": route}, due={"A": 20, "B": 30, "C": 35})


@pytest.fixture
def plan(cell):
    return timed(cell, A=[("Saw", 0), ("Mill", 10)], B=[("Saw", 10), ("Mill", 20)], C=[("Saw", 20), ("Mill", 30)])


def test_an_operation_goes_to_another_machine_and_nothing_else_moves(cell, plan):
    new = moved(cell, plan, Move("B", 2, "Spare"))
    assert operations(new)["B", 2][3:] == ("Spare", "", "", 20, 35)
    assert starts(new) == starts(plan)
    assert cost_of_change(cell, plan, cell, new) == ({"B": 5}, {}, {}, {})


def test_an_operation_that_falls_back_lets_others_pass_its_later_steps(cell, plan):
    new = moved(cell, plan, Move("A", 1, behind=("C", 1)))
    assert starts(new) == {"A": [20, 30], "B": [0, 10], "C": [10, 20]}
    assert cost_of_change(cell, plan, cell, new) == ({"A": 20}, {"C": 5}, {}, {})


def test_an_operation_that_goes_far_ahead_takes_its_earlier_steps_along(cell, plan):
    new = moved(cell, plan, Move("C", 2, before=("A", 2)))
    assert queue(new, "Mill") == [("C", 2), ("A", 2), ("B", 2)]
    assert starts(new) == {"A": [0, 30], "B": [20, 40], "C": [10, 20]}


def test_an_order_that_is_put_first_waits_nowhere(cell, plan):
    assert starts(moved(cell, plan, OrderFirst("C"))) == {"A": [10, 20], "B": [20, 30], "C": [0, 10]}


def test_all_lots_of_an_order_go_first_with_the_jobs_that_they_come_after():
    cell = shop_of({name: [{"Saw": 10}] for name in ("X", "Part", "O-1", "O-2")})

    def edit(document):
        for job in document["jobs"][2:]:
            job.update(order="O", after=["Part"])

    cell = edited(cell, edit)
    plan = timed(cell, **{job.name: [("Saw", 10 * place)] for place, job in enumerate(cell.jobs)})
    assert starts(moved(cell, plan, OrderFirst("O"))) == {"Part": [0], "O-1": [10], "O-2": [20], "X": [30]}


def test_an_operation_keeps_the_time_that_it_was_given_through_later_moves(cell, plan):
    first = Move("B", 2, at=25)
    plan = moved(cell, plan, first)
    assert starts(plan) == {"A": [0, 10], "B": [10, 25], "C": [20, 35]}
    new = moved(cell, plan, OrderFirst("C"), [first])
    assert starts(new) == {"A": [20, 35], "B": [10, 25], "C": [0, 10]}


def test_work_that_waits_on_purpose_goes_on_waiting(cell):
    plan = timed(cell, A=[("Saw", 0), ("Mill", 10)], B=[("Saw", 10), ("Mill", 20)], C=[("Saw", 20), ("Mill", 90)])
    assert starts(moved(cell, plan, Move("A", 1, behind=("B", 1))))["C"] == [20, 90]


@pytest.mark.parametrize(
    ("move", "reason"),
    [
        (Move("A", 1, "Mill"), "Mill cannot do A, step 1; only Saw can"),
        (Move("A", 1, "Saw"), "is on Saw already"),
        (Move("Z", 1), "There is no job 'Z'"),
        (Move("A", 3), "A has no step 3"),
        (Move("A", 2, before=("B", 1)), "B, step 1 is not waiting in the queue of Mill"),
        (Move("C", 2, at=5), "cannot start before 10 min: what comes before it is not done until 10 min"),
        (Move("C", 2, at=95), "Mill is not available for it at 95 min. The next start that fits is 120 min"),
        (Move("C", 2, at=-1), "not in the plan"),
        (Move("C", 2, at=float("nan")), "not in the plan"),
        (Move("C", 2, at=50, before=("A", 2)), "only one of"),
        (OrderFirst("A"), "A would be complete no sooner than it is now, at 20 min"),
        (OrderFirst("Z"), "There is no order 'Z'"),
    ],
)
def test_a_refusal_says_why(cell, plan, move, reason):
    with pytest.raises(MoveError, match=reason):
        moved(with_downtime(cell, Mill=[[100, 120]]), plan, move)


def test_what_has_started_or_is_pinned_stays(cell, plan):
    replanned = dispatch_schedule(cell, past=split_at(cell, plan, 5))[0]
    with pytest.raises(MoveError, match="A, step 1 has started"):
        moved(cell, replanned, Move("A", 1, at=50))
    document = cell.to_dict()
    document["jobs"][0]["operations"][1] = {"machines": {"Mill": 10}, "pinned": 10}
    cell = Instance.from_dict(document)
    with pytest.raises(MoveError, match="A, step 2 is pinned to 10 min"):
        moved(cell, plan, Move("A", 2, at=50))
    with pytest.raises(MoveError, match="A, step 2 is fixed at 10 min, and could not start until 60 min"):
        moved(cell, plan, Move("A", 1, at=50))
    assert starts(moved(cell, plan, OrderFirst("C"))) == {"A": [0, 10], "B": [20, 30], "C": [10, 20]}


def test_edits_are_read_as_they_were_written():
    edits = (Move("A", 1, "Saw", before=("B", 2)), Move("A", 1, at=2.5), OrderFirst("Ü'"))
    assert read_edits(edits_json(edits)) == edits


def any_move(cell, schedule, rng):
    rows = operations(schedule)
    step = rng.choice(list(rows))
    job = next(job for job in cell.jobs if job.name == step[0])
    machine = rng.choice(list(job.operations[step[1] - 1]))
    neighbour = rng.choice([other for other in queue(schedule, machine) if other != step] or [None])
    time = max(0, round(rows[step].start + rng.uniform(-10, 15)))
    places = [{}, {"before": neighbour}, {"behind": neighbour}, {"at": time}]
    return rng.choice([OrderFirst(job.order or job.name), *(Move(*step, machine, **place) for place in places)])


def assert_done(cell, old, new, move):
    if isinstance(move, OrderFirst):
        lots = [job.name for job in cell.jobs if (job.order or job.name) == move.order]
        assert max(map(completions(new, cell).get, lots)) < max(map(completions(old, cell).get, lots))
        return
    row, rows = operations(new)[move.operation], operations(new)
    assert row.resource == move.machine
    assert move.at is None or row.start == pytest.approx(move.at)
    assert move.before is None or row.start <= rows[move.before].start
    assert move.behind is None or row.start >= rows[move.behind].start
    assert all(rows[step].resource == was.resource for step, was in operations(old).items() if step != move.operation)


def others_in_order(cell, schedule, move):
    """What takes no time has no place in a queue."""
    own = {job.name for job in cell.jobs if job.name == getattr(move, "job", None)}
    own |= {job.name for job in cell.jobs if (job.order or job.name) == getattr(move, "order", None)}
    rows = [row for row in operations(schedule).values() if row.job not in own and row.end > row.start]
    return {m.name: [row[:2] for row in rows if row.resource == m.name] for m in cell.machines if not m.unlimited}


def test_any_sequence_of_moves_gives_checked_schedules_or_refusals():
    done = Counter()
    for seed in seeds(300):
        rng, (cell, schedule), edits = random.Random(seed), random_plan(seed, crewed=seed >= 200), []
        has_pins = any(step.pinned is not None for job in cell.jobs for step in job.operations)
        now = schedule.replanned_at
        past = {row for row in schedule.activities if row.start < (now or 0) - 1e-6}
        for _ in range(5):
            move = any_move(cell, schedule, rng)
            try:
                new = moved(cell, schedule, move, edits)
            except MoveError as refusal:
                assert "could not be run" not in str(refusal), seed
                continue
            assert check(cell, new, now=now).violations == (), seed
            assert new.replanned_at == now
            assert past <= set(new.activities), seed
            assert_done(cell, schedule, new, move)
            is_bound = has_pins or cell.has_limited_room or any(job.after for job in cell.jobs)
            if not is_bound and all(getattr(edit, "at", None) is None for edit in edits):
                assert others_in_order(cell, new, move) == others_in_order(cell, schedule, move), seed
            schedule, edits = new, [*edits, move]
            kinds = {"robots": cell.robots, "room": cell.has_limited_room, "shifts": cell.has_pauses}
            kinds |= {"outside": cell.has_unlimited, "pins": has_pins, "replan": now}
            kinds |= {"crews": cell.crews, "tools": cell.tools}
            done.update(kind for kind, has in kinds.items() if has)
    assert len(done) == 8
    assert min(done.values()) > cases(40)
