"""Which columns of a table are a matrix of times, and what they are called."""

import re
from collections import Counter
from collections.abc import Iterable

from cellfront.files.cell_in import lexicon
from cellfront.files.cell_in.applying.grouping import rows_are_steps
from cellfront.files.cell_in.guessing.draft import Draft
from cellfront.files.cell_in.guessing.layouts.columns import Known, available, key_column
from cellfront.files.cell_in.guessing.titles import fits, is_a_machine, unit_of
from cellfront.files.cell_in.mapping import questions
from cellfront.files.cell_in.mapping.columns import IGNORE
from cellfront.files.cell_in.parsing.grid import Cell, Row, fold, is_number, plain, text_of
from cellfront.files.cell_in.parsing.kinds import holds_amounts, is_total
from cellfront.files.cell_in.parsing.titles import BRACKETS

_TIME_WORDS = re.compile(
    r"(?i)^(?:(?:proc(?:ess(?:ing)?)?[ _]?)?time|duration|pt)[ _]+(?:(?:on|at)[ _])?|[ _](?:proc\w*[ _])?time$"
    f"|{lexicon.either('processing_time')}"
)


def edge_column(table: Draft, rows: list[Row]) -> int | None:
    """The column that names the rows. None if the times begin at once."""
    if "machine" in table:
        return table.index["machine"]
    index = key_column(table)
    if index is None or table.route_column in table or not holds_amounts(table.cells(index, rows)):
        return index
    title = table.title_at(index)
    numbered = fold(title)[-1:].isdecimal() and not lexicon.is_phrase(title, "a_row_number")
    return None if numbered or (is_a_machine(title) and "job" not in fold(title)) else index


def time_columns(table: Draft, rows: list[Row], edge: int | None, *, forced: bool = False) -> list[int]:
    """Empty if the table is no matrix."""
    title = table.title_at
    # A machine may be called Label, Preparation or Processing.
    mistakable = ["time", "label", "family", *(meaning for meaning in ("part", "setup") if table.is_loose(meaning))]
    taken = [table.index[name] for name in mistakable if table.is_guessed(name) and name != table.route_column]
    taken = [index for index in taken if not lexicon.mentions(title(index), "setups")]
    spare = {index for index in available(table) if table.rivals.get(index, "time") == "time"}
    candidates = sorted(index for index in {*spare, *taken} if index != edge and not _is_aside(title(index)))
    timed = [index for index in candidates if holds_amounts(table.cells(index, rows))]
    # A column that is empty or garbled is still a machine if its title says so, and then gets its message.
    stems = {_stem(title(index)) for index in timed}
    columns = sorted(
        {*timed, *(index for index in candidates if index in spare and _is_named_like(title(index), stems))}
    )
    others = [n for n in spare - {edge, *columns} if not holds_amounts(table.cells(n, rows))]
    if forced or (
        timed and len(columns) > 1 and not _lacks_titles(table, columns) and not _is_long(table, columns, others)
    ):
        return columns
    return []


def without_strangers(table: Draft, columns: list[int], known: Known) -> list[int]:
    """Beside M1, M2 and M3, a column "Bonus" is hardly a machine."""
    names = {index: name_in(table.title_at(index)) for index in columns}
    stems = Counter(_stem(name) for name in names.values() if name[-1:].isdecimal())
    if 2 * max(stems.values(), default=0) <= len(columns):
        return columns
    listed = known.folded_names()

    def belongs(name: str) -> bool:
        sounds_so = is_a_machine(name) or lexicon.is_phrase(name, "a_job") or lexicon.mentions(name, "setups")
        return fold(name) in listed or fold(name)[-1:].isdecimal() or sounds_so

    strangers = [index for index, name in names.items() if not belongs(name) and index not in table.chosen]
    text = "unlike the other columns of the matrix, this one has no number, so it may hold no times."
    if not strangers or table.doubt(questions.ODD_COLUMN, IGNORE, text, column=strangers[0]) == "times":
        return columns
    table.assign_all(dict.fromkeys(strangers))
    table.closed.update(strangers)
    return [index for index in columns if index not in strangers]


def _stem(title: Cell) -> str:
    return fold(title).rstrip("0123456789")


def _is_aside(title: Cell) -> bool:
    """A figure that is no time on a machine."""
    if lexicon.mentions(title, "energy") or is_total(title) or lexicon.is_phrase(title, "a_row_number"):
        return True
    return not is_a_machine(title) and lexicon.mentions(title, "other_figure", "people", "tools", "links", "scales")


def _is_named_like(title: Cell, stems: set[str]) -> bool:
    numbered = _stem(title) != fold(title) and _stem(title) in stems
    return numbered or (is_a_machine(title) and not fits("machine", title))


def _lacks_titles(table: Draft, columns: list[int]) -> bool:
    """Numbers are titles only if they count the machines or the corner is named. Otherwise they are the first job."""
    titles = [text_of(table.title_at(index)) for index in columns]
    counting = [[str(n) for n in range(first, first + len(titles))] for first in (0, 1)]
    return any(map(is_number, titles)) and titles not in counting and not table.meanings


def _is_long(table: Draft, columns: list[int], texts: list[int]) -> bool:
    """A row for each operation, with its machine under a title that is not known."""
    if len(columns) == 2 and has_the_time(table, columns):
        return True
    titles = [table.title_at(index) for index in texts]
    unknown = [t for t in titles if not lexicon.is_phrase(t, "step_name") and not lexicon.mentions(t, "description")]
    if not unknown or sum(is_a_machine(table.title_at(index)) for index in columns) > 1 or "machine" in table:
        return False
    return not table.meanings or "time" in table or rows_are_steps(table)


def has_the_time(table: Draft, columns: Iterable[int]) -> bool:
    """Whether just one column is called a time. Then the others are hardly times as well."""
    timed = [table.title_at(index) for index in columns if lexicon.mentions(table.title_at(index), "times")]
    return len(timed) == 1 and fits("time", timed[0])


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


def setup_columns(names: dict[int, str]) -> dict[int, str]:
    """For a column such as "Setup M1" beside "M1", that machine."""
    machines = {fold(name): name for name in names.values()}
    bare = {index: lexicon.pattern("setup_word").sub("", fold(name)) for index, name in names.items()}
    return {index: machines[name] for index, name in bare.items() if name in machines and name != fold(names[index])}
