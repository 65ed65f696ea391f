"""The operations in whatever shape, turned into the one long table."""

from collections.abc import Iterator
from copy import deepcopy

from cellfront.files.cell_in import hints
from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout.headers import sheet_name, table_of
from cellfront.files.cell_in.layout.ignored_columns import check_columns
from cellfront.files.cell_in.layout.missing_columns import find_machine_column, guess_missing
from cellfront.files.cell_in.layout.order_links import link_orders
from cellfront.files.cell_in.layout.sorting import Sheets
from cellfront.files.cell_in.layout.step_column import find_step_column
from cellfront.files.cell_in.layout.unit_columns import find_unit_columns
from cellfront.files.cell_in.parsing.findings import Findings, too_many_operations
from cellfront.files.cell_in.parsing.grid import Grid, fold, text_of
from cellfront.files.cell_in.parsing.matrix import is_matrix
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.parsing.tidying import drop_extra_headers, drop_remarks, take_units_into_titles
from cellfront.files.cell_in.shapes import (
    machine_groups,
    machine_lists,
    operation_codes,
    order_lines,
    second_machine,
    sheet_per_job,
    time_matrix,
    two_matrices,
)
from cellfront.files.cell_in.shapes.linked_tables import find_links, joined
from cellfront.files.cell_in.shapes.unfolding import Known, long_table
from cellfront.files.cell_in.shapes.wide import from_wide
from cellfront.files.cell_in.vocabulary import SHAPES, route_column
from cellfront.model.limits import MAX_MACHINES, MAX_OPERATIONS

_OF_A_STEP = ("setup", "wait", "family")
_OF_AN_ORDER = ("due", "release", "quantity", "lot", "weight", "priority", "after", "family")
_MOST_SPARE = 20


class Spare:
    """The sheets that are no table by themselves, and may add to one."""

    def __init__(self, grids: list[Grid], choices: Choices, findings: Findings) -> None:
        self.grids, self.choices, self.findings = list(grids), choices, findings

    def tables(self, kind: str) -> Iterator[Table]:
        inputs = [g for g in self.grids if not g.hidden and not hints.ASIDE_SHEET.search(fold(sheet_name(g)))]
        for grid in inputs[:_MOST_SPARE]:
            table = table_of(grid, kind, self.choices, self.findings)
            if kind == "operations" and "setup" not in table and hints.SETUP_SHEET.search(fold(sheet_name(grid))):
                table = _as_setups(table)
            if table.rows and grid in self.grids:
                yield table

    def add_to(self, first: Table, second: Table, columns: list[str], *, needed: bool = False) -> Table | None:
        links = find_links(first, second, needed=needed) if columns else []
        columns = [column for column in columns if column not in [other for _, other in links]]
        if not links or not columns:
            return None
        drop_extra_headers(second)
        if table := joined(first, second, links, columns):
            self.grids = [grid for grid in self.grids if grid not in (first.grid, second.grid)]
            check_columns(second, {})
        return table


def _as_setups(table: Table) -> Table:
    """On a sheet of setups, the times are setups."""
    if "time" in table:
        table.assign(table.header.columns["time"], "setup")
        return table
    # Until it is known to fit the operations, what is wrong with it is no problem.
    trial = Table(table.grid, deepcopy(table.header), Findings(), table.kind)
    matrix = time_matrix.unfold(trial, Known())
    if matrix is None or trial.findings.problems:
        return table
    lines = ((row, {"setup": row.given["time"]}) for row in matrix.rows)
    setups = long_table(matrix, lines, {"setup": "setup"})
    setups.findings = table.findings
    # A zero leaves a gap in a matrix, so its columns do not count the steps.
    setups.added = {name: title for name, title in setups.added.items() if name not in ("time", "step")}
    return setups


def read_as_long(sheets: Sheets, tables: dict[str, Table], spare: Spare) -> Table:
    """The jobs among `tables` may gain columns on the way."""
    known, table = _known(tables), tables["operations"]
    if sheets.matrices:
        table = two_matrices.unfold(sheets.matrices, table.findings)
    elif sheets.per_job:
        table = sheet_per_job.unfold([table_of(g, "operations", spare.choices, spare.findings) for g in sheets.per_job])
    if "jobs" not in tables:
        _refuse_early(table)
    drop_extra_headers(table)
    take_units_into_titles(table)
    link_orders(table, tables.get("jobs"))
    table = operation_codes.unfold(table, known) or table
    if (completed := _completed(table, spare)) is not table:
        table = completed
        link_orders(table, tables.get("jobs"))
    find_machine_column(table, known)
    find_step_column(table)
    if wide := from_wide(table, known):
        table = wide
    elif table.missing(SHAPES["operations"]):
        guess_missing(table)
        find_step_column(table)
    if table.missing(SHAPES["operations"]):
        return table
    find_unit_columns(table)
    table = order_lines.unfold(table) or table
    table = second_machine.unfold(table, known) or table
    table = machine_lists.unfold(table, known) or table
    table = _with_extras(table, tables, spare)
    return machine_groups.unfold(table, tables.get("machines")) or table


def _refuse_early(table: Table) -> None:
    """Far too many jobs or steps, before time goes into their shape. With orders, the routes may be a catalogue."""
    steps = set()
    for row in table.rows if len(table.rows) > 2 * MAX_OPERATIONS else ():
        steps.add((table.cell(row, route_column(table)), table.cell(row, "step")))
        if len(steps) > 2 * MAX_OPERATIONS:
            raise too_many_operations(table.place())


def _known(tables: dict[str, Table]) -> Known:
    def names(kind: str, *columns: str) -> list[str]:
        rows = tables[kind].rows if kind in tables else []
        return [text_of(tables[kind].cell(row, column)) for row in rows for column in columns]

    travel = tables.get("travel")
    places = names("travel", *(("place",) if travel and is_matrix(travel.header) else ("from", "to")))
    machines = list(dict.fromkeys(names("machines", "machine") or places))[: 2 * MAX_MACHINES]
    return Known(Names(filter(None, machines)), Names(filter(None, names("jobs", "job", "part")[:2000])))


def _completed(table: Table, spare: Spare) -> Table:
    """Routings in one table and their machines or times in another."""
    for other in spare.tables("operations") if table.missing(SHAPES["operations"]) else ():
        brought = [group for group in table.missing(SHAPES["operations"]) if any(name in other for name in group)]
        # A catalogue of operations gets its jobs, and its order, from the routings.
        catalogue = route_column(table) not in table and "step" in other and "machine" not in other
        first, second = (other, table) if catalogue or ("job", "part") in brought else (table, other)
        wanted = [name for name in ("machine", "time", "step", *_OF_A_STEP) if name in second and name not in first]
        if (brought or catalogue) and {"machine", "time"} & set(wanted):
            drop_remarks(first, route_column(first), lambda _: False)
            find_step_column(first)
            table = spare.add_to(first, second, [name for name in wanted if name not in first], needed=True) or table
    return table


def _with_extras(table: Table, tables: dict[str, Table], spare: Spare) -> Table:
    """Setups and the like from further sheets, and more about the orders."""
    for other in spare.tables("operations"):
        if not {"machine", "time"} <= set(other.columns):
            wanted = [name for name in _OF_A_STEP if name in other and name not in table]
            table = spare.add_to(table, other, wanted) or table
    if (machines := tables.get("machines")) and "setup" not in table and not machines.grid.fault:
        other = table_of(machines.grid, "operations", spare.choices, spare.findings)
        if {"machine", "setup"} <= set(other.columns) and other.header.columns["setup"] in machines.open_columns():
            machines.header.used.add(other.header.columns["setup"])
            table = joined(table, other, [("machine", "machine")], ["setup"], complete=False) or table
    for other in spare.tables("jobs") if "jobs" in tables else ():
        jobs = tables["jobs"]
        by_name = hints.ORDER_SHEET.search(fold(sheet_name(other.grid)))
        wanted = [
            name for name in (_OF_AN_ORDER if by_name else ("lot", "family")) if name in other and name not in jobs
        ]
        if by_name and "part" in other and "part" not in jobs:
            wanted.append("part")
        tables["jobs"] = spare.add_to(jobs, other, wanted) or jobs
    return table
