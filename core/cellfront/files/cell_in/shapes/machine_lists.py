"""Several machines in one cell, with one time for all or a list of times."""

import re
from collections import Counter
from collections.abc import Iterator

from cellfront.files.cell_in import hints, questions, spellings
from cellfront.files.cell_in.parsing.grid import Cell, fold, plain, shown, text_of
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.lists import Listed, split_list

_DECIMAL = re.compile(r"\d+,\d+")
_MAYBE_A_LIST = re.compile(r"[^\w.]|或")


def unfold(table: Table, known: un.Known) -> Table | None:
    if "machine" not in table or "time" not in table:
        return None
    lists = _Lists(table, known)
    if not lists.by_cell:
        return None
    in_turn = lists.are_routes()
    titles = {name: table.title(name) for name in ("machine", "time", "setup") if name in table}
    return un.long_table(table, lists.lines(in_turn, list(titles)[1:]), titles | ({"step": "step"} if in_turn else {}))


def list_of_amounts(cell: Cell) -> Listed | None:
    """A list of times, if that is what the cell holds."""
    if not isinstance(cell, str) or not _MAYBE_A_LIST.search(cell):
        return None
    listed = split_list(cell, loosely=not re.search(r"[^\W\d]|^-", cell))
    several = len(listed.parts) > 1 or listed.bracketed
    return listed if several and all(un.is_amount(part) or un.is_void(part) for part in listed.parts) else None


class _Lists:
    def __init__(self, table: Table, known: un.Known) -> None:
        self._table, self._known = table, known.machines
        self._rows: dict[str, Row] = {}
        self.by_cell: dict[str, Listed] = {}
        """The machine cells that are lists."""
        self._alone = {plain(cell) for cell in {table.cell(row, "machine") for row in table.rows}}
        candidates: dict[str, Listed] = {}
        for row in table.rows:
            cell = table.cell(row, "machine")
            if isinstance(cell, str) and cell not in self._rows and _MAYBE_A_LIST.search(cell):
                self._rows[cell] = row
                if not self._known.find(text_of(cell)) and (listed := self._candidate(row)):
                    candidates[cell] = listed
        self._listed = Counter(plain(part) for listed in candidates.values() for part in set(listed.parts))
        self._choose(candidates)
        self._decimal_commas = bool(self.by_cell) and self._has_decimal_commas()

    def _candidate(self, row: Row) -> Listed | None:
        cell, times = self._table.cell(row, "machine"), list_of_amounts(self._table.cell(row, "time"))
        listed = split_list(cell, loosely=False)
        if len(listed.parts) > 1 or (listed.bracketed and times):
            return listed
        loose = split_list(cell, loosely=True)
        # "Mill 1" beside "2,5" is one machine. "1 3" beside "7 4" and "M1-M2" beside "5-3" are two.
        paired = (
            times
            and len(times.parts) == len(loose.parts)
            and not _DECIMAL.fullmatch(plain(self._table.cell(row, "time")))
        )
        named = all(self._is_a_machine(part) or re.fullmatch(r"(?i)m\d+", part) for part in loose.parts)
        if len(loose.parts) > 1 and (paired or named):
            return loose
        return listed if listed.bracketed and listed.parts[0] else None

    def _choose(self, candidates: dict[str, Listed]) -> None:
        table = self._table
        sure = {cell for cell, listed in candidates.items() if self._is_sure(cell, listed)}
        separators = {candidates[cell].separator for cell in sure}
        for cell, listed in candidates.items():
            likely = listed.separator in {*separators, "|", ";", "line"} - {"+"} or all(
                map(self._is_a_machine, listed.parts)
            )
            likely = likely and (listed.separator not in (" ", "-") or all(map(str.isdecimal, listed.parts)))
            answer = table.findings.answer(questions.MACHINE_LIST.setting)
            if answer is None and cell not in sure and (likely or not self._known):
                text = f"{shown(cell)} may be one machine or several."
                if listed.separator == "+":
                    text = f"{shown(cell)} may be machines that are needed together, which Cellfront cannot plan."
                taken = "several" if likely else "one"
                answer = table.doubt(questions.MACHINE_LIST, taken, text, [self._rows[cell]], "machine")
            if answer == "several" or cell in sure:
                self.by_cell[cell] = listed

    def _is_a_machine(self, part: str) -> bool:
        return bool(self._known.find(part)) or plain(part) in self._alone

    def _is_sure(self, cell: str, listed: Listed) -> bool:
        table, parts = self._table, listed.parts
        if listed.separator == "+":
            return False
        time = table.cell(self._rows[cell], "time")
        times = list_of_amounts(time)
        if times and len(times.parts) == len(parts) and not _DECIMAL.fullmatch(plain(time)):
            return True
        # M1-M3 may be a range, and "Mill 1" is no list even where there are machines called Mill and 1.
        if listed.separator == "-" or (listed.separator == " " and not listed.bracketed):
            return listed.separator == " " and all(re.fullmatch(r"(?i)m\d+", part) for part in parts)
        stems = {re.sub(r"\d+$|[ _-][a-z]$", "", plain(part)) for part in parts}
        recur = all(self._is_a_machine(part) or self._listed[plain(part)] > 1 for part in parts)
        says_so = hints.CHOICE.search(fold(table.title("machine"))) or fold(table.title("machine")).endswith("s")
        alike = len(stems) == 1 and stems != {""}
        return bool(listed.bracketed or listed.separator in ("or", "arrow") or recur or says_so or alike)

    def _has_decimal_commas(self) -> bool:
        """Whether 7,4 beside two machines is one time and not two."""
        table = self._table
        doubtful, sure_decimal, sure_list = [], False, False
        for row in table.rows:
            listed, time = self.by_cell.get(str(table.cell(row, "machine"))), plain(table.cell(row, "time"))
            if not _DECIMAL.fullmatch(time):
                sure_list = sure_list or bool(listed and ("." in time or time.count(",") > 1))
            elif listed and len(listed.parts) == 2:
                doubtful.append(row)
            else:
                sure_decimal = True
        if not doubtful or (sure_list and not sure_decimal):
            return not sure_list
        alike = self.by_cell[str(table.cell(doubtful[0], "machine"))].separator == ","
        machines, time = (shown(table.cell(doubtful[0], name)) for name in ("machine", "time"))
        text = f"beside the machines {machines}, {time} may be a time for each or one number with a decimal comma."
        taken = "each" if alike and not sure_decimal else "decimal"
        return table.doubt(questions.TIME_LIST, taken, text, doubtful, "time") == "decimal"

    def are_routes(self) -> bool:
        """Whether a list is a job's steps in turn, and not the alternatives for one step."""
        table, title = self._table, fold(self._table.title("machine"))
        arrows = [cell for cell, listed in self.by_cell.items() if listed.separator == "arrow"]
        if un.rows_are_steps(table):
            for cell in arrows:
                mend = "give each step a row, or each job a single row"
                table.problem(self._rows[cell], "machine", f"{shown(cell)} is a route within a route; {mend}.")
            return False
        if arrows or spellings.ROUTE.search(title) or hints.CHOICE.search(title):
            return not hints.CHOICE.search(title)
        rows = [self._rows[cell] for cell in self.by_cell]
        timed = all(list_of_amounts(table.cell(row, "time")) for row in rows)
        either = all(listed.separator in ("or", "/", "|") for listed in self.by_cell.values())
        text = "a job's list of machines may be its route, or the alternatives for its only step."
        return (
            table.doubt(questions.CELL_LIST, "steps" if timed and not either else "alternatives", text, rows, "machine")
            == "steps"
        )

    def lines(self, in_turn: bool, amounts: list[str]) -> Iterator[un.Line]:
        table = self._table
        for row in table.rows:
            cell = table.cell(row, "machine")
            listed = self.by_cell.get(cell) if isinstance(cell, str) else None
            machines: list[Cell] = [*listed.parts] if listed else [cell]
            columns = {name: self._one_for_each(row, name, len(machines), in_turn) for name in amounts}
            for number, machine in enumerate(machines):
                given = {name: values[number] for name, values in columns.items()}
                if len(machines) > 1 and un.is_void(given["time"].cell) and not un.is_void(table.cell(row, "time")):
                    continue
                step = {"step": un.fixed(number + 1, table, row, "machine")} if in_turn else {}
                yield row, {"machine": un.fixed(machine, table, row, "machine"), **given, **step}

    def _one_for_each(self, row: Row, column: str, count: int, in_turn: bool) -> list[Given]:
        given = self._table.source(row, column)
        decimal = _DECIMAL.fullmatch(plain(given.cell)) and (self._decimal_commas or count != 2)
        listed = None if decimal else list_of_amounts(given.cell)
        if listed and len(listed.parts) == count and (count > 1 or listed.bracketed):
            return [given._replace(cell=part) for part in listed.parts]
        times = len(listed.parts) if listed else 1
        if count > 1 and (times > 1 or (in_turn and column == "time")):
            self._table.problem(row, column, f"it gives {times} for {count} machines; give a time for each machine.")
            return [given._replace(cell=1)] * count
        return [given._replace(cell=listed.parts[0]) if listed and times == 1 else given] * count
