"""Opening, starting, watching, resuming and deleting a study."""

from contextlib import suppress
from typing import NoReturn

import streamlit as st

from cellfront.errors import HistoryError
from cellfront.history import History, studies
from cellfront.model.study import Study, StudyRun, Trial
from cellfront.model.study_versions import other_versions
from cellfront.model.wording import count_of
from cellfront.runs.study import stored
from cellfront.runs.study.background import STUDIES, BackgroundStudy
from cellfront.runs.study.executors import VERSION
from cellfront.runs.study.job import StudyJob
from pages.parts.shared import state
from pages.parts.shared.text import escape

_OPEN = "open-study"
_MOST_MESSAGES = 5


def pick_study(history: History) -> str | None:
    """The study in the URL, or else the one that this tab had open last. None asks for a new one."""
    titles = {key: own.job.study.title for key, own in reversed(STUDIES.studies().items())}
    with suppress(HistoryError):
        for record in history.studies():
            titles[record.study_id] = f"{record.definition['title']} · {record.created_at.astimezone():%d %b %H:%M:%S}"
    chosen: str | None = st.query_params.get("study") or st.session_state.get(_OPEN)
    if chosen and chosen not in titles:
        st.warning("That study is not in the history; it may have been deleted.")
        chosen = None
    _select(chosen)
    if titles:
        st.session_state["study-picker"] = chosen
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.selectbox(
                "Study",
                list(titles),
                index=None,
                format_func=titles.__getitem__,
                placeholder="Open an earlier study",
                label_visibility="collapsed",
                key="study-picker",
                on_change=lambda: _select(st.session_state["study-picker"]),
            )
            if chosen:
                st.button("New study", icon=":material/add:", on_click=_select, args=(None,))
                _offer_deletion(history, chosen)
    return chosen


def open_study(history: History, study_id: str) -> tuple[Study, dict[Trial, StudyRun]]:
    """With the runs that the history could not take, if this server made them."""
    own = STUDIES.studies().get(study_id)
    if own is None:
        study = stored.load_study(history, study_id)
        return study, stored.stored_runs(history, study)
    runs = dict(own.job.runs)
    with suppress(HistoryError):
        saved = stored.stored_runs(history, own.job.study)
        runs = {trial: run for trial, run in runs.items() if run.run_id is None} | saved
    return own.job.study, runs


def show_status(history: History, study_id: str, study: Study, runs: dict[Trial, StudyRun]) -> bool:
    """Progress, or how the study ended. True if it has results to show."""
    own = STUDIES.studies().get(study_id)
    if own and own.running:
        _watch(own)
        return False
    if studies.is_running(history, study_id):
        _watch_elsewhere(history, study_id, study)
        return False
    if own:
        for message in filter(None, (own.error, *own.job.failure_messages()[:_MOST_MESSAGES])):
            st.error(escape(message))
        if own.job.history_problem and (unsaved := sum(run.run_id is None for run in runs.values())):
            advice = "Download what you need before Cellfront stops."
            st.warning(f"**{count_of(unsaved, 'run')} could not be saved.** {advice} {escape(own.job.history_problem)}")
    if len(runs) < study.size:
        if warning := other_versions(runs.values(), study.size, VERSION):
            st.warning(escape(warning))
        with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
            done = f"**{len(runs):,} of {count_of(study.size, 'run')} are done.**"
            st.markdown(f"{done}  \nResuming repeats no saved run.", width="stretch")
            scheduler = scheduler_field()
            if st.button("Resume", type="primary", icon=":material/play_arrow:"):
                start(history, study, scheduler)
    return bool(runs)


def scheduler_field() -> str | None:
    address = st.text_input(
        "Dask scheduler",
        placeholder="None: this computer's cores",
        help="To run on a cluster, give the address that `dask scheduler` prints, such as `tcp://127.0.0.1:8786`.",
        key="study-scheduler",
        persist_state="session",
        width=260,
    )
    return address.strip() or None


def start(history: History, study: Study, scheduler: str | None) -> NoReturn:
    _select(STUDIES.start(StudyJob(history, study, scheduler=scheduler)).job.study_id)
    st.rerun()


def _select(study_id: str | None) -> None:
    st.session_state[_OPEN] = study_id
    state.show_in_url({"study": study_id} if study_id else {})


def _offer_deletion(history: History, study_id: str) -> None:
    own = STUDIES.studies().get(study_id)
    with st.popover("Delete", icon=":material/delete:", disabled=bool(own and own.running)):
        st.markdown("This deletes the study and its runs, except those that another study uses.")
        if st.button("Delete for good", type="primary"):
            stored.delete_study(history, study_id)
            STUDIES.forget(study_id)
            _select(None)
            st.rerun()


@st.fragment(run_every=0.5)
def _watch(own: BackgroundStudy) -> None:
    if not own.running:
        st.rerun()
    job = own.job
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            _progress(len(job.runs), job.study.size)
            stop_help = "Finished runs are kept, and the study can be resumed."
            st.button("Stop", icon=":material/stop_circle:", help=stop_help, disabled=job.stopping, on_click=job.stop)
        if job.status:
            st.info(escape(job.status))
        for warning in (*job.study.cautions, *job.warnings[-_MOST_MESSAGES:]):
            st.warning(escape(warning))
        st.caption("The study goes on if you change page, reload or close this tab. Each run is saved as it ends.")


@st.fragment(run_every=3)
def _watch_elsewhere(history: History, study_id: str, study: Study) -> None:
    if not studies.is_running(history, study_id):
        st.rerun()
    st.info("Another program is running this study. Its results will show here when it ends.")
    with suppress(HistoryError):
        _progress(len(stored.stored_runs(history, study)), study.size)


def _progress(done: int, total: int) -> None:
    st.progress(done / total, f"{done:,} of {count_of(total, 'run')}")
