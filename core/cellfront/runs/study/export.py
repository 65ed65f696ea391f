"""A study's findings as files."""

from cellfront.charts.study import report_figures
from cellfront.files.studies_out.csv_files import study_csvs
from cellfront.files.studies_out.html_report import report_html
from cellfront.files.studies_out.latex import tables_latex
from cellfront.model.study_findings import Report


def html_report(report: Report) -> str:
    return report_html(
        report, {findings.reading: report_figures(report.study, findings) for findings in report.findings}
    )


def study_files(report: Report) -> dict[str, bytes]:
    """By name. runs.csv is last, so that it is never there without the rest."""
    texts = {"report.html": html_report(report), "tables.tex": tables_latex(report), **study_csvs(report)}
    return {name: text.encode() for name, text in texts.items()}
