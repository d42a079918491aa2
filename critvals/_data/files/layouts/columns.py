"""Columns that are not what their cells suggest: text that is meant as numbers, and numbers that only count."""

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
        # Labels such as "10 years" come again and again, and the first column may hold dates that were not read.
        varies = len(amounts) > max(len(labels) / 4, 12) and (column or table.time is not None)
        has_decimals = any(re.search(r"\d[.,]\d", label) for label in amounts)
        if 2 * len(amounts) > len(set(labels)) and (varies or has_decimals):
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
        if np.count_nonzero(~np.isnan(values)) > 3 and _is_counter(table, column, values):
            table.set_aside([column])
            if table.time is None and (np.diff(values) < 0).all():
                name = table.names([column])
                cure = table.how.option("time", name)
                table.notes.append(
                    f"{name} counts down, and the order was not checked: if it is time, use {cure}"
                )
    dates = set() if table.time is None else set(table.time.cells.min(axis=0) // len(sheet.lines))
    said = {*dates, *(one.columns[0] for one in table.dated or ())}
    table.leave_out(
        [] if table.reshaped else [one for one in table.counters if one not in said], "count time or rows"
    )
    if not table.series:
        beside = " beside those that count time or rows" if table.counters else ""
        raise ValueError(f"the file has no column of numbers{beside}")


def _is_counter(table: Table, column: int, values: np.ndarray) -> bool:
    name, present = table.headings[column].key, ~np.isnan(values)
    values, steps = values[present], np.diff(values[present])
    is_whole, is_monotone = not (values % 1).any(), bool((steps > 0).all() or (steps < 0).all())
    if name in words.TIME and _fits_its_name(name, values, is_whole, is_monotone):
        return True
    if is_monotone and _ticks_like_a_clock(values, np.abs(steps)):
        return True
    if is_whole and name in words.ROW_NUMBER:
        return name != "t" or is_monotone
    if not is_whole or not 0 <= values.min() <= 1:
        return False
    # A count may skip rows that were deleted, or start again with each unit or year.
    if (name == "index" and is_monotone) or max((steps == 1).mean(), (steps == -1).mean()) >= MOST:
        return True
    # In a panel sorted by date, it moves by one just when the date does.
    moves = np.diff(table.time.ticks[present]).astype(bool) if table.time else np.zeros(len(steps), bool)
    return bool(moves.any() and any((steps == sign * moves).all() for sign in (1, -1)))


def _fits_its_name(name: str, values: np.ndarray, is_whole: bool, is_monotone: bool) -> bool:
    """Q may also be a quantity, and "time" a duration."""
    if name in words.YEAR or (name in words.DATE and is_monotone):
        return is_whole or is_monotone
    steps = np.diff(values)
    moves = np.unique(steps[steps != 0], return_counts=True)[1]
    is_regular = moves.max(initial=0) >= moves.sum() / 2
    return is_whole and bool(
        is_regular or (values.min() >= 0 and values.max() <= (31 if name in words.DAY else 12))
    )


def _ticks_like_a_clock(values: np.ndarray, steps: np.ndarray) -> bool:
    """A trend; days or seconds since some date, with or without weekends; or shares of a year."""
    if np.ptp(steps) <= 1e-6 * steps[0] or (
        values.min() > 1600 and values.max() < 2200 and steps.max() < 0.3
    ):
        return True
    if (values % 1).any():
        return False
    skips_weekends = values.min() > 1000 and (steps == steps.min()).mean() >= MOST
    return bool(
        skips_weekends or any(low <= steps.min() <= steps.max() <= high for low, high in _PERIODS_IN_DAYS)
    )
