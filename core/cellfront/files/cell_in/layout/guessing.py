"""Where a title is unknown or may mislead, the column's values speak."""

import re
from collections.abc import Iterable
from datetime import date

from cellfront.files.cell_in import hints, spellings
from cellfront.files.cell_in.choices import Choices
from cellfront.files.cell_in.layout.step_column import counts_steps, rows_by_job
from cellfront.files.cell_in.parsing.grid import Cell, fold, is_blank, is_number, plain, text_of
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.parsing.titles import is_unit, readings, unit_of
from cellfront.files.cell_in.questions import IGNORE, setting_key
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.linked_tables import values_in
from cellfront.files.cell_in.shapes.machine_lists import list_of_amounts
from cellfront.files.cell_in.vocabulary import SHAPES, route_column

_OPERATIONS = SHAPES["operations"]
_AMOUNTS = ("setup", "wait", "pinned", "quantity", "weight", "count", "buffer", "due", "release")
_IGNORED = "it is something else, and is ignored"
_DATE = re.compile(r"\d[-/.年]\d\d?[-/.月]\d|\d[ -][a-z]{3}[a-z]*[ -,]+\d|[a-z]{3} \d\d?, \d")


def drop_unlikely(table: Table, settings: Table | None, choices: Choices) -> None:
    """Columns whose title fits, and whose values do not."""
    header, rows = table.header, un.sample(table)
    for name in [name for name in _AMOUNTS if name in header.columns and not table.is_chosen(name)]:
        index = header.columns[name]
        filled = [row.at(index) for row in rows if not un.is_void(row.at(index))]
        loose = name in header.guessed or (name in ("setup", "wait", "count") and fold(header.cells[index]) != name)
        if loose and filled and not any(re.match(r"\W?\d", plain(cell)) or _is_date(cell) for cell in filled):
            table.assign(index, None)
        elif name in header.guessed and any(map(_is_date, filled)) and not _has_start(settings, choices):
            answers = {IGNORE: "it is ignored", name: f"it is the {name} date, counted from a start that you give"}
            table.doubt_column(index, answers, IGNORE, f"these may be {name} dates, but the cell has no start.")
    if {"job", "part"} <= header.columns.keys() and table.kind == "operations":
        job, part = header.columns["job"], header.columns["part"]
        if "part" in header.guessed and not _determines(rows, job, part):
            table.assign(part, None)
        elif header.guessed == {"job"} and _determines(rows, job, part) and _determines(rows, part, job):
            table.assign(job, None)


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or bool(_DATE.search(plain(cell)[:60]))


def _has_start(settings: Table | None, choices: Choices) -> bool:
    rows = [row for row in settings.rows if not is_blank(settings.cell(row, "value"))] if settings else []
    names = [*choices.settings, *(settings.cell(row, "setting") for row in rows if settings)]
    return any(setting_key(name) == "start" for name in names)


def _conflict(rows: Iterable[Row], first: int, second: int) -> list[Row]:
    """Two rows that agree in the first column and differ in the second."""
    seen: dict[str, Row] = {}
    for row in rows:
        if not is_blank(row.at(first)) and not is_blank(row.at(second)):
            other = seen.setdefault(plain(row.at(first)), row)
            if other.at(second) != row.at(second) and plain(other.at(second)) != plain(row.at(second)):
                return [other, row]
    return []


def _determines(rows: Iterable[Row], first: int, second: int) -> bool:
    return not _conflict(rows, first, second)


def link_by_values(operations: Table, jobs: Table | None) -> None:
    """Orders find their routes through a column whose values recur in both tables, such as a routing's number."""
    if jobs is None or route_column(operations) in operations.added or not jobs.rows:
        return
    key = operations.header.columns.get(route_column(operations))
    routes = values_in(operations, key) if key is not None else set()
    if any(name in jobs and values_in(jobs, name) & routes for name in ("job", "part")):
        if "part" in jobs.header.guessed and not values_in(jobs, "part") & routes:
            jobs.assign(jobs.header.columns["part"], None)
        return
    own = {n: values_in(operations, n) for n in [*([] if key is None else [key]), *operations.open_columns()[:20]]}
    named = [jobs.header.columns[name] for name in ("part", "job") if name in jobs.header.columns]
    asked = {index: values_in(jobs, index) for index in [*named, *jobs.open_columns()[:20]]}
    links = [
        (fold(jobs.header.cells[theirs]) == fold(operations.header.cells[ours]), len(values & found), -theirs, -ours)
        for theirs, values in asked.items()
        for ours, found in own.items()
        if values and 2 * len(values & found) > len(values) and not _is_no_link(operations.header.cells[ours])
    ]
    if not links:
        return
    same_title, _, theirs, ours = max(links)
    theirs, ours = -theirs, -ours
    if (
        not same_title
        and all(map(is_number, asked[theirs]))
        and not jobs.findings.answer(jobs.header.setting("jobs", theirs))
    ):
        answers = {"part": "it says which route an order takes", IGNORE: _IGNORED}
        text = f"its numbers recur in {operations.place(None, ours)}, perhaps by chance."
        jobs.doubt_column(theirs, answers, "part", text) if theirs not in named else None
    if theirs == jobs.header.columns.get("job"):
        operations.assign(ours, "job")
        return
    if key is not None and ours != key:
        operations.assign(key, None)
    if "job" not in jobs and "part" in jobs and theirs != jobs.header.columns["part"]:
        jobs.assign(jobs.header.columns["part"], "job")
    jobs.assign(theirs, "part")
    operations.assign(ours, "part")


def _is_no_link(title: Cell) -> bool:
    return bool(re.search("note|remark|comment|status|unit|备注|单位|状态", fold(title)))


def find_machine_column(table: Table, known: un.Known) -> None:
    """The column whose values the machines table lists, or a route beside a list of times."""
    if "machine" in table or "time" not in table:
        return
    rows = un.sample(table)
    timed = any(list_of_amounts(table.cell(row, "time")) and not is_number(table.cell(row, "time")) for row in rows)
    for index in [*table.open_columns(), *(n for name, n in table.header.columns.items() if name == "step")]:
        names = {text_of(row.at(index)) for row in rows} - {""}
        if timed and spellings.ROUTE.search(fold(table.header.cells[index])):
            table.assign(index, "machine")
            return
        if (
            names
            and not all(map(is_number, names))
            and 4 * sum(bool(known.machines.find(n)) for n in names) >= 3 * len(names)
        ):
            table.assign(index, "machine")
            return


def guess_missing(table: Table) -> None:
    """The one column that is missing, where there is a likely one. It is a doubt."""
    missing, rows = table.missing(_OPERATIONS), un.sample(table)
    if len(missing) != 1 or not rows:
        return
    name = missing[0][0]
    spare = [
        n
        for n in table.open_columns()[:60]
        if all(not is_blank(row.at(n)) for row in rows[: 1 if name == "job" else None])
    ]
    amounts = [index for index in spare if un.holds_amounts(row.at(index) for row in rows)]
    texts = [
        index
        for index in spare
        if index not in amounts and not hints.NO_MACHINE.search(fold(table.header.cells[index]))
    ]
    step = table.header.columns.get("step")
    if name == "time":
        likely = amounts if len(amounts) == 1 else []
    elif name == "machine":
        named = (
            [] if step is None or step in table.header.chosen or un.holds_amounts(r.at(step) for r in rows) else [step]
        )
        likely = [index for index in texts if _share_of_machines(rows, index) >= 0.5] or (texts + named)[
            : len(texts + named) == 1
        ]
    else:
        restarting = [
            n for n in spare if step is not None and counts_steps(rows_by_job(table, n, 300), step, in_order=False)
        ]
        likely = restarting or texts[:1]
    if likely:
        answers = {name: f"it is the {name}", IGNORE: _IGNORED}
        table.doubt_column(likely[0], answers, name, f"no column is called {name!r}, and this is the likeliest.")


def _share_of_machines(rows: list[Row], index: int) -> float:
    names = {fold(row.at(index)) for row in rows} - {""}
    return sum(bool(hints.MACHINE_LIKE.search(name)) for name in names) / max(1, len(names))


def find_unit_columns(table: Table) -> None:
    """ERP systems export a time's unit as a column of its own, after the time."""
    rows, header = un.sample(table), table.header
    amounts = {header.columns[name]: name for name in ("time", "setup", "wait") if name in header.columns}
    found = []
    for index in table.open_columns()[:60]:
        typed, title = {plain(row.at(index)) for row in rows} - {""}, fold(header.cells[index])
        known = [text for text in typed if unit_of(f"({text})")]
        titled = re.search("unit|uom|einheit|单位", title) and not any(map(un.is_amount, typed))
        if typed and (
            (titled and (known or hints.TIMED.search(title))) or (len(known) == len(typed) and max(map(len, typed)) > 1)
        ):
            found.append(index)
    for index in found:
        before = [name for at, name in sorted(amounts.items()) if at < index and name not in header.unit_columns]
        without = [name for name in amounts.values() if not is_unit(header.units.get(name, ""))]
        names = without if len(found) == 1 else [name for name in before[-1:] if name in without]
        header.unit_columns |= dict.fromkeys(names, index)
        header.used.update([index] if names else [])


def check_rivals(table: Table) -> None:
    """A second column of machines or jobs is harmless only if it follows from the first, like a description."""
    for name in ("machine", "job"):
        _, source, _, first, _ = table.source(table.rows[0], name) if table.rows else (None, None, None, None, None)
        if first is None or source is None or source.grid is not table.grid or table.is_chosen(name):
            continue
        for index in table.open_columns()[:60]:
            title = re.sub(r"[._ ]?\d+$", "", text_of(table.header.cells[index]))
            if (
                _OPERATIONS.fits(name, title)
                and first < len(table.header.cells)
                and _OPERATIONS.fits(name, table.header.cells[first])
            ):
                _check_rival(table, name, first, index, twin=fold(title) == fold(table.header.cells[first]))


def _check_rival(table: Table, name: str, first: int, index: int, *, twin: bool) -> None:
    rows = _conflict(table.rows, first, index) or (twin and _conflict(table.rows, index, first))
    sample = un.sample(table)
    offers = name == "machine" and any(hints.CHOICE.search(word) for word, _ in readings(table.header.cells[index]))
    rows = rows or [row for row in sample if offers and plain(row.at(index)) not in ("", plain(row.at(first)))]
    if not rows:
        return
    answers = {IGNORE: "it is ignored", name: f"it is the {name}"}
    better = (
        twin
        and name in table.header.columns
        and _share_of_machines(sample, index) > 2 * _share_of_machines(sample, first)
    )
    if name == "machine":
        answers["alternative"] = "it lists other machines that can do the step"
    text = f"it may be the {name} as well as {table.column_name(first)}, and the two do not agree."
    table.doubt_column(index, answers, name if better and name == "machine" else IGNORE, text, rows)
    if better and name == "machine":
        table.header.chosen.add(first)
