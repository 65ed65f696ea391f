"""Fronts side by side: two objectives, all five, progress, and what a dominance rule beats."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cellfront.charts.figure import Figure, finish, layer, name_axis, tips
from cellfront.charts.labels import amount, in_unit, title, unit
from cellfront.charts.palette import GREY, INK, VARIANT_COLOURS, VARIANT_SHAPES
from cellfront.model.objectives import OBJECTIVES
from cellfront.model.result import Point, Progress

PICK = "pick"
"""The selection that a click on a point makes. It holds the point's `run` and `schedule`."""

_SPARE_SHAPES = ("cross", "triangle-down", "triangle-left", "triangle-right", "wedge")
_DASHES = ([1, 0], [6, 3], [2, 2], [8, 3, 2, 3])
_TOOLTIP = [*tips("Run"), alt.Tooltip("schedule:N", title="Schedule"), *tips(*map(str.capitalize, OBJECTIVES))]
_MOST_CURVE_POINTS = 400


class Series(NamedTuple):
    """One run. Labels differ within a chart."""

    run_id: str
    label: str
    variant: str
    front: Sequence[Point]
    progress: Sequence[Progress] = ()

    def in_unit(self, size: float) -> "Series":
        """With the times in a unit of this size."""
        front = [point._replace(objectives=in_unit(point.objectives, size)) for point in self.front]
        progress = [state._replace(best=in_unit(state.best, size)) for state in self.progress]
        return self._replace(front=front, progress=progress)


def front_chart(
    runs: Sequence[Series],
    x: str,
    y: str,
    time_unit: str,
    *,
    chosen: tuple[str, str] | None = None,
    excluded: Sequence[tuple[str, str]] = (),
    height: int = 380,
) -> Figure:
    """Each schedule as a point. `chosen` gets a ring and `excluded` fade; both are given as run id and schedule."""
    points, faded = _points(runs, time_unit), set(excluded)
    keys = list(zip(points["run"], points["schedule"], strict=True))
    points["strength"] = [0.15 if key in faded else 0.85 for key in keys]
    scale = alt.Scale(zero=False, padding=14, nice=False)
    place = {
        "x": alt.X(
            f"{x}:Q", title=title(x, time_unit), scale=scale, axis=alt.Axis(grid=True, tickCount=8, format=",.7~r")
        ),
        "y": alt.Y(f"{y}:Q", title=title(y, time_unit), scale=scale, axis=alt.Axis(tickCount=5, format=",.7~r")),
    }
    shapes = [
        VARIANT_SHAPES[run.variant] if not repeat else _SPARE_SHAPES[(repeat - 1) % len(_SPARE_SHAPES)]
        for run, repeat in zip(runs, _repeats(runs), strict=True)
    ]
    marks = layer("points").mark_point(filled=True, size=85 if len(points) < 100 else 50, cursor="pointer")
    marks = marks.encode(
        **place,
        color=_colour(runs),
        shape=alt.Shape("Run:N", scale=alt.Scale(domain=[run.label for run in runs], range=shapes), legend=_legend()),
        opacity=alt.Opacity("strength:Q", scale=None),
        tooltip=_TOOLTIP,
    )
    ring = layer("chosen").mark_point(size=260, stroke=INK, strokeWidth=2.5, fill=None, opacity=1, aria=False)
    tables = {"points": points, "chosen": points.loc[[key == chosen for key in keys]]}
    figure = finish(
        [marks, ring.encode(**place)] if chosen else [marks], tables if chosen else {"points": points}, height
    )
    click = {"type": "point", "fields": ["run", "schedule"], "toggle": False}
    figure["layer"][0]["params"] = [{"name": PICK, "select": click}]
    return figure


def parallel_chart(runs: Sequence[Series], time_unit: str, height: int = 380) -> Figure:
    """Each schedule as a line across the five objectives, with the best value of each at the bottom."""
    points = _points(runs, time_unit)
    points["line"] = points.index
    pieces, ends = [], []
    for position, name in enumerate(OBJECTIVES):
        low, high = points[name].min(), points[name].max()
        pieces.append(points.assign(position=position, level=(points[name] - low) / ((high - low) or 1.0)))
        ends += [(position, -0.06, amount(name, low, time_unit)), (position, 1.06, amount(name, high, time_unit))]
    axis = name_axis([name.capitalize() for name in OBJECTIVES], labelFontWeight="bold")
    x = alt.X("position:Q", axis=axis, scale=alt.Scale(domain=[-0.35, 4.35], nice=False))
    y = alt.Y("level:Q", axis=None, scale=alt.Scale(domain=[-0.1, 1.1], nice=False))
    lines = layer("lines").mark_line(opacity=0.6 if len(points) < 40 else 0.3, strokeWidth=1.3)
    layers = [
        lines.encode(x=x, y=y, color=_colour(runs), detail=alt.Detail("line:N"), tooltip=_TOOLTIP),
        layer("ends").mark_text(color=INK, fontSize=11).encode(x=x, y=y, text=alt.Text("label:N")),
    ]
    tables = {
        "lines": pd.concat(pieces, ignore_index=True),
        "ends": pd.DataFrame(ends, columns=["position", "level", "label"]),
    }
    return finish(layers, tables, height)


def convergence_chart(runs: Sequence[Series], objective: str, time_unit: str, *, by_time: bool = False) -> Figure:
    """The best value of one objective as each search went on."""
    rows = []
    for run in runs:
        stride = len(run.progress) // _MOST_CURVE_POINTS + 1
        for state in [*run.progress[:-1:stride], run.progress[-1]]:
            best = getattr(state.best, objective)
            rows.append((run.label, state.generation, state.seconds, best, amount(objective, best, time_unit)))
    dashes = alt.Scale(domain=[run.label for run in runs], range=[_DASHES[n % len(_DASHES)] for n in range(len(runs))])
    x = alt.X("seconds:Q", title="Search time (s)") if by_time else alt.X("Generation:Q", axis=alt.Axis(tickMinStep=1))
    best_axis = alt.Axis(title=f"Best {objective} ({unit(objective, time_unit)})", format=",.7~r")
    single = all(len(run.progress) == 1 for run in runs)
    curves = layer("curves").mark_line(interpolate="step-after", strokeWidth=2, point=single)
    curves = curves.encode(
        x=x,
        y=alt.Y("value:Q", axis=best_axis, scale=alt.Scale(zero=False)),
        color=_colour(runs, "stroke"),
        strokeDash=alt.StrokeDash("Run:N", scale=dashes, legend=_legend("stroke")),
        tooltip=tips("Run", "Generation", "Best"),
    )
    table = pd.DataFrame(rows, columns=["Run", "Generation", "seconds", "value", "Best"])
    return finish([curves], {"curves": table}, 300)


def dominance_chart(beaten: NDArray[np.bool_], point: tuple[float, float], variant: str) -> Figure:
    """`beaten[i, k]` says whether the point beats the square in column i and row k of a grid over the unit square."""
    size, strips = len(beaten), []
    for column, flags in enumerate(beaten):
        row = 0
        for flag, same in groupby(flags):
            rows = len(list(same))
            if flag:
                strips.append((column / size, (column + 1) / size, row / size, (row + rows) / size))
            row += rows
    unit, bare = (
        alt.Scale(domain=[0, 1]),
        alt.Axis(values=[0, 1], grid=True, format="d", titlePadding=-8, gridColor=GREY),
    )
    place = {
        "x": alt.X("x:Q", scale=unit, axis=bare, title="One objective"),
        "y": alt.Y("y:Q", scale=unit, axis=bare, title="Another"),
    }
    colour = VARIANT_COLOURS[variant]
    layers = [
        layer("strips")
        .mark_rect(color=colour, stroke=colour, aria=False)
        .encode(**place, x2=alt.X2("x2"), y2=alt.Y2("y2")),
        layer("corner")
        .mark_line(color=INK, strokeDash=[4, 3], strokeWidth=1.2)
        .encode(**place, order=alt.Order("order:Q")),
        layer("point").mark_point(color=INK, filled=True, size=80, opacity=1).encode(**place),
    ]
    tables = {
        "strips": pd.DataFrame(strips, columns=["x", "x2", "y", "y2"]),
        "corner": pd.DataFrame({"x": [point[0], point[0], 1.0], "y": [1.0, point[1], point[1]], "order": [0, 1, 2]}),
        "point": pd.DataFrame({"x": [point[0]], "y": [point[1]]}),
    }
    return finish(layers, tables, 180, width=190)


def _points(runs: Sequence[Series], time_unit: str) -> pd.DataFrame:
    rows = [
        (
            run.run_id,
            run.label,
            point.name,
            *point.objectives,
            *(amount(name, value, time_unit) for name, value in point.objectives._asdict().items()),
        )
        for run in runs
        for point in run.front
    ]
    return pd.DataFrame(rows, columns=["run", "Run", "schedule", *OBJECTIVES, *map(str.capitalize, OBJECTIVES)])


def _repeats(runs: Sequence[Series]) -> list[int]:
    """For each run, how many before it have the same variant."""
    return [sum(other.variant == run.variant for other in runs[:place]) for place, run in enumerate(runs)]


def _colour(runs: Sequence[Series], symbol: str | None = None) -> alt.Color:
    scale = alt.Scale(domain=[run.label for run in runs], range=[VARIANT_COLOURS[run.variant] for run in runs])
    return alt.Color("Run:N", scale=scale, legend=_legend(symbol))


def _legend(symbol: str | None = None) -> alt.Legend:
    shape = {"symbolType": symbol} if symbol else {}
    return alt.Legend(orient="top", title=None, symbolOpacity=1, labelLimit=220, columns=4, offset=4, **shape)  # type: ignore[arg-type]
