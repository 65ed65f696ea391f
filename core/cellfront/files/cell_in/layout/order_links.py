"""Orders find their routes through a column whose values recur in both tables, such as a routing's number."""

import re
from typing import NamedTuple

from cellfront.files.cell_in import spellings
from cellfront.files.cell_in.parsing.grid import fold, is_number
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.questions import IGNORE
from cellfront.files.cell_in.shapes.linked_tables import values_in
from cellfront.files.cell_in.vocabulary import route_column

_NO_LINK = re.compile("note|remark|comment|status|unit|customer|备注|单位|状态|客户")
_COLUMNS_TRIED = 20


class _Link(NamedTuple):
    same_title: bool
    shared: int
    in_jobs: int
    in_operations: int
    numbers: bool


def link_orders(operations: Table, jobs: Table | None) -> None:
    if jobs is None or route_column(operations) in operations.added or not jobs.rows:
        return
    key = operations.header.columns.get(route_column(operations))
    routes = set() if key is None else values_in(operations, key)
    linking = [name for name in ("job", "part") if name in jobs and values_in(jobs, name) & routes]
    if linking == ["job"] and "part" in jobs.header.guessed:
        jobs.assign(jobs.header.columns["part"], None)
    if linking == ["job"] and "part" not in jobs and route_column(operations) == "part":
        _check_other_link(jobs, routes)
    if linking or (link := _best_link(operations, jobs, key)) is None:
        return
    replaces_key = key not in (None, link.in_operations)
    if link.in_jobs == jobs.header.columns.get("job"):
        operations.assign(link.in_operations, "job")
        return
    of_routes = spellings.ROUTE.search(fold(operations.header.cells[link.in_operations]))
    by_chance = (link.numbers and not link.same_title) or (replaces_key and not of_routes)
    if "job" not in jobs and jobs.header.columns.get("part") not in (None, link.in_jobs):
        jobs.assign(jobs.header.columns["part"], "job")
    if by_chance and link.in_jobs not in jobs.header.chosen:
        answers = {"part": "it says which route an order takes", IGNORE: "it is something else"}
        text = f"its values recur in {operations.place(None, link.in_operations)}, perhaps by chance."
        jobs.doubt_column(link.in_jobs, answers, "part", text)
    if key is not None and replaces_key:
        operations.assign(key, None)
    jobs.assign(link.in_jobs, "part")
    operations.assign(link.in_operations, "part")


def _check_other_link(jobs: Table, routes: set[str]) -> None:
    """Orders 1, 2, 3 find parts 1, 2, 3 by chance, while another column may name their parts."""
    for index in jobs.open_columns()[:_COLUMNS_TRIED]:
        asked = values_in(jobs, index)
        if asked and asked <= routes and any(row.at(index) != jobs.cell(row, "job") for row in jobs.rows):
            answers = {IGNORE: "each order takes the route of its own name", "part": "it says which route to take"}
            jobs.doubt_column(index, answers, IGNORE, "its values are names of routes too.")
            return


def _best_link(operations: Table, jobs: Table, key: int | None) -> _Link | None:
    named = [jobs.header.columns[name] for name in ("part", "job") if name in jobs.header.columns]
    asked = {index: values_in(jobs, index) for index in [*named, *jobs.open_columns()[:_COLUMNS_TRIED]]}
    links = []
    for index in [*([] if key is None else [key]), *operations.open_columns()[:_COLUMNS_TRIED]]:
        title, found = fold(operations.header.cells[index]), values_in(operations, index)
        links += [
            _Link(
                fold(jobs.header.cells[other]) == title, len(values & found), other, index, all(map(is_number, values))
            )
            for other, values in asked.items()
            if 2 * len(values & found) > len(values) and not _NO_LINK.search(title)
        ]
    return max(links, key=lambda link: (link.same_title, link.shared), default=None)
