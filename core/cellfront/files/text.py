"""Bytes to text, for every reader."""

import codecs
import re

from cellfront.errors import InputError

# UTF-32 comes first: its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LABELS = {"gb18030": "GBK", "cp1252": "Windows-1252"}
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp932", "cp949", "cp950"]
_WESTERN_SIGNS = "°µ€£§²³½¼¾×±–—‘’“”„«»…•·©®™ºª´\xa0àØøé"
# Four accents in a row, or a sign such as ¾ next to an accent.
_NOT_WESTERN = "[^\0-\x7f]{4}|[¡-©¬-³µ-º¼-¿×][À-ÿ]|[À-ÿ][¡-©¬-³µ-º¼-¿×]"
_MEND = "save it as UTF-8, or name its encoding with --encoding or under 'Garbled names?'."
_OVERRIDE = "if that is wrong, name the encoding with --encoding or under 'Garbled names?'."
# Rare letters, and letters or accents that stand outside any word of their script.
_UNLIKELY_LETTERS = re.compile(
    "[\u0250-\u02af\u0370-\u0385\u03cf-\u03ff\u0460-\u048f\u0500-\u052f\u0700-\u077f]"
    "|(?<![\u0530-\u06ff])[\u0530-\u06ff](?![\u0530-\u06ff])"
    "|(?<![A-Za-z\xc0-\u04ff])[\u0100-\u036f]+(?![A-Za-z\xc0-\u036f])"
)
_SAMPLE = 200_000
_LIKELY = 0.7


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file. Anything that had to be guessed is added to `notes`."""
    encoding = (encoding or "").strip()
    if encoding:
        _refuse_unknown(encoding)
    # A mark is certain, so one named encoding can serve a set of files of which only some need it.
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if certain := marked or encoding or _unmarked_utf16(data):
        try:
            return data.decode(certain).lstrip("\ufeff")
        except UnicodeError as error:
            line = data[: getattr(error, "start", 0)].count(b"\n") + 1
            raise InputError(f"line {line}: this is not {certain} text; {_MEND}") from None
    if data[:_SAMPLE].count(0) > max(4, min(len(data), _SAMPLE) // 20):
        raise InputError("this is neither text nor a workbook; save it as .xlsx, CSV or JSON.")
    try:
        text = data.decode("utf-8")
    except UnicodeDecodeError as error:
        return _guess(data, data[: error.start].count(b"\n") + 1, notes)
    # JSON is UTF-8 by its standard, so it gets the benefit of the doubt.
    if _utf8_by_accident(data, text) and not text.lstrip().startswith("{"):
        text = data.decode("gb18030")
        notes.append(f"read as GBK (UTF-8 fits too), which gives {_example(text)!r}; {_OVERRIDE}")
    return text


def decode_own(data: bytes, encoding: str | None) -> str:
    """For a file that Cellfront probably wrote: UTF-8 if it fits, whatever was named for the user's files."""
    text = _try(data, "utf-8")
    if text is None or 0 in data or (encoding and _utf8_by_accident(data, text)):
        return decode(data, encoding, [])
    return text.lstrip("\ufeff")


def _refuse_unknown(encoding: str) -> None:
    try:
        b"    ".decode(encoding, "ignore")
    except (LookupError, ValueError):
        raise InputError(f"encoding {encoding!r} is not known; try utf-8, utf-16, gbk or cp1252.") from None


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(2, len(data[:4000]) // 10, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _try(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _utf8_by_accident(data: bytes, text: str) -> bool:
    """A few Chinese characters in GBK are also valid UTF-8, for letters that hardly any language has."""
    if text.isascii() or max(text) >= "\u0800":
        return False
    return bool(_UNLIKELY_LETTERS.search(text)) and _try(data, "gb2312") is not None


def _guess(data: bytes, bad_line: int, notes: list[str]) -> str:
    # On a few short names, statistical detectors do worse than asking whether the words look like words.
    fits = {name: text for name in _LABELS if (text := _try(data, name)) is not None}
    scores = {
        name: (_chinese_share if name == "gb18030" else _western_share)(_foreign_lines(text))
        for name, text in fits.items()
    }
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None or scores[best] < _LIKELY:
        lenient = data[:_SAMPLE].decode("utf-8", "replace")
        if len(re.findall("[^\0-\x7f\ufffd]", lenient)) >= lenient.count("\ufffd"):
            raise InputError(f"line {bad_line}: a character is not UTF-8, though the rest is; retype it.")
        if best != "gb18030" or scores[best] < _LIKELY / 2:
            best = _detect(data) or best
    best = _telltale_code_page(data) or best
    text = _try(data, best) if best else None
    if best is None or text is None:
        raise InputError(f"line {bad_line}: the encoding of this text cannot be told; {_MEND}")
    rivals = "".join(f" ({_LABELS[name]} fits too)" for name in fits if name != best and best in fits)
    notes.append(f"read as {_LABELS.get(best, best)}{rivals}, which gives {_example(text)!r}; {_OVERRIDE}")
    return text


def _telltale_code_page(data: bytes) -> str | None:
    """Russian, Japanese and Korean often pass for GBK, but their own words seldom arise by chance."""
    if re.search(rb"[\xc0-\xff][\xe0-\xff]{5}", data) and not re.search(rb"[\xe0-\xff][\xa9-\xb7\xba-\xdf]", data):
        return "cp1251"
    japanese = _try(data, "cp932") or ""
    if re.search("[ぁ-ヶ]{2}", japanese) and not re.search("[｡-ﾟ]", japanese):
        return "cp932"
    korean = set(re.findall("[^\0-\x7f]", _try(data, "euc_kr") or ""))
    return "cp949" if len(korean) >= 20 and all("가" <= letter <= "힣" for letter in korean) else None


def _foreign_lines(text: str) -> str:
    return "\n".join(line for line in text.split("\n") if not line.isascii())[:_SAMPLE]


def _chinese_share(text: str) -> float:
    """How much of what is not ASCII looks like Chinese: everyday characters, outside Latin words."""
    weights = []
    for match in re.finditer("[^\0-\x7f]", text):
        before, after = text[match.start() - 1 : match.start()], text[match.end() : match.end() + 1]
        latin = "".join(c for c in before + after if c.isascii() and c.isalpha())
        weight = 1.0 if match[0].encode("gb2312", "ignore") else 0.5
        weights.append(weight * (0.5 if latin != latin.upper() else 0.8 if len(latin) == 2 else 1))
    return sum(weights) / max(1, len(weights))


def _western_share(text: str) -> float:
    """How much of what is not ASCII looks Western: a few accents in a Latin word, or a lone sign."""
    good = total = 0
    for word in re.findall("[A-Za-z\x80-\U0010ffff]+", text):
        foreign = [c for c in word if not c.isascii()]
        total += len(foreign)
        if re.search(_NOT_WESTERN, word) or len(foreign) == len(word) > 1:
            continue
        parts = re.split(f"[{_WESTERN_SIGNS}]", word.replace("ß", ""))
        if all(part.isascii() or (part.isalpha() and _is_cased_as_a_word(part)) for part in parts):
            good += len(foreign)
    return good / max(1, total)


def _is_cased_as_a_word(letters: str) -> bool:
    return letters.isupper() or not any(c.isupper() and not c.isascii() for c in letters[1:])


def _detect(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    foreign = b"\n".join(line for line in data[:_SAMPLE].splitlines() if not line.isascii())
    match = from_bytes(foreign, cp_isolation=[*_LABELS, *_OTHER_CODE_PAGES]).best()
    return match.encoding if match else None


def _example(text: str) -> str:
    """The first word that depends on the encoding."""
    first = re.search("[^\0-\x7f]", text)
    at = first.start() if first else 0
    word = re.search('[^\0-\x20,;"]*[^\0-\x7f][^\0-\x20,;"]*', text[max(0, at - 15) : at + 15])
    return word[0] if word else ""
