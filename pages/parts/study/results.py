"""What a study found: the verdict, tables, charts, tests, runs and downloads."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from html import escape as escape_html

import streamlit as st

from cellfront.analysis.study import analyse
from cellfront.charts.study import box_plots, sweep_curves
from cellfront.files.studies_out import tables
from cellfront.files.studies_out.csv_files import csv_zip
from cellfront.files.studies_out.html_report import TABLE_STYLE, table_html
from cellfront.files.studies_out.latex import tables_latex
from cellfront.model.study import Study, StudyRun, Trial
from cellfront.model.study_findings import METRICS, READING_NOTES, READING_TITLES, Findings, Report
from cellfront.model.study_versions import mixed_versions, version_of
from cellfront.model.wording import in_words
from cellfront.runs.study.export import html_report
from pages.parts.shared import display, state
from pages.parts.shared.downloads import offer
from pages.parts.shared.text import escape, file_name


def show_results(study_id: str, study: Study, runs: dict[Trial, StudyRun]) -> None:
    st.html(f"<style>{TABLE_STYLE}</style>")
    report = _report(study_id, hash(tuple((trial, run.run_id) for trial, run in sorted(runs.items()))), study, runs)
    with st.container(horizontal=True, vertical_alignment="center"):
        made_by = in_words(sorted({version_of(run) for run in runs.values()}))
        st.caption(escape(f"{tables.settings_text(study)} Made by Cellfront {made_by}."), width="stretch")
        reading = st.segmented_control(
            "Reading",
            list(READING_TITLES),
            default="ours",
            required=True,
            format_func=READING_TITLES.__getitem__,
            label_visibility="collapsed",
        )
        _downloads(report if study.paper or reading == "paper" else replace(report, findings=report.findings[:1]))
    findings = next(own for own in report.findings if own.reading == reading)
    st.info(escape(findings.verdict), icon=":material/balance:")
    for note in (*report.notes, *[READING_NOTES[reading]] * (reading == "paper")):
        (st.warning if note == mixed_versions(runs.values()) else st.caption)(escape(note))
    _offer_best(study, findings)
    views: dict[str, Callable[[], None]] = {
        "Metrics": lambda: _metrics(study, findings),
        "Tests": lambda: _tables(tables.statistics_tables(study, findings)),
        "Front size and time": lambda: _tables([tables.effort_table(study, findings)]),
        "Runs": lambda: _runs(report, findings),
    }
    if report.claims:
        views = {"The paper's claims": lambda: _tables([tables.claims_table(report)]), **views}
    if len(study.arms) == 1:
        del views["Tests"]
    for tab, view in zip(st.tabs(list(views)), views.values(), strict=True):
        with tab:
            view()


@st.cache_resource(max_entries=8, show_spinner="Working out the statistics")
def _report(study_id: str, runs_stamp: int, _study: Study, _runs: dict[Trial, StudyRun]) -> Report:
    """Cached by the first two."""
    return analyse(_study, _runs, both_readings=True)


def _downloads(report: Report) -> None:
    stem = "study", "paper" if report.study.paper else report.study.cell_labels[0]
    with st.popover("Download", icon=":material/download:"), st.container(gap=None):
        offer(
            "Report",
            lambda: html_report(report).encode(),
            file_name(*stem, suffix="html"),
            "One HTML file with all tables and charts. It opens offline.",
        )
        offer("Tables as CSV", lambda: csv_zip(report), file_name(*stem, suffix="zip"), "Runs, summaries and tests.")
        offer(
            "Tables as LaTeX",
            lambda: tables_latex(report).encode(),
            file_name(*stem, suffix="tex"),
            "To read into a document with booktabs and longtable.",
        )


def _offer_best(study: Study, findings: Findings) -> None:
    if findings.best_arm is None or (study.paper and not study.sweep):
        return
    best = study.arms[findings.best_arm]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(escape(findings.advice), width="stretch")
        if st.button(f"Use {escape(best.label)} on the Run page", type="primary", icon=":material/play_circle:"):
            if len(study.cells) == 1:
                state.set_cell(study.cells[0])
            state.preset_run(best.settings)
            state.select(None)
            state.go_to("run")


def _metrics(study: Study, findings: Findings) -> None:
    metric = st.segmented_control(
        "Metric",
        list(METRICS),
        default="gd" if study.paper and not study.sweep else "hypervolume",
        required=True,
        format_func=METRICS.__getitem__,
        label_visibility="collapsed",
    )
    curves, boxes = (draw(study, findings, metric) for draw in (sweep_curves, box_plots))
    with st.container(horizontal=True, gap="large"):
        if curves:
            description = f"Mean {METRICS[metric]} against the setting"
            st.vega_lite_chart(curves.to_dict(validate=False), width="content", alt=description)
        if boxes:
            description = f"Box plots of {METRICS[metric]}"
            st.vega_lite_chart(boxes.to_dict(validate=False), width="content", alt=description)
    if boxes:
        band = "The band is one standard deviation around the mean. " if curves else ""
        st.caption(
            f"{band}A box holds the middle half of the runs; its whiskers reach the best and the worst. "
            + READING_NOTES[findings.reading]
        )
    _tables([tables.metric_table(study, findings, metric)])


def _tables(shown: Iterable[tables.Table]) -> None:
    for table in shown:
        st.html(f"<p><b>{escape_html(table.title)}.</b> {escape_html(table.note)}</p>{table_html(table)}")


def _runs(report: Report, findings: Findings) -> None:
    study = report.study
    rows = [
        {
            "Cell": study.cell_labels[trial.cell],
            "Setting" if study.sweep else "Variant": study.arms[trial.arm].label,
            "Seed": trial.seed,
            **{label: values[metric] for metric, label in METRICS.items()},
            "Schedules": values["front_size"],
            "Time (s)": round(report.runs[trial].seconds, 2),
            "Open": state.run_link("choose", run_id) if (run_id := report.runs[trial].run_id) else None,
        }
        for trial, values in findings.scores.items()
    ]
    columns = {label: st.column_config.NumberColumn(format="%.4f") for label in METRICS.values()}
    columns["Time (s)"] = st.column_config.NumberColumn(format="%.2f")
    link = st.column_config.LinkColumn("", display_text="Open its schedules")
    display.table(rows, column_config={**columns, "Open": link})
