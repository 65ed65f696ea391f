"""The Replan page: say what has changed, and search again from the time now."""

import streamlit as st

from cellfront.analysis.disruptions import disrupted
from cellfront.charts.gantt import Look, machine_gantt
from cellfront.charts.labels import moment
from cellfront.errors import InputError
from cellfront.model.instance import Instance
from cellfront.model.past import Past, split_at
from cellfront.model.schedule import Schedule
from cellfront.model.settings import VARIANT_LABELS
from cellfront.model.wording import count_of
from pages.parts.replan.form import ReplanForm
from pages.parts.shared import display, progress, results, state
from pages.parts.shared.navigation import start_page
from pages.parts.shared.problems import show_error
from pages.parts.shared.text import escape


def stranded_step(cell: Instance, past: Past) -> str | None:
    """A step still to do whose machines are all down for good. The search would only find the same later."""
    gone = {m.name for m in cell.machines if any(w.end is None and w.start <= past.now for w in m.unavailable)}
    done = {(row.job, row.step) for row in past.rows if row.activity == "process"}
    for job in cell.jobs:
        for step, machines in enumerate(job.operations, 1):
            if (job.name, step) not in done and gone.issuperset(machines):
                return (
                    f"{job.name}, step {step}, needs {' or '.join(machines)}, which is down until further notice. "
                    "Say for how long it is down."
                )
    return None


def show_preview(cell: Instance, old: Instance, schedule: Schedule, past: Past | None, now: float) -> None:
    started = past.rows if past else ()
    kept = {(row.job, row.step) for row in started if not row.is_trip}
    cut = {(row.job, row.step, row.start): row for row in started if row.activity == "aborted"}
    rows = tuple(row if row.is_trip else cut.get((row.job, row.step, row.start), row) for row in schedule.activities)
    look = Look(robot_path=False, fade_from=now, now=now, height=440)
    with_downtime = old.model_copy(update={"machines": cell.machines, "robots": cell.robots})
    display.chart(machine_gantt(with_downtime, Schedule(rows), look), "The plan being run, with the time now")
    st.caption(
        f"Now is {moment(cell, now)}. Solid: {count_of(len(kept), 'operation')} done or under way, which stay. "
        "Faded: planned anew. Grey: unavailable. Red outline: cut short, to be done again."
    )


start_page()
opened = results.require_results("Replan", "once a schedule is running, you can adapt it here.")
chosen = opened.chosen
state.select(opened.selecting(chosen))
schedule = chosen.schedule()
with display.row():
    st.title("Replan", anchor=False, width="content")
    st.markdown(f"{results.describe(opened)} · the floor is running {escape(chosen.label)}", width="stretch")
    action = st.container(width="content")

left, right = st.columns([1, 2], gap="medium")
with left:
    form = ReplanForm(opened.cell, schedule, "-".join(chosen.key))
    now = form.ask_now()
    changes = form.ask_changes(now)
cell, past, ready = opened.cell, None, False
with right:
    with st.container():
        try:
            cell = disrupted(opened.cell, changes)
            past = split_at(cell, schedule, now)
        except InputError as error:
            show_error(error)
        else:
            if problem := stranded_step(cell, past):
                st.warning(escape(problem))
            ready = not problem
    show_preview(cell, opened.cell, schedule, past, now)

# A run that had to be stopped may have had no end in sight.
stopped = chosen.run.status == "stopped"
settings = chosen.run.settings.replace(generations=None, time_limit=None) if stopped else chosen.run.settings
meaning = f"Search from now on with {VARIANT_LABELS[settings.variant]} and the settings of the old plan's run."
if action.button("Replan now", type="primary", icon=":material/update:", help=meaning, disabled=not ready) and past:
    progress.start_replan(cell, settings, past, chosen.key)
