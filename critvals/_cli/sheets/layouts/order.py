"""Which way time runs."""

import numpy as np

from .table import Axis, Table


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
        steps = np.sign(np.diff(axis.ticks[own]).astype(float))
        wrong = np.flatnonzero(steps != (-1 if steps.sum() < 0 else 1))
        order.append(own[np.argsort(axis.ticks[own], kind="stable")])
        # The rows of a database come in any order. Elsewhere a row out of place is a mistyped date.
        if len(wrong) and not (table.is_long and np.diff(axis.ticks[order[-1]]).all()):
            before, row = own[wrong[0] :][:2]
            raise ValueError(
                f"{table.where(row)}: {table.label(row)} follows {table.label(before)}: sort the rows by "
                "date, with one row a date, or name the column that tells several series apart with --unit"
            )
        note_sorting(table, steps)
    if (np.concatenate(order) != rows).any():
        table.keep_rows(np.concatenate(order))


def note_sorting(table: Table, steps: np.ndarray) -> None:
    """`steps` go from each date of a series to the next, as the file has them."""
    if not (steps < 0).any():
        return
    is_shuffled = (steps > 0).any()
    if is_shuffled and table.time and table.time.ambiguous:
        raise ValueError(
            f"the rows are not in time order, and dates such as {table.label(0)} may have the day or the "
            "month first: sort the rows by date, or write the year first"
        )
    note = (
        "the rows were sorted by date"
        if is_shuffled
        else "the dates run backwards, so the rows were reversed"
    )
    table.notes += [note] * (note not in table.notes)


def _with_repeated_years_apart(table: Table, axis: Axis) -> Axis:
    """Years that repeat, beside seasons that cannot be read, still show the direction."""
    if (axis.months != 12).any():
        return axis
    steps = np.sign(np.diff(axis.ticks).astype(float))
    if not 0 < np.count_nonzero(steps) == abs(steps.sum()) < len(steps) / 2:
        return axis
    table.notes.append(
        "each year has several rows, and their order was not checked: --time names the columns of the year "
        "and its parts, and --unit the column that tells several series apart"
    )
    rows = np.arange(len(axis.ticks))
    return Axis(rows * np.sign(steps.sum()), np.zeros_like(rows), axis.cells)
