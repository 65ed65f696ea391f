"""The column `after`: which orders must be complete before another begins."""

import re
from graphlib import CycleError, TopologicalSorter
from typing import Any

from cellfront.files.cell_in.meaning.orders import Order
from cellfront.files.cell_in.meaning.values import is_nothing, match_name
from cellfront.files.cell_in.parsing.grid import is_blank, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.model.limits import MAX_OPERATIONS

_SEPARATOR = re.compile(r"\s*(?:[,;|、，；+&]| and | und )\s*")
_MOST_LINKS = 25 * MAX_OPERATIONS


def link_orders(made: list[tuple[Order, list[dict[str, Any]]]]) -> None:
    """Give each lot its `after`. `made` has each order with the jobs of its lots."""
    lots: dict[str, list[str]] = {}
    for order, jobs in made:
        lots.setdefault(order.name, []).extend(job["name"] for job in jobs)
    lots = {job["name"]: [job["name"]] for _, jobs in made for job in jobs} | lots
    names, links = Names(lots), 0
    places: dict[str, tuple[Table, Row]] = {}
    for order, jobs in made:
        given = [(table, row) for table, row in order.rows if not is_blank(table.cell(row, "after"))]
        distinct = {text_of(table.cell(row, "after")): (table, row) for table, row in given}
        after = [lot for place in distinct.values() for name in _named(*place, names) for lot in lots[name]]
        links += len(after) * len(jobs)
        if links > _MOST_LINKS:
            table, row = given[0]
            table.problem(row, "after", f"its lots make over {_MOST_LINKS:,} links; make the lots larger.")
            return
        for job in jobs if after else ():
            job["after"], places[job["name"]] = after, given[0]
    _refuse_circle({job["name"]: job.get("after", ()) for _, jobs in made for job in jobs}, places)


def _named(table: Table, row: Row, names: Names) -> list[str]:
    cell, found = table.cell(row, "after"), []
    for line in filter(None, map(str.strip, re.split("[\r\n]", cell if isinstance(cell, str) else text_of(cell)))):
        for name in [line] if names.find(line) else _split(line, names):
            if known := match_name(table, name, names):
                found.append(known)
            elif not is_nothing(name) and name != "0":
                table.problem(row, "after", f"{name!r} is not among the jobs; {table.findings.suggest(name, names)}")
    return found


def _split(line: str, names: Names) -> list[str]:
    parts = [part.strip("'\"") for part in _SEPARATOR.split(line.strip("[]"))]
    words = re.split(r"[\s/]+", line)
    return words if len(parts) == 1 and all(map(names.find, words)) else parts


def _refuse_circle(earlier: dict[str, Any], places: dict[str, tuple[Table, Row]]) -> None:
    try:
        TopologicalSorter(earlier).prepare()
    except CycleError as error:
        circle = list(reversed(error.args[1]))
        shown = " after ".join(map(repr, circle if len(circle) <= 12 else [*circle[:10], "...", circle[-1]]))
        table, row = places[circle[0]]
        table.problem(row, "after", f"{shown} is a circle, so none of them can begin; remove one of these links.")
