"""Operations that name a kind of machine, which a column of the machines table resolves into alternatives."""

from collections import defaultdict
from collections.abc import Iterator

from cellfront.files.cell_in.parsing.grid import is_blank, text_of
from cellfront.files.cell_in.parsing.names import Names
from cellfront.files.cell_in.parsing.table import Table
from cellfront.files.cell_in.shapes import unfolding as un
from cellfront.model.limits import MAX_MACHINES


def unfold(table: Table, machines: Table | None) -> Table | None:
    if machines is None or "machine" not in table or "machine" not in machines or len(machines.rows) > MAX_MACHINES:
        return None
    names = Names(text_of(machines.cell(row, "machine")) for row in machines.rows)
    asked = {text_of(table.cell(row, "machine")) for row in table.rows} - {""}
    unknown = [name for name in sorted(asked)[: 2 * MAX_MACHINES] if not names.find(name)]
    kinds = {index: Names(text_of(row.at(index)) for row in machines.rows) for index in machines.open_columns()[:50]}
    found = {index: sum(bool(kinds[index].find(name)) for name in unknown) for index in kinds}
    best = max(found, key=found.__getitem__, default=None)
    if best is None or not found[best] or 2 * found[best] < len(unknown):
        return None
    members = defaultdict(list)
    for row in machines.rows:
        if not is_blank(row.at(best)):
            members[text_of(row.at(best))].append(machines.cell(row, "machine"))
    machines.header.used.add(best)
    machines.note("an operation that names one of these may use any machine that has it.", column=best)

    def lines() -> Iterator[un.Line]:
        for row in table.rows:
            name = text_of(table.cell(row, "machine"))
            kind = None if names.find(name) or not name else kinds[best].find(name)
            for machine in members[kind] if kind else [table.cell(row, "machine")]:
                yield row, {"machine": un.fixed(machine, table, row, "machine")}

    return un.long_table(table, lines(), {"machine": table.title("machine")})
