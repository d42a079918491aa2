"""Long tables, with one row for each unit and date. Each unit is a series."""

import numpy as np

from critvals._ondata.dates import sorted_distinct

from . import words
from .keys import Labels, combined, joined, labels_of, repeats, telling_apart
from .order import REVERSED, require_one_order
from .table import Axis, Heading, Table, filled_down

_MOST_CELLS = 50_000_000
# Fewer repeated dates are a mistake, and no sign of units.
_LEAST_REPEATS = 0.05


def split_by_unit(table: Table) -> None:
    _keep_values(table)
    labels = {column: _labels(table, column) for column in table.labels}
    keys = _keys(table, labels)
    if keys:
        _spread_out(table, keys, labels)
    elif constant := [one.texts[0] for one in labels.values() if len(one.texts) == 1]:
        # A long table of one unit. Its labels name the series too.
        table.is_long = True
        _set_aside_attributes(table, np.zeros(len(table.body), int))
        for column in table.series:
            name, parts = table.headings[column]
            table.headings[column] = Heading(name, (*constant, *parts))


def _keep_values(table: Table) -> None:
    """In SDMX, every other column describes the value."""
    named = [column for column in table.series[:50] if table.headings[column].key in words.VALUE]
    if named and not table.reshaped:
        table.labels += [column for column in table.series if column not in named]
        table.series = named[:1]


def _labels(table: Table, column: int) -> Labels:
    ids, sheet = table.body[:, column], table.sheet
    filled = sheet.filled(ids)
    # A unit may be named only in its first row.
    is_sparse = filled[0] and filled.mean() < 0.5 and not words.FLAG.search(table.headings[column].key)
    return labels_of(sheet, filled_down(sheet, ids) if is_sparse else ids)


def _keys(table: Table, labels: dict[int, Labels]) -> list[int]:
    """The columns that name the units. Those of numbers join `labels`."""
    if table.how.unit:
        keys = table.columns_named(table.how.unit, "--unit")
        labels |= {key: _labels(table, key) for key in keys if key not in labels}
        return keys
    varied = [column for column in labels if 1 < len(labels[column].texts) <= len(table.body) / 2]
    varied = [column for column in varied if not _is_about_the_row(table, column, labels[column])]
    keys = []
    if table.time is not None and (varied or repeats(table.time.ticks.view(np.int64))):
        keys = _keys_that_part_dates(table, table.time, labels, varied)
    if not keys:
        keys = [column for column in varied if _is_asked_for(table, labels[column])][:1]
    if not keys:
        keys = [column for column in varied if table.headings[column].key in words.UNIT][:1]
    for column in varied if not keys else ():
        texts = labels[column].texts
        if table.time is None or np.count_nonzero(np.diff(labels[column].codes)) < len(texts):
            table.notes.append(
                f"the rows were read as one series, though {table.names([column])} has {len(texts)} labels: "
                f"if those are units, use --unit {table.names([column])}"
            )
            break
    return keys


def _is_about_the_row(table: Table, column: int, labels: Labels) -> bool:
    key = table.headings[column].key
    is_season = key in words.TIME or all(map(words.SEASON.fullmatch, labels.texts))
    is_frequency = key in words.FREQUENCY or all(map(words.PERIODICITY.fullmatch, labels.texts))
    mixed = table.time is not None and table.time.months.min() < table.time.months.max()
    return is_season or (is_frequency and mixed) or bool(words.FLAG.search(key))


def _is_asked_for(table: Table, labels: Labels) -> bool:
    names = {heading.name.casefold() for heading in table.headings}
    asked = {name.casefold() for name in table.how.columns} - names
    return bool(asked & set(map(str.casefold, labels.texts)))


def _period_codes(axis: Axis) -> tuple[np.ndarray, np.ndarray]:
    """Each row's place among the periods, by frequency and then date, and a row that has each."""
    ticks = axis.ticks.view(np.int64) if axis.has_dates else axis.ticks
    distinct = sorted_distinct(np.sort(ticks))
    codes = axis.months * len(distinct) + distinct.searchsorted(ticks)
    rows = np.full(codes.max() + 1, -1)
    rows[codes] = np.arange(len(codes))
    return (np.cumsum(rows >= 0) - 1)[codes], rows[rows >= 0]


def _keys_that_part_dates(
    table: Table, axis: Axis, labels: dict[int, Labels], varied: list[int]
) -> list[int]:
    periods, _ = _period_codes(axis)
    keys = []
    if repeats(periods) >= _LEAST_REPEATS * len(periods):
        keys = [varied[place] for place in telling_apart(periods, [labels[column] for column in varied])]
        if repeats(combined(periods, [labels[key] for key in keys])) >= _LEAST_REPEATS * len(periods):
            keys = _with_numbered_units(table, periods, labels, varied) or keys
    if axis.months.min() < axis.months.max():
        # Units of different frequencies share no period, but they do share years.
        rest = [column for column in varied if column not in keys]
        years = combined(axis.ticks.astype("M8[Y]").view(np.int64) + 1970, [labels[key] for key in keys])
        keys += [column for column in rest if _parts_frequencies(years, axis.months, labels[column])][:1]
    return sorted(keys)


def _parts_frequencies(years: np.ndarray, months: np.ndarray, labels: Labels) -> bool:
    """Whether the labels part rows of one year that differ in frequency, without just naming the frequency."""
    by_frequency = Labels(months, [""] * 13)
    mixed = repeats(years) - repeats(combined(years, [by_frequency]))
    is_parted = repeats(combined(years, [labels])) == repeats(combined(years, [labels, by_frequency]))
    return mixed > 0 and is_parted


def _with_numbered_units(
    table: Table, periods: np.ndarray, labels: dict[int, Labels], varied: list[int]
) -> list[int]:
    """Keys that part all the dates, with the help of whole numbers such as a firm's."""
    numbered = {}
    for column in [*table.counters, *table.series[: 0 if table.reshaped else 30]]:
        sample = table.sheet.labels(table.body[:50, column])
        if table.headings[column].key not in words.TIME and all(map(str.isdecimal, sample)):
            numbered[column] = _labels(table, column)
    few = [column for column in numbered if 1 < len(numbered[column].texts) <= len(periods) / 3]
    few.sort(key=lambda column: (table.headings[column].key not in words.UNIT, len(numbered[column].texts)))
    for column in few:
        candidates = [*(labels[one] for one in varied), numbered[column]]
        if not repeats(combined(periods, candidates)):
            labels[column] = numbered[column]
            return [[*varied, column][place] for place in telling_apart(periods, candidates)]
    return []


def _set_aside_attributes(table: Table, first_rows: np.ndarray) -> list[int]:
    """Numbers that are the same in all of a unit's rows, such as its code or a multiplier."""
    found = []
    for column in table.series[: 0 if table.reshaped else None]:
        ids = table.body[:, column]
        if table.sheet.at(ids[:50]) == table.sheet.at(ids[first_rows[:50]]):
            codes, _ = table.sheet.distinct(ids)
            found += [column] * bool((codes == codes[first_rows]).all())
    if len(found) < len(table.series):
        table.series = [column for column in table.series if column not in found]
        return found
    return []


def _spread_out(table: Table, keys: list[int], labels: dict[int, Labels]) -> None:
    """Each unit gets a column for each column of values."""
    sheet, rows = table.sheet, np.arange(len(table.body))
    units, first_rows = _unit_codes([labels[key] for key in keys])
    table.series = [column for column in table.series if column not in keys]
    labels |= {column: _labels(table, column) for column in _set_aside_attributes(table, first_rows[units])}
    by_unit = np.argsort(units, kind="stable")
    if table.time is None:
        places = np.empty_like(rows)
        places[by_unit] = rows - units[by_unit].searchsorted(units[by_unit])
        table.time = Axis(places.astype(float), np.zeros_like(rows), table.body[:, :0])
    periods, period_rows = _period_codes(table.time)
    names = joined([labels[key] for key in keys], first_rows)
    if len(period_rows) * len(names) * len(table.series) > _MOST_CELLS:
        raise ValueError("the units share too few dates to be put side by side: load the file in Python")
    row_of = np.full((len(names), len(period_rows)), -1)
    row_of[units, periods] = rows
    for row in np.flatnonzero(row_of[units, periods] != rows)[:1]:
        raise ValueError(
            f"{table.where(row_of[units[row], periods[row]])}: {names[units[row]]!r} has {table.label(row)} twice: "
            "give one row a date, or name all the columns that tell the series apart with --unit"
        )
    _note_any_sorting(table, periods[by_unit], units[by_unit], table.time.months[by_unit])
    fixed = [one for _, one in sorted(labels.items()) if (one.codes == one.codes[first_rows][units]).all()]
    table.notes.append(f"the rows were split into {len(names):,} series by {table.names(keys)}")
    values = [table.headings[column] for column in table.series]
    table.headings = [
        Heading(
            f"{name} {value.name}" if len(values) > 1 else name or value.name,
            (*parts, *(value.parts or value[:1])),
        )
        for name, *parts in zip(names, *(one.each(first_rows) for one in fixed), strict=True)
        for value in values
    ]

    cells = np.vstack([table.body[:, table.series], np.full(len(values), sheet.blank, np.int32)])
    table.body = cells[row_of].transpose(0, 2, 1).reshape(-1, len(period_rows)).T
    table.time = table.time.of_rows(period_rows)
    table.series, table.labels, table.counters = list(range(len(table.headings))), [], []
    table.reshaped = True


def _unit_codes(keys: list[Labels]) -> tuple[np.ndarray, np.ndarray]:
    """Each row's unit, numbered as they first appear, and each unit's first row."""
    units = keys[0].codes
    if len(keys) > 1:
        _, first_rows, units = np.unique(combined(units, keys[1:]), return_index=True, return_inverse=True)
        units = np.argsort(np.argsort(first_rows))[units]
    return units, np.flatnonzero(np.diff(np.maximum.accumulate(units), prepend=-1))


def _note_any_sorting(table: Table, periods: np.ndarray, units: np.ndarray, months: np.ndarray) -> None:
    steps = np.diff(periods)[(np.diff(units) == 0) & (np.diff(months) == 0)]
    if (steps < 0).any():
        if (steps > 0).any():
            require_one_order(table)
        table.notes.append("the rows were sorted by date" if (steps > 0).any() else REVERSED)
