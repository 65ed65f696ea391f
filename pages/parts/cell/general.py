"""The editor's General tab: the keys that are in no table."""

from datetime import datetime
from typing import Any

import streamlit as st

from cellfront.model.instance import UNITS_PER_HOUR, Instance
from cellfront.model.limits import MAX_NUMBER
from pages.parts.cell.columns import REPEATS
from pages.parts.cell.rows import Row
from pages.parts.cell.tables import ONCE


def edit_general(cell: Instance, edits: Row, draft_key: str, *, with_parking: bool) -> Row:
    """What differs from the cell. `edits` is what did before this redraw."""
    before: Row = {key: getattr(cell, key) for key in ("name", "time_unit", "start", "station", "energy_price")}
    before |= {"tariff_repeat": cell.tariff_repeat, "rules": dict(cell.rules)}
    held = before | edits

    def about(name: str, meaning: str) -> dict[str, Any]:
        return {"key": f"edit-{name}-{draft_key}", "help": meaning}

    left, middle, right = st.columns(3, gap="large")
    units, spans = list(UNITS_PER_HOUR), {"span": "Between its first and last operation", "horizon": "All the time"}
    start_text = left.text_input(
        "Start",
        _start_text(held["start"]),
        placeholder="2026-03-02 06:00",
        **about("start", "The date and time of time 0. It turns on clock times. Moving it moves every date along."),
    )
    repeat = middle.selectbox(
        "The tariff repeats",
        REPEATS,
        REPEATS.index(held["tariff_repeat"] or ONCE),
        **about("repeat", "Give one day's or one week's prices, and they come round again."),
    )
    now: Row = {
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
            "parking": held["rules"]["parking"],
        },
    }
    if with_parking:
        meaning = "How many jobs may wait at the station between two of their steps, to free a machine."
        now["rules"]["parking"] = right.number_input(
            "Parking places", 0, int(MAX_NUMBER), held["rules"]["parking"], **about("parking", meaning)
        )
    return {key: value for key, value in now.items() if value != before[key]}


def _start_text(start: datetime | str | None) -> str:
    return (
        start.isoformat(" ", "seconds" if start.second else "minutes") if isinstance(start, datetime) else start or ""
    )
