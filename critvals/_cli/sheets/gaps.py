"""Gaps in a series. Daily data may skip holidays; a missing month, quarter or year is an error."""

import numpy as np

from critvals._ondata.dates import DAY, FREQUENCIES, clock_of

from .layouts import Table
from .numbers import cell_at

# Markets close for less than this.
_LONGEST_HOLIDAY = 14 * DAY


def holidays_among(table: Table, rows: np.ndarray, present: np.ndarray) -> np.ndarray:
    """The rows of daily data that lie, without a value, in a short pause."""
    filled = rows[present]
    if len(filled) < 2 or table.axis.frequency(filled) != "daily":
        return rows[:0]
    blank = rows[~present & (rows > filled[0]) & (rows < filled[-1])]
    pauses = np.diff(table.axis.ticks[filled])[filled.searchsorted(blank) - 1]
    return blank[pauses <= _LONGEST_HOLIDAY]


def notes_on_holidays(table: Table, rows: np.ndarray) -> list[str]:
    if len(rows) < 2:
        return [f"1 day without a value was dropped as a holiday: {table.label(row)}" for row in rows]
    return [
        f"{len(rows):,} days without a value were dropped as holidays, the first on {table.label(rows[0])}"
    ]


def skips_in(table: Table, rows: np.ndarray) -> np.ndarray:
    """The places after which a month, a quarter or a year is skipped."""
    axis = table.axis
    if axis.has_dates:
        return clock_of(axis.ticks[rows]).gaps()
    steps = np.diff(axis.ticks[rows])
    return np.flatnonzero((steps > steps.min(initial=np.inf)) & (axis.months[rows[1:]] > 0))


def pauses_in(table: Table, rows: np.ndarray) -> np.ndarray:
    """The places after which daily or weekly data pause for longer than a holiday."""
    if table.axis.frequency(rows) not in ("daily", "weekly"):
        return np.empty(0, int)
    return np.flatnonzero(np.diff(table.axis.ticks[rows]) > _LONGEST_HOLIDAY)


def notes_on_pauses(table: Table, rows: np.ndarray) -> list[str]:
    jumps = (
        f"{table.label(rows[step])} to {table.label(rows[step + 1])}" for step in pauses_in(table, rows)[:1]
    )
    return [f"the dates jump from {jump}, which the test takes as one step" for jump in jumps]


def require_no_gap(table: Table, column: int, rows: np.ndarray, present: np.ndarray) -> None:
    """For one series, which has values in some of these rows."""
    own, frequency = rows[present], table.axis.frequency(rows[present])
    passes_blank = np.flatnonzero(np.diff(np.flatnonzero(present)) > 1)
    if frequency == "daily":
        gaps = np.intersect1d(passes_blank, pauses_in(table, own))
    elif frequency in (*FREQUENCIES.values(), "weekly") and frequency != table.axis.frequency(rows):
        # A quarterly series in a monthly table, say.
        gaps = skips_in(table, own)
    else:
        gaps = np.union1d(passes_blank, skips_in(table, own))
    for step in gaps[:1]:
        before, after = own[step], own[step + 1]
        between = rows[(rows > before) & (rows < after)]
        for row in between[table.body[between, column] != table.sheet.blank][:1]:
            raise ValueError(f"{cell_at(table, column, row)}: a value is missing inside the series")
        raise ValueError(
            f"{table.sheet.where(table.body[after, column])}: {table.label(after)} follows "
            f"{table.label(before)}, so the series has a gap inside"
        )
