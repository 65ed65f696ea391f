import numpy as np
import pytest

from cellfront import Instance
from cellfront.search.improvers.annealing.audit import EXCHANGE, KINDS, POSTPONE, PREPONE, REASSIGN, SWAP, new_audit
from cellfront.search.improvers.annealing.chain import AnnealingChain
from cellfront.search.improvers.estimates import estimate_remaining_work
from cellfront.search.improvers.goals import Extreme, Scalariser, costs
from cellfront.search.improvers.tuner import Tuner
from cellfront.search.nsga.archive import Archive
from cellfront.search.nsga.operators import random_genomes
from cellfront.search.timing.decoder import evaluate
from cellfront.search.timing.genome import genome_length
from cellfront.search.timing.shop import build_shop
from cellfront.search.timing.values import MAKESPAN, TARDINESS, VIOLATION
from tests.strategies import random_plant, random_shop
from tests.support import seeds


def audited(cell, make_goal, seed, by_steps=False):
    """Holds every cost that a chain comes to against a full decoding. Returns how many moves of each kind it tried."""
    shop, rng = build_shop(cell), np.random.default_rng(seed)
    if not len(shop.job):
        return 0
    audit = new_audit(3000, genome_length(shop))
    chain = AnnealingChain(shop, make_goal(Scalariser(shop, list(range(5)), may_wait=True)), audit=audit)
    evaluate(shop, genomes := random_genomes(shop, 1, rng))
    chain.take_up(genomes[0])
    chain.warm(0.0003, rng)
    chain.anneal(0.0003, 0.3, 0.1, by_steps)
    rows = audit.written[0]
    assert rows < len(audit.costs)
    claimed = np.append(audit.costs[:rows], [chain.cost, chain.best_cost])
    # Decoding mends a genome that breaks a rule, which a chain does not.
    fitting = np.vstack([audit.genomes[:rows], chain.genome, chain.best])[claimed < 1e12]
    np.testing.assert_allclose(claimed[claimed < 1e12], costs(chain.goal, evaluate(shop, fitting)), 1e-7, 1e-5)
    return audit.tried


def towards(*objectives):
    return lambda scalariser: scalariser.towards_extreme(Extreme(objectives, 1))


@pytest.mark.parametrize("objectives", [(MAKESPAN,), (TARDINESS,), (MAKESPAN, TARDINESS)])
def test_incremental_costs_equal_those_of_a_full_decoding(objectives):
    cells = [make(seed, jobs=7) for seed in seeds(75) for make in (random_shop, random_plant)]
    tried = sum(audited(cell, towards(*objectives), seed) for seed, cell in enumerate(cells))
    assert np.flatnonzero(tried).tolist() == [REASSIGN, EXCHANGE, PREPONE, POSTPONE, SWAP]


def test_costs_on_the_order_of_steps_equal_those_of_a_full_decoding():
    cells = [make(seed, jobs=6) for seed in seeds(200) for make in (random_shop, random_plant)]
    shops = [(cell, build_shop(cell)) for cell in cells if len(cell.robots) > 1]
    cells = [cell for cell, s in shops if not (s.may_block or s.has_pins or s.has_releases or s.calendars.has_downtime)]
    tried = sum(audited(cell, towards(MAKESPAN, TARDINESS), seed, by_steps=True) for seed, cell in enumerate(cells))
    assert np.flatnonzero(tried).tolist() == [REASSIGN, PREPONE, POSTPONE, SWAP]


def test_undone_moves_leave_no_trace():
    cells = [random_shop(seed, calendars=True, room=seed % 2) for seed in seeds(150)]
    tried = sum(audited(cell, lambda own: own.along(np.ones(VIOLATION)), seed) for seed, cell in enumerate(cells))
    assert np.flatnonzero(tried).tolist() == list(KINDS)


def test_a_full_archive_keeps_each_objectives_best():
    values = np.zeros((300, VIOLATION + 1))
    values[:, :5] = np.random.default_rng(1).dirichlet(np.ones(5), 300)
    archive = Archive(list(range(5)), 12, 1)
    for rows in np.split(np.arange(300), 10):
        archive.add(rows[:, None].astype(np.uint32), values[rows])
    assert len(archive.values) == 12
    assert archive.values.min(axis=0).tolist() == values.min(axis=0).tolist()
    assert archive.values.tolist() == values[archive.genomes[:, 0]].tolist()


def test_tuning_lets_the_long_job_be_late_where_the_least_slack_rule_makes_all_late():
    short = [{"name": f"S{number}", "due": 10, "operations": [{"M": 2}]} for number in range(5)]
    jobs = [{"name": "Long", "due": 20, "operations": [{"M": 20}]}, *short]
    shop = build_shop(Instance.from_dict({"robots": [], "machines": [{"name": "M"}], "jobs": jobs}))
    tuner = Tuner(shop, estimate_remaining_work(shop), np.random.default_rng(1))
    tuner.climb(0.02)
    assert evaluate(shop, tuner.best[None])[0, TARDINESS] == 10
