"""Taillard's layouts: a matrix of times over a matrix of machines, or a flow shop with a line for each machine."""

import re
from collections.abc import Sequence

from cellfront.errors import InputError
from cellfront.files.cell_in.benchmarks.job_lines import Line, Route, numbers_in, sizes_of
from cellfront.model.consistency import refuse_over_limit
from cellfront.model.limits import MAX_OPERATIONS

_CAPTION = re.compile(r"(processing )?times\W*|machines\W*", re.IGNORECASE)


def matrix_routes(header: Line, body: Sequence[tuple[int, str]]) -> list[Route] | None:
    """None if the lines are in neither layout."""
    jobs, machines = sizes_of(header)
    captions = [text.lower() for _, text in body[: 2 * jobs + 2] if _CAPTION.fullmatch(text)]
    if not captions and (len(body) != 2 * jobs or any(len(text.split()) != machines for _, text in body)):
        return None
    refuse_over_limit("operations", jobs * machines, MAX_OPERATIONS)
    lines = [numbers_in(*line) for line in body[: 2 * jobs + machines + 3] if not _CAPTION.fullmatch(line[1])]
    if len(captions) == 1:
        _check_size(header, lines, machines, jobs, "a flow shop has a line of times for each machine")
        return [[{f"M{n}": line.values[job]} for n, line in enumerate(lines, 1)] for job in range(jobs)]
    _check_size(header, lines, 2 * jobs, machines, "each job has a line of times and, below those, a line of machines")
    times, visits = lines[:jobs], lines[jobs:]
    if captions[0].startswith("machines") if captions else _visits_all(times) and not _visits_all(visits):
        times, visits = visits, times
    if not captions and not _visits_all(visits):
        return None
    first = 0 if any(0 in line.values for line in visits) else 1
    for line in visits:
        if wrong := [value for value in line.values if value not in range(first, first + machines)]:
            raise InputError(
                f"line {line.number}: there is no machine {wrong[0]:g}; use {first} to {first + machines - 1}."
            )
    return [
        [{f"M{int(machine) + 1 - first}": time} for machine, time in zip(order.values, line.values, strict=True)]
        for order, line in zip(visits, times, strict=True)
    ]


def _visits_all(lines: list[Line]) -> bool:
    return any(
        all(sorted(line.values) == list(range(first, first + len(line.values))) for line in lines) for first in (0, 1)
    )


def _check_size(header: Line, lines: list[Line], height: int, width: int, rule: str) -> None:
    wrong = next((line for line in lines if len(line.values) != width), None)
    if wrong or len(lines) != height:
        raise InputError(f"line {(wrong or header).number}: {rule}; give {height} lines of {width} numbers.")
