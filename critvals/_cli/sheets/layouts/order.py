"""Which way time runs."""

import numpy as np

from .table import Axis, Table

REVERSED = "the dates run backwards, so the rows were reversed"


def put_in_time_order(table: Table) -> None:
    """Afterwards the rows go by frequency, finest first, and then by date."""
    if table.time is None:
        rows = np.arange(len(table.body))
        table.time = Axis(rows.astype(float), np.zeros_like(rows), table.body[:, :0])
        return
    _part_repeated_years(table)
    axis, order, notes = table.time, [], []
    for months in np.flatnonzero(np.bincount(axis.months)):
        rows = np.flatnonzero(axis.months == months)
        steps = np.sign(np.diff(axis.ticks[rows]).astype(float))
        direction = -1 if (steps < 0).sum() > (steps > 0).sum() else 1
        if (steps == direction).all():
            order.append(rows[::direction])
            notes += [REVERSED] * (direction < 0)
            continue
        order.append(rows[np.argsort(axis.ticks[rows], kind="stable")])
        if not table.is_long or not np.diff(axis.ticks[order[-1]]).all():
            before, row = rows[np.argmax(steps != direction) :][:2]
            raise ValueError(
                f"{table.where(row)}: {table.label(row)} follows {table.label(before)}: sort the rows by date, "
                "with one row a date, or name the column that tells the series apart with --unit"
            )
        require_one_order(table)
        notes.append("the rows were sorted by date")
    table.notes += dict.fromkeys(notes)
    if (np.diff(rows := np.concatenate(order)) != 1).any():
        table.keep_rows(rows)


def require_one_order(table: Table) -> None:
    if table.time and table.time.ambiguous:
        raise ValueError(
            f"the rows are not in time order, and dates such as {table.label(0)} may have the day or the month "
            "first: sort the rows by date, or write the year first"
        )


def _part_repeated_years(table: Table) -> None:
    """Years that repeat, beside seasons that cannot be read, still show the direction."""
    assert table.time
    ticks = table.time.ticks
    steps = np.sign(np.diff(ticks).astype(float))
    if (
        (table.time.months == 12).all()
        and np.count_nonzero(steps) < len(ticks) / 2
        and len(set(steps) - {0}) == 1
    ):
        rows = np.arange(len(ticks))
        table.time = Axis(rows * np.sign(steps.sum()), np.zeros_like(rows), table.time.cells)
        table.notes.append(
            "each year has several rows, and their order was not checked: --time names the columns of the year "
            "and its parts, and --unit the column that tells several series apart"
        )
