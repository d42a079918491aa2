"""Which way time runs, by the dates or else by a count."""

import re

import numpy as np

from ... import words
from ...dates import with_repeated_hours_apart
from ...month_names import knows_other_languages
from .signs import MOST
from .table import Axis, Table

_COUNTS_OF_TIME = words.YEAR | words.DATE | {"t", "obs"}


def count_rows_if_undated(table: Table) -> None:
    if table.time is not None:
        return
    columns = table.columns_for_time()
    for column in columns:
        if (axis := _count_in(table, column)) is not None:
            table.time = axis
            table.set_aside([column])
            break
    if table.time is None and table.how.names_time:
        option = table.how.option("time", table.how.time)
        raise ValueError(f"{option} is not possible: it holds neither dates nor a count")
    for column in [column for column in columns if _may_be_time(table, column)][:1]:
        labels = table.sheet.labels(table.body[[0, -1], column])
        unread = f"the labels in {table.names([column])} were not understood as dates"
        years = [
            int(year) for label in labels for year in re.findall(r"(?<!\d)(?:1[6-9]|20)\d\d(?!\d)", label)[:1]
        ]
        if table.time is None and years[1:] and years[0] > years[1]:
            raise ValueError(
                f"{unread}, and seem to run backwards from {labels[0]!r}: sort the rows, or if the letters "
                f"look wrong, set {table.how.option('encoding')}{hint_on_languages()}"
            )
        table.notes.append(
            f"{unread}, so the order was not checked: the first row was taken as the earliest{hint_on_languages()}"
        )


def hint_on_languages() -> str:
    return "" if knows_other_languages() else "; month names in other languages need the 'data' extra"


def _count_in(table: Table, column: int) -> Axis | None:
    name, ids = table.headings[column].key, table.body[:, column]
    if column in table.labels or len(ids) < 2 or not (table.how.names_time or name in _COUNTS_OF_TIME):
        return None
    ticks = table.sheet.values[ids]
    steps = np.diff(ticks)
    # In a panel the count starts again with each unit.
    is_steady = max((steps >= 0).mean(), (steps <= 0).mean()) > (0.9 if (ticks % 1).any() else MOST)
    if np.isnan(ticks).any() or not steps.any() or not (table.how.names_time or is_steady):
        return None
    is_year = name in words.YEAR and not (ticks % 1).any()
    return Axis(ticks, np.full(len(ids), 12 * is_year), ids[:, None])


def _may_be_time(table: Table, column: int) -> bool:
    sample = table.sheet.labels(table.body[:100, column])
    distinct, is_named = len(set(sample)), table.headings[column].key in words.TIME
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
            raise ValueError(
                f"{table.where(row)}: {table.label(row)} follows {table.label(before)}: sort the rows by date, with "
                f"one row a date, or name the column that tells several series apart with {table.how.option('unit')}"
            )
        note_sorting(table, steps)
    if (np.concatenate(order) != rows).any():
        table.keep_rows(np.concatenate(order))


def note_sorting(table: Table, steps: np.ndarray) -> None:
    """`steps` go from each date of a series to the next, as the file has them."""
    if not (steps < 0).any():
        return
    is_shuffled = (steps > 0).any()
    if is_shuffled and table.axis.ambiguous:
        raise ValueError(
            f"the rows are not in time order, and dates such as {table.label(0)} may have the day or the "
            "month first: sort the rows by date, or write the year first"
        )
    backwards = "the dates run backwards, so the rows were reversed"
    table.notes.append("the rows were sorted by date" if is_shuffled else backwards)


def _with_repeated_years_apart(table: Table, axis: Axis) -> Axis:
    """Years that repeat, beside seasons that cannot be read, still show the direction."""
    if (axis.months != 12).any():
        return axis
    steps = np.sign(np.diff(axis.ticks).astype(float))
    if not 0 < np.count_nonzero(steps) == abs(steps.sum()) < len(steps) / 2:
        return axis
    table.notes.append(
        f"each year has several rows, and their order was not checked: {table.how.option('time')} names the columns "
        f"of the year and its parts, and {table.how.option('unit')} the column that tells several series apart"
    )
    rows = np.arange(len(axis.ticks))
    return Axis(rows * np.sign(steps.sum()), np.zeros_like(rows), axis.cells)
