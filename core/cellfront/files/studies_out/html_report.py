"""A study as one HTML file that needs no script and no network."""

from collections.abc import Iterator, Mapping
from html import escape

from cellfront.files.studies_out.tables import (
    Table,
    cells_table,
    claims_table,
    effort_table,
    metric_table,
    settings_text,
    statistics_tables,
)
from cellfront.model.study_findings import METRICS, READING_NOTES, READING_TITLES, Findings, Reading, Report

TABLE_STYLE = """
.study-table { overflow-x: auto; }
.study-table table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
.study-table th, .study-table td { padding: 0.2rem 0.6rem; text-align: right; white-space: nowrap; }
.study-table th { font-weight: 600; }
.study-table .label { text-align: left; }
.study-table td.label { white-space: normal; overflow-wrap: break-word; max-width: 28rem; }
.study-table .group { text-align: center; }
.study-table .first { border-left: 1px solid #8885; }
.study-table thead { border-bottom: 1px solid #888; }
.study-table tbody tr:nth-child(even) { background: #8881; }
"""
_PAGE_STYLE = """
:root { color-scheme: light dark; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; overflow-wrap: anywhere; }
h2 { margin: 2.5rem 0 0; border-bottom: 1px solid #888; }
h3 { margin: 1.8rem 0 0; break-after: avoid; }
.note { margin: 0.2rem 0 0.6rem; opacity: 0.75; }
.verdict, .caution { padding: 0.6rem 1rem; border-left: 4px solid #2B83C6; background: #2B83C61a; }
.caution { border-color: #E69F00; background: #E69F001a; }
figure { margin: 1rem 0; break-inside: avoid; }
svg { max-width: 100%; height: auto; }
svg text { fill: currentColor; }
"""


def table_html(table: Table) -> str:
    """Without its title and note. It needs TABLE_STYLE."""
    groups = [group for group, _ in table.columns]
    classes = [
        ("label" if index < table.labels else "number") + (" first" if group and group != groups[index - 1] else "")
        for index, group in enumerate(groups)
    ]
    upper = "".join(
        f'<th class="group{" first" * bool(name)}" colspan="{span}">{escape(name)}</th>' for name, span in table.groups
    )
    lower = "".join(
        f'<th scope="col" class="{kind}">{escape(heading)}</th>'
        for kind, (_, heading) in zip(classes, table.columns, strict=True)
    )
    body = "\n".join(
        "<tr>"
        + "".join(
            f'<td class="{kind}">{f"<b>{escape(text)}</b>" if bold else escape(text)}</td>'
            for kind, (text, bold) in zip(classes, row, strict=True)
        )
        + "</tr>"
        for row in table.rows
    )
    head = "".join(f"<tr>{row}</tr>" for row in (upper, lower) if row)
    return f'<div class="study-table"><table><thead>{head}</thead><tbody>\n{body}\n</tbody></table></div>'


def report_html(report: Report, figures: Mapping[Reading, Mapping[str, list[str]]]) -> str:
    """`figures` holds SVG documents by reading and metric."""
    title = escape(report.study.title)
    versions = sorted({f"{name} {number}" for run in report.runs.values() for name, number in run.versions.items()})
    several = len(report.findings) > 1
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>\n<style>{_PAGE_STYLE}{TABLE_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        _paragraph("note", settings_text(report.study)),
        *(_paragraph("caution", note) for note in report.notes),
        *(_paragraph("verdict", f"{READING_TITLES[own.reading]}. " * several + own.verdict) for own in report.findings),
        _paragraph("verdict", report.findings[0].advice if report.study.sweep else ""),
        _section(claims_table(report)) if report.claims else "",
        *(part for own in report.findings for part in _reading(report, own, figures[own.reading])),
        "<h2>What was run</h2>",
        _section(cells_table(report.study)),
        _paragraph("note", f"Made with {', '.join(versions)}."),
        "</body>\n</html>\n",
    ]
    return "\n".join(part for part in parts if part)


def _reading(report: Report, findings: Findings, figures: Mapping[str, list[str]]) -> Iterator[str]:
    study = report.study
    yield f"<h2>{escape(READING_TITLES[findings.reading]) if len(report.findings) > 1 else 'Results'}</h2>"
    yield _paragraph("note", f"{READING_NOTES[findings.reading]} Values of different cells are not comparable.")
    for metric in METRICS:
        yield _section(metric_table(study, findings, metric))
        yield from (f"<figure>{svg}</figure>" for svg in figures.get(metric, ()))
    yield from map(_section, (effort_table(study, findings), *statistics_tables(study, findings)))


def _section(table: Table) -> str:
    return f"<h3>{escape(table.title)}</h3>\n{_paragraph('note', table.note)}\n{table_html(table)}"


def _paragraph(kind: str, text: str) -> str:
    return f'<p class="{kind}">{escape(text)}</p>' if text else ""
