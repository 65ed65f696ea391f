"""Names that are typed more than once, and not always alike."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from cellfront.files.cell_in.parsing.grid import plain


class Names:
    """Known names, found again in spite of case, doubled spaces, or a spreadsheet that made 7 of 007."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._names: dict[str, None] = {}
        self._alike: dict[str, list[str]] = defaultdict(list)
        self._numbers: dict[float, list[str]] = defaultdict(list)
        for name in names:
            self.add(name)

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def add(self, name: str) -> None:
        if name not in self._names:
            self._names[name] = None
            self._alike[_key(name)].append(name)
            if (number := _number(name)) is not None:
                self._numbers[number].append(name)

    def find(self, name: str, *, as_number: bool = True) -> str | None:
        """The one known name that is meant, if there is just one."""
        if name in self._names:
            return name
        matches = self._alike.get(_key(name), [])
        if not matches and as_number and (number := _number(name)) is not None:
            matches = self._numbers.get(number, [])
        return matches[0] if len(matches) == 1 else None


def _key(name: str) -> str:
    return " ".join("".join(c for c in plain(name) if unicodedata.category(c) != "Cf").split())


def _number(name: str) -> float | None:
    match = re.fullmatch(r"[0-9]{1,15}([.,]0+)?", name)
    return float(name.replace(",", ".")) if match else None
