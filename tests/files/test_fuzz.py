"""Whatever happens to a file, a reader succeeds or raises its own error."""

import io
import random
import re
import zipfile
from pathlib import Path

import pytest

from cellfront.errors import InputError
from cellfront.files.cell_out.template import template_workbook
from cellfront.files.reading import Choices, preview_files, read_files
from cellfront.files.schedule_csv import parse_schedule
from tests.files.shapes import test_linked, test_long, test_wide
from tests.files.shapes.notation import files_of
from tests.files.shop import EXAMPLES, csv_files, settings, texts, zipped
from tests.support import seeds

FIXTURES = Path(__file__).parent / "fixtures"
JUNK = [
    "", "-1", "0", "1e999", "1e9", "nan", "1,250", "1.250", "9" * 400, "²", "٣", "#N/A", "null", "true",
    "03/04/2026", "9999-12-31T24:00", "0001-01-01", "2026-03-02T06:00+99", "25:61", "0:00:00", "12:00",
    '"', "'", ",", ";", "{", "[", "]", "\n", "\0", "\t", "\\ud800", "(s)", "车",
    "M0", "M1", "R1", "J1", "from", "to", "time", "job", "part", "quantity", "Total", "daily",
    "M1/M2", "[1,3]", "Saw[4] -> ", "(0,", "9999", "all", "Operator", "setup", "step", "machine", "Time 2", "O12",
]  # fmt: skip
TABLES = texts(
    settings=settings("start,2026-03-02 06:00", "tariff_repeat,daily"),
    jobs="job,part,quantity,due,release|A,J1,2,2026-03-03,0:10:00|B,J2,1,25/03/2026 14:00,5",
    unavailable="resource,from,to,repeat,off|M1,12:00,12:30,daily,yes|R1,2026-03-01,,,",
    tariff="from,price|08:00,1|22:00,2",
    empty_travel="from,to,time|M0,M1,1|M0,M2,1|M1,M2,1",
)
FORMAT_2 = texts(
    operations="part,step,machine,time,setup,wait,family,pinned|P,10,M1,2,5,1,red,|P,20,M2,3,,,,90|Q,10,M2,1,2,,blue,",
    jobs="job,part,quantity,lot,weight,after|A,P,5,2,2,|B,Q,3,all,1,A",
    machines="machine,count,buffer,family,cost (€/min)|M1,2,1,,1|M2,1,0,red,2",
    changeovers=",red,blue|red,,4|blue,5,",
    unavailable="resource,day,from,to,pause|all,Mon-Fri,12:00,12:30,yes",
    settings=settings("start,2026-03-02 06:00", "parking,1"),
)


def damage(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, kind = rng.randrange(len(data) + 1), rng.random()
        if kind < 0.6 and (words := list(re.finditer(rb'[^,\s"<>]+', data))):
            word = rng.choice(words)
            data = data[: word.start()] + rng.choice(JUNK).encode() + data[word.end() :]
        elif kind < 0.8:
            data = data[:at] + data[at + rng.choice([1, 10, 1000]) :]
        else:
            data = data[:at] + rng.randbytes(2) + data[at + 2 :]
    return data


def damage_one(files, rng):
    name = rng.choice(sorted(files))
    return {**files, name: damage(files[name], rng)}


def damage_inside(data, rng):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return zipped(damage_one({name: archive.read(name) for name in archive.namelist()}, rng))


def read_and_preview(files):
    preview_files(files)
    return read_files(files)


def read_and_confirm(files):
    """Each doubt can be put to rest, so that the page never asks for ever."""
    answers = {}
    while doubts := read_files(files, choices=Choices(settings=answers)).doubts:
        assert all(str(doubt) and doubt.setting not in answers for doubt in doubts)
        answers |= {doubt.setting: doubt.taken for doubt in doubts}


def alone(name):
    return lambda data: read_files({name: data})


CASES = {
    "tables": (lambda: csv_files(TABLES), damage_one, read_and_preview),
    "lone CSV": (TABLES["operations"].encode, damage, alone("a.csv")),
    "JSON": ((EXAMPLES / "two-jobs.json").read_bytes, damage, alone("a.json")),
    "benchmark": (lambda: b"2 2\n1 1 1 5\n2 2 1 3 2 4 1 2 6\n0 1 2\n1 0 1\n2 1 0\n", damage, alone("a.dat")),
    "Taillard": (
        lambda: b"Nb of jobs, Nb of Machines\n2 2\nTimes\n1 2\n3 4\nMachines\n1 2\n2 1\n",
        damage,
        alone("a.txt"),
    ),
    "format 2": (lambda: csv_files(FORMAT_2), damage_one, read_and_confirm),
    "schedule": ((EXAMPLES / "two-jobs.schedule.csv").read_bytes, damage, parse_schedule),
    "zip": (lambda: zipped(csv_files(TABLES)), damage, alone("a.zip")),
    "xlsx": (template_workbook, damage_inside, alone("a.xlsx")),
    "ods": ((FIXTURES / "two-jobs.ods").read_bytes, damage_inside, alone("a.ods")),
    "xls": ((FIXTURES / "two-jobs.xls").read_bytes, damage, alone("a.xls")),
}


@pytest.mark.parametrize("case", CASES)
def test_damaged_files(case):
    make, spoil, reader = CASES[case]
    clean, refused = make(), 0
    reader(clean)
    for seed in seeds(80):
        try:
            reader(spoil(clean, random.Random(seed)))
        except InputError as error:
            assert error.problems and all(error.problems)
            refused += 1
    assert refused


@pytest.mark.parametrize("shapes", [test_long, test_wide, test_linked], ids=["long", "wide", "linked"])
def test_damaged_shapes(shapes):
    files_by_case, refused = [*shapes.CLEAN.values(), *getattr(shapes, "DOUBTFUL", {}).values()], 0
    for seed in seeds(len(files_by_case) * 2):
        files = damage_one(files_of(files_by_case[seed % len(files_by_case)][0]), random.Random(seed))
        try:
            preview_files(files)
            read_and_confirm(files)
        except InputError as error:
            assert error.problems and all(error.problems)
            refused += 1
    assert refused
