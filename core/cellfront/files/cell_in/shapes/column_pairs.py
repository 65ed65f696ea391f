"""A pair of columns for each step, or for each alternative: Machine 1, Time 1, Machine 2, Time 2."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from cellfront.files.cell_in import hints, questions, spellings
from cellfront.files.cell_in.parsing.grid import Cell, fold, plain, text_of
from cellfront.files.cell_in.parsing.header import MOST_COLUMNS
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.parsing.titles import BRACKETS, unit_of
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.lists import split_route
from cellfront.files.cell_in.vocabulary import SHAPES, route_column

_Key = tuple[tuple[str, ...], int]
"""The numbers in a title, and how often that title has come before."""
_NUMBER = re.compile(r"(\d+)(?:st|nd|rd|th)?|([一二三四五六七八九十]+|first|second(?!s)|third|fourth|fifth)")
_STEP_WORD = re.compile(
    r"(?<![a-z])(o|op|operation|step|stage|process|task|option|choice|schritt|vorgang|ag)(?![a-z])|工序|第|道|步骤"
)
_LETTERS = {"m": "machine", "t": "time", "p": "time", "d": "time", "s": "setup", "st": "setup", "": "name"}


def unfold(table: Table, _: un.Known) -> Table | None:
    groups = _groups(table)
    machines, times = groups["machine"] or groups["name"], groups["time"]
    if len(times) > 1 and len(machines) < 2 and (route := _route_column(table)) is not None:
        return _beside_a_route(table, route, list(times.values()))
    # Two resources with one time are rather needed together.
    resources = any("resource" in fold(table.header.cells[index]) for index in machines.values())
    one_time = len(times) == 1 and len(groups["machine"]) > 1 and "machine" not in table and not resources
    if len(machines) < 2 or not (one_time or all(_partner(times, key) is not None for key in machines)):
        return None
    amounts = {name: groups[name] for name in ("time", "setup", "wait") if groups[name]}
    # Numbered titles that are not the machines' name the steps.
    names = groups["name"].values() if len(groups["name"]) > 1 else ()
    un.use(table, [*machines.values(), *names, *(index for group in amounts.values() for index in group.values())])
    if route_column(table) not in table and (corner := un.key_column(table)) is not None:
        table.assign(corner, "job")
    un.tidy(table)
    if route_column(table) not in table:
        table = un.with_numbered_rows(table, "job", "J")
    in_turn, machines = _are_steps(table, machines, one_time), _in_order(machines)
    titles = {name: text_of(table.header.cells[min(group.values())]) for name, group in amounts.items()}
    unit = unit_of(un.time_title([titles["time"], *un.caption(table)]))
    titles["time"] += f" ({unit})" if unit and not unit_of(titles["time"]) else ""
    lines = (line for row in table.rows for line in _lines(table, row, machines, amounts, unit, in_turn))
    return un.long_table(table, lines, {"machine": "machine", **titles, **({"step": "step"} if in_turn else {})})


def _in_order(machines: dict[_Key, int]) -> dict[_Key, int]:
    """By their numbers, if all have some."""
    if not all(numbers and all(map(str.isdecimal, numbers)) for numbers, _ in machines):
        return machines
    return dict(sorted(machines.items(), key=lambda entry: [int(number) for number in entry[0][0]]))


def _route_column(table: Table) -> int | None:
    titled = (n for n, title in enumerate(table.header.cells[:MOST_COLUMNS]) if spellings.ROUTE.search(fold(title)))
    rows = un.sample(table)
    return next((n for n in titled if any(len(split_route(row.at(n))) > 1 for row in rows)), None)


def _beside_a_route(table: Table, route: int, times: list[int]) -> Table:
    """All machines in one cell, and a column of times for each step."""
    un.use(table, [route, *times])
    un.tidy(table)

    def lines() -> Iterator[un.Line]:
        for row in table.rows:
            machines, timed = split_route(row.at(route)), [n for n in times if not un.is_void(row.at(n))]
            if len(machines) != len(timed):
                table.problem(row, route, f"it has {len(machines)} machines for {len(timed)} times; give each a time.")
            for step, (machine, index) in enumerate(zip(machines, timed, strict=False), 1):
                named = Given(machine, table, row, route)
                yield row, {"step": named._replace(cell=step), "machine": named, "time": table.source(row, index)}

    titles = {"step": "step", "machine": "machine", "time": text_of(table.header.cells[times[0]])}
    return un.long_table(table, lines(), titles)


def _groups(table: Table) -> dict[str, dict[_Key, int]]:
    groups: dict[str, dict[_Key, int]] = defaultdict(dict)
    seen: Counter[tuple[str, tuple[str, ...]]] = Counter()
    for index, title in enumerate(table.header.cells[:MOST_COLUMNS]):
        numbers, meaning = _take_apart(title)
        # "Machine" and "Work center" are rivals for one meaning. Only a title that repeats begins another pair.
        if meaning and index not in table.header.chosen:
            again = fold(title) if not numbers else meaning
            key = numbers, seen[again, numbers]
            seen[again, numbers] += 1
            groups[meaning].setdefault(key, index)
    return groups


def _take_apart(title: Cell) -> tuple[tuple[str, ...], str | None]:
    text = BRACKETS.sub(lambda aside: aside[1] if aside[1].isdecimal() else " ", plain(title)[:200])
    numbers = tuple(digits or word for digits, word in _NUMBER.findall(text))
    rest = _NUMBER.sub(" ", text).strip(" ._")
    bare = _STEP_WORD.sub(" ", rest).strip(" ._")
    for meaning in ("machine", "time", "setup", "wait"):
        if any(SHAPES["operations"].fits(meaning, name) for name in (rest, bare) if name):
            return numbers, meaning
    return numbers, _LETTERS.get(fold(bare)) if numbers and rest else None


def _partner(group: dict[_Key, int], key: _Key) -> int | None:
    """The column that goes with a machine's. "Op 1 time" serves both "Op 1 machine 1" and "Op 1 machine 2"."""
    return group.get(key, group.get((key[0][:1], 0)) if len(key[0]) > 1 else None)


def _are_steps(table: Table, machines: dict[_Key, int], one_time: bool) -> bool:
    titles = [plain(table.header.cells[index]) for index in machines.values()]
    if "step" in table or any(hints.CHOICE.search(title) for title in titles):
        return False
    if not un.rows_are_steps(table) and not one_time:
        table.note("each pair of a machine and a time is a step.")
        return True
    text = "the machines in a row may be the steps of a job, or the alternatives for one step."
    return table.doubt(questions.CELL_LIST, "alternatives", text) == "steps"


def _lines(
    table: Table, row: Row, machines: dict[_Key, int], amounts: dict[str, dict[_Key, int]], unit: str, in_turn: bool
) -> Iterator[un.Line]:
    steps: dict[object, int] = {}
    for key, index in machines.items():
        given = {}
        for name, group in amounts.items():
            shared = next(iter(group.values())) if len(group) == 1 and not next(iter(group))[0] else None
            column = shared if _partner(group, key) is None else _partner(group, key)
            source = Given("", table, row, index) if column is None else table.source(row, column)
            given[name] = source._replace(unit=source.unit or unit)
        if un.is_padding(row.at(index), given["time"].cell) or (
            un.is_void(row.at(index)) and key not in amounts["time"]
        ):
            continue
        step = steps.setdefault(key[0][0] if len(key[0]) > 1 else key, len(steps) + 1)
        yield (
            row,
            {
                "machine": table.source(row, index),
                **given,
                **({"step": Given(step, table, row, index)} if in_turn else {}),
            },
        )
    if not steps:
        table.problem(row, None, "this row names no machine; give one with its time, or remove the row.")
