"""Matrices, lists, routes in one cell and pairs of columns."""

# A case a line.
# ruff: noqa: E501

import pytest

from tests.files.shapes.notation import check, files_of, reading_of, routes
from tests.files.shop import problems_in

FLOW = "J1: M1 5 > M2 8; J2: M1 3 > M2 4"
FLEXIBLE = "J1: M1 4 | M3 6 > M2 9; J2: M2 7 | M3 5"
SHOP = "A: Saw 4 > Mill 9; B: Mill 6"
NUMBERED = "J1: 2 14 > 1 6 > 3 9; J2: 1 5 > 3 12 > 2 7"
ORDERS, TIMES = "¶J1,2,1,3¶J2,1,3,2", "¶J1,14,6,9¶J2,5,12,7"

CLEAN = {
    "flow shop": ("JobID,M1,M2¶J1,5,8¶J2,3,4", FLOW),
    "flow shop with a blank corner": (",M1,M2¶J1,5,8¶J2,3,4", FLOW),
    "flow shop with a title and totals": ("Times¶¶Job \\ Machine,M1,M2,Total¶J1,5,8,13¶J2,3,4,7¶Total,8,12,20", FLOW),
    "flow shop with times in the titles": ("Job,M1 time (min),M2 time (min)¶J1,5,8¶J2,3,4", FLOW),
    "flow shop with due dates": ("Job,Customer,M1,M2,Due¶J1,Acme,5,8,20", "J1@20: M1 5 > M2 8"),
    "flow shop in two units": ("Job,Saw (min),Oven (h)¶J1,5,2", "J1: Saw 5 > Oven 120"),
    "flow shop per piece": ("Part,Qty,Saw (min/pc),Mill (min/pc)¶P,10,1,2", "P: Saw 10 > Mill 20"),
    "flow shop without names": ("M1,M2¶5,8¶3,4", FLOW),
    "flow shop with the names last": ("M1,M2,¶5,8,J1¶3,4,J2", FLOW),
    "flow shop with exponents and units": ("Job,M1,M2¶,min,s¶J1,5e+00,4.8E2¶J2,3,240", FLOW),
    "machines called like columns": ("Job,Preparation,Cutting,Assembly,Label¶A,1,2,3,4", "A: Preparation 1 > Cutting 2 > Assembly 3 > Label 4"),
    "a column for each job, with remarks": ("Machine,J1,J2,Remarks¶M1,5,3,ok¶M2,8,4,", FLOW),
    "pairs out of order": ("Time 2,Machine 2,Time 1,Machine 1,Job¶9,Mill,4,Saw,A¶,,6,Mill,B", SHOP),
    "pairs without names": ("M1,T1,M2,T2¶M1,5,M2,8¶M1,3,M2,4", FLOW),
    "two sheets with gaps and remarks": ({"Machines": "Job,O1,O2,Note¶J1,M1,M2,ok¶¶J2,M1,M2,", "Times": "Job,O1,O2¶J1,5,8¶¶J2,3,4"}, FLOW),
    "two sheets, backwards": ({"Machines": "O2,O1,Job¶M2,M1,J1¶M2,M1,J2", "Times": "O2,O1,Job¶8,5,J1¶4,3,J2"}, FLOW),
    "a column for each job": ("Machine,J1,J2¶M1,5,3¶M2,8,4", FLOW),
    "a column for each job, blank corner": (",J1,J2¶M1,5,3¶M2,8,4¶Due date,20,30", "J1@20: M1 5 > M2 8; J2@30: M1 3 > M2 4"),
    "a column for each job, with steps": ("Step,Machine,J1,J2¶1,M1,5,3¶1,M2,6,-¶2,M3,8,4", "J1: M1 5 | M2 6 > M3 8; J2: M1 3 > M3 4"),
    "a matrix with its order": ("Job,Route,M1,M2¶J1,M2-M1,5,8¶J2,M1,3,", "J1: M2 8 > M1 5; J2: M1 3"),
    "machines across": ("Job,Op,M1,M2,M3¶J1,1,4,-,6¶J1,2,,9,0¶J2,1,x,7,5", FLEXIBLE),
    "machines across, names once": ("工件,工序,M1,M2,M3¶J1,O11,4,—,6¶,O12,—,9,—¶J2,O21,—,7,5", FLEXIBLE),
    "machines across, two header rows": ("工件,工序,加工时间,,¶,,M1,M2,M3¶J1,1,4,,6¶J1,2,,9,¶J2,1,,7,5", FLEXIBLE),
    "machines across, no steps": ("Job,M1,M2,M3¶J1,4,,6¶J1,,9,¶J2,,7,5", FLEXIBLE),
    "machines across, coded rows": (",M1,M2,M3¶O11,4,,6¶O12,,9,¶O21,,7,5", FLEXIBLE),
    "machines across, numbered": ("job,step,1,2,3¶J1,1,4,,6¶J1,2,,9,¶J2,1,,7,5", FLEXIBLE.replace("M", "")),
    "machines across with a setup": ("job,step,setup,Saw,Mill¶A,1,2,4,5", "A: Saw 4+2 | Mill 5+2"),
    "machines across with setups": ("job,step,Saw,Mill,Setup Saw,Mill setup¶A,1,4,5,1,2", "A: Saw 4+1 | Mill 5+2"),
    "flow shop with a demand": ("Product,Demand,Cutting (min/pc),Packing (min/pc)¶P,10,3,4", "P: Cutting 30 > Packing 40"),
    "ticks": ("Job,Op,M1,M2,M3,Time¶J1,1,x,,x,5¶J1,2,,x,,7", "J1: M1 5 | M3 5 > M2 7"),
    "ones and zeros": ("Job,Op,M1,M2,M3,Time¶J1,1,1,0,1,5¶J1,2,0,1,0,7", "J1: M1 5 | M3 5 > M2 7"),
    "a row of machines over a row of times": ("Job,,O1,O2¶A,Machine,Saw,Mill¶,Time,4,9¶B,Machine,Mill,¶,Time,6,", SHOP),
    "a route beside numbered times": ("Job,Sequence,Time 1,Time 2¶J1,M1-M2,5,8¶J2,M1-M2,3,4", FLOW),
    "lists with bars": ("job,op,machines,time¶J1,1,M1|M3,4|6¶J1,2,M2,9¶J2,1,M2|M3,7|5", FLEXIBLE),
    "lists as a program prints them": ("job,op,machine,time¶J1,1,\"['M1', 'M3']\",\"[4, 6]\"¶J1,2,['M2'],[9]¶J2,1,\"['M2', 'M3']\",\"[7, 5]\"", FLEXIBLE),
    "lists with spaces": ("job,op,machine,time¶J1,1,M1 M3,4 6¶J1,2,M2,9¶J2,1,M2 M3,7 5", FLEXIBLE),
    "lists in Chinese": ("工件,工序,可选机器,加工时间¶J1,1,M1、M3,4、6¶J1,2,M2,9¶J2,1,M2，M3,7/5", FLEXIBLE),
    "lists with or": ("job,op,machine,time¶A,1,Saw or Laser,4", "A: Saw 4 | Laser 4"),
    "lists of three": ('job,op,machine,time¶A,1,"1,2,3","4,5,6"¶A,2,"1,2","7,4"', "A: 1 4 | 2 5 | 3 6 > 1 7 | 2 4"),
    "lists with a dash for cannot": ("job,op,machine,time¶A,1,M1/M2/M3,4/-/6", "A: M1 4 | M3 6"),
    "lists of setups": ("job,op,machine,time,setup¶A,1,M1/M2,4,1/2", "A: M1 4+1 | M2 4+2"),
    "names with dashes and spaces": ("job;machine;time¶A;CNC-1;2,5¶A;Mill 1;3,5¶A;Saw (big);1", "A: CNC-1 2.5 > Mill 1 3.5 > Saw (big) 1"),
    "machines with times in a step's cell": ("job,op,machines¶J1,1,M1:4; M3:6¶J1,2,M2:9¶J2,1,M2:7; M3:5", FLEXIBLE),
    "a dictionary in a step's cell": ("job,op,options¶J1,1,\"{'M1': 4, 'M3': 6}\"¶J1,2,{'M2': 9}¶J2,1,\"{'M2': 7, 'M3': 5}\"", FLEXIBLE),
    "route with arrows": ("Job,Ablauf¶A,Saw (4) → Mill (9)¶B,Mill (6)", SHOP),
    "route with dashes": ("Job,Routing¶A,Saw(4)-Mill(9)¶B,Mill(6)", SHOP),
    "routes with arrows and with dashes": ("Job,Route¶J1,M1[5] -> M2[8]¶J2,M1 (3) - M2 (4)", FLOW),
    "route with colons": ('Job,Operations¶A,"Saw:4, Mill:9"¶B,Mill:6', SHOP),
    "route with spaces": ("Job,Route¶A,Saw 4 min > Mill 9 min¶B,Mill 0.1 h", SHOP),
    "route as tuples": ('Job,Sequence¶A,"[(Saw, 4), (Mill, 9)]"¶B,"[(Mill, 6)]"', SHOP),
    "route as tuples, time first": ('Job,Route¶A,"(4, Saw), (9, Mill)"¶B,"(6, Mill)"', SHOP),
    "route as numbers": ('Job,Route¶A,"[(0, 4), (1, 9)]"¶B,"[(1, 6)]"', "A: 0 4 > 1 9; B: 1 6"),
    "route with step numbers": ("Job,Route¶A,OP10: Saw(4); OP20: Mill(9)¶B,OP10: Mill(6)", SHOP),
    "route with alternatives": ("Job,Route¶J1,M1[4]/M3[6] -> M2[9]¶J2,M2[7] or M3[5]", FLEXIBLE),
    "route as nested lists": ('Job,Route¶J1,"[[(M1,4),(M3,6)],[(M2,9)]]"¶J2,"[[(M2,7),(M3,5)]]"', FLEXIBLE),
    "route and times in two cells": ('Job,Machine sequence,Processing times¶A,"Saw, Mill","4, 9"¶B,Mill,6', SHOP),
    "route with arrows and times": ("Job,Route,Times¶A,Saw -> Mill,4;9¶B,Mill,6", SHOP),
    "route with dashes and times": ("工件,工艺路线,加工时间¶A,Saw-Mill,4-9¶B,Mill,6", SHOP),
    "a cell for each step": ("Job,Op 1,Op 2¶A,Saw (4),Mill (9)¶B,Mill (6),", SHOP),
    "a cell for each step, with alternatives": ('Job,O1,O2¶J1,"M1(4), M3(6)",M2(9)¶J2,"M2(7), M3(5)",-', FLEXIBLE),
    "pairs with letters": ("Job,M1,T1,M2,T2¶A,Saw,4,Mill,9¶B,Mill,6,-,-", SHOP),
    "pairs with prefixes": ("Job,Op1_Machine,Op1_Time,Op2_Machine,Op2_Time¶A,Saw,4,Mill,9¶B,Mill,6,,0", SHOP),
    "pairs of operation and time": ("Job,Operation 1,Time 1,Operation 2,Time 2¶A,Saw,4,Mill,9¶B,Mill,6,,", SHOP),
    "pairs with one title": ("Job,Machine,Time,Machine,Time¶A,Saw,4,Mill,9¶B,Mill,6,,", SHOP),
    "pairs as pandas numbers them": ("Job,Machine,Time,Machine.1,Time.1¶A,Saw,4,Mill,9¶B,Mill,6,,", SHOP),
    "pairs in Chinese": ("工件,工序一机器,工序一时间,工序二机器,工序二时间¶A,Saw,4,Mill,9¶B,Mill,6,,", SHOP),
    "pairs under two header rows": ("Job,Op 1,,Op 2,,Due¶,Machine,Time,Machine,Time,¶A,Saw,4,Mill,9,20", "A@20: Saw 4 > Mill 9"),
    "machines, then times": ("Job,Machines,,Times,¶,O1,O2,O1,O2¶A,Saw,Mill,4,9¶B,Mill,,6,", SHOP),
    "triples": ("Job,Machine 1,Setup 1,Run 1,Machine 2,Setup 2,Run 2¶A,Saw,1,4,Mill,,9", "A: Saw 4+1 > Mill 9"),
    "pairs as alternatives": ("Job,Step,Machine 1,Time 1,Machine 2,Time 2¶J1,1,M1,4,M3,6¶J1,2,M2,9,,¶J2,1,M2,7,M3,5", FLEXIBLE),
    "alternatives with one time": ("Job,Step,Machine 1,Machine 2,Time¶A,1,L1,L2,4¶A,2,Mill,,9", "A: L1 4 | L2 4 > Mill 9"),
    "two sheets": ({"Machines": "Job,O1,O2,O3" + ORDERS, "Times": "Job,O1,O2,O3" + TIMES}, NUMBERED),
    "two sheets in Chinese": ({"加工时间": "工件,1,2,3" + TIMES, "机器顺序": "工件,1,2,3¶J2,1,3,2¶J1,2,1,3"}, NUMBERED),
    "two bare sheets": ({"a": "14,6,9¶5,12,7", "b": "2,1,3¶1,3,2"}, NUMBERED),
    "two sheets, jobs across": ({"Machines": ",J1,J2¶O1,2,1¶O2,1,3¶O3,3,2", "Times": ",J1,J2¶O1,14,5¶O2,6,12¶O3,9,7"}, NUMBERED),
    "two sheets, times by machine": ({"Sequence": "Job,O1,O2¶J1,2,1¶J2,1,2", "Times": "Job,M1,M2¶J1,5,8¶J2,3,4"}, "J1: M2 8 > M1 5; J2: M1 3 > M2 4"),
    "two ragged sheets": ({"Routing": "Job,Op1,Op2¶A,Saw,Mill¶B,Mill,", "Times": "Job,Op1,Op2¶A,4,9¶B,6,"}, SHOP),
    "two matrices, one under the other": (f"Machines¶Job,O1,O2,O3{ORDERS}¶¶Times¶Job,O1,O2,O3{TIMES}", NUMBERED),
    "two matrices side by side": ("Times,,,,,Machines,,¶Job,O1,O2,O3,,O1,O2,O3¶J1,14,6,9,,2,1,3¶J2,5,12,7,,1,3,2", NUMBERED),
    "two matrices with due dates": ({"Machines": "Job,O1,O2¶A,Saw,Mill", "Times (h)": "Job,O1,O2,Due¶A,4,9,20"}, "A@20: Saw 4 > Mill 9"),
    "two matrices of lists": ({"Machines": 'Job,O1,O2¶J1,"[M1,M3]",M2¶J2,"[M2,M3]",', "Times": 'Job,O1,O2¶J1,"[4,6]",9¶J2,"[7,5]",'}, FLEXIBLE),
}  # fmt: skip


@pytest.mark.parametrize("case", CLEAN)
def test_without_a_doubt(case):
    check(*CLEAN[case])


# The table, its reading, the doubt, another answer, and the reading with that.
DOUBTFUL = {
    "a matrix without a clue": (",Red,Blue¶Ann,5,8¶Bo,3,4", "Ann: Red 5 > Blue 8; Bo: Red 3 > Blue 4", "matrix", "columns", "Red: Ann 5 > Bo 3; Blue: Ann 8 > Bo 4"),
    "a matrix of twins": ("Job,Lathe 1,Lathe 2¶A,5,8", "A: Lathe 1 5 > Lathe 2 8", "matrix", "alternatives", "A: Lathe 1 5 | Lathe 2 8"),
    "a matrix with gaps": ("Job,M1,M2¶A,5,0¶B,3,4", "A: M1 5; B: M1 3 > M2 4", "matrix", "alternatives", "A: M1 5; B: M1 3 | M2 4"),
    "9999 in a matrix": ("Job,Op,M1,M2¶A,1,5,9999", "A: M1 5", "odd_time", "time", "A: M1 5 | M2 9999"),
    "a name with a slash": ("job,step,machine,time¶A,1,Wash/Dry,4", "A: Wash/Dry 4", "machine_list", "several", "A: Wash 4 | Dry 4"),
    "machines needed together": ("job,step,machine,time¶A,1,Saw,1¶A,2,Jig,2¶A,3,Saw + Jig,4", "A: Saw 1 > Jig 2 > Saw 4 | Jig 4", "machine_list", "one", "A: Saw 1 > Jig 2 > Saw + Jig 4"),
    "a range of machines": ("job,step,machine,time¶A,1,M1-M2,4", "A: M1-M2 4", "machine_list", "several", "A: M1 4 | M2 4"),
    "a decimal comma beside two machines": ("job;step;machine;time¶A;1;M1/M2;7,4", "A: M1 7.4 | M2 7.4", "time_list", "each", "A: M1 7 | M2 4"),
    "a list for a job": ("job,machines,times¶A,M1;M2,4;9", "A: M1 4 > M2 9", "row_of_machines", "alternatives", "A: M1 4 | M2 9"),
    "arrows here and commas there": ('Job,Route¶A,M1[4] -> M2[9]¶B,"M1[1], M2[2]"', "A: M1 4 > M2 9; B: M1 1 > M2 2", "row_of_machines", "alternatives", "A: M1 4 > M2 9; B: M1 1 | M2 2"),
    "pairs of numbers": ('Job,Route¶A,"(3,4),(7,9)"', "A: 3 4 > 7 9", "first_in_pair", "time", "A: 4 3 > 9 7"),
    "a third matrix": (f"Machines¶Job,O1,O2,O3{ORDERS}¶Times¶Job,O1,O2,O3{TIMES}¶Energy¶J1,1,1,1", NUMBERED, "other_figures", "ignore", NUMBERED),
    "machines over both matrices": ({"Sequence": "Job,M1,M2¶A,2,1", "Times": "Job,M1,M2¶A,5,8"}, "A: 2 5 > 1 8", "times_by", "machine", "A: M2 8 > M1 5"),
}  # fmt: skip


@pytest.mark.parametrize("case", DOUBTFUL)
def test_with_a_doubt(case):
    tables, taken, setting, answer, otherwise = DOUBTFUL[case]
    check(tables, taken, setting)
    answered = reading_of(tables, **{setting: answer})
    assert (routes(answered.instance), answered.doubts) == (otherwise, ())


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ("job,step,Saw,Mill¶A,1,4,5¶A,2,4,soon", "row 3, column D (Mill): 'soon' is not a number"),
        ("job,step,Saw,Mill¶A,1,4,5¶A,2,0,-", "row 3: no machine has a time in this row"),
        ("Machine,J1,J2¶M1,5,3¶M2,8,-4", "row 3, column C (J2): '-4' is negative"),
        ("Job,Route,M1,M2¶J1,M2-M1,5,8¶J2,M1,3,4", "row 3, column B (Route): 'M1' does not agree with the row's times"),
        ("job,step,machine,time¶A,1,M1/M2,4/5/6", "row 2, column D (time): it gives 3 for 2 machines"),
        ("Job,Route¶A,Saw[4] -> Mill[9]¶B,Saw[4] -> Mill", "row 3, column B (Route): 'Saw[4] -> Mill' cannot be read"),
        ("Job,M1,T1,M2,T2¶A,Saw,4,Mill,", "row 2, column E (T2): the value is missing"),
        ("Job,M1,T1,M2,T2¶A,Saw,4,,9", "row 2, column D (M2): the value is missing"),
        ({"Machines": "Job,O1,O2¶A,Saw,Mill¶B,Saw,", "Times": "Job,O1,O2¶A,4,9¶B,6,2"}, "Machines.csv, row 3, column C (O2)"),
        ("Job,Maq,Tiempo¶A,1,5¶A,2,8", "no column 'machine'"),
        ('Job,Step,Usable_Machines,Pieces¶A,1,[1 2],100', "no column 'time'"),
        ("job,step,machine,time¶A,1.1,M1,5¶A,1.10,M2,2", "row 3, column B (step): 1.1 and 1.10 are one number"),
        ("Job,Saw,Mill,Paint¶A,4,5,soon", "row 2, column D (Paint): 'soon' is not a number"),
        ("5,8,13¶3,4,10¶2,2,2", "no header"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_where_it_stands(tables, message):
    assert message in "\n".join(problems_in(files_of(tables)))
