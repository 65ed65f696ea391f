"""Rows that may be no work to plan: those that book a person or a tool, and those that are done."""

import re

from cellfront.files.cell_in import hints, questions, spellings
from cellfront.files.cell_in.layout.step_column import rows_by_job, rows_by_step
from cellfront.files.cell_in.parsing.grid import Cell, fold, is_blank, plain, shown
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import route_column

_KIND = re.compile("type|kind|role|categor|class|art$|typ$|类型|类别")
_MOST_KINDS = 30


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
    kinds = {index: kinds for index in table.open_columns()[:60] if (kinds := _other_kinds(table, index))}
    listed = _listed_people(machines) if machines else set()
    names = {table.cell(row, "machine") for row in table.rows}
    people = {name for name in names if hints.PEOPLE.search(fold(name)) or plain(name) in listed}

    def telling_column(row: Row) -> str | int | None:
        by_kind = next((index for index in kinds if row.at(index) in kinds[index]), None)
        # Without steps a person's row is a step of its own, which is right for work by hand.
        by_name = "step" in table and table.cell(row, "machine") in people
        return "machine" if by_kind is None and by_name else by_kind

    for_each_job = rows_by_job(table) if people or kinds else []
    steps = [same for rows in for_each_job for same in (rows_by_step(table, rows) if "step" in table else [rows])]
    mixed = [rows for rows in steps if len({telling_column(row) is None for row in rows}) > 1]
    found = [(row, column) for rows in mixed for row in rows if (column := telling_column(row)) is not None]
    if not found:
        return []
    row, column = found[0]
    text = (
        f"{shown(table.source(row, column).cell)} may be needed together with a machine, which Cellfront cannot plan."
    )
    answer = table.doubt(questions.PEOPLE, "skip" if "step" in table else "machines", text, [row, *mixed[0]], column)
    return [row for row, _ in found] if answer == "skip" else []


def _other_kinds(table: Table, index: int) -> set[Cell]:
    """Such as "labour", if the column says what kind of resource a row books."""
    kinds = {row.at(index) for row in table.rows}
    titled = _KIND.search(fold(table.header.cells[index]))
    if len(kinds) > _MOST_KINDS or not (titled or any(spellings.MACHINE.fullmatch(fold(kind)) for kind in kinds)):
        return set()
    return {kind for kind in kinds if hints.NO_MACHINE.search(fold(kind))}


def _listed_people(machines: Table) -> set[str]:
    kinds = {index: _other_kinds(machines, index) for index in machines.open_columns()[:60]}
    rows = (row for row in machines.rows if any(row.at(index) in kinds[index] for index in kinds))
    return {plain(machines.cell(row, "machine")) for row in rows}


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
