"""One of the user's series or tables: its numbers in time order, and its dates if it has any."""

import contextlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from critvals._display.text import date_in_words, printable
from critvals._numerics.arrays import column_names, column_types, matrix_with_gaps, rounding_of

from .date_labels import Periods, only_reading, read_labels
from .dates import YEARS, agree_on_order, best_reading, clock_of, stray_date
from .month_names import folded


class Timeline(NamedTuple):
    """The rows of an input, in time order."""

    # Where each of them stood.
    order: np.ndarray | slice = slice(None)
    # As the user wrote them, and as instants.
    labels: Any = None
    dates: np.ndarray | None = None
    notes: tuple[str, ...] = ()

    def label(self, row: int) -> Any:
        return int(row) if self.labels is None else self.labels[int(row)]

    def shown(self, row: int) -> str:
        return date_in_words(self.label(row))

    def gaps(self, rows: np.ndarray | slice = slice(None)) -> list[int]:
        """The places in `rows` after which a period is skipped."""
        return [] if self.dates is None else clock_of(self.dates[rows]).gaps().tolist()

    def require_no_gap(self, rows: np.ndarray) -> None:
        for row in self.gaps(rows)[:1]:
            after, before = self.shown(rows[row + 1]), self.shown(rows[row])
            raise ValueError(f"{after} follows {before}, so the series has a gap inside")


class Input(NamedTuple):
    name: str
    # In the order given.
    matrix: np.ndarray
    rounding: np.ndarray
    timeline: Timeline
    # The columns' names, if they have any.
    columns: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """One for each column, which is "" if it has none."""
        width = self.matrix.shape[1]
        return tuple(map(printable, self.columns)) if len(self.columns) == width else ("",) * width


def input_of(values: Any, name: str) -> Input:
    values, timeline = without_dates(values, name)
    matrix = matrix_with_gaps(values, name)
    return Input(name, matrix, rounding_of(values, matrix.shape[1]), timeline, column_names(values))


def named_columns(table: Any) -> list[tuple[Any, Any]]:
    return list(table.items() if hasattr(table, "items") else table.to_dict().items())


def without_dates(values: Any, name: str) -> tuple[Any, Timeline]:
    """The dates are in a pandas index, or else in a table's first column of dates."""
    index = values.index if hasattr(values, "iloc") else None
    for level in () if index is None else map(index.get_level_values, range(index.nlevels)):
        if found := _dates_in(level, name) or _years_in(level):
            return values, _in_time_order(found, index, name)
    if isinstance(values, Mapping) or not all(map(_is_numeric, set(column_types(values)))):
        columns = named_columns(values)
        for place, (_, column) in enumerate(columns):
            if len(columns) > 1 and (found := _dates_in(column, name)):
                return _without(values, place), _in_time_order(found, column, name)
    counts = index is not None and index.dtype.kind in "iu"
    if not counts or values.index.is_monotonic_increasing or values.index.is_monotonic_decreasing:
        return values, Timeline(labels=index)
    note = f"the index of {name} is out of order but holds no dates, so the rows were taken as they stand"
    return values, Timeline(labels=index, notes=(note,))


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
    if str(kind).startswith("period"):
        return only_reading(column.array.asfreq("us", "start").asi8.astype("datetime64[us]"))
    if getattr(kind, "tz", None):
        local = column.array.tz_localize(None)
        # Midnights stand for days, whatever their time zone.
        column = local if local.is_normalized else column.array.tz_convert(None)
    cells = np.asarray(list(column) if getattr(kind, "time_zone", None) else column)
    if cells.dtype.kind == "M":
        return only_reading(cells if cells.dtype == "datetime64[ns]" else cells.astype("datetime64[us]"))
    if cells.ndim > 1 or cells.dtype.kind not in "OU":
        return []
    with contextlib.suppress(TypeError, ValueError):
        cells.astype(float)
        return []
    return _dates_in_text(cells.tolist(), name)


def _dates_in_text(cells: list[Any], name: str) -> list[Periods]:
    found = read_labels(list(map(str, cells)))
    best = best_reading(found)
    if (row := stray_date(best)) is not None:
        raise ValueError(f"row {row} of {name} (counting from 0) has no date like the others: {cells[row]!r}")
    if not best.read.all():
        return []
    for row in np.flatnonzero(best.months != best.months[0])[:1]:
        raise ValueError(f"{name} mixes frequencies, as in {cells[0]!r} and {cells[row]!r}: keep one of them")
    return found


def _years_in(index: Any) -> list[Periods]:
    if index.dtype.kind in "iu" and folded(str(index.name)) in YEARS and index.is_unique:
        return only_reading(
            (np.asarray(index, np.int64) - 1970).astype("datetime64[Y]").astype("datetime64[us]")
        )
    return []


def _in_time_order(found: list[Periods], labels: Any, name: str) -> Timeline:
    for row in np.flatnonzero(~found[0].read)[:1]:
        raise ValueError(f"row {row} of {name} (counting from 0) has no date")
    dates = best_reading(found).dates
    clock = clock_of(dates)
    order = np.argsort(dates, kind="stable")
    labels = labels.array if hasattr(labels, "iloc") else labels
    labels = labels[order] if hasattr(labels, "dtype") else [labels[row] for row in order]
    timeline = Timeline(order, labels, dates[order])
    for row in np.flatnonzero(np.diff(clock.ticks[order]) == 0)[:1]:
        raise ValueError(f"the date {timeline.shown(row)} is repeated in {name}: give one row a date")
    if clock.disorder:
        if not agree_on_order(found, order):
            raise ValueError(
                f"the dates of {name} are out of order, and their text can be read in several ways: "
                "convert them to dates first, as pandas.to_datetime does with a format"
            )
        return timeline._replace(notes=(f"the rows of {name} were sorted by date",))
    backwards = f"the dates of {name} run backwards, so the rows were reversed"
    return timeline._replace(notes=(backwards,) * bool(order[0]))


def comparable_dates(timelines: list[Timeline]) -> list[np.ndarray]:
    """Months if all are monthly or rarer, since some sources date a month by its end; otherwise instants."""
    dates = [timeline.dates for timeline in timelines if timeline.dates is not None]
    clocks = list(map(clock_of, dates))
    if all(clock.regular for clock in clocks):
        return [clock.ticks for clock in clocks]
    unit = "ns" if all(one.dtype == "datetime64[ns]" for one in dates) else "us"
    return [one.astype(f"datetime64[{unit}]").astype(np.int64) for one in dates]
