"""The first row of data. Dates mark it best, since a header may hold numbers too."""

import re
from typing import NamedTuple

import numpy as np

from ... import words
from ..cells import NUMBER, TEXT
from ..sheet import Sheet
from .across import has_dates_across
from .signs import LEFT_COLUMNS, dates_among, is_even
from .table import Table

# The corner of the file in which a table must start.
TOP_ROWS, _STUB_COLUMNS = 300, 15
# Rows of a header that hold numbers, such as codes or multipliers.
_MOST_NUMERIC_HEADERS = 5


class _Run(NamedTuple):
    """Dates down a column."""

    start: int
    column: int
    is_even: bool


def start_of_data(table: Table, rows: np.ndarray) -> int:
    """Also sets the table's `stub` and `runs_across`."""
    if len(rows) < 2:
        raise ValueError("the file has no column of numbers")
    sheet, top, told = table.sheet, rows[:TOP_ROWS, :LEFT_COLUMNS], table.how.time
    runs = [run for column in range(top.shape[1])[:_STUB_COLUMNS] if (run := _run_in(sheet, top, column))]
    runs_down = any(run.is_even for run in runs)
    above = range(1 if sheet.has_named_columns else min(runs).start if runs_down else min(len(top) - 1, 60))
    across = next((row for row in above if has_dates_across(sheet, top[row], runs_down)), None)
    option = table.how.option("time", "across")
    if across is None and told == "across":
        raise ValueError(f"{option} is not possible: no row near the top holds dates")
    table.runs_across = across is not None and (told == "across" or not (told or runs_down))
    table.stub = min(runs).column if runs and not table.runs_across else None
    if across is not None and not told and runs_down:
        table.notes.append(
            f"dates run both down and across, and each column was taken as a series: {option} takes each row"
        )
    elif across is not None:
        return across + 1
    if sheet.has_named_columns:
        return 1
    if runs:
        return min(runs).start
    return _start_of_numbers(sheet, top) or int(_starts_with_names(table, top))


def _run_in(sheet: Sheet, top: np.ndarray, column: int) -> _Run | None:
    labels = sheet.labels(top[:, column])
    if (reading := dates_among(labels)) is None:
        return None
    is_number, is_text, dated = sheet.has(top, NUMBER), sheet.has(top, TEXT), reading.read
    has_numbers = np.delete(is_number, column, axis=1).any(axis=1)
    starts = np.flatnonzero(dated[:-2] & dated[1:-1] & dated[2:])
    if not len(starts) or (has_numbers & ~dated)[: starts[0]].sum() > _MOST_NUMERIC_HEADERS:
        return None

    def is_data(row: int) -> bool:
        """A mistyped or missing date near the top belongs to the data, where it is reported."""
        is_like_next = has_numbers[row] and not is_text[row, is_number[row + 1]].any()
        follows_data = row > 0 and dated[row - 1] and has_numbers[row - 1]
        # Codes, such as those of transformations, are single digits.
        lacks_date = (
            row > 0
            and not labels[row]
            and not np.isin(sheet.values[top[row]][is_number[row]], range(10)).all()
        )
        return bool(
            dated[row] or (is_like_next and (re.search(r"\d\d", labels[row]) or follows_data or lacks_date))
        )

    start = int(starts[0])
    while start and is_data(start - 1):
        start -= 1
    return _Run(start, column, is_even(reading))


def _starts_with_names(table: Table, top: np.ndarray) -> bool:
    """Whole numbers that are unlike all below them may be names, such as those of shares in Tokyo."""
    if table.how.header or len(top) < 10:
        return table.how.header == "yes"
    values = table.sheet.values[top[:21, table.sheet.has(top[:21], NUMBER).all(axis=0)]]
    first, rest = values[0], values[1:]
    distances = np.maximum(rest.min(axis=0) - first, first - rest.max(axis=0))
    is_apart = distances > 5 * np.abs(np.diff(rest, axis=0)).mean(axis=0)
    if not (first % 1).any() and (is_apart.any() or (len(first) > 1 and (rest % 1).all())):
        cures = " or ".join(table.how.option("header", answer) for answer in ("yes", "no"))
        raise ValueError(
            f"{table.sheet.where(top[0, 0])} may hold the columns' names or their first values: use {cures}"
        )
    return False


def _start_of_numbers(sheet: Sheet, top: np.ndarray) -> int:
    is_number, is_text = sheet.has(top, NUMBER), sheet.has(top, TEXT)
    numeric = is_number.sum(axis=0) > is_text[is_number.any(axis=1).argmax() :].sum(axis=0)
    numbers, texts = is_number[:, numeric].sum(axis=1), is_text[:, numeric].sum(axis=1)
    is_data, first_cells = (numbers > 0) & (numbers >= texts), sheet.labels(top[:, 0])
    # A fraction is no name, even beside "no data".
    is_data |= (np.nan_to_num(sheet.values[top[:, numeric]]) % 1).any(axis=1)
    has_digit = [any(map(str.isdigit, label)) for label in first_cells]
    first = int(is_data.argmax())
    # A title may hold a number, as in "Edition, 2024", and then a full header follows it at once.
    for row in range(first + 1, min(first + 3, len(top))):
        if top.shape[1] > 1 and not has_digit[first] and texts[row] == numeric.sum():
            first = row + int(is_data[row:].argmax())
    # pandas names columns 0, 1, 2, … if nobody else does.
    names = [name for name in sheet.labels(top[first]) if name]
    if (
        first == 0
        and sheet.how.header != "no"
        and len(names) > 1
        and names == list(map(str, range(len(names))))
    ):
        return 1
    if first and words.TRANSFORMATION.match(first_cells[first]):
        return first + 1
    # Missing values may come before the first number.
    while first > 1 and not numbers[first - 1] + texts[first - 1] and (numeric[0] or has_digit[first - 1]):
        first -= 1
    return first
