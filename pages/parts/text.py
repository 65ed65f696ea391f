"""Users' text, made safe for the places that would read it as markup or as a path."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")


def escape(text: str) -> str:
    """Markdown that shows `text` as typed. Labels, headings, captions and alerts all read Markdown."""
    return _PUNCTUATION.sub(r"\\\g<0>", text).replace("\n", "  \n")


def file_name(*parts: str, suffix: str) -> str:
    """A name that every system accepts, such as Gearbox-line-S3.csv."""
    words = (re.sub(r"\W+", "-", part).strip("-")[:40] for part in parts)
    return f"{'-'.join(word for word in words if word) or 'cellfront'}.{suffix}"
