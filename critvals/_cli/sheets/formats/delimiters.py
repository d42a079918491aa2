"""What parts the cells of a text file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

from ..cells import is_number, tidy

# In order of trust: a comma also turns up inside numbers.
_DELIMITERS = "\t;|,"
_NO_DELIMITER = "\x1f"
WIDE_GAP = re.compile(r"(?<=\S) {2,}(?=\S)")
# The start of a line is enough to tell what it is.
_GLANCE = 200


def rows_of(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's line and cells. A space as the delimiter stands for any run of spaces and tabs."""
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


def first_lines(text: str) -> list[str]:
    """Enough to outnumber any titles, however long the lines are."""
    sample = text[: max(100_000, min(40 * text.find("\n", 10_000), 2_000_000))]
    lines = re.split(r"\r\n?|\n", sample, maxsplit=1000)[:1000]
    whole = lines[:-1] if len(sample) < len(text) and len(lines) > 2 else lines
    return [line for line in whole if line.strip() and not line.startswith("#")]


def delimiter_of(lines: list[str], decimal: str | None) -> tuple[str, tuple[str, ...]]:
    """The first that splits most lines, or most lines of figures; and a note on any doubt."""
    figures = [line for line in lines if 4 * len(re.findall(r"\d", line[:_GLANCE])) >= len(line[:_GLANCE])]
    for sample in lines, figures if len(figures) > 1 else []:
        for delimiter in _DELIMITERS:
            widths = _widths(sample, delimiter) if any(delimiter in line for line in sample) else []
            if 2 * widths.count(1) >= len(widths):
                continue
            if delimiter == "\t" and len(set(widths[1:])) > 1 == len(set(_widths(sample[1:], " "))):
                # Tabs and spaces together line the columns up.
                return " ", ()
            if delimiter != "," or not _has_commas_in_numbers(lines, decimal):
                return delimiter, ()
    return _spaces_or_nothing(lines)


def _split(lines: list[str], delimiter: str) -> list[list[str]]:
    return [row for _, row in rows_of("\n".join(lines), delimiter) if any(map(str.strip, row))]


def _widths(lines: list[str], delimiter: str) -> list[int]:
    return list(map(len, _split(lines, delimiter)))


def _has_commas_in_numbers(lines: list[str], decimal: str | None) -> bool:
    """As in a single column of 1,5, or in columns of such numbers with spaces between."""
    lines = [line.strip()[:_GLANCE] for line in lines]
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
    label, *others = line.split()
    return bool(others) and "," not in label and all(map(is_number, others))


def _spaces_or_nothing(lines: list[str]) -> tuple[str, tuple[str, ...]]:
    """Columns with spaces between, or a single column, in whose numbers a space groups thousands."""
    rows = [line[:_GLANCE].split() or [""] for line in lines]
    spaced = [row for row in rows if any(map(is_number, row[1:]))]
    single = [row for row in rows if len(row) == 1 and is_number(row[0])]
    if len(spaced) < 3 or 2 * len(spaced) <= len(single):
        return _NO_DELIMITER, ()
    may_be_one = all(is_number(tidy(" ".join(row))) for row in spaced[len(spaced) // 2 :])
    counts_rows = [row[0] for row in spaced[-3:]] == [str(len(spaced) + step) for step in (-2, -1, 0)]
    if counts_rows or not may_be_one:
        return " ", ()
    doubt = f"{' '.join(spaced[-1])!r} was read as one number: if it is several, use --delimiter space"
    return _NO_DELIMITER, (doubt,) * all(len(row) > 1 for row in rows)


def has_spaces_in_cells(lines: list[str]) -> bool:
    """Whether only wider gaps part the columns, as beside "New Zealand" or under "Real GDP"."""
    narrow, wide = _widths(lines, " "), _split([WIDE_GAP.sub("\t", line) for line in lines], "\t")
    width, count = Counter(map(len, wide)).most_common(1)[0] if wide else (0, 0)
    fitting = [place for place, row in enumerate(wide) if len(row) == width]
    data = [place for place in fitting if is_number(tidy(wide[place][-1]))]
    if len(narrow) != len(wide) or width < 2 or 2 * len(data) <= count or 2 * count <= len(wide):
        return False
    # The header counts too, if it fits the data.
    return len({narrow[place] for place in fitting if data[0] - 2 <= place <= data[-1]}) > 1
