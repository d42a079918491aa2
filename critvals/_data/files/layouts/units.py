"""Long tables, with one row for each unit and date. Each unit is a series."""

import numpy as np
import pandas as pd

from ... import words
from ...dates import with_repeated_hours_apart
from ..formats.limits import MOST_TEXT_CELLS
from ..sheet import Labels, first_places
from .keys import keys_of
from .labels import combined, joined, labels_in
from .order import note_sorting
from .table import Axis, Heading, Table


def split_by_unit(table: Table) -> None:
    _keep_observed_values(table)
    labels = {column: labels_in(table, column) for column in table.labels}
    if keys := keys_of(table, labels):
        _put_side_by_side(table, keys, labels)
        return
    if not table.reshaped:
        table.leave_out(table.labels, "hold text")
    if constant := [one.texts[0] for one in labels.values() if len(one.texts) == 1]:
        # A long table of one unit. Its labels name the series too.
        table.is_long = True
        _set_aside_attributes(table, np.zeros(len(table.body), int))
        for column in table.series:
            name, parts, *_ = table.headings[column]
            table.headings[column] = Heading(name, (*constant, *parts), tuple(constant), name)


def _keep_observed_values(table: Table) -> None:
    """In SDMX, every other column describes OBS_VALUE."""
    named = [column for column in table.series[:50] if table.headings[column].key in words.VALUE]
    if named and not table.reshaped:
        others = [column for column in table.series if column != named[0]]
        table.leave_out(others, "describe the observed value")
        table.labels, table.series = table.labels + others, named[:1]


def _set_aside_attributes(table: Table, first_rows: np.ndarray) -> list[int]:
    """Numbers that are the same as in the unit's first row throughout, such as its code or a multiplier."""

    def is_fixed(ids: np.ndarray) -> bool:
        values = table.sheet.values[ids]
        return np.array_equal(values, values[first_rows], equal_nan=True) and not np.isnan(values).all()

    found = [] if table.reshaped else [column for column in table.series if is_fixed(table.body[:, column])]
    if not found or len(found) == len(table.series):
        return []
    table.leave_out(found, "do not change over time")
    table.series = [column for column in table.series if column not in found]
    return found


def _put_side_by_side(table: Table, keys: list[int], labels: dict[int, Labels]) -> None:
    """Each unit gets a column for each column of values."""
    units = pd.factorize(combined(labels[keys[0]].codes, [labels[key] for key in keys[1:]]))[0]
    first_rows, by_unit = first_places(units), np.argsort(units, kind="stable")
    names = joined([labels[key] for key in keys], first_rows)
    table.series = [column for column in table.series if column not in keys]
    if not table.series:
        raise ValueError(f"{table.how.option('unit', table.how.unit)} leaves no column of numbers")
    labels |= {column: labels_in(table, column) for column in _set_aside_attributes(table, first_rows[units])}
    # Without dates, each unit's rows are counted from 1.
    axis = table.time = table.time or Axis(
        pd.Series(units).groupby(units).cumcount().to_numpy() + 1.0, np.zeros_like(units), table.body[:, :0]
    )
    ticks = axis.ticks.copy()
    ticks[by_unit] = with_repeated_hours_apart(ticks[by_unit])
    periods, period_rows = axis._replace(ticks=ticks).period_codes()
    row_of = _rows_by_unit_and_period(table, names, units, periods)
    within = (np.diff(units[by_unit]) == 0) & (np.diff(axis.months[by_unit]) == 0)
    note_sorting(table, np.diff(periods[by_unit])[within])
    table.notes.append(f"the rows were split by {table.names(keys)} into {len(names):,} units")

    fixed = [one for _, one in sorted(labels.items()) if (one.codes == one.codes[first_rows][units]).all()]
    values = [table.headings[column] for column in table.series]
    own_keys = zip(*(labels[key].each(first_rows) for key in keys), strict=True)
    table.headings = [
        Heading(
            f"{name} {value.name}" if values[1:] else name or value.name,
            (*parts, *value.parts),
            own,
            value.name,
        )
        for name, own, *parts in zip(names, own_keys, *(one.each(first_rows) for one in fixed), strict=True)
        for value in values
    ]
    # A unit without the date has row -1, which is blank.
    cells = np.vstack([table.body[:, table.series], np.full(len(values), table.sheet.blank, np.int32)])
    table.body = cells[row_of].transpose(0, 2, 1).reshape(-1, len(period_rows)).T
    table.time = axis.of_rows(period_rows)
    table.series, table.labels, table.counters = list(range(len(table.headings))), [], []
    table.reshaped = True


def _rows_by_unit_and_period(
    table: Table, names: list[str], units: np.ndarray, periods: np.ndarray
) -> np.ndarray:
    if len(names) * (periods.max() + 1) * len(table.series) > MOST_TEXT_CELLS:
        raise ValueError("the units share too few dates to be put side by side: load the file with pandas")
    rows, row_of = np.arange(len(units)), np.full((len(names), periods.max() + 1), -1)
    row_of[units, periods] = rows
    twice, count = np.flatnonzero(row_of[units, periods] != rows), len(table.series)
    for row in twice[np.unique(units[twice], return_index=True)[1]]:
        fault = (
            f"{table.where(row_of[units[row], periods[row]])}: {names[units[row]]!r} has {table.label(row)} twice: "
            f"give one row a date, or name all the columns that tell the series apart with {table.how.option('unit')}"
        )
        table.faults |= dict.fromkeys(range(units[row] * count, (units[row] + 1) * count), fault)
    return row_of
