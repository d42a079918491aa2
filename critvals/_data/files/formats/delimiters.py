"""What parts the cells of a text file, as its first lines show."""

import re
from collections import Counter

from ...options import Choices
from ..cells import is_number
from .limits import Refused

# In order of trust: a comma also turns up inside numbers.
_DELIMITERS = "\t;|,"
_NAMED = {"tab": "\t", "\\t": "\t", "space": " "}
_NO_DELIMITER = "\x1f"
WIDE_GAP = re.compile(r"(?<=\S) {2,}(?=\S)")
# The start of a line is enough to tell what it is.
_GLANCE = 200


def first_lines(content: bytes) -> list[str]:
    """Take enough to outnumber any titles, however long the lines are. The last may be cut short."""
    sample = content[: max(100_000, min(40 * content.find(b"\n", 10_000), 2_000_000))]
    return [line for line in sample.decode(errors="ignore").split("\n", 400)[:400] if line.strip()]


def cells_in(line: str, delimiter: str) -> list[str]:
    """Split a line roughly, where a space stands for any run of spaces and tabs."""
    line = re.sub(r'"[^"]*"', lambda quoted: re.sub(r"[^\w.]", "", quoted[0]) or "_", line)
    return re.split("[ \t]+", line.strip(" \t")) if delimiter == " " else line.split(delimiter)


def _widths(lines: list[str], delimiter: str) -> list[int]:
    return [len(cells_in(line, delimiter)) for line in lines]


def delimiter_of(lines: list[str], how: Choices, declared: str | None) -> tuple[str, list[str]]:
    """Find the first that splits most lines, or most lines of figures. Return it with a note on any doubt."""
    if given := _NAMED.get(how.delimiter or "", how.delimiter) or declared:
        if len(given.encode()) != 1:
            raise Refused(f"--delimiter {given!r} is not allowed: use one ASCII character, tab or space")
        return given, []
    figures = [line for line in lines if 4 * len(re.findall(r"\d", line[:_GLANCE])) >= len(line[:_GLANCE])]
    for sample in lines, figures if len(figures) > 1 else []:
        for delimiter in [one for one in _DELIMITERS if 2 * _widths(sample, one).count(1) < len(sample)]:
            if delimiter == "\t" and _has_tabs_and_spaces(lines):
                return " ", []
            if delimiter != "," or not _has_commas_in_numbers(lines, how):
                return delimiter, []
    return _spaces_or_nothing(lines)


def _has_tabs_and_spaces(lines: list[str]) -> bool:
    """Whether tabs alone leave uneven rows or several numbers in a cell, and with spaces neither."""
    data = [place for place, line in enumerate(lines) if is_number(line.split()[-1]) and "\t" in line]
    table = lines[max(data[0] - 1, 0) : data[-1] + 1] if data else []
    cells = [cell.strip() for line in table[1:20] for cell in line[:_GLANCE].split("\t")]
    crowded = (cell for cell in cells if re.match(r"\S*\d\S* ", cell) and not is_number(cell))
    is_crowded = any(is_number(cell.split()[-1]) for cell in crowded)
    return len(set(_widths(table, " "))) == 1 and (is_crowded or len(set(_widths(table, "\t"))) > 1)


def _has_commas_in_numbers(lines: list[str], how: Choices) -> bool:
    """As in a single column of 1,5, or in columns of such numbers with spaces between."""
    lines = [line.strip()[:_GLANCE] for line in lines[:100]]
    is_row = [is_number(line) or _is_spaced_row(line) for line in lines]
    if 2 * sum(is_row) <= len(lines):
        return False
    first = is_row.index(True)
    if first or how.decimal:
        return how.decimal == "," or (first > 0 and "," not in lines[first - 1])
    cure = "add a header, or use --decimal , or --delimiter ,"
    raise Refused(f"{lines[0]!r} may be one number or several: {cure}")


def _is_spaced_row(line: str) -> bool:
    label, *others = line.split()
    return bool(others) and "," not in label and all(map(is_number, others))


def _spaces_or_nothing(lines: list[str]) -> tuple[str, list[str]]:
    """Tell columns with spaces between from a single column, in whose numbers a space groups thousands."""
    rows = [line[:_GLANCE].split() or [""] for line in lines]
    spaced = [row for row in rows if any(map(is_number, row[1:]))]
    single = [row for row in rows if len(row) == 1 and is_number(row[0])]
    if len(spaced) < 3 or 2 * len(spaced) <= len(single):
        return _NO_DELIMITER, []
    may_be_one = all(is_number(" ".join(row)) for row in spaced[len(spaced) // 2 :])
    counts_rows = all(row[0].isdecimal() for row in spaced[-3:]) and int(spaced[-1][0]) == len(spaced)
    if counts_rows or not may_be_one:
        return " ", []
    doubt = f"{' '.join(spaced[-1])!r} was read as one number: if it is several, use --delimiter space"
    return _NO_DELIMITER, [doubt] if all(len(row) > 1 for row in rows) else []


def has_spaces_in_cells(lines: list[str]) -> bool:
    """Whether only wider gaps part the columns, as beside "New Zealand" or under "Real GDP"."""
    narrow, wide = _widths(lines, " "), [cells_in(WIDE_GAP.sub("\t", line), "\t") for line in lines]
    width, count = Counter(map(len, wide)).most_common(1)[0] if wide else (0, 0)
    fitting = [place for place, row in enumerate(wide) if len(row) == width]
    data = [place for place in fitting if is_number(wide[place][-1])]
    if width < 2 or 2 * len(data) <= count or 2 * count <= len(wide):
        return False
    # The header counts too, if it fits the data.
    return len({narrow[place] for place in fitting if data[0] - 2 <= place <= data[-1]}) > 1
