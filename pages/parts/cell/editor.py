"""Editing a cell's tables in place."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import pandas as pd
import streamlit as st
from streamlit import column_config as columns

from cellfront.errors import InputError
from cellfront.model.instance import UNITS_PER_HOUR, Instance
from pages.parts.cell.sources import save_version
from pages.parts.cell.tables import COLUMNS, ONCE, Row, Tables, frame_of, from_tables, rows_of, to_tables
from pages.parts.shared import state
from pages.parts.shared.problems import show_error

_REPEATS = [ONCE, "daily", "weekly"]
_HINTS = {
    "jobs": "Deleting a job deletes its operations. A new name is carried into the other tables.",
    "operations": "Rows with the same job and step are alternatives. Step 2.5 goes between steps 2 and 3.",
    "machines": "A new machine also needs its travel times.",
    "robots": "With no robot there is no transport.",
    "travel": "From the place on the left to the place on top. A time given one way only holds both ways.",
    "empty_travel": "Leave it blank if a robot is as fast empty as loaded.",
    "unavailable": "Breaks and maintenance. Leave To blank for until further notice.",
    "tariff": "The price from each time on. Before the first, the energy price under General holds.",
}
_TITLES = {"empty_travel": "Empty travel", "unavailable": "Downtime"}


@dataclass
class _Draft:
    """The edits to one cell. It outlasts the editors, which forget all when they are hidden."""

    key: str
    original: Tables
    tables: Tables
    general: dict[str, Any] = field(default_factory=dict)
    """Only what differs from the cell."""
    shown: dict[str, pd.DataFrame] = field(default_factory=dict)
    """What each editor started from."""

    @property
    def changed(self) -> bool:
        return bool(self.general) or self.tables != self.original


def has_unsaved_edits() -> bool:
    draft = st.session_state.get("draft")
    return bool(draft and draft.key.startswith(state.current_cell_id()) and draft.changed)


def edit_cell(cell: Instance) -> None:
    draft = _draft(cell)
    actions = st.container()
    tabs = st.tabs([*(_TITLES.get(name, name.capitalize()) for name in _HINTS), "General"])
    for name, tab in zip(_HINTS, tabs, strict=False):
        with tab:
            if "travel" in name:
                _edit_travel(cell, draft, name)
            else:
                _edit_table(cell, draft, name)
            st.caption(_HINTS[name])
    with tabs[-1]:
        _edit_general(cell, draft)
    with actions:
        with st.container(horizontal=True, vertical_alignment="center"):
            zero = f"time 0, which is {cell.start:%a %Y-%m-%d %H:%M}" if cell.start else "time 0"
            st.caption(f"Double-click a value to change it. Times are in {cell.time_unit} from {zero}.")
            st.button("Discard edits", disabled=not draft.changed, on_click=_discard)
            save = st.button("Save as a new version", type="primary", disabled=not draft.changed)
        if save:
            try:
                save_version(from_tables(cell, draft.tables, draft.general))
            except InputError as error:
                show_error(error)
            else:
                _discard()
                st.rerun()


def _draft(cell: Instance) -> _Draft:
    key = f"{state.current_cell_id()}-{st.session_state.get('drafts', 0)}"
    if "draft" not in st.session_state or st.session_state["draft"].key != key:
        st.session_state["draft"] = _Draft(key, to_tables(cell), to_tables(cell))
    draft: _Draft = st.session_state["draft"]
    return draft


def _discard() -> None:
    st.session_state["drafts"] = st.session_state.get("drafts", 0) + 1
    del st.session_state["draft"]


def _edit_table(cell: Instance, draft: _Draft, name: str) -> None:
    key = f"edit-{name}-{draft.key}"
    if key not in st.session_state or key not in draft.shown:
        draft.shown[key] = frame_of(draft.tables[name], COLUMNS[name])
    config = _column_settings(cell)[name]
    edited = st.data_editor(
        draft.shown[key], key=key, num_rows="dynamic", hide_index=True, column_config=config, placeholder=""
    )
    draft.tables[name] = rows_of(edited)


def _edit_travel(cell: Instance, draft: _Draft, name: str) -> None:
    # Places go by the names that they had before the edit, and columns by number, so any name will do.
    labels = {cell.station: cell.station}
    labels |= {row["was"] or row["name"]: row["name"] for row in draft.tables["machines"] if row["name"]}
    places = list(labels)
    key = f"edit-{name}-{draft.key}-{hash(tuple(labels.items()))}"
    if key not in st.session_state or key not in draft.shown:
        times = {(row["from"], row["to"]): row["time"] for row in draft.tables[name]}
        matrix = [{"from": labels[a], **{str(n): times.get((a, b)) for n, b in enumerate(places)}} for a in places]
        draft.shown[key] = frame_of(matrix, {"from": str, **{str(n): float for n in range(len(places))}})
    config = {str(n): columns.NumberColumn(labels[place], min_value=0) for n, place in enumerate(places)}
    config["from"] = columns.TextColumn(f"From ({cell.time_unit})", disabled=True)
    edited = st.data_editor(draft.shown[key], key=key, hide_index=True, column_config=config, placeholder="")
    draft.tables[name] = [
        {"from": origin, "to": destination, "time": row[str(n)]}
        for origin, row in zip(places, rows_of(edited), strict=True)
        for n, destination in enumerate(places)
        if origin != destination and row[str(n)] is not None
    ]


def _column_settings(cell: Instance) -> dict[str, Mapping[str, Any]]:
    def amount(label: str, meaning: str) -> Any:
        return columns.NumberColumn(label, help=meaning, min_value=0)

    unit = cell.time_unit
    idle = amount("Idle (kW)", "What it draws while it waits.")
    return {
        "jobs": {
            "was": None,
            "name": "Job",
            "release": amount(f"Release ({unit})", "It cannot leave the station before this."),
            "due": amount(f"Due ({unit})", "Blank for no due date."),
        },
        "operations": {
            "job": "Job",
            "step": amount("Step", "Its place in the job's route."),
            "machine": "Machine",
            "time": amount(f"Time ({unit})", "How long this machine takes."),
        },
        "machines": {
            "was": None,
            "name": "Machine",
            "power_kw": amount("Working (kW)", "What it draws while it works."),
            "idle_kw": idle,
            "cost_per_hour": amount("Cost per hour", "Charged for each hour in which it works."),
        },
        "robots": {
            "was": None,
            "name": "Robot",
            "loaded_kw": amount("Carrying (kW)", "What it draws with a job."),
            "empty_kw": amount("Empty (kW)", "What it draws on its way to a job."),
            "idle_kw": idle,
        },
        "unavailable": {
            "resource": columns.SelectboxColumn("Machine or robot", options=[r.name for r in cell.resources]),
            "from": amount(f"From ({unit})", "When it stops."),
            "to": amount(f"To ({unit})", "When it can work again."),
            "repeat": columns.SelectboxColumn("Repeats", options=_REPEATS),
            "off": columns.CheckboxColumn("Switched off", help="It then draws no idle power either.", default=False),
        },
        "tariff": {
            "from": amount(f"From ({unit})", "When this price begins."),
            "price": amount("Price per kWh", "In the currency of the machines' hourly rates."),
        },
    }


def _edit_general(cell: Instance, draft: _Draft) -> None:
    before: Row = {key: getattr(cell, key) for key in ("name", "time_unit", "start", "station", "energy_price")}
    before |= {"tariff_repeat": cell.tariff_repeat, "rules": cell.rules.model_dump()}
    held = before | draft.general

    def about(name: str, meaning: str) -> dict[str, Any]:
        return {"key": f"edit-{name}-{draft.key}", "help": meaning}

    left, middle, right = st.columns(3, gap="large")
    units, spans = list(UNITS_PER_HOUR), {"span": "Between its first and last operation", "horizon": "All the time"}
    start_text = left.text_input(
        "Start",
        _start_text(held["start"]),
        placeholder="2026-03-02 06:00",
        **about("start", "The date and time of time 0. It turns on clock times."),
    )
    repeat = middle.selectbox(
        "The tariff repeats",
        _REPEATS,
        _REPEATS.index(held["tariff_repeat"] or ONCE),
        **about("repeat", "Give one day's or one week's prices, and they come round again."),
    )
    now = {
        "name": left.text_input("Name", held["name"], **about("name", "Versions are counted by name.")),
        "station": left.text_input("Station", held["station"], **about("station", "Where jobs start and end.")),
        "start": cell.start if start_text == _start_text(cell.start) else start_text.strip() or None,
        "tariff_repeat": None if repeat == ONCE else repeat,
        "energy_price": middle.number_input(
            "Energy price (per kWh)",
            0.0,
            value=held["energy_price"],
            format="%g",
            **about("price", "It holds wherever the tariff gives no price."),
        ),
        "time_unit": middle.selectbox(
            "Time unit",
            units,
            units.index(held["time_unit"]),
            **about("unit", "What the numbers in the tables mean. They are not converted."),
        ),
        "rules": {
            "idle": right.selectbox(
                "A machine draws idle power",
                list(spans),
                list(spans).index(held["rules"]["idle"]),
                format_func=spans.__getitem__,
                **about("idle", "All the time means from time 0 until the last job is complete."),
            ),
            "last_carry": right.checkbox(
                "Jobs return to the station",
                held["rules"]["last_carry"],
                **about("carry", "Otherwise a job is complete when its last operation ends."),
            ),
        },
    }
    draft.general = {key: value for key, value in now.items() if value != before[key]}


def _start_text(start: datetime | str | None) -> str:
    return (
        start.isoformat(" ", "seconds" if start.second else "minutes") if isinstance(start, datetime) else start or ""
    )
