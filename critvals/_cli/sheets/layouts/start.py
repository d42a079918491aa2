"""The first row of data. Dates mark it best, since a header may hold numbers too."""

import re
from typing import NamedTuple

import numpy as np

from ..sheet import Sheet
from . import words
from .across import has_dates_across
from .signs import LEFT_COLUMNS, Kinds, dates_among, is_even, kinds_in
from .table import NO_NUMBERS, Table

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
        raise ValueError(NO_NUMBERS)
    sheet, top, told = table.sheet, rows[:TOP_ROWS], table.how.time
    kinds = kinds_in(sheet, top)
    runs = [
        run for column in range(top.shape[1])[:_STUB_COLUMNS] if (run := _run_in(sheet, top, column, kinds))
    ]
    runs_down = any(run.is_even for run in runs)
    above = range(1 if sheet.has_named_columns else min(runs).start if runs_down else min(len(top) - 1, 60))
    across = next((row for row in above if has_dates_across(sheet, top[row, :LEFT_COLUMNS], runs_down)), None)
    if across is None and told == "across":
        raise ValueError("--time across is not possible: no row near the top holds dates")
    table.runs_across = across is not None and (told == "across" or not (told or runs_down))
    table.stub = min(runs).column if runs and not table.runs_across else None
    if across is not None and not told and runs_down:
        table.notes.append(
            "dates run both down and across, and each column was taken as a series: "
            "--time across takes each row"
        )
    elif across is not None:
        return across + 1
    if sheet.has_named_columns:
        return 1
    return min(runs).start if runs else _start_of_numbers(sheet, top, kinds)


def _run_in(sheet: Sheet, top: np.ndarray, column: int, kinds: Kinds) -> _Run | None:
    labels = sheet.labels(top[:, column])
    if (reading := dates_among(labels)) is None:
        return None
    dated, has_numbers = reading.read, np.any(np.delete(kinds.is_number, column, axis=1), axis=1)
    starts = np.flatnonzero(dated[:-2] & dated[1:-1] & dated[2:])
    if not len(starts) or (has_numbers & ~dated)[: starts[0]].sum() > _MOST_NUMERIC_HEADERS:
        return None

    def is_data(row: int) -> bool:
        """A mistyped or missing date near the top belongs to the data, where it is reported."""
        is_like_next = has_numbers[row] and not kinds.is_text[row, kinds.is_number[row + 1]].any()
        follows_data = row > 0 and dated[row - 1] and has_numbers[row - 1]
        return bool(dated[row] or (is_like_next and (re.search(r"\d\d", labels[row]) or follows_data)))

    start = int(starts[0])
    while start and is_data(start - 1):
        start -= 1
    return _Run(start, column, is_even(reading))


def _start_of_numbers(sheet: Sheet, top: np.ndarray, kinds: Kinds) -> int:
    is_number, is_text = kinds
    numeric = is_number.sum(axis=0) > is_text[is_number.any(axis=1).argmax() :].sum(axis=0)
    numbers, texts = is_number[:, numeric].sum(axis=1), is_text[:, numeric].sum(axis=1)
    is_data, first_cells = (numbers > 0) & (numbers >= texts), sheet.labels(top[:, 0])
    has_digit = [any(map(str.isdigit, label)) for label in first_cells]
    first = int(is_data.argmax())
    # A title may hold a number, as in "Edition, 2024", and then a full header follows it at once.
    for row in range(first + 1, min(first + 3, len(top))):
        if top.shape[1] > 1 and not has_digit[first] and texts[row] == numeric.sum():
            first = row + int(is_data[row:].argmax())
    # pandas names columns 0, 1, 2, … if nobody else does.
    names = [name for name in sheet.labels(top[first]) if name]
    if first == 0 and len(names) > 1 and names == list(map(str, range(len(names)))):
        return 1
    if first and words.TRANSFORMATION.match(first_cells[first]):
        return first + 1
    # Missing values may come before the first number.
    while first > 1 and not numbers[first - 1] + texts[first - 1] and (numeric[0] or has_digit[first - 1]):
        first -= 1
    return first
