"""Which columns of a table are a matrix of times, and what they are called."""

import re
from collections import Counter
from collections.abc import Iterable

from cellfront.files.cell_in import hints, questions, spellings
from cellfront.files.cell_in.parsing.grid import Cell, fold, is_number, plain, text_of
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.tidying import is_total
from cellfront.files.cell_in.parsing.titles import BRACKETS, unit_of
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import SHAPES, route_column

_TIME_WORDS = re.compile(
    r"(?i)^(?:(?:proc(?:ess(?:ing)?)?[ _]?)?time|duration|pt)[ _]+(?:(?:on|at)[ _])?|[ _](?:proc\w*[ _])?time$|加工时间"
)
_OTHER_FIGURE = re.compile(
    r"total|kw$|power|energy|cost|price|value|count$|^(no|nr|id|index|unnamed\d+)$|总|功率|成本|序号"
    r"|profit|penalt|revenue|margin|length|width|height|diameter|thickness|利润|惩罚"
)


def edge_column(table: Table, rows: list[Row]) -> int | None:
    """The column that names the rows. None if the times begin at once."""
    if "machine" in table:
        return table.header.columns["machine"]
    index = un.key_column(table)
    if index is None or route_column(table) in table or not un.holds_amounts(row.at(index) for row in rows):
        return index
    title = fold(table.header.cells[index])
    numbered = title[-1:].isdecimal() and not title.startswith("unnamed")
    return None if numbered or (hints.MACHINE_LIKE.search(title) and "job" not in title) else index


def time_columns(table: Table, rows: list[Row], edge: int | None) -> list[int]:
    """Empty if the table is no matrix."""
    header = table.header
    # A machine may be called Label, Preparation or Processing.
    mistakable = {"time", "label", "family", *({"part", "setup"} & header.guessed)}
    taken = [index for name, index in header.columns.items() if name in mistakable and name != route_column(table)]
    taken = [index for index in taken if not hints.SETUP_SHEET.search(fold(header.cells[index]))]
    spare = [n for n in table.open_columns() if header.rivals.get(n, "time") == "time"]
    candidates = sorted(n for n in {*spare, *taken} if n != edge and not _is_aside(header.cells[n]))
    timed = [index for index in candidates if un.holds_amounts(row.at(index) for row in rows)]
    # A column that is empty or garbled is still a machine if its title says so, and then gets its message.
    named = [n for n in candidates if n in spare and _is_named_like(header.cells[n], [header.cells[t] for t in timed])]
    columns = sorted({*timed, *named})
    others = [n for n in spare if n not in (edge, *columns) and not un.holds_amounts(row.at(n) for row in rows)]
    if not timed or len(columns) < 2 or _lacks_titles(table, columns) or _is_a_long_table(table, columns, others):
        return []
    return columns


def without_strangers(table: Table, columns: list[int], known: un.Known) -> list[int]:
    """Beside M1, M2 and M3, a column "Bonus" is hardly a machine."""
    titles = {index: fold(name_in(table.header.cells[index])) for index in columns}
    stems = Counter(re.sub(r"\d+$", "", title) for title in titles.values() if title[-1:].isdecimal())
    if 2 * max(stems.values(), default=0) <= len(columns):
        return columns
    kinds = hints.MACHINE_LIKE, hints.JOB_LIKE, hints.SETUP_SHEET, re.compile(r"\d$")
    listed = known.folded_names()
    strangers = [n for n, title in titles.items() if title not in listed and not any(k.search(title) for k in kinds)]
    text = "unlike the other columns of the matrix, this one has no number, so it may hold no times."
    if not strangers or table.doubt(questions.ODD_COLUMN, questions.IGNORE, text, column=strangers[0]) == "times":
        return columns
    for index in strangers:
        table.assign(index, None)
        table.header.chosen.add(index)
    return [index for index in columns if index not in strangers]


def _is_aside(title: Cell) -> bool:
    """A figure that is no time on a machine."""
    kinds = _OTHER_FIGURE, hints.NO_MACHINE, hints.LINKS, hints.SCALES
    if re.search("power|energy|cost|功率|成本", fold(title)) or is_total(title):
        return True
    return not hints.MACHINE_LIKE.search(fold(title)) and any(kind.search(fold(title)) for kind in kinds)


def _is_named_like(title: Cell, timed: list[Cell]) -> bool:
    stem = re.sub(r"\d+$", "", fold(title))
    numbered = stem != fold(title) and any(re.sub(r"\d+$", "", fold(other)) == stem for other in timed)
    return numbered or (bool(hints.MACHINE_LIKE.search(fold(title))) and not spellings.MACHINE.fullmatch(fold(title)))


def _lacks_titles(table: Table, columns: list[int]) -> bool:
    """Numbers are titles only if they count the machines or the corner is named. Otherwise they are the first job."""
    titles = [text_of(table.header.cells[index]) for index in columns]
    counting = [[str(n) for n in range(first, first + len(titles))] for first in (0, 1)]
    return any(map(is_number, titles)) and titles not in counting and not table.header.columns


def _is_a_long_table(table: Table, columns: list[int], texts: list[int]) -> bool:
    """A row for each operation, with its machine under a title that is not known."""
    titles = [fold(table.header.cells[index]) for index in texts]
    if len(columns) == 2 and has_the_time(table, columns):
        return True
    unknown = [title for title in titles if not spellings.STEP_NAME.fullmatch(title) and not hints.REMARK.search(title)]
    named = sum(bool(hints.MACHINE_LIKE.search(fold(table.header.cells[index]))) for index in columns) > 1
    if not unknown or named or "machine" in table:
        return False
    return not table.header.columns or "time" in table or un.rows_are_steps(table)


def has_the_time(table: Table, columns: Iterable[int]) -> bool:
    """Whether just one column is called a time. Then the others are hardly times as well."""
    timed = [table.header.cells[n] for n in columns if hints.TIMED.search(fold(table.header.cells[n]))]
    return len(timed) == 1 and SHAPES["operations"].fits("time", timed[0])


def name_in(title: Cell) -> str:
    """Saw, for "Saw time (min)"."""
    name, unit = text_of(title), unit_in(title)
    if unit and BRACKETS.search(plain(name)):
        name = re.sub(r"\s*[(\[（【][^(\[（【]*$", "", name)
    elif unit:
        name = re.sub(rf"(?i)[ _/]+(in )?{unit}$", "", name)
    return _TIME_WORDS.sub("", name).strip() or text_of(title)


def unit_in(title: Cell) -> str:
    """The S of "Mill S" is no unit."""
    return unit_of(title) if len(unit_of(title)) > 2 or BRACKETS.search(plain(title)) else ""


def setup_columns(names: dict[int, str]) -> dict[int, int]:
    """For the column of a machine, that of its setup: "Setup M1" beside "M1"."""
    machines = {fold(name): index for index, name in names.items()}
    bare = {index: re.sub("(setup|rüst|准备)(time|zeit|时间)?", "", fold(name)) for index, name in names.items()}
    return {machines[name]: index for index, name in bare.items() if machines.get(name, index) != index}
