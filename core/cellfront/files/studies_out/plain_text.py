"""A study's findings for a terminal."""

from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from cellfront.files.studies_out.tables import Table, claims_table, settings_text, statistics_tables, summary_tables
from cellfront.model.study_findings import READING_NOTES, READING_TITLES, Report


def print_report(report: Report) -> None:
    """The verdict comes last, where the reader is left."""
    # Tables keep their width, since a folded row of numbers cannot be read.
    console = Console(markup=False, emoji=False, highlight=False, width=1000)
    study, several = report.study, len(report.findings) > 1
    console.print(study.title, style="bold")
    console.print(settings_text(study))
    for findings in report.findings:
        if several:
            console.print(f"\n== {READING_TITLES[findings.reading]}. {READING_NOTES[findings.reading]}", style="bold")
        for table in (*summary_tables(study, findings), *statistics_tables(study, findings)):
            _print_table(console, table)
    if report.claims:
        _print_table(console, claims_table(report))
    console.print()
    for note in report.notes:
        console.print(note)
    for findings in report.findings:
        console.print(f"{READING_TITLES[findings.reading]}. " * several + findings.verdict, soft_wrap=True)
    if study.sweep and report.findings[0].advice:
        console.print(report.findings[0].advice)


def _print_table(console: Console, table: Table) -> None:
    # Bold does not survive a pipe, so there a star stands in for it.
    starred = not console.is_terminal
    console.print(f"\n{table.title}. {table.note}{' (* = bold)' * (starred and 'bold' in table.note)}")
    grid = Grid(box=None, pad_edge=False)
    for index, (group, heading) in enumerate(table.columns):
        upper = group if group != table.columns[index - 1][0] else ""
        text = Text(f"{upper}\n{heading}" if table.groups else heading)
        grid.add_column(text, justify="left" if index < table.labels else "right")
    for row in table.rows:
        grid.add_row(*(Text("*" * (bold and starred) + text, "bold" * bold) for text, bold in row))
    console.print(grid)
