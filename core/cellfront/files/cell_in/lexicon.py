"""The words of lexicon.toml, and the ways in which a text is matched against them. None matches inside a word."""

import re
import tomllib
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import TypeVar

from cellfront.files.cell_in.parsing.grid import Cell, fold, plain, spaced, text_of

_T = TypeVar("_T")
_LEXICON = tomllib.loads(Path(__file__).with_name("lexicon.toml").read_text("utf-8"))
_PHRASES: dict[str, dict[str, str]] = {
    section: _LEXICON["phrases"] | _LEXICON[section] for section in ("phrases", "titles", "loose_titles")
}
_WILD_WORDS = {"#": r"\d+", "@": "[a-z]"}
_REPEATS = {"?": "?", "*": "{0,3}"}
_CHINESE = "\u2e80-\u9fff"
_WORD = re.compile(rf"[^\W\d_{_CHINESE}]+")
_LONGEST_TEXT = 200
_MOST_WORDS = 3


def _listed(entry: str) -> list[str]:
    return [word.strip() for word in entry.split(",")]


@cache
def values(name: str) -> tuple[str, ...]:
    """The ways to write one value, as `plain` gives them."""
    return tuple(_listed(_LEXICON["values"][name]))


def either(name: str, before: str = "", after: str = "") -> str:
    """The same as a regular expression. Chinese has no spaces, so its words go without what is `before` and `after`."""
    words = sorted(values(name), key=len, reverse=True)
    forms = (word if _is_chinese(word) else before + re.escape(word) + after for word in words)
    return f"(?:{'|'.join(forms)})"


def _is_chinese(word: str) -> bool:
    return bool(re.match(f"[{_CHINESE}]", word))


def keywords(name: str, meaning: Callable[[str], _T]) -> dict[str, _T]:
    """Each word, folded unless it is a sign, with the `meaning` of its entry's name."""
    entries = _LEXICON["keywords"][name].items()
    return {
        word if "$" in word else fold(word) or word: meaning(key) for key, entry in entries for word in _listed(entry)
    }


def _slots(phrase: str) -> Iterator[tuple[list[str], str]]:
    """For each word of a phrase, its alternatives and how often it may stand."""
    for slot in phrase.split():
        yield slot.rstrip("?*").split("|"), _REPEATS.get(slot[-1], "")


@cache
def expanded(name: str, section: str = "phrases") -> tuple[str, ...]:
    """Every folded text that the entry's phrases give, in their order."""
    texts: list[str] = []
    for phrase in _listed(_PHRASES[section][name]):
        choices = [[""] * bool(repeat) + _expanded_words(words, section) for words, repeat in _slots(phrase)]
        texts += map("".join, product(*choices))
    return tuple(dict.fromkeys(texts))


def _expanded_words(words: list[str], section: str) -> list[str]:
    return [text for word in words for text in (expanded(word[1:-1], section) if word[0] == "{" else [fold(word)])]


def _expression(name: str, section: str) -> str:
    def of_word(word: str) -> str:
        return _expression(word[1:-1], section) if word[0] == "{" else _WILD_WORDS.get(word) or fold(word)

    phrases = [
        "".join(f"(?:{'|'.join(map(of_word, words))}){repeat}" for words, repeat in _slots(phrase))
        for phrase in _listed(_PHRASES[section][name])
    ]
    return "|".join(phrases)


@cache
def pattern(name: str, section: str = "phrases") -> re.Pattern[str]:
    return re.compile(_expression(name, section))


@cache
def all_titles() -> frozenset[str]:
    """Those that are sure to name a column."""
    return frozenset(word for name in _LEXICON["titles"] for word in expanded(name, "titles"))


def is_phrase(text: Cell, name: str) -> bool:
    """Whether the whole text is one of the phrases."""
    return bool(pattern(name).fullmatch(fold(text_of(text)[:_LONGEST_TEXT])))


def entry_for(table: str, column: str, section: str) -> str | None:
    """The name under which a column's titles are listed, if they are."""
    return next((name for name in (f"{table}.{column}", column) if name in _LEXICON[section]), None)


def mentions(text: Cell, *topics: str) -> bool:
    """Whether the text has a word of one of the topics."""
    return any(_mentions(text_of(text)[:_LONGEST_TEXT], topic) for topic in topics)


@lru_cache(maxsize=20_000)
def _mentions(text: str, topic: str) -> bool:
    anywhere, whole = _topic(topic)
    return any(word in plain(text) for word in anywhere) or any(map(whole.fullmatch, _word_runs(text)))


@cache
def _topic_words(topic: str) -> list[str]:
    entries = _listed(_LEXICON["topics"][topic])
    return [word for entry in entries for word in (_topic_words(entry[1:-1]) if entry[0] == "{" else [entry])]


@cache
def _topic(topic: str) -> tuple[list[str], re.Pattern[str]]:
    chinese = [word for word in _topic_words(topic) if _is_chinese(word)]
    others = [word.replace(" ", " ?").replace("*", r"\w*") for word in _topic_words(topic) if word not in chinese]
    return chinese, re.compile(f"(?:{'|'.join(others)})s?")


@lru_cache(maxsize=4096)
def _word_runs(text: str) -> list[str]:
    """Each word, and each run of a few."""
    words = [part for word in _WORD.findall(spaced(text)) for part in _parts(word)]
    ends = range(1, len(words) + 1)
    return [" ".join(words[first:end]) for end in ends for first in range(max(0, end - _MOST_WORDS), end)]


def _parts(word: str) -> list[str]:
    """Exports glue words together, as in "setuphrs". It is parted only where both halves are known words."""
    known = _known_words()
    halves = ([word[:cut], word[cut:]] for cut in range(2, len(word) - 1) if word not in known)
    return next((pair for pair in halves if set(pair) <= known), [word])


@cache
def _known_words() -> set[str]:
    return set(_WORD.findall(str([_LEXICON[section] for section in ("phrases", "titles", "loose_titles", "topics")])))
