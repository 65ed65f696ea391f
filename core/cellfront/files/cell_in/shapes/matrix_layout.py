"""How a matrix of times is meant: an answer to the question `matrix`."""

import re
from collections import Counter

from cellfront.files.cell_in import hints, questions, spellings
from cellfront.files.cell_in.parsing.grid import fold, is_number, plain, shown, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.lists import split_route
from cellfront.files.cell_in.shapes.matrix_columns import has_the_time
from cellfront.files.cell_in.vocabulary import SHAPES, route_column

_MERE_NUMBERING = ("", "m", "machine", "maschine", "stage", "station", "机器")


def find_layout(table: Table, edge: int | None, names: dict[int, str], known: un.Known) -> str:
    rows, titles = un.sample(table), list(names.values())
    labels = [text_of(row.at(edge)) for row in rows]
    jobs_across = _jobs_across(table, edge, titles, labels, known)
    gaps = any(un.is_void(row.at(index)) or un.is_zero(row.at(index)) for row in rows for index in names)
    machines_across = _like_machines(titles, known) >= 0.5 or all(map(is_number, titles))
    one_row_each = edge is None or (len(set(labels)) == len(labels) and all(labels))
    if jobs_across:
        taken, sure = "columns", "machine" not in table or _like_jobs(titles, known) >= 0.5
    elif "step" in table or not one_row_each:
        taken, sure = "alternatives", machines_across or (gaps and "step" in table)
    else:
        taken, sure = "steps", jobs_across is False and machines_across and not gaps and not _has_twins(titles)
    if sure and not _is_odd(table, rows, names, one_row_each):
        taken = table.findings.answer(questions.MATRIX.setting) or taken
        table.note(f"read as a matrix of times: {questions.MATRIX.answers[taken]}.")
        return taken
    listed = ", ".join(map(shown, titles[:3]))
    return table.doubt(questions.MATRIX, taken, f"the columns {listed} look like a matrix of times.")


def _share(names: list[str], pattern: re.Pattern[str], known: Names) -> float:
    return sum(bool(known.find(name) or pattern.search(fold(name))) for name in names) / len(names)


def _like_machines(names: list[str], known: un.Known) -> float:
    return _share(names, hints.MACHINE_LIKE, known.machines)


def _like_jobs(names: list[str], known: un.Known) -> float:
    return _share(names, hints.JOB_LIKE, known.jobs)


def _jobs_across(table: Table, edge: int | None, titles: list[str], labels: list[str], known: un.Known) -> bool | None:
    """Whether the columns are the jobs. None if nothing tells."""
    if "machine" in table or route_column(table) in table:
        return "machine" in table
    down = _like_machines(titles, known) + _like_jobs(labels, known)
    across = _like_machines(labels, known) + _like_jobs(titles, known)
    if abs(down - across) >= 0.5:
        return across > down
    # A corner such as "Job \ Machine" names the rows first.
    first = re.split(r"[\\/]", text_of(Row(0, table.header.cells).at(edge)))[0]
    named = (name for name in ("machine", "job", "part") if SHAPES["operations"].fits(name, first))
    return next((name == "machine" for name in named), None)


def _has_twins(titles: list[str]) -> bool:
    """Lathe 1 and Lathe 2 are likely alternatives. M1 and M2 say nothing."""
    stems = Counter(fold(re.sub(r"\d+$|[ _-][a-z]$", "", plain(title))) for title in titles)
    return any(count > 1 and stem not in _MERE_NUMBERING for stem, count in stems.items())


def _is_odd(table: Table, rows: list[Row], names: dict[int, str], one_row_each: bool) -> bool:
    """Whether something speaks against the plain reading."""
    titles = table.header.cells
    # "Time 1" and "Setup A" are no machines.
    misnamed = has_the_time(table, names) or any(
        hints.SETUP_SHEET.search(fold(name)) or (is_number(name) and name != text_of(titles[index]))
        for index, name in names.items()
    )
    if misnamed or not one_row_each:
        return misnamed
    unread = [index for index in table.open_columns() if not hints.REMARK.search(fold(titles[index]))]
    other_order = any(spellings.ROUTE.search(fold(titles[index])) for index in unread)
    amid = any(min(names) < index < max(names) for index in unread)
    lists_steps = "step" not in table.added and any(len(split_route(table.cell(row, "step"))) > 1 for row in rows)
    # One setup for a whole route may or may not be meant for each of its steps.
    one_setup = "step" not in table and "machine" not in table and ("setup" in table or "wait" in table)
    return other_order or amid or lists_steps or one_setup
