"""Bytes to text, for every reader."""

from cellfront.errors import InputError


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file. Anything that had to be guessed is added to `notes`."""
    try:
        return data.decode(encoding or "utf-8").removeprefix("\ufeff")
    except LookupError:
        raise InputError(f"encoding {encoding!r} is not known; try utf-8, gbk or cp1252.") from None
    except UnicodeError:
        raise InputError(f"the file is not {encoding or 'UTF-8'} text; name its encoding.") from None
