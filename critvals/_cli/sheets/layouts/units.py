"""Long tables, with one row for each unit and date. Each unit is a series."""

import numpy as np

from ..sheet import MOST_IDS
from . import words
from .keys import keys_of
from .labels import Labels, combined, joined, labels_in
from .order import note_sorting
from .table import Axis, Heading, Table


def split_by_unit(table: Table) -> None:
    _keep_observed_values(table)
    labels = {column: labels_in(table, column) for column in table.labels}
    if keys := keys_of(table, labels):
        _put_side_by_side(table, keys, labels)
    elif constant := [one.texts[0] for one in labels.values() if len(one.texts) == 1]:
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
        table.labels += [column for column in table.series if column not in named]
        table.series = named[:1]


def _set_aside_attributes(table: Table, first_rows: np.ndarray) -> list[int]:
    """Numbers that are the same as in the unit's first row throughout, such as its code or a multiplier."""

    def is_fixed(ids: np.ndarray) -> bool:
        if table.sheet.at(ids[:50]) != table.sheet.at(ids[first_rows[:50]]):
            return False
        codes, _ = table.sheet.distinct(ids)
        return bool((codes == codes[first_rows]).all())

    found = [] if table.reshaped else [column for column in table.series if is_fixed(table.body[:, column])]
    if not found or len(found) == len(table.series):
        return []
    if not table.how.columns:
        table.notes.append(f"left out, since they do not change over time: {table.names(found)}")
    table.series = [column for column in table.series if column not in found]
    return found


def _put_side_by_side(table: Table, keys: list[int], labels: dict[int, Labels]) -> None:
    """Each unit gets a column for each column of values."""
    units, first_rows = _unit_codes([labels[key] for key in keys])
    names = joined([labels[key] for key in keys], first_rows)
    table.series = [column for column in table.series if column not in keys]
    if not table.series:
        raise ValueError(f"--unit {table.how.unit} leaves no column of numbers")
    labels |= {column: labels_in(table, column) for column in _set_aside_attributes(table, first_rows[units])}
    axis = table.time = table.time or _places_within(table, units)
    periods, period_rows = axis.period_codes()
    row_of = _rows_by_unit_and_period(table, names, units, periods)
    by_unit = np.argsort(units, kind="stable")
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


def _unit_codes(keys: list[Labels]) -> tuple[np.ndarray, np.ndarray]:
    """Each row's unit, numbered as they first appear, and each unit's first row."""
    units = keys[0].codes
    if len(keys) > 1:
        _, first_rows, units = np.unique(combined(units, keys[1:]), return_index=True, return_inverse=True)
        units = np.argsort(np.argsort(first_rows))[units]
    return units, np.flatnonzero(np.diff(np.maximum.accumulate(units), prepend=-1))


def _places_within(table: Table, units: np.ndarray) -> Axis:
    """Without dates, each unit's rows are counted from 1."""
    order, places = np.argsort(units, kind="stable"), np.empty(len(units))
    places[order] = np.arange(1, len(units) + 1) - units[order].searchsorted(units[order])
    return Axis(places, np.zeros(len(units), int), table.body[:, :0])


def _rows_by_unit_and_period(
    table: Table, names: list[str], units: np.ndarray, periods: np.ndarray
) -> np.ndarray:
    if len(names) * (periods.max() + 1) * len(table.series) > MOST_IDS:
        raise ValueError("the units share too few dates to be put side by side: load the file in Python")
    rows, row_of = np.arange(len(units)), np.full((len(names), periods.max() + 1), -1)
    row_of[units, periods] = rows
    for row in np.flatnonzero(row_of[units, periods] != rows)[:1]:
        raise ValueError(
            f"{table.where(row_of[units[row], periods[row]])}: {names[units[row]]!r} has {table.label(row)} "
            "twice: give one row a date, or name all the columns that tell the series apart with --unit"
        )
    return row_of
