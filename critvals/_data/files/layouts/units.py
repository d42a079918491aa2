"""Long tables, with one row for each unit and date. Each unit is a series."""

import numpy as np
import pandas as pd

from ... import words
from ...dates import with_repeated_hours_apart
from ...month_names import folded
from ..formats.limits import MOST_TEXT_CELLS
from ..labels import Labels, combined, first_places, joined, repeats, telling_apart
from .order import note_sorting
from .table import Axis, Heading, Table

# Fewer repeated dates are a mistake, and no sign of units.
_LEAST_REPEATS = 0.05


def split_by_unit(table: Table) -> None:
    observed = [one for one in table.series[: 0 if table.reshaped else 50] if table.key(one) in words.VALUE]
    if observed:
        # In SDMX, every other column describes OBS_VALUE.
        others = [column for column in table.series if column != observed[0]]
        table.leave_out(others, "describe the observed value")
        table.labels, table.series = table.labels + others, observed[:1]
    labels = {column: _labels_in(table, column) for column in table.labels}
    if keys := _keys_of(table, labels):
        _put_side_by_side(table, keys, labels)
        return
    table.leave_out([] if table.reshaped else table.labels, "hold text")
    if constant := tuple(one.texts[0] for one in labels.values() if len(one.texts) == 1):
        # A long table of one unit. Its labels name the series too.
        table.is_long = True
        _set_aside_attributes(table, np.zeros(len(table.body), int))
        for column in table.series:
            name, parts, *_ = table.headings[column]
            table.headings[column] = Heading(name, (*constant, *parts), constant, name)


def _set_aside_attributes(table: Table, first_rows: np.ndarray) -> list[int]:
    """These are numbers that stay as in the unit's first row, such as its code or a multiplier."""
    values = ((one, table.sheet.values[table.body[:, one]]) for one in table.series if not table.reshaped)
    found = [one for one, own in values if (own == own[first_rows]).all()]
    found = [] if len(found) == len(table.series) else found
    table.leave_out(found, "do not change over time")
    table.series = [column for column in table.series if column not in found]
    return found


def _put_side_by_side(table: Table, keys: list[int], labels: dict[int, Labels]) -> None:
    """Each unit gets a column for each column of values."""
    units = pd.factorize(combined(labels[keys[0]].codes, [labels[key] for key in keys[1:]]))[0]
    first_rows, table.series = first_places(units), [column for column in table.series if column not in keys]
    if not table.series:
        raise ValueError(f"--unit {table.how.unit!r} leaves no column of numbers")
    labels |= {one: _labels_in(table, one) for one in _set_aside_attributes(table, first_rows[units])}
    names = joined([labels[key] for key in keys], first_rows)
    row_of, axis = _rows_by_unit_and_period(table, names, units)
    table.notes.append(f"the rows were split by {table.names(keys)} into {len(names):,} units")
    fixed = [one for _, one in sorted(labels.items()) if (one.codes == one.codes[first_rows][units]).all()]
    values = [table.headings[column] for column in table.series]
    own_keys = zip(*(labels[key].each(first_rows) for key in keys), strict=True)
    table.headings = [
        Heading(f"{name} {one.name}" if values[1:] else name or one.name, (*parts, *one.parts), own, one.name)
        for name, own, *parts in zip(names, own_keys, *(one.each(first_rows) for one in fixed), strict=True)
        for one in values
    ]
    # A unit without the date has row -1, which is blank.
    cells = np.vstack([table.body[:, table.series], np.full(len(values), table.sheet.blank, np.int32)])
    table.body, table.time = cells[row_of].transpose(0, 2, 1).reshape(-1, row_of.shape[1]).T, axis
    table.series, table.labels, table.counters = list(range(len(table.headings))), [], []
    table.reshaped = True


def _rows_by_unit_and_period(table: Table, names: list[str], units: np.ndarray) -> tuple[np.ndarray, Axis]:
    """Also return the periods. Without dates, each unit's rows are counted from 1."""
    rows, by_unit, count = np.arange(len(units)), np.argsort(units, kind="stable"), len(table.series)
    if table.time is None:
        places = pd.Series(units).groupby(units).cumcount().to_numpy() + 1.0
        table.time = Axis(places, np.zeros_like(rows), table.body[:, :0])
    axis, ticks = table.axis, table.axis.ticks.copy()
    ticks[by_unit] = with_repeated_hours_apart(ticks[by_unit])
    periods, period_rows = axis._replace(ticks=ticks).period_codes()
    if len(names) * len(period_rows) * count > MOST_TEXT_CELLS:
        raise ValueError("the units share too few dates to be put side by side: load the file with pandas")
    row_of = np.full((len(names), len(period_rows)), -1)
    row_of[units, periods] = rows
    twice = np.flatnonzero(row_of[units, periods] != rows)
    for row in twice[np.unique(units[twice], return_index=True)[1]]:
        unit, last = units[row], row_of[units[row], periods[row]]
        fault = f"{table.where(last)}: {names[unit]!r} has {table.label(row)} twice"
        cure = "give one row a date, or name all the columns that tell the series apart with --unit"
        table.faults |= dict.fromkeys(range(unit * count, (unit + 1) * count), f"{fault}: {cure}")
    within = (np.diff(units[by_unit]) == 0) & (np.diff(axis.months[by_unit]) == 0)
    note_sorting(table, np.diff(periods[by_unit])[within])
    return row_of, axis.of_rows(period_rows)


def _keys_of(table: Table, labels: dict[int, Labels]) -> list[int]:
    """`labels` has the columns of text. Keys that hold numbers are added to it."""
    if table.how.unit:
        keys = table.columns_named(table.how.unit, "--unit")
        labels |= {key: _labels_in(table, key) for key in keys if key not in labels}
        return keys
    varied = [column for column in labels if 1 < len(labels[column].texts) <= len(table.body) / 2]
    varied = [column for column in varied if not _is_about_time(table, column, labels[column])]
    flags = [column for column in varied if words.FLAG.search(table.key(column))]
    varied = [column for column in varied if column not in flags]
    keys = [] if table.time is None else _parting_dates(table, labels, varied, flags)
    if table.time is not None and table.time.is_mixed and _mixes_frequencies(table, labels, keys):
        keys += [column for column in varied if not _mixes_frequencies(table, labels, [*keys, column])][:1]
    # Units need not share any date. Then the user names one, or the column's name shows them.
    asked = {name.casefold() for text in table.how.columns for name in (text, *text.split(","))}
    asked -= {heading.name.casefold() for heading in table.headings[:1000]}
    keys = keys or [one for one in varied if asked & set(map(str.casefold, labels[one].texts))][:1]
    long_enough = [column for column in varied if len(labels[column].texts) <= len(table.body) / 5]
    keys = keys or [column for column in long_enough if table.key(column) in words.UNIT][:1]
    for column in [] if keys else varied:
        name, (codes, texts) = table.names([column]), labels[column]
        if table.time is None or np.count_nonzero(np.diff(codes)) < len(texts):
            doubt = f"{name} has {len(texts)} labels: if those are units, use --unit {name}"
            table.notes.append(f"the rows were read as one series, though {doubt}")
            break
    return sorted(keys)


def _mixes_frequencies(table: Table, labels: dict[int, Labels], keys: list[int]) -> bool:
    """Series of different frequencies share no period, so no repeated date shows that they are several."""
    own, months = [labels[key] for key in keys], table.axis.months.astype(int)
    return repeats(combined(months, own)) < repeats(combined(0 * months, own))


def _is_about_time(table: Table, column: int, labels: Labels) -> bool:
    key = table.key(column)
    is_frequency = key in words.FREQUENCY or all(map(words.PERIODICITY.fullmatch, labels.texts))
    if is_frequency and table.time is not None and table.time.is_mixed:
        return True
    return key in words.TIME or all(map(words.SEASON.fullmatch, labels.texts))


def _parting_dates(table: Table, labels: dict[int, Labels], varied: list[int], flags: list[int]) -> list[int]:
    """Find the columns that tell rows of one date apart: text if that is enough, and else one column more."""

    def fewest(columns: list[int]) -> list[int]:
        return [columns[place] for place in telling_apart(periods, [labels[column] for column in columns])]

    def repeats_under(columns: list[int]) -> float:
        return repeats(combined(periods, [labels[column] for column in columns])) / len(periods)

    if (table.axis.ticks[1:] > table.axis.ticks[:-1]).all():
        return []
    periods, period_rows = table.axis.period_codes()
    if len(period_rows) > (1 - _LEAST_REPEATS) * len(periods):
        return []
    if repeats_under(keys := fewest(varied)) < _LEAST_REPEATS:
        return keys
    # Whole numbers may number firms, say. The likeliest column comes first.
    numeric = [one for one in table.numeric_columns()[:30] if table.key(one) not in words.TIME]
    whole = [one for one in numeric if not (table.sheet.values[table.body[:200, one]] % 1).any()]
    labels |= {column: _labels_in(table, column) for column in whole}
    few = [column for column in whole if 1 < len(labels[column].texts) <= len(table.body) / 3]
    few.sort(key=lambda column: (table.key(column) not in words.UNIT, len(labels[column].texts)))
    parting = (column for column in [*few, *flags] if not repeats_under([*varied, column]))
    return next((fewest([*varied, column]) for column in parting), keys)


def _labels_in(table: Table, column: int) -> Labels:
    ids, sheet = table.body[:, column], table.sheet
    filled = sheet.filled(ids[:5000])
    # A unit may be named only in its first row.
    is_sparse = filled[0] and filled.mean() < 0.5 and not words.FLAG.search(table.key(column))
    codes, texts = sheet.distinct(sheet.filled_down(ids) if is_sparse else ids)
    # Peru and PERU are one unit, but short codes may differ by their case.
    same = Labels.of([folded(text).rstrip(".") if text[2:] else text for text in texts])
    return Labels(same.codes[codes], [texts[place] for place in first_places(same.codes)])
