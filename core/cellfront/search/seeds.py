"""Good schedules to start from, made by dispatch rules."""

import numpy as np

from cellfront.search.compiled import Floats, Indices
from cellfront.search.dispatch import MOST_COMPETING, RULES, dispatch, priorities
from cellfront.search.timing.decoder import OVERRUN, TARDINESS, evaluate
from cellfront.search.timing.genome import COMPACT, EARLIEST, FULL_STRETCH, NEVER_EARLY, PUNCTUAL, STRETCH, TIMING
from cellfront.search.timing.shop import Shop

_TIMINGS = (
    (COMPACT, 0),
    (COMPACT, FULL_STRETCH),
    (PUNCTUAL, 0),
    (PUNCTUAL, FULL_STRETCH),
    (NEVER_EARLY, 0),
    (EARLIEST, 0),
)
_MOST_HELD_SEEDS = 8


def rule_seeds(shop: Shop, may_hold: bool) -> list[Indices]:
    by_rule = {rule: priorities(shop, rule) for rule in RULES}
    seeds = [dispatch(shop, priority) for priority in by_rule.values()]
    if shop.robot_count:
        seeds += [dispatch(shop, by_rule[rule], nearest=True, patience=0.02) for rule in ("slack", "mwkr")]
    if (np.diff(shop.first_option)[shop.is_carry == 0] > 1).any():
        # With a choice of machines: the thriftiest and the cheapest, however long their queues.
        kw = shop.busy_kw[shop.option_resource]
        for per_hour in (kw, kw * shop.calendars.price[0, 1] + shop.rate[shop.option_resource]):
            seeds.append(dispatch(shop, by_rule["edd"], toll=1e6 * per_hour * shop.option_time))
    if not shop.option_lasts.all():
        seeds.append(dispatch(shop, _urgency_of_closing(shop), patience=1.0))
    if may_hold:
        prices = shop.calendars.price[np.searchsorted(shop.calendars.price[:, 0], shop.hold_times[1:]), 1]
        for level in 1 + np.argsort(prices, kind="stable")[:_MOST_HELD_SEEDS]:
            seeds.append(seeds[RULES.index("mwkr")].copy())
            seeds[-1][2 * len(shop.job) : TIMING] = level
    return seeds


def with_each_timing(genome: Indices) -> Indices:
    copies = np.tile(genome, (len(_TIMINGS), 1))
    copies[:, [TIMING, STRETCH]] = _TIMINGS
    return copies


def _urgency_of_closing(shop: Shop) -> Floats:
    """Puts first the tasks that lead up to work on a resource that will go down for good."""
    closing = np.maximum.reduceat(shop.option_lasts, shop.first_option[:-1].astype(int)) == 0
    count = np.concatenate([[0], np.cumsum(closing)])
    return np.where(count[shop.first_task[shop.job + 1]] > count[:-1], 0.0, 1e9)


def try_seconds(shop: Shop) -> float:
    """Roughly what it takes to dispatch and evaluate once."""
    return 1e-4 + 2e-8 * len(shop.option_time) * min(len(shop.due), MOST_COMPETING)


class RuleTuner:
    """Hill-climbs on the jobs' priorities in the least-slack rule.

    Which jobs to sacrifice decides most of the tardiness, and moves of single tasks are slow to change that.
    """

    def __init__(self, shop: Shop, rng: np.random.Generator) -> None:
        self._shop, self._rng = shop, np.random.default_rng(rng.integers(2**63))
        self._priority, self._patience = priorities(shop, "slack"), 0.03
        self._spread = float(self._priority.std()) + 1e-9
        self._score = (np.inf, np.inf)
        self.best = dispatch(shop, self._priority)

    def climb(self, seconds: float) -> None:
        shop, rng = self._shop, self._rng
        for _ in range(int(seconds / try_seconds(shop) + rng.random())):
            change = rng.normal() * self._spread * rng.choice([0.3, 1.0, 2.0])
            priority = self._priority + change * (shop.job == rng.integers(len(shop.due)))
            patience = self._patience * (np.exp(0.5 * rng.normal()) if rng.random() < 0.2 else 1.0)
            genome = dispatch(shop, priority, patience=float(patience), nearest=True)
            values = evaluate(shop, genome[None])[0]
            if (score := (values[OVERRUN], values[TARDINESS])) <= self._score:
                self._priority, self._patience, self._score, self.best = priority, patience, score, genome
