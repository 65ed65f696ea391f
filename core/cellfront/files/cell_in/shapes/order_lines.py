"""An order for several parts, each with a route of its own. Each part becomes a job: "SO-1 Shaft"."""

from collections import defaultdict

from cellfront.files.cell_in.parsing.grid import text_of
from cellfront.files.cell_in.parsing.table import Row, Table
from cellfront.files.cell_in.shapes import unfolding as un


def unfold(table: Table) -> Table | None:
    if any(column not in table for column in ("job", "part", "step")):
        return None
    named: list[tuple[Row, str, str]] = []
    first_steps: dict[str, dict[str, str]] = defaultdict(dict)
    job = part = ""
    for row in table.rows:
        own = text_of(table.cell(row, "job"))
        part = text_of(table.cell(row, "part")) or (part if own in ("", job) else "")
        job = own or job
        named.append((row, job, part))
        if part:
            first_steps[job].setdefault(part, text_of(table.cell(row, "step")))
    # Where the steps run on from one part to the next, the parts may be stages of one product.
    several = {job for job, steps in first_steps.items() if len(steps) > 1 and len(set(steps.values())) == 1}
    if not several:
        return None
    table.note("an order for several parts gives a job for each, named after both.", column="job")
    lines = (
        (row, {"job": un.fixed(f"{job} {part}", table, row, "job") if job in several else table.source(row, "job")})
        for row, job, part in named
    )
    return un.long_table(table, lines, {"job": table.title("job")})
