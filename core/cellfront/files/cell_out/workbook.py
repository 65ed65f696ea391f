"""A cell as a workbook of its tables, and the template to fill in."""

from datetime import datetime

from cellfront.errors import InputError
from cellfront.files.cell_in.parsing.grid import MAX_ROWS
from cellfront.files.workbook import Sheet, workbook_bytes
from cellfront.model.instance import Instance, TravelTable


def instance_workbook(instance: Instance) -> bytes:
    """An .xlsx file that reads back as the same cell."""
    operations = [
        (job.name, step, machine, time)
        for job in instance.jobs
        for step, operation in enumerate(job.operations, 1)
        for machine, time in operation.items()
    ]
    windows = [
        (resource.name, window.start, window.end, window.repeat, window.off)
        for resource in instance.resources
        for window in resource.unavailable
    ]
    if max(len(operations), len(windows), len(instance.tariff)) >= MAX_ROWS:
        raise InputError(f"a table of this cell is over the limit of {MAX_ROWS:,} rows; keep the cell as JSON.")
    machines = [(m.name, m.power_kw, m.idle_kw, m.cost_per_hour) for m in instance.machines]
    robots = [(r.name, r.loaded_kw, r.empty_kw, r.idle_kw) for r in instance.robots]
    sheets = [
        Sheet("operations", ("job", "step", "machine", "time"), operations),
        Sheet("jobs", ("job", "due", "release"), [(job.name, job.due, job.release) for job in instance.jobs]),
        Sheet("machines", ("machine", "power_kw", "idle_kw", "cost_per_hour"), machines),
        Sheet("robots", ("robot", "loaded_kw", "empty_kw", "idle_kw"), robots),
        _matrix("travel", instance.travel, instance.places),
        _matrix("empty_travel", instance.empty_travel, instance.places),
        Sheet("unavailable", ("resource", "from", "to", "repeat", "off"), windows),
        Sheet("tariff", ("from", "price"), [(step.start, step.price) for step in instance.tariff]),
        Sheet("settings", ("setting", "value"), _settings(instance)),
    ]
    # A robots sheet without rows is what says that a cell with travel times has no robot.
    return workbook_bytes([sheet for sheet in sheets if sheet.rows or sheet.name == "robots"], exact=True)


def _matrix(name: str, table: TravelTable | None, places: list[str]) -> Sheet:
    rows = [(origin, *(table[origin].get(to, 0) for to in places)) for origin in places] if table else []
    return Sheet(name, ("from", *places), rows)


def _settings(instance: Instance) -> list[tuple[str, object]]:
    return [
        ("format", instance.format),
        ("name", instance.name),
        ("time_unit", instance.time_unit),
        # As text, since a spreadsheet's dates have no time zone.
        ("start", instance.start and instance.start.isoformat()),
        ("station", instance.station),
        ("energy_price", instance.energy_price),
        ("tariff_repeat", instance.tariff_repeat),
        ("last_carry", instance.rules.last_carry),
        ("idle", instance.rules.idle),
    ]


_GUIDE = [
    ("all", "Replace the example with your own rows. Only operations is needed; delete any sheet you do not use."),
    ("all", "Times are numbers in the time_unit, or h:mm:ss. A header such as time (s) sets a column's unit."),
    ("operations", "A row for each step of a part. Rows with the same part and step are alternative machines."),
    ("operations", "Without parts and quantities, rename the column part to job and name the jobs there."),
    ("jobs", "An order for 3 of a part becomes three jobs. Due and release are dates, or times after start."),
    ("jobs", "A due date without a time means the end of that day. A job without one is never early or late."),
    ("machines", "Power while working and while idle, in kW, and the cost of a busy hour. Blank means 0."),
    ("robots", "Power while carrying, travelling empty and standing, in kW. With no rows there is no transport."),
    ("travel", "From the row's place to the column's, gripping included. One direction is enough if both are alike."),
    ("empty_travel", "Add this sheet, laid out like travel, if robots are faster when empty."),
    ("unavailable", "Breaks and maintenance. A blank 'to' means until further notice. Repeat is daily or weekly."),
    ("unavailable", "Set off to TRUE if the machine or robot is switched off then and draws no idle power."),
    ("tariff", "The price of a kWh from a time on. Without rows, energy_price holds throughout."),
    ("settings", "time_unit is s, min or h. start is the date and time of time 0; dates need it."),
    ("settings", "last_carry: whether a job must be back at the station to be complete."),
    ("settings", "idle: span counts a machine's idle power between its first and last work, horizon throughout."),
]  # fmt: skip


def template_workbook() -> bytes:
    """A small cell that uses most of the tables, with a sheet of notes."""
    operations = [
        ("Shaft", 10, "Lathe", 12),
        ("Shaft", 20, "Mill 1", 8),
        ("Shaft", 20, "Mill 2", 10),
        ("Flange", 10, "Mill 1", 15),
        ("Flange", 10, "Mill 2", 18),
        ("Flange", 20, "Lathe", 6),
    ]
    jobs = [
        ("A100", "Shaft", 3, datetime(2026, 3, 2, 7, 30), None),
        ("A101", "Flange", 2, datetime(2026, 3, 2, 8, 0), datetime(2026, 3, 2, 6, 15)),
    ]
    machines = [("Lathe", 11, 2.5, 55), ("Mill 1", 15, 3, 70), ("Mill 2", 8, 1.5, 45)]
    travel = [("Station", 0, 1, 2, 2), ("Lathe", 1, 0, 1, 2), ("Mill 1", 2, 1, 0, 1), ("Mill 2", 2, 2, 1, 0)]
    settings = [
        ("name", "Example cell"),
        ("time_unit", "min"),
        ("start", datetime(2026, 3, 2, 6, 0)),
        ("station", "Station"),
        ("energy_price", 0.25),
        ("tariff_repeat", None),
        ("last_carry", True),
        ("idle", "span"),
    ]
    return workbook_bytes(
        [
            Sheet("notes", ("sheet", "how to fill it in"), _GUIDE, "Cellfront template"),
            Sheet("operations", ("part", "step", "machine", "time"), operations),
            Sheet("jobs", ("job", "part", "quantity", "due", "release"), jobs),
            Sheet("machines", ("machine", "power_kw", "idle_kw", "cost_per_hour"), machines),
            Sheet("robots", ("robot", "loaded_kw", "empty_kw", "idle_kw"), [("Robot", 2, 1.5, 0.3)]),
            Sheet("travel", ("from", *(row[0] for row in travel)), travel),
            Sheet(
                "unavailable",
                ("resource", "from", "to", "repeat", "off"),
                [("Lathe", "09:00", "09:15", "daily", False)],
            ),
            Sheet("tariff", ("from", "price"), []),
            Sheet("settings", ("setting", "value"), settings),
        ]
    )
