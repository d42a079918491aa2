"""The dates of users' data in Python: where they are, and the order in which they put the rows."""

import contextlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from critvals._errors import PicklesAsBuiltIn
from critvals._notes import Note
from critvals._numerics.arrays import column_types
from critvals._words import date_in_words

from . import words
from .date_labels import Periods, instants_of, only_reading, read_labels
from .dates import (
    agree_on_order,
    best_reading,
    clock_of,
    frequency_of,
    in_common_periods,
    with_repeated_hours_apart,
)
from .gaps import gap_in_words

_PANEL_TESTS = "ips-tbar, fisher-adf, cips, levin-lin-chu or hadri"


class RepeatedDate(PicklesAsBuiltIn, ValueError):
    """The table may be a long one, with a row for each unit and date."""


class Timeline(NamedTuple):
    """The rows of an input, in time order."""

    # Where each of them stood.
    order: np.ndarray | slice = slice(None)
    # As the user wrote them, and as instants.
    labels: Any = None
    dates: np.ndarray | None = None
    notes: tuple[Note, ...] = ()

    def label(self, row: int) -> Any:
        return int(row) if self.labels is None else self.labels[int(row)]

    def shown(self, row: int) -> str:
        return date_in_words(self.label(row))

    def gaps(self, rows: np.ndarray | slice = slice(None)) -> list[int]:
        """The places in `rows` after which a period is skipped."""
        return [] if self.dates is None else clock_of(self.dates[rows]).gaps().tolist()

    def require_no_gap(self, rows: np.ndarray) -> None:
        for row in self.gaps(rows)[:1]:
            assert self.dates is not None
            raise ValueError(
                gap_in_words(self.shown(rows[row]), self.shown(rows[row + 1]), frequency_of(self.dates[rows]))
            )


def from_file(values: Any) -> Mapping[str, Any]:
    """pandas hands the `attrs` of a frame from `read` on to its parts."""
    attrs = getattr(values, "attrs", None)
    return attrs if isinstance(attrs, dict) and "file" in attrs else {}


def named_columns(table: Any) -> list[tuple[Any, Any]]:
    return list(table.items() if hasattr(table, "items") else table.to_dict().items())


def has_dated_index(column: Any) -> bool:
    return hasattr(column, "iloc") and _index_timeline(column.index, "a series") is not None


def with_years_as_index(table: Any) -> Any:
    """A first column of years dates a frame that has no other dates. It could be no series to test."""
    names = list(getattr(table, "columns", ()))
    if len(names) < 2 or not _names_years(names[0]) or has_dated_index(table):
        return table
    frame = table if hasattr(table, "iloc") else table.to_pandas()
    if not all(map(_is_numeric, frame.dtypes)) or not frame.columns.is_unique:
        return table
    dated = frame.set_index(names[0])
    return dated if _years_in(dated.index) else table


def with_own_dates(table: Any) -> Any:
    """Turn a frame in which several series each follow a column of dates into a dict of dated Series.

    Arrow's tables and arrays become those of pandas.
    """
    if type(table).__module__.startswith("pyarrow"):
        table = table.to_pandas()
    kinds = column_types(table)
    years = [place for place, name in enumerate(getattr(table, "columns", ())) if _names_years(name)]
    others = sorted({*years, *(place for place, kind in enumerate(kinds) if not _is_numeric(kind))})
    if not others or not others[-1]:
        return table
    import pandas

    frame = table if hasattr(table, "iloc") else table.to_pandas()
    own = [place for place in others if not words.PUBLICATION.search(words.key_of(frame.columns[place]))]
    indexes = {place: pandas.Index(frame.iloc[:, place]) for place in own}
    indexes = {place: index for place, index in indexes.items() if _may_be_dates(index.dropna())}
    indexes = ({-1: frame.index} if _may_be_dates(frame.index.dropna()) else {}) | indexes
    starts, series = list(indexes), [place for place in range(len(kinds)) if place not in indexes]
    owners = [starts[at - 1] for at in np.searchsorted(starts, series) if at]
    # A lone column of years beside other dates is a trend, or says the same.
    is_trend = len(years) + _names_years(frame.index.name) == 1 and years[:1] != starts[:1] and years
    if len(owners) < len(series) or len(set(owners)) < 2 or is_trend or not frame.columns[series].is_unique:
        return table
    columns = (
        frame.iloc[:, place].set_axis(indexes[owner]) for place, owner in zip(series, owners, strict=True)
    )
    return {column.name: column[column.index.notna() | column.notna().to_numpy()] for column in columns}


def _may_be_dates(index: Any) -> bool:
    return index.nlevels == 1 and bool(_years_in(index) or _dates_in(index, "the table"))


def without_dates(values: Any, name: str) -> tuple[Any, Timeline]:
    """The dates are in a pandas index, or else in a table's first column of dates."""
    index = values.index if hasattr(values, "iloc") else None
    notes = tuple(Note("file", text) for text in from_file(values).get("notes", ()))
    if index is not None and (timeline := _index_timeline(index, name)):
        return values, timeline._replace(notes=(*notes, *timeline.notes))
    if isinstance(values, Mapping) or not all(map(_is_numeric, set(column_types(values)))):
        columns = named_columns(values)
        for place, (_, column) in enumerate(columns):
            if len(columns) > 1 and (found := _dates_in(column, name)):
                return _without(values, place), _in_time_order(found, column, name)
    counts = index is not None and index.dtype.kind in "iu"
    if counts and not (values.index.is_monotonic_increasing or values.index.is_monotonic_decreasing):
        text = f"the index of {name} is out of order but holds no dates, so the rows were taken as they stand"
        notes += (Note("unordered-index", text),)
    return values, Timeline(labels=index, notes=notes)


def _index_timeline(index: Any, name: str) -> Timeline | None:
    levels = list(map(index.get_level_values, range(index.nlevels)))
    if len(varied := [level for level in levels if levels[1:] and level.nunique() > 1]) > 1:
        return _timeline_of_parts(index, varied, name)
    for level in varied or levels:
        if found := _years_in(level) or _dates_in(level, name):
            # Years that are held as floats are shown as years.
            labels = level.astype(int) if index.dtype.kind == "f" and not level.hasnans else index
            return _in_time_order(found, labels, name)
    return None


def _timeline_of_parts(index: Any, levels: list[Any], name: str) -> Timeline | None:
    """Levels may hold the parts of a date, such as year and quarter. Any other level tells units apart."""
    if not all(words.key_of(level.name) in words.TIME for level in levels):
        raise ValueError(
            f"{name} is indexed by unit and date, and would be stacked into one series: use a panel test "
            f"({_PANEL_TESTS}), or take one unit. "
            "If the levels are parts of a date, name them so, as year and quarter"
        )
    (year, *parts), letter = levels, words.PART_OF_YEAR.get(words.key_of(levels[1].name))
    if _names_years(year.name) and letter is not None and not parts[1:]:
        cells = ([str(cell).removesuffix(".0") for cell in level] for level in levels)
        texts = [
            f"{year} {letter if part.isdecimal() else ''}{part}" for year, part in zip(*cells, strict=True)
        ]
        if found := _dates_in_text(texts, name):
            return _in_time_order(found, index, name)
    if not levels[0].is_monotonic_increasing:
        raise ValueError(
            f"the rows of {name} are not in time order: sort them, or make the index one of dates"
        )
    return None


def _is_numeric(kind: Any) -> bool:
    return str(kind).lower().startswith(("float", "int", "uint", "bool"))


def _without(table: Any, place: int) -> Any:
    if isinstance(table, Mapping):
        return {key: column for at, (key, column) in enumerate(table.items()) if at != place}
    others = [at for at in range(table.shape[1]) if at != place]
    return table.iloc[:, others] if hasattr(table, "iloc") else table[:, others]


def _dates_in(column: Any, name: str) -> list[Periods]:
    """Each way to read a column as dates."""
    kind = getattr(column, "dtype", None)
    if _is_numeric(kind) or not hasattr(column, "__len__") or not len(column):
        return []
    if getattr(kind, "time_zone", None):
        column = list(column)
    elif (instants := instants_of(column)) is not None:
        return only_reading(instants)
    cells = np.asarray(column)
    if cells.ndim > 1 or cells.dtype.kind not in "OU":
        return []
    with contextlib.suppress(TypeError, ValueError):
        cells.astype(float)
        return []
    return _dates_in_text(cells.tolist(), name)


def _dates_in_text(cells: list[Any], name: str) -> list[Periods]:
    found = read_labels(list(map(str, cells)))
    best = best_reading(found)
    # One mistyped date must not switch off the checks on all.
    if 0.7 < best.read.mean() < 1:
        row = int(best.read.argmin())
        raise ValueError(f"row {row} of {name} (counting from 0) has no date like the others: {cells[row]!r}")
    if not best.read.all():
        return []
    for row in np.flatnonzero(best.months != best.months[0])[:1]:
        raise ValueError(f"{name} mixes frequencies, as in {cells[0]!r} and {cells[row]!r}: keep one of them")
    return found


def _names_years(name: Any) -> bool:
    return isinstance(name, str) and words.key_of(name) in words.YEAR


def _years_in(index: Any) -> list[Periods]:
    """Whole numbers are years under that name. So are those like 1990 that cannot be row numbers."""
    is_named = _names_years(index.name)
    may_be_integers = is_named or words.key_of(index.name) in words.DATE
    if index.dtype.kind not in ("iufO" if may_be_integers else "fO"):
        return []
    try:
        years = index.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        return []
    known = years[~np.isnan(years)]
    if not len(known) or (known % 1).any() or not (is_named or 1000 <= known.min() <= known.max() <= 2500):
        return []
    return only_reading((years - 1970).astype("M8[Y]").astype("M8[us]"))


def _in_time_order(found: list[Periods], labels: Any, name: str) -> Timeline:
    for row in np.flatnonzero(~found[0].read)[:1]:
        raise ValueError(f"row {row} of {name} (counting from 0) has no date")
    dates = with_repeated_hours_apart(best_reading(found).dates)
    clock = clock_of(dates)
    order = np.argsort(dates, kind="stable")
    labels = labels.array if hasattr(labels, "iloc") else labels
    labels = labels[order] if hasattr(labels, "dtype") else [labels[row] for row in order]
    timeline = Timeline(order, labels, dates[order])
    for row in np.flatnonzero(np.diff(clock.ticks[order]) == 0)[:1]:
        raise RepeatedDate(
            f"the date {timeline.shown(row)} is repeated in {name}: give one row a date, "
            f"or for several units use a panel test ({_PANEL_TESTS})"
        )
    if clock.disorder:
        if not agree_on_order(found, order):
            raise ValueError(
                f"the dates of {name} are out of order, and their text can be read in several ways: "
                "convert them to dates first, as pandas.to_datetime does with a format"
            )
        return timeline._replace(notes=(Note("reordered", f"the rows of {name} were sorted by date"),))
    backwards = Note("reordered", f"the dates of {name} run backwards, so the rows were reversed")
    return timeline._replace(notes=(backwards,)) if order[0] else timeline


def comparable_dates(timelines: list[Timeline]) -> list[np.ndarray]:
    dates = [timeline.dates for timeline in timelines if timeline.dates is not None]
    return [own.view(np.int64) for own in in_common_periods(dates)[0]]
