"""Jobs from the operations table and the jobs table."""

from dataclasses import dataclass, field
from typing import Any

from cellfront.files.cell_in.meaning.routes import (
    Route,
    RouteReader,
    group_rows,
    refuse_too_many_operations,
    route_column,
)
from cellfront.files.cell_in.meaning.values import Values, is_nothing, match_name, read_name
from cellfront.files.cell_in.meaning.vocabulary import PART, QUANTITY
from cellfront.files.cell_in.parsing.findings import listing
from cellfront.files.cell_in.parsing.grid import is_blank, shown, text_of
from cellfront.files.cell_in.parsing.header import readings
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.model.limits import MAX_NAME_LENGTH, MAX_OPERATIONS


@dataclass
class _Order:
    name: str
    route: Route
    rows: list[tuple[Table, Row]] = field(default_factory=list)
    """Where its due date and release may stand. The first row is the one to blame."""
    quantity: int = 1


def read_jobs(operations: Table, jobs: Table | None, reader: RouteReader, values: Values) -> list[dict[str, Any]]:
    if not operations.rows:
        operations.problem(None, None, "there are no rows under the header; add a row for each operation.")
        return []
    with_parts = jobs is not None and "part" in jobs
    # A catalogue of routes may be longer than the limit, as long as the orders are not.
    if not with_parts:
        refuse_too_many_operations(operations)
    _note_idle_columns(operations)
    listed = Names(text_of(jobs.cell(row, c)) for row in jobs.rows for c in ("part", "job")) if jobs else None
    routes = group_rows(operations, listed or Names())
    if not routes:
        return []
    orders = _listed_orders(jobs, operations, routes, values) if jobs else []
    ordered = {id(order.route) for order in orders}
    rest = {name: route for name, route in routes.items() if id(route) not in ordered}
    if rest and with_parts and jobs and jobs.rows and _has_parts(operations, orders, routes):
        operations.note(f"no job asks for {listing(rest)}; ignored.")
    else:
        if rest and jobs:
            jobs.note(f"{listing(rest)} from the operations are not listed here; each is one job.")
        orders += [_Order(name, route) for name, route in rest.items()]
        ordered.update(map(id, rest.values()))
    for name, route in routes.items():
        if id(route) in ordered:
            reader.fill(name, route)
    return _expand(orders, operations, values)


def _has_parts(operations: Table, orders: list[_Order], routes: dict[str, Route]) -> bool:
    """Whether the routes are those of parts, which are made only when they are ordered."""
    return _keyed_by_part(operations) or any(routes.get(order.name) is not order.route for order in orders)


def _keyed_by_part(operations: Table) -> bool:
    column = route_column(operations)
    return column == "part" or any(word in PART for word, _ in readings(operations.title(column)))


def _note_idle_columns(operations: Table) -> None:
    if "job" in operations and "part" in operations:
        operations.note("ignored, since the routes go by job.", column="part")
    for cell in operations.header.cells[:500]:
        if any(word in QUANTITY for word, _ in readings(cell)):
            operations.note(f"{shown(cell)} makes no copies here; put quantities in a jobs table.")


def _listed_orders(jobs: Table, operations: Table, routes: dict[str, Route], values: Values) -> list[_Order]:
    names, orders = Names(routes), []
    columns = ("part", "job") if _keyed_by_part(operations) else ("job", "part")
    for row in jobs.rows:
        name = read_name(jobs, row, route_column(jobs))
        quantity = _quantity(jobs, row, values)
        asked = [(c, text_of(jobs.cell(row, c))) for c in columns if not is_blank(jobs.cell(row, c))]
        if name is None:
            continue
        if asked[0][0] == "part":
            asked = asked[:1]
        route = next(filter(None, (match_name(jobs, text, names) for _, text in asked)), None)
        if route is None:
            column, text = asked[-1]
            hint = jobs.findings.suggest(text, names)
            jobs.problem(row, column, f"{column} {text!r} is not in operations; {hint}")
        # An order without a route is kept so that its other mistakes are found too.
        orders.append(_Order(name, routes[route] if route else Route(), [(jobs, row)], quantity))
    return orders


def _quantity(jobs: Table, row: Row, values: Values) -> int:
    if is_blank(jobs.cell(row, "quantity")):
        if "quantity" in jobs or "part" in jobs:
            jobs.note("where no quantity is given, it is 1.")
        return 1
    quantity = values.number(jobs, row, "quantity")
    if quantity is not None and (quantity < 1 or not quantity.is_integer()):
        jobs.problem(row, "quantity", f"{quantity:g} is no quantity; use a whole number from 1 up.")
        return 1
    return int(quantity or 1)


def _expand(orders: list[_Order], operations: Table, values: Values) -> list[dict[str, Any]]:
    jobs: dict[str, dict[str, Any]] = {}
    sources: dict[str, int] = {}
    total = 0
    for order in orders:
        order.rows += [(operations, row) for row in order.route.rows]
        table, row = order.rows[0]
        total += order.quantity * max(1, len(order.route.operations))
        if total > MAX_OPERATIONS:
            limit = f"the cell is over the limit of {MAX_OPERATIONS:,} operations"
            table.problem(row, "quantity", f"with this row {limit}; lower the quantities or plan fewer jobs.")
            return []
        times = {column: _time(order, column, values) for column in ("due", "release")}
        names = [f"{order.name}-{n}" for n in range(1, order.quantity + 1)]
        for name in names if order.quantity > 1 else [order.name]:
            if name in jobs or len(name) > MAX_NAME_LENGTH:
                fault = f"a duplicate of that in row {sources[name]}" if name in jobs else "too long"
                table.problem(row, route_column(table), f"the job name {name!r} is {fault}; rename it.")
                break
            sources[name] = row.number
            jobs[name] = {"name": name, **times, "operations": order.route.operations}
    _default_times(list(jobs.values()), operations)
    return list(jobs.values())


def _time(order: _Order, column: str, values: Values) -> float | None:
    """The due date or release, which may be repeated on several rows but must not differ."""
    first: tuple[float, str] | None = None
    for table, row in order.rows:
        if column not in table or is_nothing(table.cell(row, column)):
            continue
        time = values.moment(table, row, column, day_end=column == "due")
        if time is None:
            continue
        if time < 0:
            table.note(f"the {column} of {order.name!r} lies before start; taken as 0.")
        first = first or (time, table.place(row))
        if time != first[0]:
            table.problem(row, column, f"the {column} of {order.name!r} differs from that in {first[1]}; keep one.")
    return first and max(0.0, first[0])


def _default_times(jobs: list[dict[str, Any]], operations: Table) -> None:
    for column, default in (("due", "no due date"), ("release", "release 0")):
        lacking = [job for job in jobs if job[column] is None]
        if lacking:
            who = "every job" if len(lacking) == len(jobs) else listing(job["name"] for job in lacking)
            operations.findings.note(f"default taken: {default} for {who}.")
        for job in lacking:
            del job[column]
