"""The rules for room: no place holds more than fits, not even within an instant."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from cellfront.model.checker.handling import Floor, Instant, is_exchange
from cellfront.model.checker.moves import Move
from cellfront.model.checker.report import Violation, violation
from cellfront.model.instance import Instance
from cellfront.model.limits import TOLERANCE
from cellfront.model.schedule import Activity
from cellfront.model.wording import count_of, some_of

Occupant = tuple[str, bool]


def capacities(cell: Instance) -> dict[str, int]:
    """How many jobs fit at each place that has a limit. Parking where there is none breaks a rule of its own."""
    room = {machine.name: 1 + machine.buffer for machine in cell.machines if machine.buffer is not None}
    return {**room, cell.station: cell.rules.parking} if cell.rules.parking else room


def room_violations(cell: Instance, rows: list[Activity], moves_by_instant: list[list[Move]]) -> Iterator[Violation]:
    room = _Room(cell, rows)
    for moves in moves_by_instant:
        yield from room.pass_instant(moves)


class _Room:
    def __init__(self, cell: Instance, rows: list[Activity]) -> None:
        self._station = cell.station
        self._capacity = capacities(cell)
        self._rank = {row: index for index, row in enumerate(rows)}
        self._dual_grippers = {robot.name for robot in cell.robots if robot.dual_gripper}
        self._floor = Floor(self._capacity, {robot.name: (cell.station, False) for robot in cell.robots})
        self._present: dict[str, Counter[Occupant]] = defaultdict(Counter)

    def pass_instant(self, moves: list[Move]) -> list[Violation]:
        for move in moves:
            if _ends_a_longer_drive(move):
                self._floor = self._floor.after(move)
        moves = [move for move in moves if not _ends_a_longer_drive(move)]
        before = self._floor
        for move in moves:
            self._note(move)
        if after := self._in_plain_order(before, moves):
            self._floor = after
            return []
        self._floor = _regardless(before, moves)
        if found := self._overfull(moves):
            return found
        if not before.robots:
            return self._passing_through(moves)
        instant = Instant(moves, self._rank, self._dual_grippers)
        if after := instant.carry_out(before):
            self._floor = after
            return []
        return [self._impasse(*instant.stuck(before), moves)]

    def _note(self, move: Move) -> None:
        if move.change and move.place in self._capacity:
            present = self._present[move.place]
            present[move.occupant] += move.change
            if not present[move.occupant]:
                del present[move.occupant]

    def _in_plain_order(self, floor: Floor, moves: list[Move]) -> Floor | None:
        """Most instants are so simple that no search is needed."""
        if len(moves) == 2 and moves[1].kind == "put" and moves[0].row.job != moves[1].row.job:
            moves = moves[::-1]
        for move in moves:
            if not (floor.has_room_for(move) and floor.robot_is_ready_for(move)):
                return None
            floor = floor.after(move)
        return floor

    def _overfull(self, moves: list[Move]) -> list[Violation]:
        arrivals = {m.place: m for m in moves if m.change > 0 and m.occupant in self._present[m.place]}
        return [self._no_room(move) for place, move in arrivals.items() if self._floor.free[place] < 0]

    def _passing_through(self, moves: list[Move]) -> list[Violation]:
        """Jobs without robots trade places freely, but one that only passes still needs a place that nobody keeps."""
        arrivals = [move for move in moves if move.change > 0 and move.place in self._capacity]
        newcomers = {(move.place, move.occupant) for move in arrivals}
        return [
            self._no_room(move)
            for move in arrivals
            if sum((move.place, one) not in newcomers for one in self._present[move.place])
            >= self._capacity[move.place]
        ]

    def _impasse(self, floor: Floor, due: list[Move], moves: list[Move]) -> Violation:
        blocked = [move for move in due if not floor.has_room_for(move)]
        for put in blocked:
            for take in due:
                if put.kind == "put" and is_exchange(put, take):
                    message = (
                        f"{put.place!r} is full at {put.time:.10g}, so {put.row.resource!r} cannot put job "
                        f"{put.row.job!r} down before it picks job {take.row.job!r} up: "
                        "that swap needs a second gripper"
                    )
                    return Violation("swap", message, put.row.job, put.place, put.time, put.time)
        if blocked:
            place = blocked[0].place
            return self._no_room(blocked[0], [move.occupant for move in moves if move.change and move.place == place])
        complaint = f"cannot begin at {due[0].row.origin!r}: the robot has another job in its gripper, or is elsewhere"
        return violation("gripper", due[0].row, complaint)

    def _no_room(self, move: Move, passing: Iterable[Occupant] = ()) -> Violation:
        others = [one for one in dict.fromkeys([*self._present[move.place], *passing]) if one != move.occupant]
        parked = move.place == self._station
        message = (
            f"{move.place!r} has no room for {_name(move.occupant)} at {move.time:.10g}: it holds "
            f"{count_of(self._capacity[move.place], 'parked job' if parked else 'job')}, "
            f"and is taken by {some_of([_name(one) for one in others])}"
        )
        return Violation("parking" if parked else "room", message, move.row.job, move.place, move.time, move.time)


def _ends_a_longer_drive(move: Move) -> bool:
    return move.kind == "drive" and move.row.end - move.row.start > TOLERANCE


def _regardless(floor: Floor, moves: list[Move]) -> Floor:
    """The floor after moves that may not be possible, so that checking can go on."""
    loads = Counter({robot: int(loaded) for robot, (_, loaded) in floor.robots.items()})
    for move in moves:
        floor = floor.after(move)
        loads[move.row.resource] += {"take": 1, "put": -1}.get(move.kind, 0)
    moved = {move.row.resource for move in moves}
    robots = {name: (None, loads[name] > 0) if name in moved else hand for name, hand in floor.robots.items()}
    return Floor(floor.free, robots)


def _name(occupant: Occupant) -> str:
    job, is_setup = occupant
    return f"the setup for job {job!r}" if is_setup else f"job {job!r}"
