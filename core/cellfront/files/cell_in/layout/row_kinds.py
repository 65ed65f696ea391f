"""Rows that may be no work to plan: those that book a person or a tool, and those that are done."""

import re
from collections import defaultdict

from cellfront.files.cell_in import hints, questions
from cellfront.files.cell_in.layout.step_column import rows_by_job
from cellfront.files.cell_in.parsing.grid import fold, is_blank, plain, shown
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import route_column

_KIND = re.compile("type|kind|categor|class|art$|typ$|类型|类别")


def leave_out(tables: dict[str, Table]) -> None:
    """What the user says, or by default the rows that book a person beside a machine."""
    operations, jobs = tables["operations"], tables.get("jobs")
    dropped = _finished(operations)
    if not questions.is_own_workbook(tables.get("settings")):
        dropped += _people(operations, tables.get("machines"))
    if jobs and (done := _finished(jobs)):
        tables["jobs"] = _without(jobs, done)
        names = {plain(jobs.cell(row, "job")) for row in done} if "job" in operations else set()
        dropped += [
            row for rows in rows_by_job(operations) if plain(operations.cell(rows[0], "job")) in names for row in rows
        ]
    if dropped:
        tables["operations"] = _without(operations, dropped)
        # An order whose steps are all done has nothing left to plan.
        left = {plain(tables["operations"].cell(row, "job")) for row in tables["operations"].rows}
        gone = {plain(operations.cell(row, "job")) for row in dropped} - left - {""}
        if jobs and gone:
            tables["jobs"] = _without(
                tables["jobs"], [r for r in tables["jobs"].rows if plain(jobs.cell(r, "job")) in gone]
            )


def _finished(table: Table) -> list[Row]:
    for index in (n for n in table.open_columns()[:60] if hints.STATUS.search(fold(table.header.cells[n]))):
        if rows := [row for row in table.rows if hints.FINISHED.match(fold(row.at(index)))]:
            text = f"work whose status is {shown(rows[0].at(index))} may need no planning."
            return rows if table.doubt(questions.FINISHED, "plan", text, rows, index) == "skip" else []
    return []


def _people(table: Table, machines: Table | None) -> list[Row]:
    """Beside a machine in one step, a person would be its alternative and could do the step alone."""
    kinds = [n for n in table.open_columns()[:60] if _KIND.search(fold(table.header.cells[n]))]
    listed = {
        plain(machines.cell(row, "machine"))
        for index in (machines.open_columns()[:60] if machines else ())
        if machines and _KIND.search(fold(machines.header.cells[index]))
        for row in machines.rows
        if hints.PEOPLE.search(fold(row.at(index)))
    }
    names = {table.cell(row, "machine") for row in table.rows}
    people = {name for name in names if hints.PEOPLE.search(fold(name)) or plain(name) in listed}
    others = {
        index: {kind for kind in {row.at(index) for row in table.rows} if hints.NO_MACHINE.search(fold(kind))}
        for index in kinds
    }
    if not people and not any(others.values()):
        return []

    def column_of(row: Row) -> str | int | None:
        by_kind = next((index for index in kinds if row.at(index) in others[index]), None)
        return "machine" if by_kind is None and table.cell(row, "machine") in people else by_kind

    found = []
    for rows in rows_by_job(table):
        steps = defaultdict(list)
        for row in rows:
            steps[plain(table.cell(row, "step"))].append(row)
        found += [
            row for same in steps.values() if None in map(column_of, same) for row in same if column_of(row) is not None
        ]
    # Without steps a person's row is a step of its own, which is right for work by hand.
    found = [row for row in found if "step" in table or column_of(row) != "machine"]
    if not found:
        return []
    column = next(column for column in (column_of(found[0]), "machine") if column is not None)
    what = shown(table.source(found[0], column).cell)
    text = f"{what} may be needed together with the step's machine, which Cellfront cannot plan."
    rows = [row for row in table.rows if abs(row.number - found[0].number) <= 1]
    taken = "skip" if "step" in table else "machines"
    return found if table.doubt(questions.PEOPLE, taken, text, [found[0], *rows], column) == "skip" else []


def _without(table: Table, dropped: list[Row]) -> Table:
    """A job's name passes to its next row if the first goes."""
    gone, column = set(map(id, dropped)), route_column(table)
    lines: list[un.Line] = []
    for rows in rows_by_job(table):
        kept = [row for row in rows if id(row) not in gone]
        for row in kept:
            unnamed = row is kept[0] and is_blank(table.cell(row, column))
            lines.append((row, {column: table.source(rows[0] if unnamed else row, column)}))
    return un.long_table(table, lines, {column: table.title(column)}, limited=False)
