"""The least makespan of a tiny cell with limited room, by trying all that can happen minute by minute.

For one robot, fixed routes and whole times. It is written from the rules, and knows nothing of orders or slots.
"""

from collections import deque
from typing import NamedTuple

WAITING, WORKING, DONE, HELD, HOME = range(5)


class Part(NamedTuple):
    step: int
    """How many of its operations have begun."""
    place: str
    phase: int
    left: int = 0


class State(NamedTuple):
    parts: tuple
    place: str
    left: int


def least_makespan(cell):
    routes = [[next(iter(operation.items())) for operation in job.operations] for job in cell.jobs]
    first = State(tuple(Part(0, cell.station, DONE) for _ in routes), cell.station, 0)
    queue, seen = deque([(0, first)]), set()
    while True:
        time, state = queue.popleft()
        if all(part.phase == HOME for part in state.parts):
            return time
        if state not in seen:
            seen.add(state)
            queue.extendleft((time, other) for other in _at_once(cell, routes, state))
            queue.append((time + 1, _a_minute_later(state)))


def _a_minute_later(state):
    parts = (
        part._replace(left=part.left - 1, phase=WORKING if part.left > 1 else DONE) if part.left else part
        for part in state.parts
    )
    return State(tuple(parts), state.place, max(0, state.left - 1))


def _with(state, job, **changes):
    return state._replace(parts=(*state.parts[:job], state.parts[job]._replace(**changes), *state.parts[job + 1 :]))


def _at_once(cell, routes, state):
    for job, part in enumerate(state.parts):
        if part.phase == WAITING and not any(p.phase == WORKING and p.place == part.place for p in state.parts):
            yield _with(state, job, step=part.step + 1, phase=WORKING, left=int(routes[job][part.step][1]))
    if state.left:
        return
    here, held = state.place, next((job for job, part in enumerate(state.parts) if part.phase == HELD), None)
    ready = [job for job, part in enumerate(state.parts) if part.phase == DONE and part.place == here]
    if held is None:
        yield from (_carrying(cell, state, job, to) for job in ready for to in _onward(cell, routes, state, job))
        yield from (State(state.parts, to, int(cell.trip_time(here, to, loaded=False))) for to in cell.places)
    elif here == cell.station and state.parts[held].step == len(routes[held]):
        yield _with(state, held, phase=HOME)
    else:
        put = _with(state, held, phase=DONE if here == cell.station else WAITING)
        room = {cell.station: cell.rules.parking, **{machine.name: 1 + machine.buffer for machine in cell.machines}}
        taking_room = [
            job
            for job, part in enumerate(state.parts)
            if part.place == here and part.phase < HELD and (part.step or here != cell.station)
        ]
        if len(taking_room) < room[here]:
            yield put
        elif cell.robots[0].dual_gripper:
            for job in set(ready) & set(taking_room):
                yield from (_carrying(cell, put, job, to) for to in _onward(cell, routes, state, job))


def _onward(cell, routes, state, job):
    part = state.parts[job]
    if part.step == len(routes[job]):
        return [cell.station]
    return [routes[job][part.step][0], *[cell.station] * (cell.rules.parking > 0 and part.place != cell.station)]


def _carrying(cell, state, job, to):
    return _with(state, job, place=to, phase=HELD)._replace(
        place=to, left=int(cell.trip_time(state.place, to, loaded=True))
    )
