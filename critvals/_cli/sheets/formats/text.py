"""Text files: their encoding, their delimiter, and their rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ..cells import is_number, is_word, tidy
from ..choices import Choices
from ..sheet import Limits, Sheet, sheet_of

# In order of trust: a comma also turns up inside numbers.
_DELIMITERS = "\t;|,"
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_NO_DELIMITER = "\x1f"
_WIDE_GAP = re.compile(r"(?<=\S) {2,}")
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
    lines = _first_lines(text)
    delimiter = given or (declared[1] if declared else _delimiter_of(lines, how.decimal))
    if delimiter is None:
        delimiter, doubts = _spaces_or_nothing(lines)
        notes += doubts
    if delimiter == " " and _has_spaces_in_cells(lines):
        text, delimiter = _WIDE_GAP.sub("\t", text), "\t"
    sheet = _in_bulk(text, delimiter) or sheet_of(rows_of(text, delimiter), limits)
    sheet.delimiter, sheet.notes = delimiter, notes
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


def _first_lines(text: str) -> list[str]:
    """Enough to outnumber any titles, however long the lines are."""
    sample = text[: max(100_000, min(40 * text.find("\n", 10_000), 2_000_000))]
    lines = re.split(r"\r\n?|\n", sample, maxsplit=1000)
    return [line for line in lines[:1000] if line.strip() and not line.startswith("#")]


def rows_of(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's line and cells."""
    if delimiter == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if delimiter == " ":
                # A header may be written as a comment, and spaces at the end make no cell.
                row = row[row[:1] == ["#"] : len(row) - (row[-1:] == [""])]
            yield reader.line_num, row
    except csv.Error as error:
        raise ValueError(
            f"line {reader.line_num} cannot be read ({error}): look for an unclosed quote"
        ) from None


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    return [row for _, row in rows_of("\n".join(lines), delimiter) if any(map(str.strip, row))]


def _delimiter_of(lines: list[str], decimal: str | None) -> str | None:
    """The first that splits most lines, leaving out lines of prose."""
    figures = [line for line in lines if 4 * len(re.findall(r"\d", line[:200])) >= len(line[:200])]
    for sample in lines, figures if len(figures) > 9 else []:
        for delimiter in _DELIMITERS:
            rows = _split(sample, delimiter) if any(delimiter in line for line in sample) else []
            widths = Counter(len(row) > 1 for row in rows)
            if widths[True] > widths[False] and not (
                delimiter == "," and _has_commas_in_numbers(lines, decimal)
            ):
                return delimiter
    return None


def _has_commas_in_numbers(lines: list[str], decimal: str | None) -> bool:
    """As in a single column of 1,5, or in columns of such numbers with spaces between."""
    lines = [line.strip() for line in lines]
    if len(lines[len(lines) // 2]) > 200 and " " not in lines[len(lines) // 2]:
        return False
    is_row = [is_number(tidy(line)) or _is_spaced_row(line) for line in lines]
    if 2 * sum(is_row) <= len(lines):
        return False
    first = is_row.index(True)
    if first or decimal:
        return decimal == "," or (first > 0 and "," not in lines[first - 1])
    raise ValueError(
        f"{lines[0]!r} may be one number or several: add a header, or use --decimal , or --delimiter ,"
    )


def _is_spaced_row(line: str) -> bool:
    label, *others = line[:200].split()
    return bool(others) and "," not in label and all(map(is_number, others))


def _spaces_or_nothing(lines: list[str]) -> tuple[str, tuple[str, ...]]:
    """Columns with spaces between, or a single column, in whose numbers a space groups thousands."""
    rows = [line.split() for line in lines]
    spaced = [row for row in rows if len(row) > 1 and any(map(is_number, row[1:]))]
    if 2 * len(spaced) <= sum(len(row) == 1 and is_number(row[0]) for row in rows) or len(spaced) < 3:
        return _NO_DELIMITER, ()
    if not all(is_number(tidy(" ".join(row))) for row in spaced[len(spaced) // 2 :]):
        return " ", ()
    if [row[0] for row in spaced[-3:]] == [str(len(spaced) + step) for step in (-2, -1, 0)]:
        return " ", ()
    example = " ".join(spaced[-1])
    doubt = f"{example!r} was read as one number: if it is several columns, use --delimiter space"
    return _NO_DELIMITER, (doubt,) * all(len(row) > 1 for row in rows)


def _has_spaces_in_cells(lines: list[str]) -> bool:
    """Whether only wider gaps part the columns, as in "Jan 2019   1.5" or under "Real GDP   CPI"."""
    narrow, wide = _split(lines, " "), _split([_WIDE_GAP.sub("\t", line) for line in lines], "\t")
    if len(narrow) != len(wide):
        return False
    width, count = Counter(map(len, wide)).most_common(1)[0]
    first = next(
        (place for place, row in enumerate(wide) if len(row) == width and is_number(tidy(row[-1]))), 0
    )
    if width < 2 or 2 * count <= len(wide) or any(is_word(tidy(row[-1])) for row in wide[first : first + 3]):
        return False
    return len({len(row) for row in narrow[max(first - 1, 0) : first + count - 1]}) > 1
