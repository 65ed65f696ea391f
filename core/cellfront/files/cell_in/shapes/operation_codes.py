"""One code for both the job and its step, such as J1-O2, O1,2 or O12."""

import re

from cellfront.files.cell_in.parsing.grid import text_of
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.files.cell_in.vocabulary import route_column

_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        r"op?[_ ]?[({]?(\d+)[,._-] ?(\d+)[)}]?",
        r"(.+?)[ _./-]*(?<![a-z])(?:op?|step)[ _]?(\d+)",
        r"o_?(\d{1,2}?)(\d)",
        r"(j\d+)[_.,/-](\d+)",
    )
]


def unfold(table: Table, _: un.Known) -> Table | None:
    index = table.header.columns.get("step", un.key_column(table))
    rows = un.sample(table)
    if route_column(table) in table or index is None or not rows:
        return None
    form = next((form for form in _FORMS if all(form.fullmatch(text_of(row.at(index))) for row in rows)), None)
    # O10, O20, O30 are the steps of one job.
    if form is None or (form is _FORMS[2] and not text_of(rows[0].at(index)).endswith("1")):
        return None
    un.use(table, [index])
    un.tidy(table)
    lines: list[un.Line] = []
    for row in table.rows:
        if code := form.fullmatch(text_of(row.at(index))):
            job = f"J{code[1]}" if code[1].isdecimal() and form is not _FORMS[1] else code[1]
            lines.append((row, {"job": un.fixed(job, table, row, index), "step": un.fixed(code[2], table, row, index)}))
        else:
            table.problem(row, index, f"this is no code of a job and a step; write it like {rows[0].at(index)!r}.")
    table.note("each code is read as a job and its step.", column=index)
    return un.long_table(table, lines, {"job": "job", "step": "step"})
