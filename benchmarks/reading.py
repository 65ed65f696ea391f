"""Reading a table of each shape: ten times the rows should take about ten times as long."""

from collections.abc import Callable
from functools import partial

from common import finish, least_seconds, row, verdict

from cellfront.files.reading import read_files

STEPS = range(1, 6)
JOBS = 300, 3000


def table(header: str, line: Callable[[int], str], jobs: int) -> bytes:
    return "\n".join([header, *map(line, range(jobs))]).encode()


def per_step(form: str, between: str = "\n") -> Callable[[int], str]:
    return lambda job: between.join(form.format(job=job, step=step, time=step + job % 7) for step in STEPS)


def per_job(form: str, between: str = ",") -> Callable[[int], str]:
    return lambda job: f"J{job},{per_step(form, between)(job)}"


def titled(form: str) -> str:
    return f"job,{per_step(form, ',')(0)}"


SHAPES = {
    "a row an operation": {
        "a": ("JobNo,OperationSeq,Resource,RunMin,Note", per_step("J{job},{step},M{step},{time},x"))
    },
    "machines across": {"a": ("job,step,M1,M2,M3", per_step("J{job},{step},{time},-,4"))},
    "flow matrix": {"a": (titled("M{step}"), per_job("{time}"))},
    "lists": {"a": ("job,step,machines,times", per_step("J{job},{step},M{step}/M9,{time}/4"))},
    "route in a cell": {"a": ("job,route", per_job("M{step}[{time}]", " -> "))},
    "pairs": {"a": (titled("Machine {step},Time {step}"), per_job("M{step},{time}"))},
    "two matrices": {
        "machines": (titled("O{step}"), per_job("M{step}")),
        "times": (titled("O{step}"), per_job("{time}")),
    },
    "linked": {
        "orders": ("order,routing id", lambda job: f"J{job},R{job}"),
        "routings": ("routing id,seq,op code", per_step("R{job},{step},X{job}-{step}")),
        "operations": ("op code,machine,time", per_step("X{job}-{step},M{step},{time}")),
    },
}

if __name__ == "__main__":
    row("shape", *(f"{jobs * len(STEPS):,} ops, ms" for jobs in JOBS), "ratio")
    ratios = []
    for shape, tables in SHAPES.items():
        files = [{f"{name}.csv": table(*parts, jobs) for name, parts in tables.items()} for jobs in JOBS]
        assert read_files(files[0]).instance.operation_count == JOBS[0] * len(STEPS)
        small, large = least_seconds(*(partial(read_files, each) for each in files), repeats=2)
        ratios.append(large / small)
        row(shape, f"{1000 * small:.0f}", f"{1000 * large:.0f}", f"{ratios[-1]:.1f}")
    finish([verdict(f"ten times the rows take at most {max(ratios):.1f} times as long", max(ratios) <= 15)])
