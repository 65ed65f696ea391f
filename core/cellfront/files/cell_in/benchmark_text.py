"""The literature's text formats: job shop, flexible job shop, and flexible with a travel matrix."""

import math
from itertools import islice
from typing import Any, NamedTuple

from cellfront.errors import InputError
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.instance import Instance
from cellfront.model.limits import MAX_MACHINES, MAX_OPERATIONS

Route = list[dict[str, float]]


class _Line(NamedTuple):
    number: int
    values: list[float]


def looks_like_benchmark(text: str) -> bool:
    first = next((line for line in text[:100_000].splitlines() if _has_content(line)), "").split()
    return len(first) in (2, 3) and all(word.isdecimal() for word in first[:2])


def parse_benchmark(text: str, name: str) -> Instance:
    numbered = (_numbers(n, line) for n, line in enumerate(text.splitlines(), 1) if _has_content(line))
    header = next(numbered)
    job_count, machine_count = int(header.values[0]), int(header.values[1])
    refuse_over_limit("machines", machine_count, MAX_MACHINES)
    refuse_over_limit("operations", job_count, MAX_OPERATIONS)
    # One line more than the jobs and the matrix need is enough to find the file wrong.
    lines = list(islice(numbered, job_count + machine_count + 2))
    if not 0 < job_count <= len(lines) or not machine_count:
        raise InputError(
            f"line {header.number}: it announces {job_count} jobs on {machine_count} machines, "
            f"and {len(lines)} lines follow; give at least one of each, and a line for each job."
        )
    job_lines, matrix = lines[:job_count], lines[job_count:]
    routes = _routes(job_lines, machine_count, with_transport=bool(matrix))
    document: dict[str, Any] = {
        "name": name,
        "machines": [{"name": f"M{number}"} for number in range(1, machine_count + 1)],
        "robots": [],
        "jobs": [{"name": f"J{number}", "operations": route} for number, route in enumerate(routes, 1)],
    }
    if matrix:
        document["robots"] = [{"name": "R1"}, {"name": "R2"}]
        document["rules"] = {"last_carry": False}
        document["travel"] = _travel(matrix, machine_count + 1)
    return Instance.from_dict(document)


def _has_content(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("#")


def _numbers(number: int, line: str) -> _Line:
    values = []
    for word in line.split():
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf:
            raise InputError(f"line {number}: {word[:20]!r} is not a number of 0 or more; write one such as 12.5.")
        values.append(value)
    return _Line(number, values)


def _routes(lines: list[_Line], machine_count: int, with_transport: bool) -> list[Route]:
    # The fewest operations that the lines can hold, in either format.
    fewest = sum(max(len(line.values) // (2 * machine_count + 1), 1) for line in lines)
    refuse_over_limit("operations", fewest, MAX_OPERATIONS)
    # A classic job shop visits every machine once. Any other file is tried as flexible first.
    classic = all(sorted(line.values[::2]) == list(range(machine_count)) for line in lines)
    readers = [_job_shop_route, _flexible_route] if classic else [_flexible_route, _job_shop_route]
    failures: list[tuple[int, InputError]] = []
    for reader in [_flexible_route] if with_transport else readers:
        routes: list[Route] = []
        try:
            for line in lines:
                routes.append(reader(line, machine_count))
        except InputError as error:
            failures.append((len(routes), error))
        else:
            return routes
    raise max(failures, key=lambda failure: failure[0])[1]


def _job_shop_route(line: _Line, machine_count: int) -> Route:
    if len(line.values) % 2:
        raise InputError(f"line {line.number}: a job is pairs of machine and time; one number is missing or extra.")
    pairs = zip(line.values[::2], line.values[1::2], strict=True)
    return [{_machine(line, machine, 0, machine_count): time} for machine, time in pairs]


def _flexible_route(line: _Line, machine_count: int) -> Route:
    values = iter(line.values)
    miscounted = InputError(
        f"line {line.number}: its counts do not match its numbers; write the number of operations, "
        "then for each a count and that many pairs of machine and time."
    )

    def count() -> int:
        value = next(values)
        if value < 1 or not value.is_integer():
            raise miscounted
        return int(value)

    route: Route = []
    try:
        for _ in range(count()):
            route.append({})
            for _ in range(count()):
                machine = _machine(line, next(values), 1, machine_count)
                route[-1][machine] = min(next(values), route[-1].get(machine, math.inf))
    except StopIteration:
        raise miscounted from None
    if next(values, None) is not None:
        raise miscounted
    return route


def _machine(line: _Line, value: float, first: int, machine_count: int) -> str:
    if not value.is_integer() or not first <= value < first + machine_count:
        raise InputError(
            f"line {line.number}: there is no machine {value:g}; use {first} to {first + machine_count - 1}."
        )
    return f"M{int(value) + 1 - first}"


def _travel(matrix: list[_Line], size: int) -> dict[str, dict[str, float]]:
    wrong = next((line for line in matrix if len(line.values) != size), None)
    if wrong or len(matrix) != size:
        raise InputError(
            f"line {(wrong or matrix[-1]).number}: after the jobs comes the travel matrix; "
            f"give it {size} rows of {size} times, the station first, or correct the job count in line 1."
        )
    return {
        f"M{row}": {f"M{column}": time for column, time in enumerate(line.values)} for row, line in enumerate(matrix)
    }
