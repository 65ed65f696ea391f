"""A study's tables as LaTeX."""

from cellfront.files.studies_out.tables import (
    MISSING,
    Entry,
    Table,
    claims_table,
    settings_text,
    statistics_tables,
    summary_tables,
)
from cellfront.model.study_findings import READING_TITLES, Report

_ESCAPES = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        # A row that starts with one of these would be read as an option of the line break before it.
        **{sign: f"{{{sign}}}" for sign in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        MISSING: "--",
    }
)


def tables_latex(report: Report) -> str:
    """To be read into a document with \\input."""
    study = report.study
    remarks = [r"Needs \usepackage{booktabs,longtable}.", settings_text(study), *report.notes]
    blocks = ["\n".join(f"% {remark}" for remark in remarks)]
    if report.claims:
        blocks.append(_table(claims_table(report), ""))
    for findings in report.findings:
        reading = f" {READING_TITLES[findings.reading]}." if len(report.findings) > 1 else ""
        tables = (*summary_tables(study, findings), *statistics_tables(study, findings))
        blocks += [f"% {findings.verdict}", *(_table(table, reading) for table in tables)]
    return "\n\n".join(blocks) + "\n"


def _table(table: Table, reading: str) -> str:
    head = [r"\toprule"]
    if table.groups:
        head.append(_row([rf"\multicolumn{{{span}}}{{c}}{{{_text(name)}}}" for name, span in table.groups]))
    head += [_row([_text(heading) for _, heading in table.columns]), r"\midrule"]
    return "\n".join(
        [
            r"\begingroup\scriptsize\setlength{\tabcolsep}{3pt}",
            # A table wider than the text overhangs both margins alike.
            r"\setlength{\LTleft}{0pt plus 1fil minus 1fil}\setlength{\LTright}{\LTleft}",
            rf"\begin{{longtable}}{{{'l' * table.labels}{'r' * (len(table.columns) - table.labels)}}}",
            rf"\caption{{{_text(f'{table.title}.{reading} {table.note}')}}} \\",
            *head,
            r"\endfirsthead",
            *head,
            r"\endhead",
            *(_row([_entry(entry) for entry in row]) for row in table.rows),
            r"\bottomrule",
            r"\end{longtable}",
            r"\endgroup",
        ]
    )


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _entry(entry: Entry) -> str:
    return rf"\textbf{{{_text(entry.text)}}}" if entry.bold else _text(entry.text)


def _text(text: str) -> str:
    return text.translate(_ESCAPES)
