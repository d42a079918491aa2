"""Columns of numbers that count rows or time, and so are no data. The numbers decide more than the name."""

import numpy as np

from . import words
from .signs import MOST
from .table import Table

_SAMPLE = 200


def set_aside_counters(table: Table) -> None:
    if table.reshaped or len(table.body) < 4:
        return
    sheet, columns = table.sheet, np.array(table.series, int)
    sample = sheet.any_numbers(table.body[:_SAMPLE, columns]).values
    steps = np.diff(sample, axis=0)
    may_count = ~(np.nan_to_num(sample) % 1).any(axis=0) | ~(
        (steps > 0).any(axis=0) & (steps < 0).any(axis=0)
    )
    found = [
        column
        for column in columns[may_count].tolist()
        if _counts(table, column, sheet.any_numbers(table.body[:, column]).values)
    ]
    table.set_aside(found)


def _counts(table: Table, column: int, values: np.ndarray) -> bool:
    name, present = table.headings[column].key, ~np.isnan(values)
    if present.sum() < 4:
        return False
    values, steps = values[present], np.diff(values[present])
    is_whole, is_monotone = not (values % 1).any(), (steps > 0).all() or (steps < 0).all()
    if name in words.TIME:
        return bool(is_whole or is_monotone)
    if is_whole and name in words.ROW_NUMBER and (name != "t" or is_monotone):
        return True
    if is_monotone and np.ptp(steps) <= 1e-6 * abs(steps[0]):
        return True
    if not is_whole or not 0 <= values.min() <= 1:
        return False
    # A count may skip rows that were deleted, or start again with each unit or year.
    if (name == "index" and is_monotone) or max((steps == 1).mean(), (steps == -1).mean()) >= MOST:
        return True
    # In a panel sorted by date, it moves when the date does.
    moves = np.diff(table.time.ticks[present]).astype(bool) if table.time else np.zeros(len(steps), bool)
    return bool(
        moves.any() and not steps[~moves].any() and abs(steps[moves].mean()) == np.abs(steps).max() == 1
    )
