"""A schedule as a Gantt chart, by machine or by job."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

from cellfront.charts.figure import Figure, finish, layer, name_axis, tips
from cellfront.charts.labels import STATE_LABELS, duration, moment
from cellfront.charts.palette import BLUE, GREY, INK, JOB_COLOURS, RED
from cellfront.charts.timeline import ZOOM, Timeline
from cellfront.model.instance import Instance
from cellfront.model.limits import TOLERANCE
from cellfront.model.objectives import completions
from cellfront.model.schedule import Activity, Schedule

Wait = tuple[str, str, str, float, float]
"""Job, machine, "input" or "output", start and end."""

_BAR_COLUMNS = ["top", "bottom", "start", "end", "colour", "label", "kind", "strength", "Job", "What", "Where", "When"]
_TOOLTIP = tips("Job", "What", "Where", "When")
_WIDTH = "(scale('x', datum.end) - scale('x', datum.start))"
_FADED = 0.2
_AXIS_HEIGHT = 44
_MOST_MARKS_IN_SVG = 400
_TALLER_THAN_A_SCREEN = 560


@dataclass(frozen=True)
class Look:
    """How to draw a schedule."""

    waits: Sequence[Wait] = ()
    robot_path: bool = True
    job: str | None = None
    """Fade all other jobs."""
    operations: Collection[tuple[str, int]] | None = None
    """Fade all but these, given as job and step."""
    fade_from: float | None = None
    """Fade all that starts at or after this time."""
    now: float | None = None
    """By default the time of the replan that made the schedule."""
    span: tuple[float, float] | None = None
    height: int = 460
    """Aimed at; lanes keep a readable size."""


class _Drawing:
    """The tables and layers of one chart, as they are added."""

    def __init__(self, cell: Instance, schedule: Schedule, look: Look, lanes: list[str], until: float) -> None:
        self.cell, self.look, self.time = cell, look, Timeline(cell, until, look.span)
        self.now = schedule.replanned_at if look.now is None else look.now
        self.on_canvas = len(schedule.activities) > _MOST_MARKS_IN_SVG
        # A canvas does not know the page's text colour, and would draw black on a dark page.
        self.ink = GREY if self.on_canvas else INK
        self.lanes = {name: number for number, name in enumerate(lanes)}
        self.job_colours = {job.name: JOB_COLOURS[n % len(JOB_COLOURS)] for n, job in enumerate(cell.jobs)}
        self.tables: dict[str, pd.DataFrame] = {}
        self.layers: list[alt.Chart] = []
        scale = alt.Scale(domain=[len(lanes) - 0.5, -0.5], nice=False, zero=False)
        self._y: Any = alt.Y("top:Q", axis=name_axis(lanes), scale=scale).to_dict()

    def y(self, field: str) -> alt.Y:
        return alt.Y(**{**self._y, "field": field})

    def strength(self, job: str, step: int | None = None) -> float:
        look = self.look
        shown = look.job in (None, job) and (look.operations is None or (job, step) in look.operations)
        return 1.0 if shown else _FADED

    def bar(self, row: Activity, lane: str, half: float, colour: str, label: str = "") -> tuple[Any, ...]:
        middle, at = self.lanes[lane], self.time.at
        where = f"{row.resource}: {row.origin} to {row.destination}" if row.is_trip else row.resource
        what = STATE_LABELS[row.activity] if row.is_trip else f"Step {row.step}"
        what += ", cut short" * (row.activity == "aborted") + f", {duration(self.cell, row.end - row.start)}"
        strength = self.strength(row.job, None if row.is_trip else row.step)
        if self.look.fade_from is not None and row.start >= self.look.fade_from - TOLERANCE:
            strength = _FADED
        shape = (middle - half, middle + half, at(row.start), at(row.end), colour, label, row.activity, strength)
        return (*shape, row.job, what, where, self.time.period(row.start, row.end))

    def wait(self, wait: Wait, top: float, bottom: float, colour: str) -> tuple[Any, ...]:
        job, machine, side, start, end = wait
        shape = (top, bottom, self.time.at(start), self.time.at(end), colour, "", side, self.strength(job))
        words = (f"Waits {duration(self.cell, end - start)}", f"{machine}, {side} buffer", self.time.period(start, end))
        return (*shape, job, *words)

    def add(self, name: str, rows: list[tuple[Any, ...]], marks: alt.Chart, **channels: Any) -> None:
        if rows:
            self.tables[name] = pd.DataFrame(rows, columns=_BAR_COLUMNS)
            place: dict[str, Any] = {
                "x": self.time.x("start"),
                "x2": alt.X2("end"),
                "y": self.y("top"),
                "y2": alt.Y2("bottom"),
            }
            opacity = alt.Opacity("strength:Q", scale=None)
            self.layers.append(marks.encode(**place, opacity=opacity, tooltip=_TOOLTIP, **channels))

    def add_waits(self, rows: list[tuple[Any, ...]]) -> None:
        marks = layer("waits").mark_rect(fill="transparent", strokeDash=[3, 2], strokeWidth=1.2, clip=True)
        self.add("waits", rows, marks, stroke=alt.Stroke("colour:N", scale=None))

    def add_bars(self, rows: list[tuple[Any, ...]]) -> None:
        marks = layer("bars").mark_rect(
            cornerRadius=2,
            clip=True,
            stroke=alt.expr(f"datum.kind == 'aborted' ? '{RED}' : '#00000055'"),
            strokeWidth=alt.expr("datum.kind == 'aborted' ? 2.5 : 0.5"),
        )
        self.add("bars", rows, marks, fill=alt.Fill("colour:N", scale=None))

    def add_labels(self) -> None:
        bars = self.tables["bars"]
        labels = bars.loc[bars["label"] != "", ["top", "bottom", "start", "end", "label", "strength"]]
        middle, lane = (labels["start"] + labels["end"]) / 2, (labels["top"] + labels["bottom"]) / 2
        lines = labels["label"].str.count("\n")
        # A label that is cut to less than three letters says nothing.
        needs = labels["label"].str.split("\n").str[0].str.len().clip(upper=4) * 5.6 + 1
        self.tables["labels"] = labels.assign(middle=middle, lane=lane, lines=lines, needs=needs)
        marks = layer("labels").mark_text(
            color=alt.expr(f"datum.strength == 1 ? '#111' : '{GREY}'"),
            fontSize=10,
            lineBreak="\n",
            lineHeight=10,
            dy=alt.expr("0.5 - 5 * datum.lines"),
            limit=alt.expr(f"{_WIDTH} + 1"),
            text=alt.expr(f"{_WIDTH} < datum.needs ? '' : datum.label"),
            clip=True,
            aria=False,
        )
        self.layers.append(marks.encode(x=self.time.x("middle"), y=self.y("lane")))

    def finish(self, least_lane: int) -> Figure:
        if self.now is not None:
            self.tables["now"] = self.time.now_table(self.now)
            self.layers += self.time.now_layers(self.ink)
        lane = min(64, max(least_lane, (self.look.height - _AXIS_HEIGHT) // len(self.lanes)))
        figure = finish(self.layers, self.tables, lane * len(self.lanes) + _AXIS_HEIGHT)
        figure["layer"][0]["params"] = [ZOOM]
        if figure["height"] > _TALLER_THAN_A_SCREEN:
            figure["config"]["axisX"] = {"orient": "top"}
        if self.on_canvas:
            figure["usermeta"] = {"embedOptions": {"renderer": "canvas"}}
        return figure


def machine_gantt(cell: Instance, schedule: Schedule, look: Look | None = None) -> Figure:
    """A lane for the station, each machine and each robot, with the robots' paths between the places."""
    look, rows = look or Look(), schedule.activities
    lanes = [*[cell.station] * bool(cell.robots), *(resource.name for resource in cell.resources)]
    drawing = _Drawing(cell, schedule, look, lanes, max(row.end for row in rows))
    colours = drawing.job_colours
    if len(down := drawing.time.downtime_table(drawing.lanes)):
        drawing.tables["downtime"] = down
        drawing.layers.append(drawing.time.downtime_layer(drawing.y("top")))
    if look.robot_path:
        _add_path(drawing, [row for row in rows if row.is_trip])
    waits = []
    for wait in look.waits:
        top = drawing.lanes[wait[1]] + (-0.46 if wait[2] == "input" else 0.34)
        waits.append(drawing.wait(wait, top, top + 0.12, colours[wait[0]]))
    drawing.add_waits(waits)

    def bar(row: Activity) -> tuple[Any, ...]:
        if row.activity == "empty":
            return drawing.bar(row, row.resource, 0.07, GREY)
        if row.activity == "carry":
            return drawing.bar(row, row.resource, 0.22, colours[row.job])
        second_line = "cut" if row.activity == "aborted" else row.step
        return drawing.bar(row, row.resource, 0.31, colours[row.job], f"{row.job}\n{second_line}")

    drawing.add_bars([bar(row) for row in rows])
    drawing.add_labels()
    return drawing.finish(least_lane=34)


def _add_path(drawing: _Drawing, trips: list[Activity]) -> None:
    # The more lines, the fainter each, unless one job's are picked out.
    ink = 0.7 if len(trips) < 60 or drawing.look.job else 0.4 if len(trips) < 150 else 0.25
    ink = min(1.0, 2 * ink) if drawing.on_canvas else ink
    rows = []
    for row in trips:
        _, _, start, end, colour, label, kind, strength, *words = drawing.bar(row, row.resource, 0, "")
        ends = drawing.lanes[row.origin], drawing.lanes[row.destination]
        rows.append((*ends, start, end, colour, label, kind, ink * strength**1.3, *words))
    dashes = alt.expr("datum.kind == 'empty' ? [3, 3] : [1, 0]")
    drawing.add("path", rows, layer("path").mark_rule(color=drawing.ink, strokeWidth=1, strokeDash=dashes, clip=True))


def job_gantt(cell: Instance, schedule: Schedule, look: Look | None = None) -> Figure:
    """A lane for each job, with its due date and how late it is. Bars take the colour of their machine."""
    look, complete = look or Look(), completions(schedule)
    makespan = max(complete.values())
    # A due date far beyond the end would squeeze the work into a corner.
    until = max([makespan, *(job.due for job in cell.jobs if job.due and job.due <= 1.5 * makespan)])
    drawing = _Drawing(cell, schedule, look, [job.name for job in cell.jobs], until)
    colours = {machine.name: JOB_COLOURS[n % len(JOB_COLOURS)] for n, machine in enumerate(cell.machines)}
    lanes = drawing.lanes
    drawing.add_waits([drawing.wait(wait, lanes[wait[0]] - 0.12, lanes[wait[0]] + 0.12, GREY) for wait in look.waits])
    drawing.add_bars(
        [
            drawing.bar(row, row.job, 0.12, GREY)
            if row.is_trip
            else drawing.bar(row, row.job, 0.3, colours[row.resource], row.resource)
            for row in schedule.activities
            if row.activity != "empty"
        ]
    )
    drawing.add_labels()
    _add_due_dates(drawing, complete)
    return drawing.finish(least_lane=22 if len(lanes) <= 400 else max(2, 9000 // len(lanes)))


def _add_due_dates(drawing: _Drawing, complete: dict[str, float]) -> None:
    cell, at, rows = drawing.cell, drawing.time.at, []
    for job in cell.jobs:
        if job.due is not None:
            late = complete[job.name] - job.due
            verdict = f"{duration(cell, abs(late))} {'late' if late > 0 else 'early'}"
            rows.append(
                {
                    "lane": drawing.lanes[job.name] + 0.38,
                    "start": at(job.due),
                    "end": at(complete[job.name]),
                    "colour": RED if late > TOLERANCE else BLUE,
                    "weight": 3.0 if late > TOLERANCE else 1.0,
                    "strength": drawing.strength(job.name),
                    "Job": job.name,
                    "Due": moment(cell, job.due),
                    "Complete": moment(cell, complete[job.name]),
                    "Result": verdict if abs(late) > TOLERANCE else "on time",
                }
            )
    if rows:
        drawing.tables["due"] = pd.DataFrame(rows)
        tooltip = tips("Job", "Due", "Complete", "Result")
        opacity = alt.Opacity("strength:Q", scale=None)
        due = layer("due").encode(x=drawing.time.x("start"), y=drawing.y("lane"), opacity=opacity, tooltip=tooltip)
        line = due.mark_rule(clip=True, strokeWidth=alt.expr("datum.weight"), color=alt.expr("datum.colour"))
        mark = due.mark_point(shape="triangle-up", filled=True, color=drawing.ink, size=70, clip=True)
        drawing.layers += [line.encode(x2=alt.X2("end")), mark]
