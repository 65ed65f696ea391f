"""Finding a column that the operations need, where no title names it."""

from cellfront.files.cell_in import hints, spellings
from cellfront.files.cell_in.layout.comparing import share_of_machines
from cellfront.files.cell_in.layout.step_column import counts_steps, rows_by_job
from cellfront.files.cell_in.parsing.grid import fold, is_blank, is_number, text_of
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.questions import IGNORE
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.shapes.machine_lists import list_of_amounts
from cellfront.files.cell_in.vocabulary import SHAPES


def find_machine_column(table: Table, known: un.Known) -> None:
    """The column whose values the machines table lists, or a route beside a list of times."""
    if "machine" in table or "time" not in table:
        return
    rows = un.sample(table)
    times = [table.cell(row, "time") for row in rows]
    timed = any(list_of_amounts(time) and not is_number(time) for time in times)
    for index in [*table.open_columns(), *_step_column(table)]:
        names = {text_of(row.at(index)) for row in rows} - {""}
        listed = sum(bool(known.machines.find(name)) and not is_number(name) for name in names)
        if 4 * listed >= 3 * len(names) > 0 or (timed and spellings.ROUTE.search(fold(table.header.cells[index]))):
            table.assign(index, "machine")
            return


def guess_missing(table: Table) -> None:
    """The one column that is missing, where there is a likely one. It is a doubt."""
    missing, rows = table.missing(SHAPES["operations"]), un.sample(table)
    if len(missing) != 1 or not rows:
        return
    name = missing[0][0]
    spare = [index for index in table.open_columns()[:60] if not is_blank(rows[0].at(index))]
    spare = [index for index in spare if not hints.NO_MACHINE.search(fold(table.header.cells[index]))]
    for index in {"job": _likely_jobs, "machine": _likely_machines, "time": _likely_times}[name](table, rows, spare)[
        :1
    ]:
        answers = {name: f"it is the {name}", IGNORE: "it is something else"}
        table.doubt_column(index, answers, name, f"no column is called {name!r}, and this is the likeliest.")


def _step_column(table: Table) -> list[int]:
    return [index for name, index in table.header.columns.items() if name == "step" and not table.is_chosen(name)]


def _texts(rows: list[Row], columns: list[int]) -> list[int]:
    return [index for index in columns if not un.holds_amounts(row.at(index) for row in rows)]


def _likely_jobs(table: Table, rows: list[Row], spare: list[int]) -> list[int]:
    """One within whose names the steps count up, or else the first of names."""
    step = table.header.columns.get("step")
    counted = [n for n in spare if step is not None and counts_steps(rows_by_job(table, n, 300), step, in_order=False)]
    return counted or _texts(rows, spare)


def _likely_machines(table: Table, rows: list[Row], spare: list[int]) -> list[int]:
    """The name of the work, such as Cutting, often serves for its machine."""
    texts = _texts(rows, [*spare, *_step_column(table)])
    return [index for index in texts if share_of_machines(rows, index) >= 0.5] or (texts if len(texts) == 1 else [])


def _likely_times(table: Table, rows: list[Row], spare: list[int]) -> list[int]:
    texts = _texts(rows, spare)
    amounts = [index for index in spare if index not in texts and not _is_no_time(fold(table.header.cells[index]))]
    return amounts if len(amounts) == 1 else []


def _is_no_time(title: str) -> bool:
    kinds = hints.RATE, hints.SCALES, hints.PROGRESS, hints.QUANTITY, hints.MACHINE_COUNT
    named = spellings.STEP.fullmatch(title) or any(kind.search(title) for kind in kinds)
    return bool(named) and not hints.TIMED.search(title)
