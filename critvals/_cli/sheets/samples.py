"""The rows of a file that each test runs on: at one frequency, without holidays, and with no gap."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from critvals._numerics.arrays import ROUNDING, first_to_last
from critvals._ondata.dates import FREQUENCIES
from critvals._ondata.inputs import Input, Timeline
from critvals._ondata.panels import Panel
from critvals._ondata.samples import Sample, sample_of

from ..span import Span
from . import gaps
from .layouts import Table
from .numbers import cell_at
from .series import Series
from .spans import span_of

# A table of years may end with its latest few months.
_LEAST_FINE_VALUES = 8


class _Labels:
    """The dates of some rows, each spelled out only when it is asked for."""

    def __init__(self, table: Table, rows: np.ndarray) -> None:
        self._table, self._rows = table, rows

    def __getitem__(self, place: int) -> str:
        return self._table.label(self._rows[place])


class _Block(NamedTuple):
    """The rows of one frequency."""

    frequency: str
    rows: np.ndarray
    # The holidays that all series share, and the rows without them.
    holidays: np.ndarray
    open_rows: np.ndarray
    # For each series, whether it has values here.
    has: np.ndarray


class Samples:
    """Series are named by their place among those that were chosen."""

    def __init__(self, series: Series, fixed: Series | None, logarithms: bool, differences: bool) -> None:
        self._series, self._table, self._present = series, series.table, ~np.isnan(series.values)
        self._logarithms, self._differences = logarithms, differences
        self._prefix = "diff " * differences + "log " * logarithms
        self.names = [self._prefix + name for name in series.names]
        self._fixed = fixed
        # The options that the file gives, as a report names them.
        self.settings = {"fixed": tuple(fixed.names)} if fixed else {}
        self.notes = series.table.notes
        self._blocks = self._chosen(self._blocks_by_frequency())
        self._spans: dict[tuple[int, ...], Span] = {}

    def _blocks_by_frequency(self) -> list[_Block]:
        """Finest first. The dates that only other units of a panel have are left out."""
        table, blocks = self._table, []
        exists = (table.body.T[self._series.columns] != table.sheet.blank).any(axis=0)
        for months in np.flatnonzero(np.bincount(table.axis.months[exists])).tolist():
            rows = np.flatnonzero(exists & (table.axis.months == months))
            present = self._present[:, rows]
            holidays = gaps.holidays_among(table, rows, present.any(axis=0))
            frequency = table.axis.frequency(rows) if len(rows) > 1 else FREQUENCIES.get(months, "daily")
            open_rows = rows[~np.isin(rows, holidays)]
            blocks.append(_Block(frequency, rows, holidays, open_rows, present.any(axis=1)))
        return blocks

    def _chosen(self, blocks: list[_Block]) -> list[_Block]:
        used, wanted = [block.frequency for block in blocks if block.has.any()], self._table.how.frequency
        if wanted and wanted not in used:
            raise ValueError(f"--frequency {wanted} is not possible: the values are {' and '.join(used)}")
        blocks = [block for block in blocks if wanted in (None, block.frequency)]
        if np.sum([block.has for block in blocks], axis=0).max() > 1:
            self.notes.append(
                f"the file has {', '.join(used[:0:-1])} and {used[0]} values, and the finest frequency was "
                f"taken: --frequency {used[1]} chooses another"
            )
        for block in blocks:
            self.notes += gaps.notes_on_holidays(self._table, block.holidays)
        return blocks

    def sample(self, places: Sequence[int], beside: Sequence[Input] = ()) -> Sample:
        """`beside` holds the options that have a row for each value."""
        places = list(places)
        block = self._common_block(places)
        rows, notes = self._without_gaps(places, block.open_rows)
        values = self._series.values[places][:, rows]
        for place, row in np.argwhere((values <= 0) & self._logarithms)[:1]:
            where = cell_at(self._table, self._series.columns[places[place]], rows[row])
            raise ValueError(f"{where}: {values[place, row]:g} has no logarithm")
        # As in the file, so that an option can name them whatever was done to their values.
        names = tuple(self._series.names[place] for place in places)
        data = Input(
            "the file", self._transformed(values).T, np.full(len(places), ROUNDING), Timeline(), names
        )
        if self._fixed:
            beside = [*beside, self._fixed_in(self._fixed, rows, ~np.isnan(data.matrix).any(axis=1))]
        sample = sample_of([data, *beside], len(beside))
        rows = rows[sample.rows + self._differences]
        self._spans[tuple(places)] = span_of(self._table, rows)
        # Row numbers in options count the rows of the file.
        timeline = Timeline(labels=_Labels(self._table, block.rows))
        return sample._replace(
            rows=block.rows.searchsorted(rows), timeline=timeline, notes=(*notes, *sample.notes)
        )

    def _fixed_in(self, fixed: Series, rows: np.ndarray, tested: np.ndarray) -> Input:
        """As they stand: a difference goes with the row of its later date."""
        rows = rows[self._differences :]
        values = fixed.values[:, rows]
        inside = first_to_last(tested & ~np.isnan(values).any(axis=0))
        for column, row in np.argwhere(np.isnan(values) & inside)[:1]:
            where = cell_at(self._table, fixed.columns[column], rows[row])
            raise ValueError(f"{where}: a value is missing inside the fixed column")
        return Input("fixed", values.T, np.full(len(values), ROUNDING), Timeline(), tuple(fixed.names))

    def as_panel(self) -> tuple[str, list[str]]:
        """What the series measure, after any transformation, and the name of each as a unit."""
        variable, names = self._series.as_panel()
        return f"{self._prefix}{variable or 'the columns'}", names

    def span(self, places: Sequence[int]) -> Span:
        """Of the last sample of these series."""
        return self._spans[tuple(places)]

    def _transformed(self, values: np.ndarray) -> np.ndarray:
        values = np.log(values) if self._logarithms else values
        return np.diff(values) if self._differences else values

    def _common_block(self, places: list[int]) -> _Block:
        for place in places:
            if place in self._series.faults:
                raise ValueError(self._series.faults[place])
            if not any(block.has[place] for block in self._blocks):
                kind = f"{self._table.how.frequency} " if self._table.how.frequency else ""
                cure = (
                    "" if self._table.sheet.delimiter else "; formulas count only once their values are saved"
                )
                raise ValueError(f"the column {self._series.names[place]!r} has no {kind}numbers{cure}")
        if not (shared := [block for block in self._blocks if block.has[places].all()]):
            finest = [next(block.frequency for block in self._blocks if block.has[place]) for place in places]
            raise self._different_frequencies(places, finest)
        count = self._present[places][:, shared[0].rows].all(axis=0).sum()
        if shared[1:] and count < _LEAST_FINE_VALUES:
            raise ValueError(
                f"the finest frequency, {shared[0].frequency}, has only {count} values: "
                f"use --frequency {shared[1].frequency}"
            )
        return shared[0]

    def _different_frequencies(self, places: list[int], frequencies: list[str]) -> ValueError:
        each = (f"{self._series.names[at]!r} is {own}" for at, own in zip(places, frequencies, strict=True))
        return ValueError(f"the series must have one frequency, but {' and '.join(each)}")

    def _without_gaps(self, places: list[int], rows: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """The rows without those inside the sample that may be left out, and notes on them."""
        table, present = self._table, self._present[places][:, rows]
        if len(complete := np.flatnonzero(present.all(axis=0))) < 2:
            raise ValueError(f"fewer than two dates have a value{' of every series' * (len(places) > 1)}")
        inside = slice(complete[0], complete[-1] + 1)
        for place, own in zip(places, present, strict=True):
            gaps.require_no_gap(table, self._series.columns[place], rows[inside], own[inside])
        frequencies = [table.axis.frequency(rows[inside][own[inside]]) for own in present]
        if len(set(frequencies)) > 1:
            raise self._different_frequencies(places, frequencies)
        blank = inside.start + np.flatnonzero(~present[:, inside].all(axis=0))
        notes = gaps.notes_on_pauses(table, rows[complete])
        if frequencies[0] == "daily":
            notes += gaps.notes_on_holidays(table, rows[blank])
        elif len(blank):
            notes.append(f"the values are {frequencies[0]}, so the rows between them were left out")
        return np.delete(rows, blank), notes

    def panel(self, beside: Sequence[Input] = ()) -> tuple[Panel, Callable[[Sequence[int]], Span]]:
        """For many tests at once, with a way to the span of each that ran.

        Series that need no note or error of their own may go to the kernels. The others are NaN in the panel.
        """
        finest = np.array([block.has for block in self._blocks]).argmax(axis=0)
        commonest = np.bincount(finest).argmax()
        rows = self._blocks[commonest].open_rows
        values, present = self._series.values[:, rows], self._present[:, rows]
        starts, stops = present.argmax(axis=1), len(rows) - present[:, ::-1].argmax(axis=1)
        breaks = np.union1d(gaps.skips_in(self._table, rows), gaps.pauses_in(self._table, rows))
        is_plain = (finest == commonest) & (present.sum(axis=1) == stops - starts)
        is_plain &= breaks.searchsorted(starts) == breaks.searchsorted(stops - 1)
        is_plain &= ~(self._logarithms & (values <= 0).any(axis=1))
        is_plain[list(self._series.faults)] = False
        values[~is_plain] = np.nan
        by_ends: dict[tuple[int, int], Span] = {}

        def span(places: Sequence[int]) -> Span:
            if tuple(places) in self._spans:
                return self.span(places)
            ends = max(starts[place] for place in places), min(stops[place] for place in places)
            if ends not in by_ends:
                by_ends[ends] = span_of(self._table, rows[ends[0] + self._differences : ends[1]])
            return by_ends[ends]

        rounding = np.full(len(values), ROUNDING)
        sampler, has_options = partial(self.sample, beside=beside), bool(beside or self._fixed)
        panel = Panel(range(len(values)), self._transformed(values), {}, rounding, (), sampler, has_options)
        return panel, span
