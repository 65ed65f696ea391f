"""A schedule as one HTML page to print. It loads nothing and runs no script."""

import re
from datetime import datetime
from html import escape

from cellfront.files.results_out.floor_lists import floor_lists
from cellfront.files.workbook import Sheet
from cellfront.model.instance import Instance
from cellfront.model.schedule import Schedule

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_STYLE = """
body { font: 14px/1.4 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 70rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin: 0 0 1rem; }
h2 { font-size: 1.15rem; margin: 1.6rem 0 .5rem; break-after: avoid; }
dl { display: flex; flex-wrap: wrap; gap: .6rem 2rem; margin: 0; }
dt { color: #555; font-size: .85rem; }
dd { margin: 0; font-size: 1.15rem; font-weight: 600; }
figure { margin: 0; break-inside: avoid; }
figure > svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; width: 100%; }
th, td { padding: .25rem .6rem; border-bottom: 1px solid #ccc; text-align: left; }
th { border-bottom: 2px solid #555; overflow-wrap: normal; }
tr { break-inside: avoid; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
.late { color: #a3160b; font-weight: 600; }
@page { size: landscape; margin: 12mm; }
@media print {
  body { margin: 0; padding: 0; max-width: none; font-size: 10pt; }
  figure > svg { max-height: 130mm; }
  .handout { break-before: page; }
}
"""


def schedule_report(instance: Instance, schedule: Schedule, title: str, gantt_svg: str) -> str:
    """`gantt_svg` goes in as it is, so it must come from the chart renderer, which escapes names."""
    lists = floor_lists(instance, schedule)
    figures = "".join(
        f"<div><dt>{_text(item)}</dt><dd>{_text(value)} {_text(unit)}</dd></div>"
        for item, value, unit in lists.summary.rows
    )
    chart = re.sub(r"\A\s*<\?xml[^>]*>\s*(<!DOCTYPE[^>]*>)?", "", gantt_svg)
    handouts = "\n".join(
        f'<section class="{"handout" * bool(sheet.rows)}"><h2>{escape(sheet.title)}</h2>{_table(sheet)}</section>'
        for sheet in (*lists.machines, *lists.robots)
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{escape(title)}</h1>
<dl>{figures}</dl>
<h2>Gantt chart</h2>
<figure>{chart}</figure>
<h2>Jobs</h2>
{_table(lists.jobs, flag_late=True)}
{handouts}
</body>
</html>
"""


def _table(sheet: Sheet, *, flag_late: bool = False) -> str:
    if not sheet.rows:
        return "<p>Nothing to do in this schedule.</p>"
    numeric = [any(isinstance(value, int | float) for value in column) for column in zip(*sheet.rows, strict=True)]
    classes = [' class="number"' * is_number for is_number in numeric]
    head = "".join(f"<th{kind}>{escape(name)}</th>" for name, kind in zip(sheet.header, classes, strict=True))
    lines = []
    for row in sheet.rows:
        cells = "".join(f"<td{kind}>{_text(value)}</td>" for value, kind in zip(row, classes, strict=True))
        lines.append(f'<tr class="late">{cells}</tr>' if flag_late and row[-1] == "late" else f"<tr>{cells}</tr>")
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n" + "\n".join(lines) + "\n</tbody></table>"


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    if isinstance(value, float):
        return f"{value:.3f}".rstrip("0").rstrip(".") if abs(value) >= 0.01 else f"{value:.3g}"
    return "" if value is None else escape(str(value))
