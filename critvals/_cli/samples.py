"""The samples that a command tests: some series of a file, perhaps as logarithms or differences."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby

import numpy as np

from critvals._data.columns import SeriesTable
from critvals._data.dates import period_in_words
from critvals._data.files.cells import NUMBER, TRUTH
from critvals._data.files.layouts.table import Table
from critvals._data.files.names import all_series, series_named
from critvals._data.files.series import Series
from critvals._data.inputs import Input
from critvals._data.samples import Sample, sample_of
from critvals._data.timelines import Timeline
from critvals._notes import Note
from critvals._numerics.arrays import ROUNDING, SINGLE_ROUNDING, first_to_last
from critvals._words import some_of

from .span import Span


class _Labels:
    """The dates of some rows, each spelled out only when it is asked for."""

    def __init__(self, table: Table, rows: np.ndarray) -> None:
        self._table, self._rows = table, rows

    def __getitem__(self, place: int) -> str:
        return self._table.label(self._rows[place])


def _as_written_and_read(table: Table, row: int) -> str:
    label, axis = table.label(row), table.axis
    read = period_in_words(axis.ticks[row], axis.months[row])[:10] if axis.has_dates else ""
    written, meant = (re.sub(r"[^\dQH]", "", one.upper()) for one in (label, read))
    return label if written.startswith(meant) else f"{label} ({read})"


class Samples:
    """Series are named by their place among those that were chosen."""

    def __init__(self, table: Table, joint: bool, logarithms: bool, differences: bool) -> None:
        """In a `joint` test, a trend may be among the regressors."""
        named, terms = series_named(table.how.columns, table), dict(series_named(table.how.fixed, table))
        for place, (column, name) in enumerate(named):
            if column in table.counters and not (joint and place):
                raise ValueError(f"the column {name!r} counts time or rows, so it is no series to test")
            if column in terms:
                raise ValueError(f"the column {name!r} cannot be both tested and fixed")
        if not named:
            kinds = table.sheet.kinds[table.body]
            is_dummy = (kinds & TRUTH).any(axis=0) & ((kinds & NUMBER > 0) == (kinds & TRUTH > 0)).all(axis=0)
            free = [one for one in all_series(table) if one[0] not in terms]
            dummies = [column for column, _ in free if is_dummy[column]]
            table.leave_out(dummies, "are dummies, which --fixed takes")
            if not (named := [one for one in free if not is_dummy[one[0]]]):
                raise ValueError("the file has no column of numbers beside the fixed ones and dummies")
        self._table, self._series = table, (series := Series(table, named))
        self._fixed = fixed = Series(table, list(terms.items()), are_terms=True) if terms else None
        if fixed:
            # Every test needs them, so a fault stops all.
            fixed.block_of(list(range(len(fixed.names))))
        self._logarithms, self._differences = logarithms, differences
        self._prefix = ("diff " if differences else "") + ("log " if logarithms else "")
        self.names = [self._prefix + name for name in series.names]
        # The options that the file gives, as a report names them.
        self.settings = {"fixed": tuple(fixed.names)} if fixed else {}
        self.notes = [Note("file", text) for text in dict.fromkeys(table.notes)]
        self._spans: dict[tuple[int, ...], Span] = {}
        # Millions of pairs share a few spans.
        self._distinct_spans: dict[Span, Span] = {}

    def sample(self, places: Sequence[int], beside: Sequence[Input] = ()) -> Sample:
        """`beside` holds the options that have a row for each value."""
        series, places = self._series, list(places)
        for at, row in np.argwhere(series.values[places] <= 0)[:1] if self._logarithms else ():
            column, value = series.columns[places[at]], series.values[places[at], row]
            cure = f"if it stands for a missing value, use --missing {value:g}"
            raise ValueError(f"{self._table.cell_at(column, row)}: {value:g} has no logarithm: {cure}")
        block = series.block_of(places)
        rows, on_gaps = series.without_gaps(places, block.open_rows)
        matrix, rounding = self._transformed(series.values[places][:, rows], series.is_single[places])
        # The names are as in the file, so that an option can name them whatever was done to their values.
        names = tuple(series.names[place] for place in places)
        data = Input("the file", matrix.T, rounding, Timeline(), names)
        if self._fixed:
            beside = [*beside, self._fixed_in(self._fixed, rows, ~np.isnan(matrix).any(axis=0))]
        sample = sample_of([data, *beside], len(beside))
        rows = rows[sample.rows + self._differences]
        span = self._span_of(rows)
        self._spans[tuple(places)] = self._distinct_spans.setdefault(span, span)
        # Row numbers in options count the rows of the file.
        timeline = Timeline(labels=_Labels(self._table, block.rows))
        notes = (*(Note("skipped-rows", text) for text in on_gaps), *sample.notes)
        return sample._replace(rows=block.rows.searchsorted(rows), timeline=timeline, notes=notes)

    def _fixed_in(self, fixed: Series, rows: np.ndarray, tested: np.ndarray) -> Input:
        """Take the fixed columns as they stand: a difference goes with the row of its later date."""
        rows = rows[self._differences :]
        values = fixed.values[:, rows]
        inside = first_to_last(tested & ~np.isnan(values).any(axis=0))
        for column, row in np.argwhere(np.isnan(values) & inside)[:1]:
            where = self._table.cell_at(fixed.columns[column], rows[row])
            raise ValueError(f"{where}: a value is missing inside the fixed column")
        return Input("fixed", values.T, np.full(len(values), ROUNDING), Timeline(), tuple(fixed.names))

    def _transformed(self, values: np.ndarray, is_single: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Also return each series' relative error, which in single precision is that of its stored values."""
        levels = np.log(values) if self._logarithms else values
        tested, rounding = np.diff(levels) if self._differences else levels, np.full(len(values), ROUNDING)
        stored, now = (np.fmax.reduce(abs(one[is_single]), 1, initial=1e-300) for one in (values, tested))
        rounding[is_single] = SINGLE_ROUNDING * np.minimum((1 if self._logarithms else stored) / now, 1e6)
        return tested, rounding

    def as_panel(self) -> tuple[str, list[str]]:
        """Say what the series measure, after any transformation, and name each as a unit."""
        measures, *keys = self._series.labels()
        variables = list(dict.fromkeys(measures))
        if variables[1:]:
            kinds, cure = some_of(list(map(repr, variables))), f"as with --column {variables[0]!r}"
            raise ValueError(f"a panel test takes one variable, but the file has {kinds}: choose one, {cure}")
        if keys[1:] and len(set(keys[0])) > 1:
            kinds = " and by ".join(some_of(list(map(repr, dict.fromkeys(key))), 2) for key in keys)
            raise ValueError(
                f"the series differ by {kinds}, so they may be several variables: choose one with --column, "
                "or in a long file name all the columns that make a unit with --unit"
            )
        names = list(map(" ".join, zip(*keys, strict=True))) or self._series.names
        return f"{self._prefix}{variables[0] or 'the columns'}", names

    def has_variables(self) -> bool:
        """Whether the series differ by more than their unit."""
        return len(self._series.varied_labels()[0]) > 1

    def variables_by_unit(self) -> tuple[tuple[str, ...], dict[str, dict[str, int]]]:
        """Name the variables, after any transformation, and give the place of each among a unit's series."""
        levels, has_measures = self._series.varied_labels()
        if len(levels) < 2:
            raise ValueError(
                "this test needs several units with two or more variables each: give a file with a column of "
                "units, one of dates and one for each variable, and choose those as with --column y,x"
            )
        if not has_measures:
            if not self._table.how.columns:
                raise ValueError(
                    "it is not clear which labels are variables: name them, as with --column y,x"
                )
            # The series of each variable that was named stand together.
            levels.sort(key=lambda level: len(list(groupby(level))))
        variables, places = [self._prefix + name for name in levels[0]], dict[str, dict[str, int]]()
        for place, unit in enumerate(map(" ".join, zip(*levels[1:], strict=True))):
            if places.setdefault(unit, {}).setdefault(variables[place], place) != place:
                raise ValueError(f"unit {unit!r} has {variables[place]!r} twice: name each variable once")
        return tuple(dict.fromkeys(variables)), places

    def span(self, places: Sequence[int]) -> Span:
        """Return that of the last sample of these series."""
        return self._spans[tuple(places)]

    def _span_of(self, rows: np.ndarray) -> Span:
        first, last = (_as_written_and_read(self._table, row) for row in rows[[0, -1]])
        return Span(first, last, self._table.axis.frequency(rows), len(rows))

    def series_table(
        self, beside: Sequence[Input] = ()
    ) -> tuple[SeriesTable, Callable[[Sequence[int]], Span]]:
        """Prepare many tests at once, with a way to the span of each that ran.

        Series that need no note or error of their own may go to the kernels. The others are NaN in the table.
        """
        series = self._series
        # A date that a unit has twice puts the whole layout in doubt.
        for column in sorted(self._table.faults.keys() & series.columns)[:1]:
            raise ValueError(self._table.faults[column])
        finest = np.array([block.has for block in series.blocks]).argmax(axis=0)
        block = series.blocks[commonest := np.bincount(finest).argmax()]
        rows = block.open_rows
        present = ~np.isnan(values := series.values.take(rows, axis=1))
        starts, stops = present.argmax(axis=1), len(rows) - present[:, ::-1].argmax(axis=1)
        breaks = np.union1d(*series.breaks_in(rows))
        is_plain = (finest == commonest) & (present.sum(axis=1) == stops - starts)
        is_plain &= breaks.searchsorted(starts) == breaks.searchsorted(stops - 1)
        is_plain &= ~(self._logarithms & (values <= 0).any(axis=1))
        is_plain[[*series.faults, *block.faults]] = False
        values[~is_plain] = np.nan
        by_ends: dict[tuple[int, int], Span] = {}

        def span(places: Sequence[int]) -> Span:
            if tuple(places) in self._spans:
                return self.span(places)
            ends = max(starts[place] for place in places), min(stops[place] for place in places)
            if ends not in by_ends:
                by_ends[ends] = self._span_of(rows[ends[0] + self._differences : ends[1]])
            return by_ends[ends]

        tested, rounding = self._transformed(values, series.is_single)
        sampler, has_options = partial(self.sample, beside=beside), bool(beside or self._fixed)
        return SeriesTable(range(len(values)), tested, {}, rounding, (), sampler, has_options), span
