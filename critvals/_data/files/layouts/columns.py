"""Columns that are not what they seem: text that is meant as numbers, and numbers that only count."""

import re

import numpy as np

from ... import words
from ..cells import AMOUNT, TEXT
from ..sheet import spread
from .signs import MOST
from .table import Table

_SAMPLE = 200
# The least and most days in a month, a quarter and a year.
_PERIODS_IN_DAYS = ((28, 31), (89, 92), (365, 366))


def take_amounts_as_series(table: Table) -> None:
    """A column of 1.2bn is a series, whose first cell is then an error. As a label it would be dropped."""
    for column in [] if table.reshaped else list(table.labels):
        ids = table.body[table.sheet.has(table.body[:, column], TEXT), column]
        labels = table.sheet.labels(ids[spread(len(ids), _SAMPLE)])
        amounts = [label for label in set(labels) if AMOUNT.fullmatch(label)]
        # In a table without dates, the first column may hold some that were not read.
        may_be_dates = not column and table.time is None and not re.search(r"\d[.,]\d", "|".join(amounts))
        if may_be_dates or 2 * len(amounts) <= len(set(labels)):
            continue
        # Labels such as "10 years" are few: about as many as the rows of one date.
        dates = len(table.time.period_codes()[1]) if table.time else 16
        if len(table.distinct(column).texts) > 4 * len(ids) / dates:
            table.labels.remove(column)
            table.series = sorted([*table.series, column])


def set_aside_counters(table: Table) -> None:
    """The numbers decide more than the name."""
    sheet, columns = table.sheet, np.array([] if table.reshaped else table.series, int)
    sample = sheet.values[table.body[:_SAMPLE, columns]]
    steps = np.diff(sample, axis=0)
    is_whole = ~(np.nan_to_num(sample) % 1).any(axis=0)
    turns = (steps > 0).any(axis=0) & (steps < 0).any(axis=0)
    for column in columns[is_whole | ~turns].tolist():
        values = sheet.values[table.body[:, column]]
        if len(known := values[~np.isnan(values)]) > 3 and _is_counter(table, table.key(column), known):
            table.set_aside([column])
            if table.time is None and (np.diff(values) < 0).all():
                cure = f"if it is time, use --time {(name := table.names([column]))}"
                table.notes.append(f"{name} counts down, and the order was not checked: {cure}")
    dates = {*(table.time.cells.min(axis=0) // len(sheet.lines) if table.time else ())}
    dates |= {one.columns[0] for one in table.dated or ()}
    table.leave_out([] if table.reshaped else sorted({*table.counters} - dates), "count time or rows")
    if not table.series:
        beside = " beside those that count time or rows" if table.counters else ""
        raise ValueError(f"the file has no column of numbers{beside}")


def _is_counter(table: Table, name: str, values: np.ndarray) -> bool:
    steps, is_whole = np.diff(values), not (values % 1).any()
    is_monotone, sizes = bool((steps > 0).all() or (steps < 0).all()), np.abs(steps)
    # These are a trend, and shares of a year.
    is_steady = np.ptp(sizes) <= 1e-6 * sizes[0] or (1600 < values.min() < 2200 and sizes.max() < 0.3)
    if is_monotone and (is_steady or name in words.YEAR | words.DATE):
        return True
    if not is_whole or name in words.YEAR or name in words.ROW_NUMBER - {"t"}:
        return is_whole
    # Q may also be a quantity, and "time" a duration.
    moves = np.unique(steps[steps != 0], return_counts=True)[1]
    is_small = values.min() >= 0 and values.max() <= (31 if name in words.DAY else 12)
    if name in words.TIME and (is_small or moves.max(initial=0) >= moves.sum() / 2):
        return True
    # These count days or seconds since some date, with or without weekends.
    counts_days = any(low <= sizes.min() <= sizes.max() <= high for low, high in _PERIODS_IN_DAYS)
    counts_days |= bool(values.min() > 1000 and (sizes == sizes.min()).mean() >= MOST)
    if is_monotone and (counts_days or name == "t" or (name == "index" and 0 <= values.min() <= 1)):
        return True
    # A count may skip rows that were deleted, start again with each unit, or move just when the date does.
    ones = np.diff(table.time.ticks).astype(bool) if table.time and len(values) == len(table.body) else 1
    counts = any((steps == one).mean() >= MOST or (steps == one * ones).all() for one in (1, -1))
    return counts and 0 <= values.min() <= 1
