"""Charts and tables, shown the same way on every page."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from cellfront.analysis.usage import waits
from cellfront.charts.figure import Figure
from cellfront.charts.gantt import Look
from cellfront.charts.labels import title
from cellfront.model.instance import Instance
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.schedule import Schedule

MEANINGS = {
    "makespan": "The time until the last job is complete.",
    "energy": "All that machines and robots draw, idle time included.",
    "earliness": "How long before their due dates jobs are complete, added up.",
    "tardiness": "How long after their due dates jobs are complete, added up.",
    "cost": "Energy at its price plus the machines' hourly rates, in the currency of the cell's prices.",
}
ZOOM_HINT = "Ctrl + scroll or pinch to zoom, drag to move, double-click to reset."
MOST_OPERATIONS_WITH_DETAIL = 300
_ROW_HEIGHT = 33


def row() -> DeltaGenerator:
    """Text and buttons in one line. A long name wraps, and the buttons keep their places."""
    return st.container(horizontal=True, vertical_alignment="center", wrap=False)


def heading(title: str) -> None:
    """A page's title, at the height that it has in a row of buttons."""
    with row():
        st.title(title, anchor=False)


def table_height(rows: int, most_rows: int) -> int:
    return _ROW_HEIGHT * (min(rows, most_rows) + 1) + 3


def chart(figure: Figure, description: str, **options: Any) -> None:
    st.vega_lite_chart(figure, width=figure.get("width", "stretch"), alt=description, **options)


def table(rows: Sequence[Mapping[str, Any]], *, most_rows: int = 12, **options: Any) -> None:
    height = table_height(len(rows), most_rows)
    st.dataframe(pd.DataFrame(rows), hide_index=True, height=height, placeholder="–", **options)


def number_column(label: str | None = None, meaning: str | None = None) -> Any:
    return st.column_config.NumberColumn(label, help=meaning, format="%,.2f")


def objective_columns(time_unit: str, prefix: str = "") -> dict[str, Any]:
    return {name: number_column(f"{prefix}{title(name, time_unit)}", MEANINGS[name]) for name in OBJECTIVES}


def usual_look(cell: Instance, schedule: Schedule, **changes: Any) -> Look:
    """With buffer waits and the robots' paths, unless there is so much that they would hide the work."""
    detailed = cell.operation_count <= MOST_OPERATIONS_WITH_DETAIL
    return Look(**{"waits": waits(schedule) if detailed else (), "robot_path": detailed, **changes})


def gantt_key(cell: Instance, schedule: Schedule, look: Look) -> str:
    """How to read the chart by machine."""
    parts = ["Bars: job and step"]
    if look.waits:
        parts.append("dashed boxes: waiting in the input (above) or output (below) buffer")
    if look.robot_path and cell.robots:
        parts.append("lines: the robot, solid when loaded and dashed when empty")
    if any(resource.unavailable for resource in cell.resources):
        parts.append("grey: unavailable")
    if any(row.activity == "aborted" for row in schedule.activities):
        parts.append("red outline: cut short")
    return "; ".join(parts) + "."
