"""The Schedule page's tabs."""

from datetime import timedelta
from typing import Any

import streamlit as st

from cellfront.analysis import usage
from cellfront.charts.gantt import Look, job_gantt, machine_gantt
from cellfront.charts.labels import moment, number
from cellfront.charts.usage import power_chart, shares_chart
from cellfront.files.schedule_csv import wall_clock
from cellfront.model.instance import Instance
from cellfront.model.limits import TOLERANCE
from cellfront.model.objectives import completions
from cellfront.model.schedule import Schedule
from pages.parts.shared import display


def by_machine(cell: Instance, schedule: Schedule) -> None:
    place = st.container()
    look = _ask_look(cell, schedule, offer_path=bool(cell.robots))
    with place:
        display.chart(machine_gantt(cell, schedule, look), "Gantt chart by machine")
    st.caption(f"{display.gantt_key(cell, schedule, look)} {display.ZOOM_HINT}")


def by_job(cell: Instance, schedule: Schedule) -> None:
    place = st.container()
    look = _ask_look(cell, schedule, offer_path=False)
    with place:
        display.chart(job_gantt(cell, schedule, look), "Gantt chart by job")
    st.caption(
        "Bars: the machine; grey: carried; dashed: in a buffer. A triangle marks the due date, with a thick red line "
        f"for time late and a thin blue one for time early. {display.ZOOM_HINT}"
    )
    complete, rows = completions(schedule), []
    for job in cell.jobs:
        late = None if job.due is None else complete[job.name] - job.due
        rows.append(
            {
                "Job": job.name,
                "Released": moment(cell, job.release),
                "Complete": moment(cell, complete[job.name]),
                "Due": None if job.due is None else moment(cell, job.due),
                "late": late if late and late > TOLERANCE else None,
                "early": -late if late and late < -TOLERANCE else None,
            }
        )
    config = {word: display.number_column(f"{word.capitalize()} by ({cell.time_unit})") for word in ("late", "early")}
    display.table(rows, column_config=config)


def _ask_look(cell: Instance, schedule: Schedule, *, offer_path: bool) -> Look:
    detailed = cell.operation_count <= display.MOST_OPERATIONS_WITH_DETAIL
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        job = st.selectbox(
            "Highlight a job",
            [job.name for job in cell.jobs],
            index=None,
            placeholder="All jobs",
            key="look-job",
            help="Fade every other job.",
            persist_state="session",
            width=220,
        )
        span = _ask_span(cell, max(row.end for row in schedule.activities))
        keep: dict[str, Any] = {"value": detailed, "persist_state": "session"}
        waits = st.toggle("Buffer waits", key=f"look-waits-{detailed}", help="Where jobs lie and wait.", **keep)
        path = offer_path and st.toggle("Robot path", key=f"look-path-{detailed}", help="Its trips, as lines.", **keep)
    return Look(usage.waits(schedule) if waits else (), path, job, span=span, height=370)


def _ask_span(cell: Instance, until: float) -> tuple[float, float] | None:
    """The stretch of time to show, or None for all of it."""
    meaning, key = "Drag the ends to see part of the schedule larger.", f"look-span-{cell.start}-{until}"
    zero, end = wall_clock(cell, 0), wall_clock(cell, until)
    if zero and end and end - zero >= timedelta(minutes=30):
        step = timedelta(minutes=max(1, int((end - zero).total_seconds() // 30_000)))
        end = zero - step * ((zero - end) // step)
        clocks = st.slider("Zoom", zero, end, (zero, end), step, "ddd HH:mm", key=key, help=meaning)
        if clocks == (zero, end):
            return None
        first, last = ((clock - zero).total_seconds() / 3600 * cell.units_per_hour for clock in clocks)
    else:
        whole = (0.0, float(until or 1))
        form = f"%.{0 if until >= 100 else 2}f {cell.time_unit}"
        first, last = st.slider("Zoom", *whole, whole, whole[1] / 200, form, key=key, help=meaning)
        if (first, last) == whole:
            return None
    return (first, last) if first < last else None


def utilisation(cell: Instance, schedule: Schedule) -> None:
    shares, peaks = usage.time_shares(cell, schedule), usage.buffer_peaks(schedule)
    makespan = max(completions(schedule).values()) or 1.0
    busy = {resource.name: 0.0 for resource in cell.resources}
    for share in shares:
        busy[share.resource] += share.amount * (share.state not in ("idle", "down"))
    machines = {machine.name for machine in cell.machines}
    rows = [
        {
            "Resource": name,
            "Busy": 100 * time / makespan,
            **{side: peaks.get((name, side), 0) if name in machines else None for side in ("input", "output")},
        }
        for name, time in busy.items()
    ]
    config = {
        "Busy": st.column_config.NumberColumn(format="%.0f%%", help="The share of the makespan in which it works."),
        "input": st.column_config.NumberColumn("Input buffer peak (jobs)"),
        "output": st.column_config.NumberColumn("Output buffer peak (jobs)"),
    }
    left, right = st.columns(2, gap="large")
    with left:
        st.markdown("**Where the time goes**")
        display.chart(shares_chart(cell, shares, "Time", cell.time_unit), "Each resource's time by state")
    with right:
        st.markdown("**Utilisation, and the room that each buffer needs**")
        display.table(rows, column_config=config)
        st.caption("The search takes buffers to be unlimited. Check that yours hold these peaks.")


def energy(cell: Instance, schedule: Schedule) -> None:
    shares, curve = usage.energy_shares(cell, schedule), usage.power_curve(cell, schedule)
    if not shares:
        st.info("This cell draws no power. Give its machines and robots their kW under **Cell**, **Edit tables**.")
        return
    total, idle = (sum(share.amount for share in shares if every or share.state == "idle") for every in (True, False))
    left, right = st.columns([2, 3], gap="large")
    with left:
        st.markdown(f"**Where the energy goes** · {number(idle)} kWh ({idle / total:.0%}) while idle")
        display.chart(shares_chart(cell, shares, "Energy", "kWh"), "Each resource's energy by state")
    with right:
        st.markdown(f"**Power and price over time** · peak {number(max(kw for _, kw in curve))} kW")
        display.chart(power_chart(cell, curve, schedule.replanned_at), "Power and price over time")
        st.caption(display.ZOOM_HINT)
