"""The plant sample, as its ERP would export it on any morning. `python -m tests.gear_works.export` renews data/."""

import io
from datetime import date, datetime, time, timedelta

import xlsxwriter

from tests.gear_works.catalogue import (
    CENTRES,
    HOLIDAYS,
    LEAD_DAYS,
    OVERTIME,
    SERVICE,
    SETTERS,
    START,
    TOOLS,
    TWO_SHIFTS,
)
from tests.gear_works.shop_floor import ORDERS_A_DAY, open_orders
from tests.support import DATA

SAMPLE = DATA / "plant-month.xlsx"
FORMATS = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm", time: "hh:mm"}


def export(days_later=0, orders_a_day=ORDERS_A_DAY):
    """The workbook's bytes. After a day, work has gone on, some orders are gone and others are new."""
    now = START + timedelta(days=days_later)
    orders = open_orders(now, orders_a_day)
    return _workbook({"Orders": _orders(orders, now), "Operations": _operations(orders), **_the_works(now)})


def _orders(orders, now):
    yield "Order", "Part", "Info: Item", "Info: Customer", "Quantity", "Lot size", "Due", "Release", "Weight", "After"
    for order in orders:
        release = order.material.date() if order.material and order.material > now else None
        after = ", ".join(other.name for other in order.after if not other.is_finished)
        lot = 100 if order.quantity > 100 else "all"
        what = order.name, order.part, order.item, order.customer
        yield *what, order.quantity, lot, order.due.date(), release, order.weight, after


def _operations(orders):
    yield (
        *("Order", "Op", "Info: Operation", "Work centre", "Setup (min)", "Run time (min/pc)", "Outside (days)"),
        *("Tools", "Done", "Running on", "Back on"),
    )
    for order in orders:
        for index, (description, centre, setup, piece_time, tool) in enumerate(order.route):
            times = (None, None, LEAD_DAYS[centre]) if centre in LEAD_DAYS else (setup, piece_time, None)
            under_way = (order.machine, order.back_on) if index == order.step else ()
            yield (
                order.name,
                10 * (index + 1),
                description,
                centre,
                *times,
                tool,
                order.pieces_done(index) or None,
                *under_way,
            )


def _the_works(now):
    own_hours = {name: centre.hours for name, centre in CENTRES.items() if centre.hours != TWO_SHIFTS}
    own_hours |= {name: hours for name, (_, hours) in SETTERS.items()}
    return {
        "Machines": [
            ("Machine", "Count", "Power (kW)", "Idle power (kW)", "Cost per hour", "Setter"),
            *((name, *centre[:4], centre.setter) for name, centre in CENTRES.items()),
            *((name, 1) for name in LEAD_DAYS),
        ],
        "Crews": [("Crew", "Count", "Skills"), *((name, count, "setting") for name, (count, _) in SETTERS.items())],
        "Tools": [("Tool", "Count"), *TOOLS.items()],
        "Shifts": [
            ("Resource", "Day", "From", "To"),
            *((name, "Mon-Fri", *span) for name, hours in {"all": TWO_SHIFTS, **own_hours}.items() for span in hours),
        ],
        "Holidays": [("Date", "Note"), *HOLIDAYS.items()],
        "Overtime": [("Resource", "From", "To"), *(row for row in OVERTIME if row[2] > now)],
        "Unavailable": [
            ("Resource", "From", "To", "Pause", "Note"),
            *((*row, "yes", "Yearly service") for row in SERVICE if row[2] > now),
        ],
        "Settings": [("Setting", "Value"), ("name", "Gear works month"), ("start", now), ("energy_price", 0.22)],
    }


def _workbook(sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"created": START})
        header = book.add_format({"bold": True, "bg_color": "#DDE5F0", "bottom": 1})
        formats = {kind: book.add_format({"num_format": code}) for kind, code in FORMATS.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, value in enumerate(row):
                    sheet.write(number, column, value, formats.get(type(value)) if number else header)
            sheet.set_column(0, 10, 17)
            sheet.freeze_panes(1, 0)
    return buffer.getvalue()


if __name__ == "__main__":
    SAMPLE.write_bytes(export())
