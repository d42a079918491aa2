"""Which way time runs, by the dates or else by a count."""

import re

import numpy as np

from ... import words
from ...dates import with_repeated_hours_apart
from ...month_names import hint_on_languages
from .signs import MOST
from .table import Axis, Table


def count_rows_if_undated(table: Table) -> None:
    if table.time is not None:
        return
    columns = table.columns_for_time()
    for column in [column for column in columns if _is_count(table, column)][:1]:
        ids = table.body[:, column]
        ticks = table.sheet.values[ids]
        is_year = table.key(column) in words.YEAR and np.isin(ticks, range(1, 9999)).all()
        ticks = (ticks - 1970).astype("M8[Y]").astype("M8[us]") if is_year else ticks
        table.time = Axis(ticks, np.full(len(ids), 12 * is_year), ids[:, None])
        table.set_aside([column])
        for row in np.flatnonzero(np.isnan(table.sheet.values[ids]))[:1]:
            raise ValueError(f"{table.cell_at(column, row)}: the count of time is missing, or no number")
    if table.time is None and table.how.names_time:
        raise ValueError(f"--time {table.how.time!r} is not possible: it holds neither dates nor a count")
    for column in [column for column in columns if _may_be_time(table, column)][:1]:
        ends, hint = table.sheet.labels(table.body[[0, -1], column]), hint_on_languages()
        unread = f"the labels in {table.names([column])} were not understood as dates"
        years = [year for label in ends for year in re.findall(r"(?<!\d)(?:1[6-9]|20)\d\d(?!\d)", label)[:1]]
        if table.time is None and years[1:] and years[0] > years[1]:
            cure = "sort the rows, or if the letters look wrong, set --encoding"
            raise ValueError(f"{unread}, and seem to run backwards from {ends[0]!r}: {cure}{hint}")
        taken = "the first row was taken as the earliest"
        table.notes.append(f"{unread}, so the order was not checked: {taken}{hint}")


def _is_count(table: Table, column: int) -> bool:
    steps = np.diff(table.sheet.values[table.body[:, column]])
    if column in table.labels or not (steps := steps[~np.isnan(steps)]).any():
        return False
    # In a panel the count starts again with each unit.
    is_steady = max((steps >= 0).mean(), (steps <= 0).mean()) > (0.9 if (steps % 1).any() else MOST)
    return table.how.names_time or (is_steady and table.key(column) in words.YEAR | words.DATE | {"t", "obs"})


def _may_be_time(table: Table, column: int) -> bool:
    sample = table.sheet.labels(table.body[:100, column])
    distinct, is_named = len(set(sample)), table.key(column) in words.TIME
    if column not in table.labels:
        return is_named and distinct > 1 and table.time is None and all(map(str.isdecimal, sample))
    has_digits = sum(bool(re.search(r"\d", label)) for label in sample) > MOST * len(sample)
    names_each_row = table.time is None and distinct > len(sample) / 2
    return (is_named and distinct > 1) or (has_digits and distinct > 9) or names_each_row


def put_in_time_order(table: Table) -> None:
    """Afterwards the rows go by frequency, finest first, and then by date."""
    rows = np.arange(len(table.body))
    if table.time is None:
        table.time = Axis(rows.astype(float), np.zeros_like(rows), table.body[:, :0])
        return
    axis = table.time = _with_repeated_years_apart(table, table.time)
    order = []
    for months in np.flatnonzero(np.bincount(axis.months)):
        own = rows[axis.months == months]
        ticks = with_repeated_hours_apart(axis.ticks[own])
        steps, places = np.sign(np.diff(ticks).astype(float)), np.argsort(ticks, kind="stable")
        wrong = np.flatnonzero(steps != (-1 if steps.sum() < 0 else 1))
        order.append(own[places])
        # The rows of a database come in any order. Elsewhere a row out of place is a mistyped date.
        if len(wrong) and not (table.is_long and np.diff(ticks[places]).all()):
            before, row = own[wrong[0] :][:2]
            cure = "sort the rows by date, with one row a date, or name the column of the units with --unit"
            raise ValueError(f"{table.where(row)}: {table.label(row)} follows {table.label(before)}: {cure}")
        note_sorting(table, steps)
    if (np.concatenate(order) != rows).any():
        table.keep_rows(np.concatenate(order))


def note_sorting(table: Table, steps: np.ndarray) -> None:
    """`steps` go from each date of a series to the next, as the file has them."""
    if steps.min(initial=0) < 0 < steps.max() and table.axis.ambiguous:
        doubt = f"dates such as {table.label(0)} may have the day or the month first"
        raise ValueError(f"the rows are out of order, and {doubt}: sort them, or write the year first")
    if (steps < 0).any():
        backwards = "the dates run backwards, so the rows were reversed"
        table.notes.append("the rows were sorted by date" if (steps > 0).any() else backwards)


def _with_repeated_years_apart(table: Table, axis: Axis) -> Axis:
    """Years that repeat, beside seasons that cannot be read, still show the direction."""
    steps = np.sign(np.diff(axis.ticks).astype(float))
    if axis.months.min() < 12 or not 0 < np.count_nonzero(steps) == abs(steps.sum()) < len(steps) / 2:
        return axis
    cure = "--time names the columns of the year and its parts, and --unit the column of the units"
    table.notes.append(f"each year has several rows, and their order was not checked: {cure}")
    rows = np.arange(len(axis.ticks))
    return Axis(rows * np.sign(steps.sum()), np.zeros_like(rows), axis.cells)
