"""What is to be made: the rows of the jobs table, each with its route, or else the routes themselves."""

from dataclasses import dataclass, field

from cellfront.files.cell_in.meaning.routes import Route, RouteReader, group_rows, refuse_too_many_operations
from cellfront.files.cell_in.meaning.values import is_nothing, match_name, read_name
from cellfront.files.cell_in.parsing.findings import listing, too_many_operations
from cellfront.files.cell_in.parsing.grid import is_blank, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import readings
from cellfront.files.cell_in.vocabulary import PART, route_column
from cellfront.model.limits import MAX_OPERATIONS


@dataclass
class Order:
    name: str
    route: Route
    rows: list[tuple[Table, Row]] = field(default_factory=list)
    """Where its due date and the like may stand: in the jobs table first. The first row is the one to blame."""

    def giving(self, column: str) -> list[tuple[Table, Row]]:
        """Its rows that have a value in the column."""
        return [(table, row) for table, row in self.rows if column in table and not is_nothing(table.cell(row, column))]

    @property
    def part(self) -> str:
        """What it makes, as far as the tables say."""
        named = self.giving("part")
        if not named or self.route.name != self.name:
            return self.route.name
        table, row = named[0]
        return text_of(table.cell(row, "part"))


def read_orders(operations: Table, jobs: Table | None, reader: RouteReader) -> list[Order]:
    if not operations.rows:
        operations.problem(None, None, "there are no rows under the header; add a row for each operation.")
        return []
    with_parts = jobs is not None and "part" in jobs
    # A catalogue of routes may be longer than the limit, as long as the orders are not.
    if not with_parts:
        refuse_too_many_operations(operations)
    listed = Names(text_of(jobs.cell(row, c)) for row in jobs.rows for c in ("part", "job")) if jobs else None
    routes = group_rows(operations, listed or Names())
    if not routes:
        return []
    orders = _listed_orders(jobs, operations, routes) if jobs else []
    ordered = {order.route.name for order in orders}
    rest = [name for name in routes if name not in ordered]
    if rest and with_parts and jobs and jobs.rows and _has_parts(operations, orders, routes):
        operations.note(f"no job asks for {listing(rest)}; ignored.")
    else:
        if rest and jobs:
            jobs.note(f"{listing(rest)} from the operations are not listed here; each is one job.")
        orders += [Order(name, routes[name]) for name in rest]
        ordered.update(rest)
    for route in routes.values():
        if route.name in ordered:
            reader.fill(route)
    _add_route_rows(orders, operations)
    return orders


def _add_route_rows(orders: list[Order], operations: Table) -> None:
    total = 0
    for order in orders:
        order.rows += [(operations, row) for row in order.route.rows]
        total += len(order.route.steps)
        if total > MAX_OPERATIONS:
            table, row = order.rows[0]
            raise too_many_operations(table.place(row))


def _has_parts(operations: Table, orders: list[Order], routes: dict[str, Route]) -> bool:
    """Whether the routes are those of parts, which are made only when they are ordered."""
    return _keyed_by_part(operations) or any(routes.get(order.name) is not order.route for order in orders)


def _keyed_by_part(operations: Table) -> bool:
    column = route_column(operations)
    return column == "part" or any(word in PART for word, _ in readings(operations.title(column)))


def _listed_orders(jobs: Table, operations: Table, routes: dict[str, Route]) -> list[Order]:
    names, orders = Names(routes), []
    columns = ("part", "job") if _keyed_by_part(operations) else ("job", "part")
    for row in jobs.rows:
        name = read_name(jobs, row, route_column(jobs))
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
        orders.append(Order(name, routes[route] if route else Route(), [(jobs, row)]))
    return orders
