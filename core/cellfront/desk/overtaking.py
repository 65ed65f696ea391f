"""Getting a task of a draft to start sooner, and getting others out of the way of a late one."""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np

from cellfront.desk.draft import NEAR, Draft
from cellfront.search.timing.tasks import PARK

# Passing one task may gain nothing where passing a few does, for the sake of a setup or a break.
_FURTHER_TRIES = 3
_MOST_PULLS = 300
_MOST_RIVALS = 40


def overtake(draft: Draft, task: int, wanted: float = -math.inf, spared: Collection[int] = ()) -> bool:
    """Pass as few as start it by `wanted`, or else as make it start soonest. False if none helps."""
    wanted = max(wanted, draft.ready(task))
    return _pass_in_queue(draft, task, wanted, spared) | _pass_rivals(draft, task, wanted, spared)


def _pass_rivals(draft: Draft, task: int, wanted: float, spared: Collection[int]) -> bool:
    """Those that have its people or tools before it, the nearest first."""
    if not draft.shop.has_pools or draft.start[task] <= wanted + NEAR:
        return False
    own, rivals = draft.upstream([int(draft.shop.job[task])]), draft.rivals(task)
    in_the_way = (draft.end[rivals] > wanted - draft.setup[task] + NEAR) & ~np.isin(rivals, draft.queue(task))
    in_the_way &= np.isin(rivals, draft.order[: draft.position(task)]) & ~np.isin(draft.shop.job[rivals], own)
    ahead = len(draft.ahead_of(task))

    def pass_by(other: int) -> None:
        if other not in spared and draft.position(other) < draft.position(task):
            before = draft.snapshot()
            draft.put_before(task, other)
            if len(draft.ahead_of(task)) < ahead:
                # Its place in the queue is not to change here.
                draft.restore(before)

    return _keep_soonest(draft, task, wanted, rivals[in_the_way][::-1][:_MOST_RIVALS].tolist(), pass_by)


def _pass_in_queue(draft: Draft, task: int, wanted: float, spared: Collection[int]) -> bool:
    if draft.start[task] <= wanted + NEAR:
        return False
    own = draft.upstream([int(draft.shop.job[task])])
    ahead = draft.ahead_of(task).tolist()[::-1]
    passable = list(itertools.takewhile(lambda one: one not in spared and draft.shop.job[one] not in own, ahead))
    in_the_way = max(1, int(np.count_nonzero(draft.end[passable] > wanted + NEAR)))

    def pass_by(other: int) -> None:
        if other in draft.ahead_of(task):
            draft.put_before(task, other)

    return _keep_soonest(draft, task, wanted, passable[in_the_way - 1 : in_the_way + _FURTHER_TRIES], pass_by)


def _keep_soonest(draft: Draft, task: int, wanted: float, others: list[int], pass_by: Callable[[int], None]) -> bool:
    """Pass one after the other until it starts by `wanted`, and keep the soonest start. False if none is sooner."""
    was, best, soonest = draft.start[task], draft.snapshot(), draft.start[task]
    for other in others:
        pass_by(other)
        if draft.fits and draft.start[task] < soonest - NEAR:
            best, soonest = draft.snapshot(), draft.start[task]
        if soonest <= wanted + NEAR:
            break
    draft.restore(best)
    return bool(soonest < was)


def bring_forward(draft: Draft, task: int, time: float, *, keep_its_place: bool = False) -> None:
    """Start it by `time`, or as near as can be, by passing others with it and with the steps that it waits for."""
    for _ in range(_MOST_PULLS):
        if draft.start[task] <= time + NEAR:
            return
        spared = [other for other, pin in draft.pins.items() if pin < time]
        late = draft.ready(task) - time
        pulled = late > NEAR and _pull_what_it_needs(draft, task, late, spared)
        if not pulled and (keep_its_place or not overtake(draft, task, time, spared)):
            return


def _pull_what_it_needs(draft: Draft, task: int, late: float, spared: Collection[int]) -> bool:
    while needs := draft.needs(task):
        task = max(needs, key=lambda earlier: draft.end[earlier] + draft.shop.wait[earlier])
        start = draft.start[task]
        if task in draft.pins and start <= draft.pins[task] + NEAR:
            return False
        if draft.not_before[task] > 0 and task not in draft.pins:
            draft.release([task])
            draft.retime()
        if draft.start[task] < start - NEAR or overtake(draft, task, start - late, spared):
            return True
    return False


def give_way(draft: Draft, tasks: Iterable[int]) -> None:
    """Each that is now held up by its job lets the others pass, so that its machine does not stand waiting."""
    for task in tasks:
        if task not in draft.pins and draft.ready(task) > draft.turn[task] + NEAR:
            draft.put_at(task, draft.ready(task))
            passed = set[int]()
            while (other := _could_start_while_it_waits(draft, task)) is not None and other not in passed:
                passed.add(other)
                draft.put_behind(task, other)


def _could_start_while_it_waits(draft: Draft, task: int) -> int | None:
    """The next in its queue, if that has closed up meanwhile."""
    ahead, ready = draft.ahead_of(task), draft.ready(task)
    for other in draft.queue(task)[len(ahead) + 1 :][:1].tolist():
        if max([draft.ready(other), *draft.end[ahead[-1:]]]) < ready - NEAR:
            return int(other)
    return None


def missed_pins(draft: Draft) -> list[int]:
    """The earliest first."""
    return sorted(
        (task for task, pin in draft.pins.items() if draft.start[task] > pin + NEAR), key=draft.pins.__getitem__
    )


def meet_pins(draft: Draft) -> None:
    """Work that was pushed into a pinned operation goes behind it. Some pins may still be missed."""
    for _ in range(min(_MOST_PULLS, 3 * len(draft.pins))):
        if not (missed := missed_pins(draft)):
            return
        start = draft.start[missed[0]]
        bring_forward(draft, missed[0], draft.pins[missed[0]])
        if draft.start[missed[0]] >= start - NEAR:
            return


def settle(draft: Draft, tasks: Sequence[int]) -> None:
    """Meet the pins, and keep those of the tasks that this holds up from holding up others."""
    if missed_pins(draft):
        meet_pins(draft)
        give_way(draft, tasks)
        meet_pins(draft)


def rush(draft: Draft, jobs: Sequence[int], *, start: float = 0.0, choose_machines: bool = False) -> None:
    """Each task of these jobs goes as soon as it is ready, from `start` on, ahead of all others but pinned ones."""
    rushed: set[int] = set()

    def go(task: int) -> bool:
        draft.put_at(task, draft.ready(task), with_the_rest=True)
        overtake(draft, task, spared=rushed)
        for pinned in sorted(draft.pins, key=draft.pins.__getitem__):
            if _runs_into(draft, task, pinned):
                draft.put_behind(task, pinned)
        # Just before its start, so that a later lot which is ready at that time comes behind it.
        draft.turn[task] = math.nextafter(min(draft.turn[task], draft.start[task]), -math.inf)
        return draft.fits

    def go_ahead_of_all(task: int) -> bool:
        turns = [start, *(math.nextafter(draft.turn[other], math.inf) for other in rushed)]
        draft.put_at(task, max(turns), with_the_rest=True)
        return draft.fits

    for job in jobs:
        draft.release(draft.tasks_of(job))
        for first in draft.tasks_of(job)[:1]:
            draft.not_before[first] = draft.pins.get(first, start)
        draft.retime()
        before = draft.snapshot()
        fits = step_by_step(draft, job, go, choose_machines=choose_machines)
        if draft.shop.has_room:
            # Passing others in a queue does not free the room that they are in. Going ahead of them all does.
            passing, complete = draft.snapshot(), draft.completion[job] if fits else math.inf
            draft.restore(before)
            fits = step_by_step(draft, job, go_ahead_of_all, choose_machines=choose_machines)
            if not fits or missed_pins(draft) or draft.completion[job] >= complete - NEAR:
                draft.restore(passing)
        rushed.update(draft.tasks_of(job))


def _runs_into(draft: Draft, task: int, pinned: int) -> bool:
    shares_a_machine = draft.resource[task] == draft.resource[pinned] and draft.shop.job[task] != draft.shop.job[pinned]
    is_missed = shares_a_machine and draft.start[pinned] > draft.pins[pinned] + NEAR
    return bool(is_missed and draft.end[task] > draft.pins[pinned] + NEAR and task in draft.ahead_of(pinned))


def step_by_step(draft: Draft, job: int, place: Callable[[int], bool], *, choose_machines: bool = True) -> bool:
    """Place a job's tasks in turn, each step with the machine and robot that end it soonest. False if none will do."""
    shop = draft.shop
    for _, group in itertools.groupby(draft.tasks_of(job), key=lambda task: shop.step[task]):
        tasks, before, best, soonest = list(group), draft.snapshot(), None, math.inf
        options = [_options(draft, task) if choose_machines else [int(draft.choice[task])] for task in tasks]
        for choices in itertools.product(*options):
            before.choice[tasks] = choices
            draft.restore(before)
            if all(place(task) for task in tasks) and draft.end[tasks[-1]] < soonest - NEAR:
                best, soonest = draft.snapshot(), draft.end[tasks[-1]]
        draft.restore(best or before)
        if best is None:
            return False
    return True


def _options(draft: Draft, task: int) -> Sequence[int]:
    """A job in a hurry is not parked."""
    return [0] if draft.shop.kind[task] == PARK else range(len(draft.shop.options_of(task)))
