"""Machines with their times in one cell: a whole route such as "Saw[4] -> Mill[9]", or one step of it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cellfront.files.cell_in import hints, questions, spellings
from cellfront.files.cell_in.parsing.grid import Cell, fold, is_number, shown, text_of
from cellfront.files.cell_in.parsing.header import MOST_COLUMNS
from cellfront.files.cell_in.parsing.table import Given, Row, Table
from cellfront.files.cell_in.parsing.titles import unit_of
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import route_column

_PLAIN_SIGNS = str.maketrans("（）【】：，；、\n", "()[]:,;,;", "'\"")
_NAME = r"(?P<machine>[^\W_][^()\[\]{}:=,;|/→⇒>]{0,60}?)"
_UNIT = r"(?: ?(?:min|mins|minutes|h|hrs?|hours?|s|sec|分钟|小时|秒)(?![^\W\d]))?"
_TIME = rf"(?P<time>\d+(?:\.\d+)?{_UNIT})"
_STEP_PREFIX = r"(?i:op?|step) ?\d+[:.](?=\s*[^\W\d][^,;]{0,40}?[:(\[])"
_GAP = rf"(?P<gap>(?:[\s,;|/→⇒>=\-\[\]{{}}]|(?<![^\W\d])(?:or|oder|then)\s|或|{_STEP_PREFIX}){{0,20}})"
_FORMS = [
    re.compile(_GAP + form)
    for form in (
        rf"{_NAME} ?[(\[] ?(?P<time>\d+(?:[.,]\d+|:\d\d:\d\d)?{_UNIT}) ?[)\]]",
        rf"[(\[] ?{_NAME} ?[,;:] ?(?P<time>[\w. ]{{1,30}}?) ?[)\]]",
        rf"{_NAME} ?[:=] ?(?P<time>\d+(?:\.\d+|,\d+(?= ?(?:[;|/→>-]|$)))?{_UNIT})",
        rf"{_NAME}(?:[ ,/-]|, ){_TIME}(?= ?(?:[,;|/→⇒>\]]|[-=]+>|$))",
    )
]
_BARE_LIST = re.compile(r"\[[\d\s,]*]")
_ARROW = "[>→⇒]|then"
_LONGEST = 20_000


class _Pair(NamedTuple):
    gap: str
    """What stands between it and the one before."""
    machine: str
    time: str


def unfold(table: Table, _: un.Known) -> Table | None:
    if "machine" in table and "time" in table:
        return None
    rows, corner = un.sample(table), un.key_column(table)
    own = [index for name, index in table.header.columns.items() if name in ("machine", "step", "time")]
    candidates = sorted({*table.open_columns()[:MOST_COLUMNS], *own} - {corner})
    columns = [
        index
        for index in candidates
        if _holds_pairs([row.at(index) for row in rows[:30]], "time" in table and index not in own)
    ]
    if corner is None or not columns:
        return None
    un.use(table, columns)
    if route_column(table) not in table:
        table.assign(corner, "job")
    un.tidy(table)
    parsed = [pairs for row in rows for index in columns if (pairs := _parse(row.at(index)))]
    title = un.time_title([*(table.header.cells[index] for index in columns), *un.caption(table)])
    by_row = "step" in table or (
        un.rows_are_steps(table) and not any(re.search(_ARROW, pair.gap) for pairs in parsed for pair in pairs)
    )
    within = _step_breaks(table, columns[0], parsed) if len(columns) == 1 and not by_row else None
    routes = _Routes(table, columns, within, _is_time_first(table, columns[0], parsed), unit_of(title))
    lines = (line for row in table.rows for line in routes.lines(row, numbered=not by_row))
    return un.long_table(table, lines, {"machine": "machine", "time": title, **({} if by_row else {"step": "step"})})


def is_route(cell: Cell) -> bool:
    """Whether it is machines with their times, and no title such as "Op (1)"."""
    return _holds_pairs([cell], False) and not hints.STEP_LIKE.match(fold(cell))


def _parse(cell: Cell) -> list[_Pair]:
    """Empty unless the whole cell is pairs of one form."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return []
    text = cell.translate(_PLAIN_SIGNS).strip()
    for form in _FORMS:
        pairs, at = list[_Pair](), 0
        while match := form.match(text, at):
            machine = re.sub(r"(?i)^(?:op|step) ?\d+[ .\-]+(?=\w)|^(?:or|oder|then) |^或", "", match["machine"].strip())
            pairs.append(_Pair(match["gap"] if pairs else "", machine, match["time"]))
            at = match.end()
        if pairs and not text[at:].strip(" .,;]}"):
            return pairs
    return []


def _holds_pairs(cells: list[Cell], unlikely: bool) -> bool:
    """A lone "Mill 1" is a name, and a lone "2,5" or "1:30" a time."""
    filled = [cell for cell in cells if not un.is_void(cell)]
    parsed = [(cell, _parse(cell)) for cell in filled if not un.is_amount(cell) and not _BARE_LIST.fullmatch(str(cell))]
    telling = any(len(pairs) > 1 or (pairs and re.search(r"[(\[:=,/（]", str(cell))) for cell, pairs in parsed)
    named = any(re.search(r"[^\W\d]|[(\[:]", str(cell)) for cell, _ in parsed)
    return telling and named and not unlikely and 2 * sum(bool(pairs) for _, pairs in parsed) >= len(filled)


def _step_breaks(table: Table, column: int, parsed: list[list[_Pair]]) -> str | None:
    """The pattern of what begins the next step within a cell. Any other gap stands between alternatives."""
    cells = ["".join(pair.gap for pair in pairs) for pairs in parsed]
    gaps, title = "".join(cells), fold(table.header.cells[column])
    with_commas = [cell for cell in cells if re.search("[,;]", cell)]
    if re.search(_ARROW, gaps) and with_commas and not any(re.search(_ARROW, cell) for cell in with_commas):
        text = "some routes have arrows, and others commas, which may part steps or alternatives."
        if table.doubt(questions.CELL_LIST, "steps", text, column=column) == "steps":
            return f"{_ARROW}|[,;-]"
    # Arrows, lists within a list, or step numbers.
    for sign in (f"{_ARROW}|-", r"[\]}].*[\[{]", r"\d[:.]"):
        if re.search(sign.removesuffix("|-"), gaps):
            return sign
    if hints.CHOICE.search(title):
        return None
    strong, either = re.search("[;,-]", gaps), re.search("[/|或]|or|oder", gaps)
    sign = "[;-]" if ";" in gaps else "[,-]" if strong else "^(?!.*(or|oder|或))"
    if (strong and either) or spellings.ROUTE.search(title) or all(len(pairs) == 1 for pairs in parsed):
        return sign
    text = "the machines in a cell may be the steps of a job, or the alternatives for its only step."
    return sign if table.doubt(questions.CELL_LIST, "steps", text, column=column) == "steps" else None


def _is_time_first(table: Table, column: int, parsed: list[list[_Pair]]) -> bool:
    """Programs write (machine, time) or (time, machine)."""
    pairs = [pair for pairs in parsed for pair in pairs]
    if not all(un.is_amount(pair.machine) for pair in pairs):
        return False
    if not all(un.is_amount(pair.time) for pair in pairs):
        return True
    firsts, seconds = {pair.machine for pair in pairs}, {pair.time for pair in pairs}
    if _count_up(firsts) and not _count_up(seconds):
        return False
    taken = "time" if _count_up(seconds) and not _count_up(firsts) else "machine"
    text = f"in ({pairs[0].machine}, {pairs[0].time}) either number may be the machine."
    return table.doubt(questions.FIRST_IN_PAIR, taken, text, column=column) == "time"


def _count_up(texts: set[str]) -> bool:
    return all(map(is_number, texts)) and any(texts == {str(n + first) for n in range(len(texts))} for first in (0, 1))


class _Routes(NamedTuple):
    table: Table
    columns: list[int]
    within: str | None
    time_first: bool
    unit: str

    def lines(self, row: Row, *, numbered: bool) -> Iterator[un.Line]:
        table, step = self.table, 0
        filled = [index for index in self.columns if not un.is_void(row.at(index))]
        if not filled:
            table.problem(row, self.columns[0], "the route is missing; fill it in or remove the row.")
        for index in filled:
            pairs = _parse(row.at(index))
            if not pairs:
                mend = "write each machine with its time, as in Saw[4] -> Mill[9]"
                table.problem(row, index, f"{shown(text_of(row.at(index)))} cannot be read as a route; {mend}.")
            for number, (gap, machine, time) in enumerate(pairs):
                step += not number or bool(self.within and re.search(self.within, gap))
                machine, time = (time, machine) if self.time_first else (machine, time)
                given = {
                    "machine": Given(machine, table, row, index),
                    "time": Given(time, table, row, index, self.unit),
                }
                yield row, (given | {"step": Given(step, table, row, index)} if numbered else given)
