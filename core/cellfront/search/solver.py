"""A run from beginning to end."""

import platform
import time
from collections.abc import Callable
from contextlib import closing
from functools import cache
from importlib.metadata import version

import loky

from cellfront.errors import InputError
from cellfront.model.checker import check
from cellfront.model.instance import Instance
from cellfront.model.objectives import Objectives
from cellfront.model.past import Past
from cellfront.model.result import Progress, Result, StopReason
from cellfront.model.settings import Settings
from cellfront.search.bound import makespan_bound
from cellfront.search.budget import Budget, default_generations
from cellfront.search.dispatch import follow
from cellfront.search.front import build_front, front_rows
from cellfront.search.plain import PlainSearch
from cellfront.search.strong import StrongSearch
from cellfront.search.timing.decoder import OVERRUN, decode
from cellfront.search.timing.shop import Shop, build_shop
from cellfront.search.warmup import warm_up

# Saving and exporting a schedule take about half as long again as decoding and checking it.
_FINISHING_FACTOR = 1.7


def solve(
    instance: Instance,
    settings: Settings | None = None,
    *,
    past: Past | None = None,
    workers: int | None = None,
    on_progress: Callable[[Progress, float], None] | None = None,
    on_compile: Callable[[], None] | None = None,
    stop: Callable[[], bool] | None = None,
    started: float | None = None,
) -> Result:
    """Search for a front of schedules, each of which has passed the checker.

    After each generation `on_progress` gets the state and the fraction done, and `stop` may end the run.
    The time limit counts from `started` (by `time.monotonic`; default now), compilation aside.
    """
    settings = settings or Settings()
    if workers is not None and workers < 1:
        raise InputError(f"workers: {workers} is too few; use 1 or more.")
    started = time.monotonic() if started is None else started
    shop = build_shop(instance, past)
    bound = makespan_bound(shop)
    started += warm_up(settings.preset, on_compile)
    if settings.generations is None and settings.time_limit is None:
        settings = settings.replace(generations=default_generations(settings, instance.operation_count))
    budget = Budget(settings.generations, settings.time_limit, started)
    progress: list[Progress] = []
    reason: StopReason | None = None
    seconds_per_schedule, threads = 0.0, min(workers or usable_cores(), usable_cores())
    with closing(_new_search(instance, shop, settings, past, budget, threads)) as search:
        while reason is None:
            search.step()
            genomes, values = search.candidates()
            front = values[front_rows(values, settings) or slice(None), :OVERRUN]
            best = Objectives(*front.min(axis=0).tolist())
            progress.append(Progress(len(progress) + 1, budget.seconds, search.evaluations, len(front), best))
            if settings.time_limit and not seconds_per_schedule:
                before = time.monotonic()
                check(instance, decode(instance, shop, genomes[0], past))
                seconds_per_schedule = _FINISHING_FACTOR * (time.monotonic() - before)
            # Another generation is begun only if at least half of it fits.
            step_seconds = progress[-1].seconds - progress[-2].seconds if len(progress) > 1 else 0.0
            budget.reserve = seconds_per_schedule * len(front) + step_seconds / 2
            if on_progress:
                on_progress(progress[-1], budget.fraction(len(progress)))
            reason = budget.spent(len(progress)) or ("stopped" if stop and stop() else None)
    points, schedules = build_front(instance, shop, settings, past, genomes, values)
    now = past.now if past else None
    return Result(
        instance, settings, points, schedules, tuple(progress), reason, budget.seconds, bound, versions(), now
    )


def _new_search(
    cell: Instance, shop: Shop, settings: Settings, past: Past | None, budget: Budget, workers: int
) -> PlainSearch | StrongSearch:
    seeds = []
    if past:
        seeds.append(follow(shop, past, [job.name for job in cell.jobs], [r.name for r in cell.resources]))
    if settings.preset == "paper":
        return PlainSearch(shop, settings, seeds)
    return StrongSearch(shop, settings, seeds, budget, workers)


def usable_cores() -> int:
    """Within a container's quota, too."""
    return int(loky.cpu_count())


def versions() -> dict[str, str]:
    """Of everything that a result depends on."""
    return {"python": platform.python_version(), **{name: _version(name) for name in _PACKAGES}}


_PACKAGES = ("cellfront", "numpy", "numba", "pymoo", "moocore")
_version = cache(version)
