"""Everything that a reader has to say, gathered so that it can be said at once.

A problem stops the reading. A doubt says that the file may mean another cell. A note is harmless.
"""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType

from cellfront.errors import MOST_PROBLEMS_SHOWN, InputError, suggest
from cellfront.files.cell_in.parsing.grid import fold
from cellfront.model.limits import MAX_OPERATIONS
from cellfront.model.wording import in_words

_MOST_PROBLEMS = 1000


@dataclass(frozen=True)
class Question:
    """A doubt, or a problem that an answer would mend. The answer is the value of a setting."""

    setting: str
    wording: str
    answers: Mapping[str, str] = field(default_factory=dict)
    """The setting's values, each with what it means. Without any, the answer is typed."""
    finding: str = ""
    """The place, and what stands there."""
    taken: str | None = None
    """The answer that the reading went on with. None for a problem."""
    rows: tuple[Mapping[str, str], ...] = ()
    """The first of the rows concerned, by header."""

    def settings(self, answer: str) -> dict[str, str]:
        """What to set for an answer. Where the question is which column or sheet, the answer names the setting."""
        name, sign, value = answer.rpartition("=")
        return {name: value} if sign and ": " in self.setting else {self.setting: answer}

    def __str__(self) -> str:
        if self.taken is None:
            return self.finding
        others = [f"{value} ({meaning})" for value, meaning in self.answers.items() if value != self.taken]
        option = shlex.quote(f"{self.setting}={self.taken}")
        others = others if len(others) < 6 else [*list(self.answers)[1:4], "another"]
        otherwise = f", or set it to {in_words(others, 'or')}" if others else ""
        return f"{self.finding} Taken: {self.answers[self.taken]}. Confirm that with --set {option}{otherwise}."


class TableError(InputError):
    """Problems in tables, with what else was found on the way."""

    notes: tuple[str, ...] = ()
    asked: tuple[Question, ...] = ()
    """The doubts, and the problems that an answer would mend."""
    mendable: Mapping[str, str] = MappingProxyType({})
    """For each such problem, the setting of its question."""

    @property
    def questions(self) -> tuple[str, ...]:
        """The settings that would mend a problem, such as start, date_order or decimal_mark."""
        return tuple(question.setting for question in self.asked if question.taken is None)


class UnreadableError(ValueError):
    """One value cannot be read. The reader of its table adds the place."""

    def __init__(self, complaint: str, question: Question | None = None) -> None:
        super().__init__(complaint)
        self.question = question


def setting_id(name: str) -> str:
    """A setting's name without case and spaces. In "operations.Op No" the first dot counts."""
    return ".".join(fold(part) or part for part in name.split(".", 1))


@dataclass
class Findings:
    # Dictionaries keep the order and drop repeats.
    problems: dict[str, None] = field(default_factory=dict)
    notes: dict[str, None] = field(default_factory=dict)
    defaults: dict[str, None] = field(default_factory=dict)
    asked: dict[str, Question] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)
    """What the user has settled, by `setting_id`."""
    _mendable: dict[str, str] = field(default_factory=dict)
    _heard: set[str] = field(default_factory=set)

    def problem(self, text: str, question: Question | None = None) -> None:
        self.problems[text] = None
        if question:
            self._mendable[text] = question.setting
            self.asked.setdefault(question.setting, replace(question, finding=text))
        if len(self.problems) >= _MOST_PROBLEMS:
            self.problems["Reading stopped here; mend these problems first."] = None
            self.raise_problems()

    def answer(self, setting: str) -> str | None:
        self._heard.add(setting_id(setting))
        return self.answers.get(setting_id(setting))

    def unused_answers(self) -> list[str]:
        """Those about a column or sheet that is not there."""
        return [key for key in self.answers if "." in key and key not in self._heard]

    def doubt(self, question: Question, taken: str, finding: str) -> str:
        """The user's answer if there is one. Otherwise the doubt is recorded, and the answer is `taken`."""
        if (answer := self.answer(question.setting)) is not None:
            return answer
        first = self.asked.setdefault(question.setting, replace(question, finding=finding, taken=taken))
        return first.taken or taken

    def note(self, text: str) -> None:
        self.notes[text] = None

    def default(self, text: str) -> None:
        if text:
            self.defaults[text] = None

    def all_notes(self) -> tuple[str, ...]:
        """With the defaults in one last line."""
        return (*self.notes, *([f"defaults taken: {'; '.join(self.defaults)}."] if self.defaults else []))

    def suggest(self, name: str, known: Iterable[str]) -> str:
        """Looking for a near name is slow, so only the problems that are shown get one."""
        return suggest(name, known) if len(self.problems) < MOST_PROBLEMS_SHOWN else "check the spelling."

    def raise_problems(self) -> None:
        if self.problems:
            raise self.error()

    def error(self) -> TableError:
        error = TableError(*self.problems)
        error.notes, error.asked, error.mendable = self.all_notes(), tuple(self.asked.values()), self._mendable
        return error


def listing(names: Iterable[object], most: int = 12) -> str:
    shown = [repr(name) for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")


def too_many_operations(place: str) -> InputError:
    return InputError(f"{place}: this takes the cell over the limit of {MAX_OPERATIONS:,} operations; plan fewer jobs.")
