"""Small pieces of English."""

from collections.abc import Sequence


def count_of(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def in_words(items: Sequence[str], last: str = "and") -> str:
    """Such as "a, b and c"."""
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def some_of(items: Sequence[str], most: int = 6) -> str:
    """Such as "a, b and 7 more"."""
    return in_words(items if len(items) <= most + 1 else [*items[:most], f"{len(items) - most:,} more"])
