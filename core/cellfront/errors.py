"""The errors that Cellfront raises on purpose. Their text is meant for the user."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_PROBLEMS_SHOWN = 50


class CellfrontError(Exception):
    """Something that the user can mend."""


class InputError(CellfrontError, ValueError):
    """A cell, schedule or setting is wrong. Each problem names its place and the mend."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        shown = list(self.problems[:MOST_PROBLEMS_SHOWN])
        if len(self.problems) > len(shown):
            shown.append(f"... and {len(self.problems) - len(shown)} more problems.")
        return "\n".join(shown)

    def within(self, place: str) -> "InputError":
        """The same problems, with the file or other place that they were found in."""
        return InputError(*(f"{place}: {problem}" for problem in self.problems))


class HistoryError(CellfrontError):
    """The history cannot be read or written."""


class DamagedHistoryError(HistoryError):
    """The history's file is not what was written."""


class RunError(CellfrontError):
    """A run could not be carried out."""


class LimitsError(CellfrontError):
    """No schedule was found within the limits that were set. The message gives the nearest miss."""


def suggest(name: str, known: Iterable[str]) -> str:
    """The end of a sentence about an unknown name: the nearest known one, or else a few of them."""
    by_folded = {option.casefold(): option for option in known}
    nearest = get_close_matches(name.casefold()[:100], by_folded, n=1)
    if nearest:
        return f"did you mean {by_folded[nearest[0]]!r}?"
    options = [repr(option) for option in by_folded.values()]
    if not options:
        return "there are none."
    return f"use one of {', '.join(options[:14])}{', ...' if len(options) > 14 else ''}."
