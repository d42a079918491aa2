"""Where the table lies among a file's rows: its header, its body, and which columns are series."""

import itertools
from typing import NamedTuple

from critvals._ondata.dates import YEARS

from .cells import Cell, Line, as_label, is_missing, is_number

# Like YEARS, columns of these names count time, even when they hold plain numbers.
PARTS_OF_YEAR = {"quarter": 3, "qtr": 3, "quartal": 3, "month": 1, "monat": 1, "mois": 1, "mes": 1}
DATES = ("date", "dates", "datum", "fecha", "time", "period", "time_period", "observation_date", "timestamp")
COUNTERS = ("week", "day", "t", "obs", "index")
_TIME_NAMES = {*YEARS, *PARTS_OF_YEAR, *DATES, *COUNTERS}
_SUMMARIES = ("total", "totals", "sum", "mean", "average", "grand total", "summe", "gesamt")
# Enough rows to tell what a column holds.
_SAMPLE = 400


class Layout(NamedTuple):
    names: list[str]
    # One list a column, and each row's line in the file.
    columns: list[list[Cell]]
    lines: list[int]
    # The columns that hold numbers, and those of them that do not count time.
    numeric: list[int]
    series: list[int]
    notes: list[str]


def _holds_numbers(cells: list[Cell]) -> bool:
    present = [cell for cell in cells if not is_missing(cell)]
    sample = present[:: len(present) // _SAMPLE + 1]
    return 2 * sum(map(is_number, sample)) > len(sample)


def find_layout(all_rows: list[Line]) -> Layout:
    rows = [row for row in all_rows if any(cell is not None for cell in row.cells)]
    columns = [list(column) for column in itertools.zip_longest(*(row.cells for row in rows))]
    numeric = [place for place, column in enumerate(columns) if _holds_numbers(column)]
    if not numeric:
        raise ValueError(
            "the file has no column of numbers: each series needs a column, with time running down"
        )
    first = _first_data_row(columns, numeric)
    header = _header_row(columns, first)
    stop = _end_of_data(columns, numeric, first)
    titles = [as_label(column[header]) if header is not None else "" for column in columns]
    lines = [row.number for row in rows[first:stop]]
    if header is not None:
        _require_aligned(rows[header], rows[first:stop])
    if sum(any(cell is not None for cell in column[first:stop]) for column in columns) == 1:
        _require_no_blank_lines(lines)

    def is_series(place: int) -> bool:
        # pandas and R write their row numbers first, under an empty name.
        is_index = place == 0 and not titles[0] and any(titles)
        return not is_index and titles[place].casefold() not in _TIME_NAMES

    skipped = [row.number for place, row in enumerate(rows) if not first <= place < stop and place != header]
    return Layout(
        [title or f"column {place + 1}" for place, title in enumerate(titles)],
        [column[first:stop] for column in columns],
        lines,
        numeric,
        list(filter(is_series, numeric)),
        [f"lines outside the table were skipped: {', '.join(map(str, skipped[:12]))}"] if skipped else [],
    )


def _first_data_row(columns: list[list[Cell]], numeric: list[int]) -> int:
    def has_numbers(row: int) -> bool:
        cells = [columns[place][row] for place in numeric]
        count = sum(map(is_number, cells))
        return count > 0 and 2 * count >= sum(not is_missing(cell) for cell in cells)

    def is_blank(row: int) -> bool:
        cells = [columns[place][row] for place in numeric]
        return all(map(is_missing, cells)) and (0 in numeric or _has_digit(columns[0][row]))

    def is_header(row: int) -> bool:
        return all(isinstance(cell := columns[place][row], str) and not is_missing(cell) for place in numeric)

    rows = range(len(columns[0]))
    first = next((row for row in rows if has_numbers(row)), 0)
    # A title may hold a number, as in "Edition, 2024", and then a full header follows it at once.
    for row in rows[first + 1 : first + 3]:
        if len(columns) > 1 and not _has_digit(columns[0][first]) and is_header(row) and not has_numbers(row):
            first = next((later for later in rows[row:] if has_numbers(later)), first)
    # pandas names columns 0, 1, 2, … if nobody else does.
    names = [as_label(column[first]) for column in columns if column[first] is not None]
    if first == 0 and len(names) > 1 and names == list(map(str, range(len(names)))):
        return 1
    while first > 1 and is_blank(first - 1):
        first -= 1
    return first


def _has_digit(cell: Cell) -> bool:
    return any(map(str.isdigit, as_label(cell)))


def _header_row(columns: list[list[Cell]], first: int) -> int | None:
    """The fullest row above the data. Of equals the first is taken, since units come below names."""
    counts = [sum(column[row] is not None for column in columns) for row in range(first)]
    if not counts or (max(counts) == 1 and sum(column[first] is not None for column in columns) > 2):
        return None
    # Above a single column, a title is as full as the header.
    return counts.index(max(counts)) if max(counts) > 1 else first - 1


def _end_of_data(columns: list[list[Cell]], numeric: list[int], first: int) -> int:
    """Before any source lines, footnotes and totals."""
    stop = len(columns[0])
    while stop > first + 1:
        cells = [column[stop - 1] for column in columns]
        is_summary = any(
            isinstance(cell, str) and cell.casefold().rstrip(":") in _SUMMARIES for cell in cells
        )
        starts_with_word = (
            as_label(next(cell for cell in cells if cell is not None))[:1] not in "0123456789+-"
        )
        if not is_summary and (any(is_number(cells[place]) for place in numeric) or not starts_with_word):
            break
        stop -= 1
    return stop


def _require_aligned(header: Line, body: list[Line]) -> None:
    # R leaves out the name above its row names, which would put every name over the wrong column.
    for row in body:
        if any(cell is not None for cell in row.cells[len(header.cells) :]):
            raise ValueError(
                f"line {row.number} has {len(row.cells)} cells, and the header in line {header.number} has "
                f"{len(header.cells)}: name every column, and quote numbers that contain the delimiter"
            )


def _require_no_blank_lines(lines: list[int]) -> None:
    """In a single column an empty line may be a missing value, unless every other line is empty."""
    steps = [later - earlier for earlier, later in itertools.pairwise(lines)]
    if len(set(steps)) > 1:
        line = lines[steps.index(max(steps))] + 1
        raise ValueError(
            f"line {line} is empty, which in a single column may be a gap: delete it, or fill it"
        )
