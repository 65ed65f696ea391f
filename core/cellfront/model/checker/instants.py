"""Things that happen at the same instant, and the search for an order in which they can."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

from cellfront.model.limits import TOLERANCE

State = TypeVar("State")

# Finding an order is a hard problem in general. Rows that are given in a legal order need no second try.
MOST_DEAD_ENDS = 20_000


def instants(times: Iterable[float]) -> dict[float, int]:
    """Numbers that rise with the time, and are the same for times that count as equal."""
    numbers: dict[float, int] = {}
    number, previous = 0, float("-inf")
    for time in sorted(set(times)):
        number += time - previous > TOLERANCE
        numbers[time], previous = number, time
    return numbers


def find_way(
    start: State,
    successors: Callable[[State], Iterator[State]],
    is_goal: Callable[[State], bool],
    key: Callable[[State], Hashable],
) -> State | None:
    """A goal that can be reached from `start`, trying successors in their order."""
    if is_goal(start):
        return start
    seen: set[Hashable] = set()
    path, dead_ends = [successors(start)], 0
    while path and dead_ends < MOST_DEAD_ENDS:
        state = next(path[-1], None)
        if state is None:
            path.pop()
            dead_ends += 1
        elif is_goal(state):
            return state
        elif key(state) not in seen:
            seen.add(key(state))
            path.append(successors(state))
    return None
