"""The units in a user's table: a wide one with a column for each, or a long one indexed by unit and date."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from critvals._numerics.arrays import matrix_with_gaps, rounding_of
from critvals._words import some_of

from . import words
from .columns import series_table
from .inputs import as_read, vetted
from .options import Missing
from .timelines import RepeatedDate, Timeline, with_own_dates, without_dates
from .units import PanelSample, faulty_unit, in_words, require_few, unit_of

_TIME = (*words.YEAR, "date", "time", "period", "t", "quarter", "month", "week", "day", "wave")
_IF_LONG = (
    "a long table must be indexed by unit and date, as by frame.set_index(['unit', 'date'])['value'], "
    "or pivoted to one column a unit"
)


def units_of(data: Any, missing: Missing) -> PanelSample:
    """Read the units of one variable."""
    if not is_long(data := joined_units(with_own_dates(data))):
        return _of_wide(data, missing)
    if data.ndim > 1 and data.shape[1] > 1:
        raise ValueError(
            "a frame that is indexed by unit and date must have one column, but this has "
            f"{some_of(list(map(in_words, data.columns)), 10)}: choose one, as frame[{data.columns[0]!r}]"
        )
    return of_long(data, as_read(data, missing))


def joined_units(data: Any) -> Any:
    """Turn a dict from each unit to its pandas Series or frame into a long table."""
    if isinstance(data, Mapping) and data and all(hasattr(one, "iloc") for one in data.values()):
        import pandas

        return pandas.concat(dict(data))
    return data


def is_long(data: Any) -> bool:
    return hasattr(data, "iloc") and data.index.nlevels > 1


def _of_wide(data: Any, missing: Missing) -> PanelSample:
    _require_one_variable(getattr(data, "columns", None))
    require_few(len(data) if isinstance(data, Mapping) else (*getattr(data, "shape", ()), 0, 0)[1])
    try:
        table = series_table(data, missing)
    except RepeatedDate as error:
        raise ValueError(f"{error}; {_IF_LONG}") from None
    require_few(len(table.names))
    for fault in (fault for at, fault in table.faults.items() if np.isnan(table.series[at]).all()):
        raise ValueError(f"{fault}; {_IF_LONG}")
    names = (
        [data.name]
        if len(table.names) == 1 and getattr(data, "ndim", 2) == 1 and _has_name(data)
        else table.names
    )
    for name, values in zip(names, table.series, strict=True):
        if words.key_of(name) in words.YEAR or _counts_again_and_again(values):
            raise ValueError(
                f"the column {in_words(name)} counts dates or units, so it is no unit itself: make the dates "
                f"of a wide table its index; {_IF_LONG}"
            )
    dates = np.arange(table.series.shape[1])
    labels = range(len(dates)) if table.labels is None else table.labels
    units = [
        faulty_unit(name, table.faults[at])
        if at in table.faults
        else unit_of(name, table.series[at][:, None], dates, labels, table.rounding[at])
        for at, name in enumerate(names)
    ]
    return PanelSample(units, table.notes)


def _require_one_variable(columns: Any) -> None:
    """Columns with two levels of names may be variables by units, unless one level alone names each."""
    levels = [columns.get_level_values(level) for level in range(getattr(columns, "nlevels", 0))]
    if len(varied := [level for level in levels if level.nunique() > 1]) > 1 and not any(
        one.is_unique for one in varied
    ):
        kinds = " and by ".join(some_of(list(map(in_words, level.unique())), 2) for level in varied)
        raise ValueError(
            f"the columns differ by {kinds}, so they may be several variables: choose one, as with "
            f"frame[{levels[0][0]!r}] or frame.xs, or give each unit a single name"
        )


def _has_name(data: Any) -> bool:
    return getattr(data, "name", None) is not None


def _counts_again_and_again(values: np.ndarray) -> bool:
    """As the dates of a long table do within each unit, or its units within each date."""
    steps = np.diff(values)
    if len(steps) < 10 or not np.isfinite(values).all() or (values % 1).any():
        return False
    starts = np.flatnonzero(steps <= 0)
    return bool(
        0 < len(starts) < len(steps) / 3 and np.ptp(steps[steps > 0]) == 0 and steps[starts].max() < -2
    )


def of_long(data: Any, missing: Missing) -> PanelSample:
    values, index = matrix_with_gaps(data, "the panel"), data.index
    variables, level = tuple(map(str, data.columns)) if values.shape[1] > 1 else (), time_level(index)
    (units, names), (times, distinct) = (
        index.droplevel(level).factorize(),
        index.get_level_values(level).factorize(),
    )
    for row in np.flatnonzero((units < 0) | (times < 0))[:1]:
        raise ValueError(f"row {row} of the panel (counting from 0) lacks its unit or its date")
    require_few(len(names))
    places, labels = _clock(distinct)
    order, rounding = np.lexsort((places[times], units)), rounding_of(data, values.shape[1])
    found, notes = [], []
    for name, rows in zip(
        names.tolist(), np.split(order, np.flatnonzero(np.diff(units[order])) + 1), strict=True
    ):
        dates, series = places[times[rows]], values[rows].T
        timeline = Timeline(labels=distinct[times[rows]], dates=dates)
        on_codes, faults = vetted(series, variables, timeline, "the panel", missing)
        found.append(
            faulty_unit(name, faults[min(faults)])
            if faults
            else unit_of(name, series.T, dates, labels, rounding, variables)
        )
        notes += on_codes
    return PanelSample(found, tuple(dict.fromkeys(notes)), variables)


def _timeline(distinct: Any) -> Timeline:
    return without_dates(distinct.rename(None).to_series(), "the panel's index")[1]


def time_level(index: Any) -> int:
    """The level that is named for time; otherwise the last that holds dates, or else numbers."""
    named = [level for level, name in enumerate(index.names) if words.key_of(name) in _TIME]
    if len(named) > 1:
        both = " and ".join(repr(index.names[level]) for level in named)
        raise ValueError(
            f"the index has its dates in {both}: join them into one level, beside that of the units"
        )
    levels = [index.get_level_values(level).dropna().unique() for level in range(index.nlevels)]
    found = (
        named
        or [place for place, level in enumerate(levels) if _timeline(level).dates is not None]
        or [place for place, level in enumerate(levels) if np.asarray(level).dtype.kind in "iuf"]
    )
    if not found:
        raise ValueError("no level of the index holds dates or numbers: index the panel by unit and date")
    return found[-1]


def _clock(distinct: Any) -> tuple[np.ndarray, dict[int, Any]]:
    """The place of each distinct date, with one left out where all units skip a period; and the labels."""
    timeline, numbers = _timeline(distinct), np.asarray(distinct)
    if timeline.dates is not None and numbers.dtype.kind != "f":
        order, skips = np.arange(len(distinct))[timeline.order], timeline.gaps()
    elif numbers.dtype.kind in "iuf":
        order, distinct = np.argsort(numbers), numbers if (numbers % 1).any() else numbers.astype(int)
        steps = np.diff(numbers[order]).astype(float)
        skips = np.flatnonzero(steps > 1.5 * steps.min(initial=np.inf)).tolist()
    else:
        raise ValueError(f"the index has labels such as {distinct[0]!r} for its dates: use dates or numbers")
    places, ranks = np.empty(len(order), int), np.arange(len(order))
    places[order] = ranks + np.searchsorted(skips, ranks)
    return places, dict(zip(places.tolist(), distinct.tolist(), strict=True))
