"""What reading any edited table needs: blanks, and names that have changed."""

from collections.abc import Sequence
from typing import Any

Row = dict[str, Any]


class Names:
    """What has become of the names that the cell had."""

    def __init__(self, before: Sequence[str]) -> None:
        self._before = set(before)
        self._renamed: dict[str, str] = {}
        self.present: list[str] = []

    def follow(self, rows: Sequence[Row]) -> None:
        self._renamed = {row["was"]: row["name"] for row in rows if row["was"] and row["name"]}
        self.present = [row["name"] for row in rows if row["name"]]

    def now(self, name: str) -> str:
        return self._renamed.get(name, name)

    def was_deleted(self, name: str) -> bool:
        return name in self._before and name not in self._renamed and name not in self.present


def blanks(table: str, rows: Sequence[Row], needed: Sequence[str]) -> list[str]:
    title = {"unavailable": "Downtime"}.get(table, table.capitalize())
    return [
        f"{title}, row {number}: {key!r} is blank; fill it in or delete the row."
        for number, row in enumerate(rows, 1)
        for key in needed
        if row[key] is None
    ]
