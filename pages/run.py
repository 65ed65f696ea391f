"""The Run page: settings, live progress, and the way on to the result."""

from typing import Literal

import streamlit as st

from cellfront.charts.labels import reading
from cellfront.errors import CellfrontError
from cellfront.model.result import starved_search
from cellfront.model.wording import count_of, some_of
from cellfront.runs.background import RUNNER
from cellfront.search.budget import default_generations
from pages.parts.cell.summary import size_words
from pages.parts.run.form import run_form
from pages.parts.shared import display, progress, results, state
from pages.parts.shared.navigation import page_path, start_page
from pages.parts.shared.opened import Opened
from pages.parts.shared.opening import open_runs
from pages.parts.shared.problems import show_error
from pages.parts.shared.text import escape


def open_selection() -> Opened | None:
    selection = state.selection()
    try:
        return open_runs(selection) if selection else None
    except CellfrontError as error:
        if st.query_params.get("run"):
            show_error(error)
        state.select(None)
        return None


def carry_on_from(opened: Opened) -> None:
    """After a reload the tab has forgotten its cell and settings, but the run in its URL has them."""
    if not state.has_cell():
        state.set_cell(opened.cell)
    if not state.has_run_settings():
        settings = opened.runs[0].settings
        if not settings.time_limit and settings.generations == default_generations(
            settings, opened.cell.operation_count
        ):
            settings = settings.replace(generations=None)
        state.preset_run(settings, list(dict.fromkeys(run.settings.variant for run in opened.runs)))


def show_outcome(opened: Opened) -> None:
    selection, unit = opened.selection, opened.time_unit[0]
    replan = opened.runs[0].origin.replanned_at is not None
    with st.container(border=True):
        with display.row():
            found = count_of(int(opened.unbeaten.sum()), "schedule")
            st.markdown(f"{results.describe(opened)} · {found} to choose from", width="stretch")
            if st.button("See what moved" if replan else "See the Gantt chart", icon=":material/view_timeline:"):
                state.open_run("schedule", *selection)
            if len(opened.with_results) > 1 and st.button("Compare variants", icon=":material/compare_arrows:"):
                state.open_run("compare", *selection)
            if st.button("Choose a schedule", type="primary", icon=":material/ads_click:"):
                state.open_run("choose", *selection)
        rows = [
            {
                "Variant": run.label,
                "Status": run.status,
                "Schedules": len(run.front),
                "Generations": run.generations,
                "Time (s)": round(run.seconds, 1),
                **{name: min(getattr(p.objectives, name) for p in own.front) for name in opened.objectives},
            }
            for run, own in zip(opened.with_results, opened.series(), strict=True)
        ]
        display.table(rows, column_config=display.objective_columns(unit))
        fastest = opened.pick("makespan")
        note = "Each value is the best on that variant's front, and may come from a different schedule."
        if gap := results.gap_words(fastest.objectives.makespan, fastest.run.bound):
            note += (
                f" The fastest takes {reading(opened.cell, 'makespan', fastest.objectives.makespan)}, which is {gap}."
            )
        st.caption(note)
        cautions = (starved_search(run.settings, run.generations) for run in opened.runs if run.status == "finished")
        if caution := next(filter(None, cautions), None):
            st.warning(f"{caution} Run it again with a longer time limit, or none.")


def warn_of_unfinished_upload(earlier: str) -> None:
    if names := state.unfinished_upload():
        with display.row():
            st.warning(
                f"**Your upload, {escape(some_of(names))}, is not in use yet:** it has open questions or problems. "
                f"A run now would plan the earlier cell, {escape(earlier)}."
            )
            if st.button("Finish the upload", type="primary", icon=":material/upload:"):
                state.go_to("cell")


start_page()
display.heading("Run")
with st.container():
    opened = open_selection()
    if opened and st.query_params.get("run"):
        carry_on_from(opened)
    if opened and not results.show_status(opened):
        origin = opened.runs[0].origin
        if opened.candidates:
            show_outcome(opened)
        elif origin.kind == "replan" and origin.parent_run_id:
            parent = state.Selection(origin.parent_run_id, origin.parent_schedule).query()
            st.page_link(page_path("replan"), label="Back to the replan", icon=":material/undo:", query_params=parent)
    for batch in progress.active_batches():
        if not opened or batch not in {run.origin.batch_id for run in opened.runs}:
            progress.watch(batch)

cell = state.current_cell()
state.show_in_url({**(opened.selection.query() if opened else {}), "cell": state.current_cell_id()})
with st.container():
    warn_of_unfinished_upload(cell.name)
with st.container(horizontal=True, vertical_alignment="center"):
    st.markdown(f"**New run of {escape(cell.name)}** · {size_words(cell)}", width="content")
    st.page_link(page_path("cell"), label="Change the cell", icon=":material/edit:")
wanted = run_form(cell)
emphasis: Literal["primary", "secondary"] = "secondary" if opened or state.unfinished_upload() else "primary"
if st.button("Find schedules", type=emphasis, icon=":material/play_arrow:", disabled=not wanted) and wanted:
    progress.start(cell, *wanted)
RUNNER.prepare()
