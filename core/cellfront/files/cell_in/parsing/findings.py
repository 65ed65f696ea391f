"""Everything that a reader has to say, gathered so that it can be said at once."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from cellfront.errors import MOST_PROBLEMS_SHOWN, InputError, suggest

_MOST_PROBLEMS = 1000


class TableError(InputError):
    """Problems in tables, with what else was found on the way."""

    notes: tuple[str, ...] = ()
    questions: tuple[str, ...] = ()
    """The settings that would settle an ambiguity: start, date_order or decimal_mark."""


class UnreadableError(ValueError):
    """One value cannot be read. The reader of its table adds the place."""

    def __init__(self, complaint: str, question: str | None = None) -> None:
        super().__init__(complaint)
        self.question = question


@dataclass
class Findings:
    # Dictionaries keep the order and drop repeats.
    problems: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    questions: dict[str, None] = field(default_factory=dict)

    def problem(self, text: str) -> None:
        self.problems[text] = None
        if len(self.problems) >= _MOST_PROBLEMS:
            self.problems["Reading stopped here; mend these problems first."] = None
            self.raise_problems()

    def note(self, text: str) -> None:
        self.notes[text] = None

    def suggest(self, name: str, known: Iterable[str]) -> str:
        """Looking for a near name is slow, so only the problems that are shown get one."""
        return suggest(name, known) if len(self.problems) < MOST_PROBLEMS_SHOWN else "check the spelling."

    def raise_problems(self) -> None:
        if self.problems:
            raise self.error()

    def error(self) -> TableError:
        error = TableError(*self.problems)
        error.notes, error.questions = tuple(self.notes), tuple(self.questions)
        return error


def listing(names: Iterable[object], most: int = 12) -> str:
    shown = [repr(name) for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")
