"""A cell at a glance."""

import streamlit as st

from cellfront.analysis.loads import bottleneck, loads
from cellfront.charts.labels import duration, moment, number
from cellfront.charts.usage import load_chart, travel_chart
from cellfront.model.instance import Instance
from cellfront.model.wording import count_of
from pages.parts.shared import display
from pages.parts.shared.text import escape


def size_words(cell: Instance) -> str:
    sizes = {"job": len(cell.jobs), "operation": cell.operation_count, "machine": len(cell.machines)}
    words = [count_of(size, noun) for noun, size in sizes.items()]
    return ", ".join([*words, count_of(len(cell.robots), "robot") if cell.robots else "no robot"])


def show_summary(cell: Instance) -> None:
    work = loads(cell)
    busiest = bottleneck(work)
    left, right = st.columns(2, gap="large")
    with left:
        st.markdown(
            f"**Load** · the bottleneck is **{escape(busiest.resource)}**, with {duration(cell, busiest.total)}"
        )
        display.chart(load_chart(cell, work), "The load of each machine and robot")
        if cell.robots:
            st.caption("A robot's load is its carrying alone. Empty trips come on top.")
    with right:
        if not cell.robots:
            st.info("This cell has no robot, so jobs move between machines in no time.")
        else:
            st.markdown(f"**Travel time ({cell.time_unit})** · from the place on the left to the place below")
            loaded = not (cell.empty_travel and st.toggle("Empty trips", help="Show the times without a job."))
            display.chart(travel_chart(cell, loaded=loaded), "Travel times between all places")
    st.markdown(f"**Routes** · each step's machine, with its time in {cell.time_unit}")
    rows = [
        {
            "Job": job.name,
            "Release": moment(cell, job.release),
            "Due": None if job.due is None else moment(cell, job.due),
            "Work": sum(min(step.values()) for step in job.operations),
            "Route": "  →  ".join(
                " or ".join(f"{machine} ({number(time)})" for machine, time in step.items()) for step in job.operations
            ),
        }
        for job in cell.jobs
    ]
    work_column = display.number_column(f"Work ({cell.time_unit})", "Its steps, each on its fastest machine.")
    route_column = st.column_config.TextColumn(width=min(4000, 7 * max(len(str(row["Route"])) for row in rows) + 30))
    display.table(rows, column_config={"Work": work_column, "Route": route_column})
