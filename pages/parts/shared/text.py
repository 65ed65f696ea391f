"""Text for the page: users' words kept from being read as markup or a path, and times in their zone."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

import streamlit as st

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Arrows, dashes, emoji codes and web addresses are rewritten even when escaped. An invisible joiner breaks them up.
_REWRITTEN = re.compile(
    r"(?<!\S)[-<>~](?=(?:->|[->=])(?!\S))|:(?=(?!\d\d:)[\w+-]+:)|www(?=\.)|https?(?=://)|(?<=\S)@", re.IGNORECASE
)


def escape(text: str) -> str:
    """Markdown that shows `text` as typed. Labels, headings, captions and alerts all read Markdown."""
    text = _REWRITTEN.sub("\\g<0>\u2060", text)
    return _PUNCTUATION.sub(r"\\\g<0>", text).replace("\n", "  \n")


def file_name(*parts: str, suffix: str) -> str:
    """A name that every system accepts, such as Gearbox-line-S3.csv."""
    words = (re.sub(r"\W+", "-", part).strip("-")[:40] for part in parts)
    return f"{'-'.join(word for word in words if word) or 'cellfront'}.{suffix}"


def local_time(when: datetime) -> datetime:
    """In the browser's time zone, or else the server's."""
    try:
        zone = ZoneInfo(st.context.timezone or "")
    except (KeyError, ValueError, OSError):
        zone = None
    return when.astimezone(zone)
