from functools import partial

import numpy as np
import pytest

import cellfront
from cellfront import Instance, Settings
from cellfront.model.plant_generator import generate_plant
from cellfront.search.budget import Budget
from cellfront.search.improvers.estimates import estimate_remaining_work
from cellfront.search.improvers.goals import Extreme, Scalariser, costs
from cellfront.search.improvers.sequencing import insertion
from cellfront.search.improvers.sequencing.graph import build_graph
from cellfront.search.improvers.sequencing.pacing import paced
from cellfront.search.improvers.sequencing.sequencer import Sequencer
from cellfront.search.improvers.sequencing.sequences import line_up, new_sequences
from cellfront.search.improvers.sequencing.tuned_rule import tuned_rule
from cellfront.search.strong import StrongSearch
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.genome import sections
from cellfront.search.timing.shop import build_shop
from cellfront.search.timing.values import MAKESPAN, TARDINESS, VIOLATION
from tests.strategies import edited, random_crewed, random_plant, random_shop
from tests.support import seeds


def begun(cell, objective, seconds=0.01):
    shop, rng = build_shop(cell), np.random.default_rng(1)
    graph, goal = build_graph(shop), Scalariser(shop, [objective], False).towards_extreme(Extreme((objective,), 1))
    sequencer = Sequencer(graph, goal)
    sequencer.begin(goal, tuned_rule(graph, estimate_remaining_work(shop), objective, rng), seconds, rng)
    return sequencer


def assert_sound(sequencer):
    """The order fits every arc, and what the moves kept up to date is what lining up afresh gives."""
    graph, kept = sequencer.graph, sequencer.sequences
    position = kept.order.argsort()
    assert sorted(kept.order) == list(range(graph.size))
    assert (position[graph.source] < position[graph.target]).all()
    line_up(graph, fresh := new_sequences(graph), kept.order, kept.option)
    for name in ("before", "after", "setup", "machine"):
        assert getattr(kept, name).tolist() == getattr(fresh, name).tolist()
    decoded = costs(sequencer.goal, evaluate(graph.shop, sequencer.best[None].copy()))[0]
    assert sequencer.best_cost == pytest.approx(decoded)


@pytest.mark.parametrize("make", [random_plant, random_crewed])
def test_sweeps_keep_the_sequences_sound_in_any_cell(make):
    for seed in seeds(120):
        sequencer = begun(make(seed, calendars=seed % 3 > 0, jobs=7), (MAKESPAN, TARDINESS)[seed % 2], 9)
        sequencer.work(0.002, 1.0)
        assert_sound(sequencer)


def test_without_softness_heads_are_the_decoded_starts_and_every_kind_of_move_is_made():
    sequencer = begun(generate_plant(60, own_calendars=True, outside=0.3, partly_done=0.2), TARDINESS)
    graph = sequencer.graph
    for phase in np.linspace(0.1, 1, 10):
        sequencer.work(0.005, phase)
        assert_sound(sequencer)
        paths = sequencer.survey(softness=1e-9, pull=0.0).paths
        starts = graph.clocks.working_times(sequencer.sequences.machine, sequencer.plan.start[graph.task])
        np.testing.assert_allclose(paths.end[: graph.size] - paths.length, starts, atol=1e-4)
    assert sequencer.tally.all()


def test_a_places_cost_is_what_a_new_survey_finds_where_only_machines_pass_delays_on():
    rng = np.random.default_rng(1)
    steps = [{"machines": {"A": 2 + n % 5, "B": 6 - n % 4}, "setup": n % 3, "family": "xy"[n % 2]} for n in range(9)]
    jobs = [{"name": f"J{n}", "release": 2 * n, "operations": [step]} for n, step in enumerate(steps)]
    cell = Instance.from_dict({"robots": [], "machines": [{"name": "A"}, {"name": "B"}], "jobs": jobs})
    sequencer, softness = begun(cell, MAKESPAN), 4.0
    graph, sequences = sequencer.graph, sequencer.sequences
    for operation in rng.integers(graph.size, size=30):
        window = sequencer.survey(softness, pull=0.0)
        finish = window.paths.finish[1]
        window.state[:], window.anchor[:] = (-1, graph.size, 9.0), graph.size + np.arange(3)
        sequences.key[sequences.order] = np.arange(graph.size)
        old_place = sequences.option[operation], sequences.before[operation]
        with np.errstate(over="ignore"):
            insertion.take_out(window, operation)
            old = insertion.cost_of_place(window, operation, *old_place)
            *place, new = insertion.choose_place(window, operation)
            insertion.put_in(window, operation, *place)
        sequences.order[:] = sequences.key[: graph.size].argsort()
        growth = np.exp((sequencer.survey(softness, pull=0.0).paths.finish[1] - finish) / softness)
        assert 1 + new - old == pytest.approx(growth, rel=2e-3)


@pytest.mark.parametrize("kind", [{}, {"robots": 2}, {"outside": 0.3, "partly_done": 0.2}])
def test_a_hundred_sweeps_leave_the_tuned_rule_behind(kind):
    sequencer = begun(generate_plant(80, load=1.4, **kind), TARDINESS)
    by_rule = evaluate(sequencer.graph.shop, sequencer.best[None])[0, TARDINESS]
    sequencer.work(100 * sequencer.sweep_seconds, 1.0)
    assert sequencer.best_cost < 0.95 * by_rule


def short_of_operators(document):
    document["crews"] = [{"name": "Operators", "count": len(document["machines"]) * 2 // 3}]
    for machine in document["machines"]:
        machine["operator"] = "Operators"


def with_fixtures(document, copies=1):
    document["tools"] = [{"name": f"F{number}", "count": copies} for number in range(4 // copies)]
    for number, job in enumerate(document["jobs"][::5]):
        for operation in job["operations"]:
            operation["tools"] = [f"F{number % (4 // copies)}"]


@pytest.mark.parametrize(
    ("robots", "edit"),
    [(0, short_of_operators), (0, with_fixtures), (0, partial(with_fixtures, copies=2)), (2, with_fixtures)],
)
def test_so_they_do_where_people_or_tools_are_short(robots, edit):
    sequencer = begun(edited(generate_plant(80, load=1.2, robots=robots), edit), TARDINESS, seconds=0.3)
    by_rule = evaluate(sequencer.graph.shop, sequencer.best[None])[0, TARDINESS]
    sequencer.work(100 * sequencer.sweep_seconds, 1.0)
    assert sequencer.best_cost < 0.95 * by_rule


def test_sweeps_work_around_pins():
    plant = generate_plant(60)
    sequencer = begun(plant, TARDINESS)
    shop, starts = sequencer.graph.shop, sequencer.plan.start.copy()

    def pin(document):
        for number, job in list(enumerate(document["jobs"]))[::12]:
            job["operations"][0]["pinned"] = float(starts[shop.first_task[number]])

    sequencer = begun(edited(plant, pin), TARDINESS)
    before = evaluate(sequencer.graph.shop, sequencer.best[None])[0]
    sequencer.work(100 * sequencer.sweep_seconds, 1.0)
    after = evaluate(sequencer.graph.shop, sequencer.best[None])[0]
    assert after[VIOLATION] == 0
    assert after[TARDINESS] < before[TARDINESS]


def test_pacing_keeps_each_jobs_steps_in_order():
    for seed in seeds(60):
        sequencer = begun(random_shop(seed, jobs=7), MAKESPAN)
        shop = sequencer.graph.shop
        order = sections(paced(sequencer.graph, estimate_remaining_work(shop), sequencer.best))[0]
        assert order[shop.job[order].argsort(kind="stable")].tolist() == list(range(len(order)))


def test_a_plants_front_does_not_depend_on_the_cores():
    plant, settings = generate_plant(50), Settings(generations=3, population=8, spread=0.1)
    one, two = (cellfront.solve(plant, settings, workers=workers).front for workers in (1, 2))
    assert [member.objectives for member in one] == [member.objectives for member in two]


def without_pauses(document):
    for machine in document["machines"]:
        machine["unavailable"] = [{**window, "pause": False} for window in machine["unavailable"][:1]]
    for job in document["jobs"]:
        for operation in job["operations"]:
            operation["machines"] = {name: min(time, 600) for name, time in operation["machines"].items()}


@pytest.mark.parametrize(
    ("make", "leader"),
    [
        (lambda: generate_plant(20), "Extremes"),
        (lambda: generate_plant(100), "Contest"),
        (lambda: generate_plant(150), "SweptExtremes"),
        (lambda: edited(generate_plant(150), without_pauses), "Contest"),
        (lambda: cellfront.generate(130, 9, 900, busy_robot=True), "Extremes"),
    ],
)
def test_sweeps_are_trusted_only_in_large_shops_whose_waits_they_see(make, leader):
    search = StrongSearch(build_shop(make()), Settings(), [], Budget(1, None, 0.0), 1)
    search.close()
    assert type(search._improvers[0]).__name__ == leader
