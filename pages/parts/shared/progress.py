"""Starting runs, and watching them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

import numpy as np
import streamlit as st

from cellfront.analysis.choosing import sharpest_trade_off
from cellfront.charts.fronts import Series, front_chart
from cellfront.charts.labels import reading, reading_unit
from cellfront.errors import CellfrontError
from cellfront.history import History
from cellfront.history.records import Origin
from cellfront.model.instance import Instance
from cellfront.model.past import Past
from cellfront.model.result import Point
from cellfront.model.settings import VARIANT_LABELS, Settings, Variant
from cellfront.model.wording import count_of, in_words
from cellfront.runs.background import RUNNER, BackgroundRun
from cellfront.runs.recording import Request
from pages.parts.shared import best_so_far, display, state
from pages.parts.shared.open_run import OpenRun
from pages.parts.shared.text import escape

_POLL_SECONDS = 0.3
_CHART_SECONDS = 1.5
"""Drawing takes its time from the search."""
_CHART_HEIGHT = 250
_POINTS_TO_FIX_AXES = 10
_PHASES = {
    "starting": "starting",
    "compiling": "compiling the search, which takes up to a minute the first time",
}


def start(cell: Instance, settings: Settings, variants: Sequence[Variant]) -> NoReturn:
    """Run these variants as one batch, and show them on the Run page."""
    launch([Request(cell, settings.replace(variant=variant)) for variant in variants])


def start_replan(cell: Instance, settings: Settings, past: Past, parent: tuple[str, str]) -> NoReturn:
    launch([Request(cell, settings, past, Origin(parent_run_id=parent[0], parent_schedule=parent[1]))])


def launch(requests: Sequence[Request]) -> NoReturn:
    batch = Origin().batch_id
    together = [replace(request, origin=replace(request.origin, batch_id=batch)) for request in requests]
    state.open_run("run", RUNNER.start(History(), together)[0].run_id)


def active_batches() -> list[str]:
    return list(dict.fromkeys(run.request.origin.batch_id for run in RUNNER.runs() if run.status == "running"))


def watch(batch_id: str) -> None:
    """Live progress, the front so far and a Stop button. The page redraws once the whole batch has ended."""
    runs = [run for run in RUNNER.runs() if run.request.origin.batch_id == batch_id]
    with st.container(border=True):
        if not runs or len(runs[0].request.settings.objectives) == 1:
            _show_bars(batch_id, runs)
            return
        left, right = st.columns(2, gap="large")
        with left:
            _show_bars(batch_id, runs)
        with right:
            _show_front(runs)


@st.fragment(run_every=_POLL_SECONDS)
def _show_bars(batch_id: str, runs: Sequence[BackgroundRun]) -> None:
    running = [run for run in runs if run.status == "running"]
    is_opening = best_so_far.open_when_ready(batch_id, runs)
    if not running:
        st.rerun()
    request = runs[0].request
    doing = "Replanning" if request.past and not request.origin.follows else "Searching for schedules of"
    st.markdown(f"**{doing} {escape(request.instance.name)}**")
    for run in runs:
        fraction = run.live.fraction if run.status == "running" else 1.0
        st.progress(min(1.0, fraction), f"**{VARIANT_LABELS[run.request.settings.variant]}**: {_doing(run)}")
    with display.row():
        st.button(
            "Checking the best so far…" if is_opening else "Open the best so far",
            key=f"best-so-far-{batch_id}",
            icon=":material/view_timeline:",
            disabled=is_opening or all(run.stopping or not run.live.front for run in running),
            on_click=best_so_far.ask,
            args=(batch_id,),
            help="Look at a checked plan now. The search goes on.",
        )
        st.button(
            "Stop and keep the best",
            key=f"stop-{batch_id}",
            icon=":material/stop_circle:",
            disabled=all(run.stopping for run in running),
            on_click=_stop,
            args=(running,),
        )
    best_so_far.say_why_not(batch_id)
    st.caption("The search goes on if you change page, reload or close this tab.")


@st.fragment(run_every=_CHART_SECONDS)
def _show_front(runs: Sequence[BackgroundRun]) -> None:
    series = [_series(run) for run in runs if run.live.front]
    if not series:
        with st.container(height=_CHART_HEIGHT, border=False, vertical_alignment="center"):
            st.caption("The schedules will show here as they are found.", text_alignment="center")
        return
    request, values = runs[0].request, np.array([point.objectives for own in series for point in own.front])
    # Over a month earliness always pulls hardest, and is what a planner watches least.
    watched = [name for name in request.settings.objectives if name != "earliness" or not request.instance.is_large]
    x, y = usual = sharpest_trade_off(values, watched or request.settings.objectives)
    if len(values) >= _POINTS_TO_FIX_AXES:
        x, y = st.session_state.setdefault(f"live-axes-{request.origin.batch_id}", usual)
    unit, size = reading_unit(request.instance, float(values[:, 0].min()))
    display.chart(
        front_chart([own.in_unit(size) for own in series], x, y, unit, height=_CHART_HEIGHT), "The front so far"
    )


def _series(run: BackgroundRun) -> Series:
    variant = run.request.settings.variant
    front = [Point("not final", values, first_rank=True) for values in run.live.front]
    return Series(run.run_id, VARIANT_LABELS[variant], variant, front)


@st.fragment(run_every=2)
def watch_elsewhere(run_id: str) -> None:
    """For a run that another program is carrying out."""
    try:
        ended = History().run(run_id).status != "running"
    except CellfrontError:
        ended = True
    if ended:
        st.rerun()
    st.info("This run is still going on in another program. Its schedules will show here when it ends.")


def _stop(runs: Sequence[BackgroundRun]) -> None:
    for run in runs:
        RUNNER.stop(run.run_id)


def _doing(run: BackgroundRun) -> str:
    if run.status != "running":
        return run.status
    if run.stopping:
        return "stopping, and saving what it found"
    if not (now := run.live.progress):
        return _PHASES.get(run.live.phase, "starting")
    objective = run.request.settings.objectives[0]
    best = reading(run.request.instance, objective, getattr(now.best, objective))
    found = count_of(now.front_size, "schedule")
    return f"generation {now.generation:,} · {now.seconds:.0f} s · {found} · best {objective} {best}"


def say_how_they_ended(runs: Sequence[OpenRun]) -> None:
    """One message for each kind of ending other than finished and saved, and for a search's best so far."""
    best_so_far.offer_way_back(runs)
    endings: dict[tuple[str, str], list[str]] = {}
    for run in runs:
        if run.status not in ("finished", "running") and not run.front:
            endings.setdefault((run.status, run.message), []).append(run.label)
    with_results = [run.label for run in runs if run.front]
    for (status, message), labels in endings.items():
        verb = status if status == "failed" else f"{'was' if len(labels) == 1 else 'were'} {status}"
        alert = st.error if status == "failed" and not with_results else st.warning
        rest = f" The schedules here are from {in_words(with_results)}." if with_results else ""
        alert(f"**{escape(', '.join(labels))} {verb}.** {escape(message + rest)}")
    if problem := next((run.history_problem for run in runs if run.unsaved), None):
        reason = "" if problem == st.session_state.get("history-problem") else escape(problem)
        st.warning(f"**This result is not saved.** Download what you need before Cellfront stops. {reason}")
