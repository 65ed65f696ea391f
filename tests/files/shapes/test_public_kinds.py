"""Kinds of files that public projects keep, and small edits of them. The data is made up."""

# A case a line.
# ruff: noqa: E501

import pytest

from cellfront.files.reading import Choices, read_files
from tests.files.shapes.notation import check, files_of, reading_of, routes
from tests.files.shop import problems_in

PLAIN = "A: Saw 4 > Mill 9; B: Mill 6"
ROUTES = "job,machine,time¶A,Saw,4¶A,Mill,9¶B,Mill,6"


def read_text(text, **answers):
    return read_files({"shop.txt": text.replace("¶", "\n").encode()}, choices=Choices(settings=answers))


@pytest.mark.parametrize(
    "header",
    ["Trabajo,Operación,Máquina,Tiempo", "Produit,Opération,Poste de charge,Durée", "produto,operacao,maquina,tempo"],
)
def test_romance_headers(header):
    check(header + "¶A,2,Mill,9¶A,1,Saw,4¶B,1,Mill,6", PLAIN)


@pytest.mark.parametrize(
    "text",
    [
        "A: Saw[4] -> Mill[9]¶¶B: Mill[6]¶",
        "A,Saw[4] -> Mill[9]¶B,Mill[6]",
        "A,Saw(4),Mill(9)¶B,Mill(6)",
        "| job | machine | time |¶|---|:---|---:|¶| A | Saw | 4 |¶| A | Mill | 9 |¶| B | Mill | 6 |",
        "job  machine  time¶A    Saw      4¶A    Mill     9 ¶B    Mill     6",
    ],
)
def test_plain_text(text):
    reading = read_text(text)
    assert (routes(reading.instance), reading.doubts) == (PLAIN, ())


@pytest.mark.parametrize(
    "text", ["14,5,8¶6,9,4", "J1,M1,4¶J1,M2,5¶J2,M1,3", "J1,4,5,6¶J2,3,2,7", "M1(3),M2(4)¶M2(5),M1(1)"]
)
def test_a_missing_header_is_named(text):
    [problem] = problems_in(files_of(text))
    assert "no header" in problem and "job,M1,M2,M3" in problem


@pytest.mark.parametrize("title", ["Task", "Cadence", "Rückmeldung"])
def test_what_is_no_time_is_not_guessed_to_be_one(title):
    [problem] = problems_in(files_of(f"job,sequence,machine,{title}¶A,1,Saw,1¶A,2,Mill,2"))
    assert "no column 'time'" in problem


@pytest.mark.parametrize("name", ["单件工时", "标准工时", "生产耗时", "加工用时", "加工时间"])
@pytest.mark.parametrize(
    ("tail", "unit"), [("(秒)", "s"), ("（分钟）", "min"), ("(小时)", "h"), ("/秒", "s"), ("", "min")]
)
def test_a_chinese_word_for_time_is_no_hour(name, tail, unit):
    reading = reading_of(f"工件,设备,{name}{tail}¶A,Saw,30")
    assert (reading.instance.time_unit, routes(reading.instance), reading.doubts) == (unit, "A: Saw 30", ())


def test_the_time_is_no_machine():
    [problem] = problems_in(files_of("job,stage,num_machines,time¶A,1,2,4¶A,2,3,5"))
    assert "no column 'machine'" in problem
    assert [doubt.setting for doubt in reading_of("job,Saw,Mill,Time¶A,1,2,3").doubts] == ["matrix"]


# The tables, the routes as taken, the doubt, another answer and the routes then.
DOUBTFUL = {
    "tasks of one rank": ("job,task,sequence,machine,time¶A,0,0,Saw,4¶A,1,1,Mill,9¶A,2,1,Drill,2", "A: Saw 4 > Mill 9 | Drill 2", "same_step", "steps", "A: Saw 4 > Mill 9 > Drill 2"),
    "rates": ("product,machine,units_per_hour¶A,L1,30¶A,L2,20", "A: L1 2 > L2 3", "without_steps", "alternatives", "A: L1 2 | L2 3"),
    "eligible machines": ("job,eligible_machine,time¶A,L1,2¶A,L2,3", "A: L1 2 > L2 3", "without_steps", "alternatives", "A: L1 2 | L2 3"),
    "a stranger in a matrix": ("job,M1,M2,Bonus¶A,4,9,70¶B,1,2,30", "A: M1 4 > M2 9; B: M1 1 > M2 2", "odd_column", "times", "A: M1 4 > M2 9 > Bonus 70; B: M1 1 > M2 2 > Bonus 30"),
    "figures under a matrix": ("job,M1,M2¶H,4,9¶B,1,2¶Cost per hour (EUR),60,45", "H: M1 4 > M2 9; B: M1 1 > M2 2", "odd_row", "times", "H: M1 4 > M2 9; B: M1 1 > M2 2; Cost per hour (EUR): M1 60 > M2 45"),
    "an average under machines": ("machine,J1,J2¶M1,4,9¶M2,2,1¶Average,3,5", "J1: M1 4 > M2 2; J2: M1 9 > M2 1", "odd_row", "times", "J1: M1 4 > M2 2 > Average 3; J2: M1 9 > M2 1 > Average 5"),
    "a due date by another name": ({"operations": ROUTES, "jobs": "job,delivery_time¶A,40¶B,30"}, PLAIN, "jobs.delivery_time", "due", "A@40: Saw 4 > Mill 9; B@30: Mill 6"),
    "two scenarios": ("scenario,job,machine,time¶low,A,Saw,4¶high,A,Saw,6", "A: Saw 4 > Saw 6", "operations.scenario", "job", "low: Saw 4; high: Saw 6"),
    "a count of machines": ("job,step,machine,machine_count,time¶A,1,Saw,2,4", "A: Saw 4", "operations.machine_count", "ignore", "A: Saw 4"),
}  # fmt: skip


@pytest.mark.parametrize("case", DOUBTFUL)
def test_doubts_and_their_other_answers(case):
    tables, taken, setting, answer, then = DOUBTFUL[case]
    check(tables, taken, setting)
    assert routes(reading_of(tables, **{setting: answer}).instance) == then


def test_stations_that_are_all_predecessors_may_be_no_alternatives():
    text = "job,step,station,time,predecessors¶A,1,Left,4,¶A,1,Right,5,¶A,2,Join,9,Left|Right"
    assert "same_step" in [doubt.setting for doubt in reading_of(text).doubts]
    assert routes(reading_of(text, same_step="steps").instance) == "A: Left 4 > Right 5 > Join 9"


CLEAN = {
    "units in Spanish": ("trabajo,maquina,tiempo_horas,setup (minutos)¶A,Saw,2,30", "A: Saw 2+0.5"),
    "a setup in Chinese": ("工件,设备,加工时间,换型耗时¶A,Saw,2,30", "A: Saw 2+30"),
    "material": ("job,machine,time,required_material_qty¶A,Saw,4,38.5", "A: Saw 4"),
    "counted alternatives": ("job,step,num_machines,machine,time¶A,1,2,L1,4¶A,1,2,L2,5", "A: L1 4 | L2 5"),
    "a version for each job": ("job,version,machine,time¶A,1,Saw,4¶B,2,Saw,5", "A: Saw 4; B: Saw 5"),
    "a named machine among numbered ones": ("job,M1,M2,Paint¶A,4,9,7", "A: M1 4 > M2 9 > Paint 7"),
    "a profit beside a matrix": ("job,Cut,Bend,Profit¶A,4,9,70", "A: Cut 4 > Bend 9"),
    "lists of eligible machines": ("job,eligible_machines,time¶A,L1|L2,4¶A,Mill,9", "A: L1 4 | L2 4 > Mill 9"),
}


@pytest.mark.parametrize("case", CLEAN)
def test_no_doubt(case):
    check(*CLEAN[case])


@pytest.mark.parametrize("title", ["hourly_rate_inr", "cost_per_hour_usd"])
def test_a_rate_with_its_currency(title):
    reading = reading_of({"operations": ROUTES, "machines": f"machine,{title}¶Saw,55¶Mill,80"})
    assert [machine.cost_per_hour for machine in reading.instance.machines] == [55, 80] and not reading.doubts


@pytest.mark.parametrize(("text", "line"), [("3 2¶14 5¶6 12¶9 7", "jobs"), ("3 2¶14 6 9¶5 12 7", "machines")])
def test_bare_times_are_a_flow_shop(text, line):
    reading = read_text(text)
    assert routes(reading.instance) == "J1: M1 14 > M2 5; J2: M1 6 > M2 12; J3: M1 9 > M2 7"
    assert [(doubt.setting, doubt.taken) for doubt in reading.doubts] == [("job_lines", line)]
    assert not read_text(text, job_lines=line).doubts


def test_small_times_may_pass_for_machines():
    text = "2 4¶1 4 3 9¶2 7 1 5"
    assert [doubt.taken for doubt in read_text(text).doubts] == ["pairs"]
    assert routes(read_text(text, job_lines="jobs").instance).startswith("J1: M1 1 > M2 4 > M3 3 > M4 9;")


def test_several_factories_are_named():
    [problem] = problems_in({"shop.txt": b"2 2\n2\n0 5 1 3\n0 4 1 2\n"})
    assert "several factories" in problem
