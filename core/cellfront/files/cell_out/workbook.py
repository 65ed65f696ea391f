"""A cell as a workbook of its tables."""

from collections.abc import Iterator, Sequence

from cellfront.errors import InputError
from cellfront.files.cell_in.parsing.grid import MAX_ROWS
from cellfront.files.workbook import Sheet, workbook_bytes
from cellfront.model.instance import Instance, TravelTable
from cellfront.model.jobs import Job

_Record = dict[str, object]
# Written only where some row has a value, so that a cell shows no feature that it does not use.
_OPTIONAL = (
    "quantity", "label", "setup", "setup_by_machine", "family", "wait", "pinned", "weight", "after", "buffer",
    "dual_gripper", "pause",
)  # fmt: skip


def instance_workbook(instance: Instance) -> bytes:
    """An .xlsx file that reads back as the same cell."""
    names = {job.name for job in instance.jobs}
    jobs: list[_Record] = [
        {"job": job.name, "due": job.due, "release": job.release, "weight": None if job.weight == 1 else job.weight}
        | {"after": _name_list(job.after, names), "family": job.family}
        for job in instance.jobs
    ]
    machines: list[_Record] = [
        {"machine": m.name, "power_kw": m.power_kw, "idle_kw": m.idle_kw, "cost_per_hour": m.cost_per_hour}
        | {"buffer": m.buffer, "family": m.family}
        for m in instance.machines
    ]
    robots: list[_Record] = [
        {"robot": r.name, "loaded_kw": r.loaded_kw, "empty_kw": r.empty_kw, "idle_kw": r.idle_kw}
        | {"dual_gripper": _yes(r.dual_gripper)}
        for r in instance.robots
    ]
    windows: list[_Record] = [
        {"resource": resource.name, "from": window.start, "to": window.end, "repeat": window.repeat}
        | {"off": _yes(window.off) or "no", "pause": _yes(window.pause)}
        for resource in instance.resources
        for window in resource.unavailable
    ]
    sheets = [
        _sheet("operations", [record for job in instance.jobs for record in _operations(job)]),
        _sheet("jobs", jobs),
        _sheet("machines", machines),
        # A robots sheet without rows is what says that a cell with travel times has no robot.
        _sheet("robots", robots) if robots else Sheet("robots", ("robot", "loaded_kw", "empty_kw", "idle_kw"), []),
        _matrix("travel", instance.travel, instance.places),
        _matrix("empty_travel", instance.empty_travel, instance.places),
        Sheet("changeovers", ("from", "to", "time", "machine"), _changeovers(instance)),
        _sheet("unavailable", windows),
        Sheet("tariff", ("from", "price"), [(step.start, step.price) for step in instance.tariff]),
        Sheet("settings", ("setting", "value"), _settings(instance)),
    ]
    if max(len(sheet.rows) for sheet in sheets) >= MAX_ROWS:
        raise InputError(f"a table of this cell is over the limit of {MAX_ROWS:,} rows; keep the cell as JSON.")
    return workbook_bytes([sheet for sheet in sheets if sheet.rows or sheet.name == "robots"], exact=True)


def _sheet(name: str, records: list[_Record]) -> Sheet:
    columns = [c for c in next(iter(records), {}) if c not in _OPTIONAL or any(r[c] is not None for r in records)]
    return Sheet(name, columns, [[record[column] for column in columns] for record in records])


def _yes(flag: bool) -> str | None:
    # A spreadsheet would translate TRUE into its own language when it saves CSV.
    return "yes" if flag else None


def _operations(job: Job) -> Iterator[_Record]:
    for step, operation in enumerate(job.operations, 1):
        setup = operation.setup
        # Equal setups would read back as one number for all machines.
        by_machine = isinstance(setup, dict) and len(set(map(operation.setup_on, operation))) == 1
        for machine, time in operation.items():
            yield {
                "job": job.name,
                "step": step,
                "machine": machine,
                "time": time,
                "quantity": job.quantity if job.quantity > 1 else None,
                "label": operation.label,
                "setup": setup.get(machine) if isinstance(setup, dict) else setup or None,
                "setup_by_machine": _yes(by_machine),
                "family": operation.family,
                "wait": operation.wait or None,
                "pinned": operation.pinned,
            }


def _name_list(listed: Sequence[str], names: set[str]) -> str | None:
    """With commas, or a name a line where a name might be mistaken for a list."""
    simple = all(name.replace("-", "").isalnum() for name in listed)
    rivals = len(listed) > 1 and any("," in name for name in names)
    return (", " if simple and not rivals else "\n").join(listed) or None


def _changeovers(instance: Instance) -> list[tuple[str, str, float, str | None]]:
    shared = all(machine.changeovers == instance.machines[0].changeovers for machine in instance.machines)
    return [
        (before, after, time, None if shared else machine.name)
        for machine in instance.machines[: 1 if shared else None]
        for before, row in machine.changeovers.items()
        for after, time in row.items()
    ]


def _matrix(name: str, table: TravelTable | None, places: list[str]) -> Sheet:
    rows = [(origin, *(table[origin].get(to, 0) for to in places)) for origin in places] if table else []
    return Sheet(name, ("from", *places), rows)


def _settings(instance: Instance) -> list[tuple[str, object]]:
    without_family = any(not (o.family or job.family) for job in instance.jobs for o in job.operations)
    in_changeovers = any(machine.changeovers for machine in instance.machines)
    in_format_2 = [
        ("parking", instance.rules.parking),
        ("time_per", any(job.quantity > 1 for job in instance.jobs) and "order"),
        ("default_families", (in_changeovers or (instance.has_setups and without_family)) and "no"),
    ]
    return [
        ("format", instance.format),
        ("name", instance.name),
        ("time_unit", instance.time_unit),
        # As text, since a spreadsheet's dates have no time zone.
        ("start", instance.start and instance.start.isoformat()),
        ("station", instance.station),
        ("energy_price", instance.energy_price),
        ("tariff_repeat", instance.tariff_repeat),
        ("last_carry", _yes(instance.rules.last_carry) or "no"),
        ("idle", instance.rules.idle),
        *((name, value) for name, value in in_format_2 if value),
    ]
