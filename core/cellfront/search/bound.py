"""A makespan that no schedule can beat: the largest of what job chains, machines and robots need."""

import heapq
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from cellfront.search.compiled import Floats
from cellfront.search.timing.shop import Shop


class _Piece(NamedTuple):
    """A task at its most favourable: its earliest start, least time, and the least time left after it."""

    head: float
    time: float
    tail: float


def makespan_bound(shop: Shop) -> float:
    bound = float(shop.job_ready.max())
    pieces: dict[frozenset[int], list[_Piece]] = defaultdict(list)
    for job in range(len(shop.due)):
        chain_end, of_job = _follow_chain(shop, job)
        bound = max(bound, chain_end)
        for resources, piece in of_job:
            if piece.time > 0:
                pieces[resources].append(piece)
    # Work that only a set of resources can do loads that set. With very many sets, the commonest must do.
    groups = sorted(pieces, key=lambda group: -len(pieces[group]))[:300]
    for group in [*groups, frozenset(range(1, shop.machine_count + 1))]:
        confined = [piece for resources, own in pieces.items() if resources <= group for piece in own]
        if confined:
            bound = max(bound, _load_bound(shop, group, confined))
    return float(f"{bound:.10g}")


def _follow_chain(shop: Shop, job: int) -> tuple[float, list[tuple[frozenset[int], _Piece]]]:
    """The job alone in the cell, on the quickest of its routes."""
    tasks = range(shop.first_task[job], shop.first_task[job + 1])
    places, times = shop.job_place[job : job + 1], shop.job_ready[job : job + 1]
    heads, least, groups = [], [], []
    for task in tasks:
        options = slice(shop.first_option[task], shop.first_option[task + 1])
        resources = shop.option_resource[options]
        heads.append(float(times.min()))
        if shop.is_carry[task]:
            following = slice(options.stop, shop.first_option[task + 2] if task + 1 in tasks else 0)
            targets = shop.option_resource[following] if task + 1 in tasks else np.zeros(1, np.uint32)
            trips = shop.loaded_time[places[:, None], targets]
            places, times = targets, (times[:, None] + trips).min(axis=0)
            least.append(float(trips.min()))
        else:
            starts = np.maximum(times if shop.robot_count else times.min(), shop.resource_ready[resources])
            places, times = resources, starts + shop.option_time[options]
            if shop.calendars.has_downtime:
                work = zip(resources, starts, shop.option_time[options], strict=True)
                times = np.array([_end_with_pauses(_windows(shop, r), start, time) for r, start, time in work])
            least.append(float(shop.option_time[options].min()))
        groups.append(frozenset(resources.tolist()))
    tails = sum(least) - np.cumsum(least)
    pieces = [_Piece(*numbers) for numbers in zip(heads, least, tails.tolist(), strict=True)]
    return float(times.min()), list(zip(groups, pieces, strict=True))


def _load_bound(shop: Shop, group: frozenset[int], pieces: list[_Piece]) -> float:
    heads, tails = sorted(piece.head for piece in pieces), sorted(piece.tail for piece in pieces)
    work = sum(piece.time for piece in pieces)
    if len(group) == 1:
        [resource] = group
        paused = _end_with_pauses(_windows(shop, resource), max(heads[0], shop.resource_ready[resource]), work)
        return max(paused + tails[0], _preemptive_bound(pieces))
    # Each resource in use waits for its first task and leaves a tail after its last; how many are used is open.
    return min((sum(heads[:k]) + work + sum(tails[:k])) / k for k in range(1, min(len(group), len(pieces)) + 1))


def _preemptive_bound(pieces: list[_Piece]) -> float:
    """Jackson's rule on one resource: always work on the task with the longest tail, interrupting if need be."""
    coming = sorted(pieces, reverse=True)
    waiting: list[tuple[float, float]] = []
    time = bound = 0.0
    while coming or waiting:
        if not waiting:
            time = max(time, coming[-1].head)
        while coming and coming[-1].head <= time:
            piece = coming.pop()
            heapq.heappush(waiting, (-piece.tail, piece.time))
        negative_tail, left = heapq.heappop(waiting)
        if coming and coming[-1].head < time + left:
            heapq.heappush(waiting, (negative_tail, time + left - coming[-1].head))
            time = coming[-1].head
        else:
            time += left
            bound = max(bound, time - negative_tail)
    return bound


def _windows(shop: Shop, resource: int) -> Floats:
    return shop.calendars.down[shop.calendars.first_down[resource] :]


def _end_with_pauses(windows: Floats, time: float, work: float) -> float:
    """When the work would end if it could pause for downtime."""
    for start, end in windows:
        if work <= 0 or time + work <= start + 1e-6 or end == math.inf:
            break
        if end > time:
            work -= max(0.0, start - time)
            time = end
    return float(time + work)
