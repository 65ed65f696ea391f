import json

import pyarrow as pa
import pytest

from cellfront.analysis.orders import order_statuses
from cellfront.analysis.stretches import Stretch
from cellfront.files.results_out.floor_lists import floor_lists
from cellfront.history import History
from cellfront.model.plant_generator import generate_plant
from pages.parts.schedule.focus import Focus
from tests.pages.driving import QUICK, chosen, click, labelled, redraw, store, visit, words

CHART = {"view-False": "By machine"}


@pytest.fixture(scope="module")
def plant():
    cell = generate_plant(95, machines=24, outside=0.3, partly_done=0.1)
    lots = [{"order": "Big one", "info": {"Customer": "Acme"}}] * 2
    return cell.replace(jobs=[{**dict(job), **(lots[n] if n < 2 else {})} for n, job in enumerate(cell.jobs)])


@pytest.fixture
def run(plant):
    return store(plant, ["pareto"], settings=QUICK.replace(generations=1, objectives=["tardiness"]))[0]


def chart(app):
    proto = app.get("vega_lite_chart")[0].proto
    return json.loads(proto.spec), {d.name: pa.ipc.open_stream(d.data.data).read_pandas() for d in proto.datasets}


def test_the_printed_totals_are_in_hours(plant, run):
    schedule = History().schedule(History().run(run), "S1")
    printed, exact = (floor_lists(plant, schedule, for_reading=each).summary.rows[1] for each in (True, False))
    assert (printed, exact[2]) == (("Makespan", round(exact[1] / 60, 1), "h"), "min")


def test_energy_and_cost_show_only_where_there_are_any(plant):
    free = plant.replace(
        machines=[{**dict(m), "power_kw": 0, "idle_kw": 0, "cost_per_hour": 0} for m in plant.machines]
    )
    [run] = store(free, ["pareto"], settings=QUICK.replace(generations=1, objectives=["tardiness"]))
    labels = {metric.label for metric in visit("schedule", run=run).metric}
    assert labels & {"Makespan", "Energy", "Cost"} == {"Makespan"}


def test_a_large_plan_opens_on_its_orders_which_can_be_searched(plant, run):
    app = visit("schedule", run=run)
    orders = order_statuses(plant, History().schedule(History().run(run), chosen(app)[1]))
    table = app.dataframe[0].value
    assert list(table["Order"]) == [order.name for order in orders]
    assert table["Late by"][0] == pytest.approx(orders[0].lateness / 1440)
    assert table["Why"].notna().sum() == sum(order.is_late for order in orders) > 0
    assert labelled(app.metric, "Makespan").value.endswith(" days")
    app.text_input[0].set_value("acme")
    assert redraw(app).dataframe[0].value[["Order", "Lots"]].to_numpy().tolist() == [["Big one", 2]]
    assert "of 94 orders late" in words(visit("choose", run=run))


def test_a_months_front_is_drawn_and_listed_in_days(run):
    days = History().result(run).front[0].objectives.tardiness / 1440
    spec, tables = chart(visit("compare", run=run))
    assert "Tardiness (days)" in json.dumps(spec)
    assert tables["points"]["tardiness"][0] == pytest.approx(days)
    assert visit("run", run=run).dataframe[0].value["tardiness"][0] == pytest.approx(days)


def test_the_chart_shows_a_stretch_and_moves_on(run):
    app = visit("schedule", CHART, run=run)
    first = set(chart(app)[1]["bars"]["operation"])
    later = set(chart(click(app, "Later"))[1]["bars"]["operation"])
    assert 0 < len(first) < 400
    assert later - first
    labelled(app.selectbox, "Show").set_value("Whole plan")
    assert set(chart(redraw(app))[1]["bars"]["operation"]) > first | later


def test_the_chart_follows_an_order_or_shows_one_work_centre(plant, run):
    app = visit("schedule", {"focus": Focus(0, Stretch(1, "week"), ["W1"]), "chart-wanted": True}, run=run)
    assert {name.partition("-")[0] for name in chart(app)[1]["bars"]["Where"]} == {"W1"}
    labelled(app.selectbox, "Follow").set_value("Big one")
    bars = chart(redraw(app))[1]["bars"]
    steps = {f"{step + 1} {job.name}" for job in plant.jobs[:2] for step in range(len(job.operations))}
    assert set(bars[bars["strength"] == 1]["operation"]) == steps


def test_the_cell_page_shows_the_load_before_any_search(plant):
    app = visit("cell", {"cell": plant, "cell-id": "plant"})
    assert set(chart(app)[1]["squares"]["Where"]) == {machine.group for machine in plant.machines} - {None}
