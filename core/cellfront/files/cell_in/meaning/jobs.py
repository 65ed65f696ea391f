"""The cell's jobs: a job for each lot of each order."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from cellfront.files.cell_in import questions
from cellfront.files.cell_in.meaning.families import Families
from cellfront.files.cell_in.meaning.lots import Lots, Split
from cellfront.files.cell_in.meaning.orders import Order
from cellfront.files.cell_in.meaning.precedence import link_orders
from cellfront.files.cell_in.meaning.urgency import Weights, order_time
from cellfront.files.cell_in.meaning.values import Values
from cellfront.files.cell_in.parsing.findings import Findings, listing
from cellfront.files.cell_in.parsing.steps import step_code
from cellfront.files.cell_in.vocabulary import route_column
from cellfront.model.limits import MAX_NAME_LENGTH, MAX_OPERATIONS

Made = list[tuple[Order, list[dict[str, Any]]]]
"""Each order with its jobs, as JSON entries."""


def make_jobs(orders: list[Order], lots: Lots, weights: Weights, families: Families, values: Values) -> Made:
    splits = [lots.split(order) for order in orders]
    if not orders or not _within_limit(orders, splits):
        return []
    made: Made = []
    is_free = _name_checker()
    for order, split, title in zip(orders, splits, _titles(orders, splits), strict=True):
        family = families.of_order(order)
        shared = {
            "due": order_time(order, "due", values),
            "release": order_time(order, "release", values),
            "weight": weights.of(order),
            "family": family,
        }
        details = [families.with_family(order, number, family) for number in range(len(order.route.steps))]
        jobs = []
        for number, pieces in enumerate(split.lots(), 1):
            name = f"{title}-{number}" if split.lot_count > 1 else title
            if not is_free(name, order):
                break
            operations = [
                {"machines": lots.times(step, split, pieces), **keys, **({"pinned": None} if number > 1 else {})}
                for step, keys in zip(order.route.steps, details, strict=True)
            ]
            jobs.append({"name": name, **shared, "quantity": pieces, "operations": operations})
        made.append((order, jobs))
    link_orders(made)
    _default_times([job for _, jobs in made for job in jobs], orders[0].rows[0][0].findings)
    return made


def add_labels(made: Made) -> bool:
    """Label the steps as they were typed, unless that is 1, 2, 3. True if there were any."""
    added = False
    for order, jobs in made:
        steps = order.route.steps
        if any(step.typed and not _is_just(number, step.typed) for number, step in enumerate(steps, 1)):
            added = True
            for job in jobs:
                for step, operation in zip(steps, job["operations"], strict=True):
                    operation.setdefault("label", _printable(step.typed))
    return added


def _is_just(number: int, typed: str) -> bool:
    return typed.removesuffix(".0").isdecimal() and step_code(typed.removesuffix(".0")) == number


def _printable(typed: str) -> str | None:
    return "".join(filter(str.isprintable, typed))[:MAX_NAME_LENGTH].strip() or None


def _within_limit(orders: list[Order], splits: list[Split]) -> bool:
    total = 0
    for order, split in zip(orders, splits, strict=True):
        total += split.lot_count * max(1, len(order.route.steps))
        if total > MAX_OPERATIONS:
            table, row = order.rows[0]
            table.problem(
                row,
                "quantity",
                f"in lots of {split.size:,}, this row takes the cell over the limit of {MAX_OPERATIONS:,} operations; "
                "say how many pieces travel together, in a column 'lot' or with --set lot=100 or --set lot=all.",
                None if order.giving("lot") else questions.LOT,
            )
            return False
    return True


def _titles(orders: list[Order], splits: list[Split]) -> list[str]:
    """What the jobs are called. The lines of one order for several parts get the part's name too."""
    lines = Counter((order.name, split.lot_count > 1) for order, split in zip(orders, splits, strict=True))
    parts = Counter((order.name, order.route.name) for order in orders)
    shared = {name for (name, _), count in lines.items() if count > 1}
    shared -= {name for (name, _), count in parts.items() if count > 1}
    return [f"{order.name} {order.route.name}" if order.name in shared else order.name for order in orders]


def _name_checker() -> Callable[[str, Order], bool]:
    sources: dict[str, int] = {}

    def is_free(name: str, order: Order) -> bool:
        table, row = order.rows[0]
        if name in sources or len(name) > MAX_NAME_LENGTH:
            fault = f"a duplicate of that in row {sources[name]}" if name in sources else "too long"
            table.problem(row, route_column(table), f"the job name {name!r} is {fault}; rename it.")
            return False
        sources[name] = row.number
        return True

    return is_free


def _default_times(jobs: list[dict[str, Any]], findings: Findings) -> None:
    for column, default in (("due", "no due date"), ("release", "release 0")):
        lacking = [job for job in jobs if job[column] is None]
        if lacking:
            who = "" if len(lacking) == len(jobs) else f" for {listing((job['name'] for job in lacking), 4)}"
            findings.default(default + who)
        for job in lacking:
            del job[column]
