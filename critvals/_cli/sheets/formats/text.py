"""Text files, in whatever encoding."""

import codecs
import re
from pathlib import Path

from ..choices import Choices
from ..sheet import Limits, Sheet, sheet_of
from .delimiters import WIDE_GAP, delimiter_of, first_lines, has_spaces_in_cells, rows_of

_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Smaller files are read before Arrow has loaded.
LEAST_FOR_ARROW = 300_000


def text_sheet(path: Path, content: bytes, how: Choices, limits: Limits) -> Sheet:
    text, notes = _decode(path, content, how.encoding)
    declared = re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE)
    text = text[declared.end() - 1 :] if declared else text
    # Some programs double the carriage return, or end with an old end-of-file mark.
    text = (text.replace("\r\r\n", "\n") if "\r\r\n" in text[:10_000] else text).rstrip("\x1a")
    given = how.delimiter and _NAMED_DELIMITERS.get(how.delimiter, how.delimiter)
    if given and len(given) != 1:
        raise ValueError(f"--delimiter {how.delimiter} is not allowed: use one character, tab or space")
    lines, given = first_lines(text), given or (declared and declared[1])
    delimiter, doubts = (given, ()) if given else delimiter_of(lines, how.decimal)
    between = delimiter
    if delimiter == " " and has_spaces_in_cells(lines):
        text, between = WIDE_GAP.sub("\t", text), "\t"
    sheet = _in_bulk(text, between) or sheet_of(rows_of(text, between), limits)
    sheet.delimiter, sheet.notes = delimiter, (*notes, *doubts)
    return sheet


def _in_bulk(text: str, delimiter: str) -> Sheet | None:
    if len(text) < LEAST_FOR_ARROW:
        return None
    try:
        from .large_text import large_sheet
    except ImportError:
        return None
    return large_sheet(text.encode(), delimiter)


def _decode(path: Path, content: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    # Without a mark, the zero bytes of ASCII characters give UTF-16 away.
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    unmarked = (
        None if 4 * max(even, odd) <= len(content[:2000]) else "utf-16-be" if even > odd else "utf-16-le"
    )
    known, notes = encoding or marked or unmarked, tuple[str, ...]()
    try:
        text = content.decode(known or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding {encoding} is not known: use a name such as utf-8 or cp1250") from None
    except UnicodeDecodeError as error:
        if known:
            raise ValueError(f"{path} is not valid {known} at byte {error.start}: set --encoding") from None
        # Digits are the same in every code page, so only names can come out wrong.
        text, notes = (
            content.decode("cp1252", "replace"),
            ("read as Windows-1252: if names look wrong, set --encoding",),
        )
    if "\0" in text:
        raise ValueError(f"{path} is neither text nor an xlsx, Stata or Parquet file")
    return text.lstrip("\ufeff"), notes
