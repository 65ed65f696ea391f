from cellfront.charts.fronts import Series, convergence_chart, front_chart, parallel_chart
from cellfront.charts.palette import VARIANT_COLOURS
from cellfront.model.objectives import Objectives
from cellfront.model.result import Point, Progress
from tests.charts.svg import marks, render, texts


def series(variant, *makespans):
    front = [Point(f"S{n}", Objectives(value, 50 - value, 0, 1, 2), True) for n, value in enumerate(makespans, 1)]
    progress = [Progress(n, n / 10, n, 1, point.objectives) for n, point in enumerate(front, 1)]
    return Series(f"run-{variant}", f"<b>{variant}</b>", variant, front, progress)


RUNS = [series("cdas", 30, 20), series("pareto", 35, 25, 15)]
COLOURS = [VARIANT_COLOURS["cdas"]] * 2 + [VARIANT_COLOURS["pareto"]] * 3


def test_a_variant_has_its_colour_in_every_chart():
    [points] = marks(render(front_chart(RUNS, "makespan", "energy", "min")), "symbol")
    assert [point.get("fill") for point in points] == COLOURS
    assert [line.get("stroke") for [line] in marks(render(parallel_chart(RUNS, "min")), "line")] == COLOURS
    curves = marks(render(convergence_chart(RUNS, "makespan", "min")), "line")
    assert [curve.get("stroke") for [curve] in curves] == COLOURS[1:3]


def test_the_chosen_point_is_ringed_and_the_excluded_fade():
    figure = front_chart(RUNS, "makespan", "energy", "h", chosen=("run-pareto", "S2"), excluded=[("run-cdas", "S1")])
    picture = render(figure)
    points, [ring] = marks(picture, "symbol")
    assert ring.get("transform") == points[3].get("transform")
    assert [float(point.get("opacity")) < 0.5 for point in points] == [True, False, False, False, False]
    assert {"Makespan (h)", "Energy (kWh)", "<b>cdas</b>"} <= set(texts(picture))


def test_parallel_axes_carry_their_ranges():
    assert {"15 min", "35 min", "15 kWh", "35 kWh", "2.00"} <= set(texts(render(parallel_chart(RUNS, "min"))))
