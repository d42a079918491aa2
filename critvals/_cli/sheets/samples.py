"""The rows of a file that each test runs on: at one frequency, without holidays, and with no gap."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from critvals._numerics.arrays import ROUNDING
from critvals._ondata.dates import DAY, FREQUENCIES, clock_of, frequency_of
from critvals._ondata.inputs import Input, Timeline
from critvals._ondata.panels import Panel
from critvals._ondata.samples import Sample, sample_of

from .numbers import cell_at
from .series import Series

FREQUENCY_CHOICES = [*FREQUENCIES.values(), "weekly", "daily"]
# Markets close for less than this.
_LONGEST_HOLIDAY = 14 * DAY


class Span(NamedTuple):
    """What was tested, for the reader to check against the file."""

    first: str
    last: str
    frequency: str
    values: int

    def __str__(self) -> str:
        return f"{self.first} to {self.last}, {self.frequency}, {self.values} values"


class _Labels:
    """The dates of some rows, each spelled out only when it is asked for."""

    def __init__(self, samples: "Samples", rows: np.ndarray) -> None:
        self._table, self._rows = samples.table, rows

    def __getitem__(self, place: int) -> str:
        return self._table.label(self._rows[place])


class Samples:
    def __init__(self, series: Series, logarithms: bool, differences: bool) -> None:
        self.series, self.table, self.differences = series, series.table, differences
        assert self.table.time
        self.axis, self.notes, self.logarithms = self.table.time, self.table.notes, logarithms
        self.names = [f"{'diff ' * differences}{'log ' * logarithms}{name}" for name in series.names]
        self.present = ~np.isnan(series.values)
        self._spans: dict[tuple[int, ...], Span] = {}
        self._rows = self._rows_by_frequency()
        self._has = {months: self.present[:, rows].any(axis=1) for months, rows in self._rows.items()}
        self._note_frequencies()
        # Days on which no series has a value.
        self._holidays = np.zeros(len(self.axis.ticks), bool)
        if 0 in self._rows:
            self._find_holidays(self._rows[0])

    def _rows_by_frequency(self) -> dict[int, np.ndarray]:
        """Finest first. The dates that only other units of a panel have are left out."""
        exists = (self.table.body.T[self.series.columns] != self.table.sheet.blank).any(axis=0)
        lengths = np.flatnonzero(np.bincount(self.axis.months)).tolist()
        rows = {months: np.flatnonzero(exists & (self.axis.months == months)) for months in lengths}
        rows = {months: own for months, own in rows.items() if len(own)}
        if not (wanted := self.table.how.frequency):
            return rows
        found = {self._frequency(own): months for months, own in rows.items()}
        if wanted not in found:
            raise ValueError(f"--frequency {wanted} is not possible: the values are {' and '.join(found)}")
        return {found[wanted]: rows[found[wanted]]}

    def _frequency(self, rows: np.ndarray) -> str:
        return frequency_of(self.axis.ticks[rows]) if self.axis.has_dates else "no dates"

    def _note_frequencies(self) -> None:
        if (sum(self._has.values()) > 1).any():  # type: ignore[union-attr]
            used = [self._frequency(self._rows[months]) for months, has in self._has.items() if has.any()]
            self.notes.append(
                f"the file has {', '.join(used[:0:-1])} and {used[0]} values, and the finest frequency was taken: "
                f"--frequency {used[1]} chooses another"
            )

    def _find_holidays(self, rows: np.ndarray) -> None:
        filled = rows[self.present[:, rows].any(axis=0)]
        if len(filled) > 1 and self._frequency(filled) == "daily":
            blank = np.setdiff1d(rows[(rows > filled[0]) & (rows < filled[-1])], filled)
            after = filled.searchsorted(blank)
            closed = self.axis.ticks[filled[after]] - self.axis.ticks[filled[after - 1]]
            self._holidays[blank[closed <= _LONGEST_HOLIDAY]] = True
            self.notes += self._holiday_notes(np.flatnonzero(self._holidays))

    def _holiday_notes(self, rows: np.ndarray) -> list[str]:
        if not len(rows):
            return []
        if len(rows) == 1:
            return [f"1 day without a value was dropped as a holiday: {self.table.label(rows[0])}"]
        return [
            f"{len(rows):,} days without a value were dropped as holidays, the first on {self.table.label(rows[0])}"
        ]

    def sample(self, places: Sequence[int], beside: Sequence[Input] = ()) -> Sample:
        """`beside` holds the options that have a row for each value."""
        places = list(places)
        every = self._rows[self._common_frequency(places)]
        rows, notes = self._without_gaps(places, every[~self._holidays[every]])
        matrix = self.series.values[places][:, rows].T
        for row, column in np.argwhere((matrix <= 0) & self.logarithms)[:1]:
            where = cell_at(self.table, self.series.columns[places[column]], rows[row])
            raise ValueError(f"{where}: {matrix[row, column]:g} has no logarithm")
        complete = rows[~np.isnan(matrix).any(axis=1)]
        matrix, rows = self._transformed(matrix.T).T, rows[int(self.differences) :]
        if len(complete) < 2:
            raise ValueError("there are fewer than two dates with values")
        inputs = [Input("the file", matrix, np.full(len(places), ROUNDING), Timeline()), *beside]
        sample = sample_of(inputs, len(beside))
        self._spans[tuple(places)] = self._span(rows[sample.rows])
        # Row numbers in options count the rows of the file.
        return sample._replace(
            rows=every.searchsorted(rows[sample.rows]),
            timeline=Timeline(labels=_Labels(self, every)),
            notes=(*notes, *sample.notes),
        )

    def _transformed(self, values: np.ndarray) -> np.ndarray:
        values = np.log(values) if self.logarithms else values
        return np.diff(values) if self.differences else values

    def _common_frequency(self, places: list[int]) -> int:
        for place in places:
            if place in self.series.faults:
                raise ValueError(self.series.faults[place])
            if not any(has[place] for has in self._has.values()):
                kind = f"{self.table.how.frequency} " * bool(self.table.how.frequency)
                cure = "; formulas count only once their values are saved" * (
                    self.table.sheet.delimiter is None
                )
                raise ValueError(f"the column {self.series.names[place]!r} has no {kind}numbers{cure}")
        for months, has in self._has.items():
            if has[places].all():
                return months
        finest = [next(self._rows[key] for key, has in self._has.items() if has[place]) for place in places]
        raise self._different_frequencies(places, list(map(self._frequency, finest)))

    def _different_frequencies(self, places: list[int], frequencies: list[str]) -> ValueError:
        each = (
            f"{self.series.names[place]!r} is {own}" for place, own in zip(places, frequencies, strict=True)
        )
        return ValueError(f"the series must have one frequency, but {' and '.join(each)}")

    def _without_gaps(self, places: list[int], rows: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """The rows without those inside the sample that may be left out, and notes on them."""
        present = self.present[places][:, rows]
        complete = np.flatnonzero(present.all(axis=0))
        if not len(complete):
            raise ValueError("the series have no date in common")
        inside = slice(complete[0], complete[-1] + 1)
        frequencies = [
            self._checked_frequency(place, rows[inside], own[inside])
            for place, own in zip(places, present, strict=True)
        ]
        if len(set(frequencies)) > 1:
            raise self._different_frequencies(places, frequencies)
        blank = inside.start + np.flatnonzero(~present[:, inside].all(axis=0))
        notes = self._notes_on_holes(rows[complete])
        if frequencies[0] == "daily":
            notes += self._holiday_notes(rows[blank])
        elif len(blank):
            notes.append(f"the values are {frequencies[0]}, so the rows between them were left out")
        return np.delete(rows, blank), notes

    def _checked_frequency(self, place: int, rows: np.ndarray, present: np.ndarray) -> str:
        """That of one series over these rows, which must have no gap."""
        column, own = self.series.columns[place], rows[present]
        frequency, ticks = self._frequency(own), self.axis.ticks[own]
        # The steps from one value to the next that pass an empty cell, and those that are too long.
        passes = np.diff(np.flatnonzero(present)) > 1
        if frequency == "daily":
            gaps = np.flatnonzero(passes & (np.diff(ticks) > _LONGEST_HOLIDAY))
        elif frequency == self._frequency(rows) or frequency not in (*FREQUENCIES.values(), "weekly"):
            gaps = np.union1d(np.flatnonzero(passes), self._skips(own))
        else:
            gaps = self._skips(own)
        for step in gaps[:1]:
            before, after = own[step], own[step + 1]
            between = rows[(rows > before) & (rows < after)]
            for row in between[self.table.body[between, column] != self.table.sheet.blank][:1]:
                raise ValueError(f"{cell_at(self.table, column, row)}: a value is missing inside the series")
            raise ValueError(
                f"{self.table.sheet.where(self.table.body[after, column])}: {self.table.label(after)} follows "
                f"{self.table.label(before)}, so the series has a gap inside"
            )
        return frequency

    def _skips(self, rows: np.ndarray) -> np.ndarray:
        """The places after which a month, a quarter or a year is skipped."""
        ticks = self.axis.ticks[rows]
        if self.axis.has_dates:
            return clock_of(ticks).gaps()
        steps = np.diff(ticks)
        return np.flatnonzero((steps > steps.min(initial=np.inf)) & (self.axis.months[rows[1:]] > 0))

    def _holes(self, rows: np.ndarray) -> np.ndarray:
        """The places after which daily or weekly data pause for longer than a holiday."""
        if self._frequency(rows) not in ("daily", "weekly"):
            return np.empty(0, int)
        return np.flatnonzero(np.diff(self.axis.ticks[rows]) > _LONGEST_HOLIDAY)

    def _notes_on_holes(self, rows: np.ndarray) -> list[str]:
        return [
            f"the dates jump from {self.table.label(rows[step])} to {self.table.label(rows[step + 1])}, "
            "which the test takes as one step"
            for step in self._holes(rows)[:1]
        ]

    def panel(self) -> Panel:
        """For many tests at once. Series that need no note or error of their own may go to the kernels."""
        finest = np.array(list(self._has.values())).argmax(axis=0)
        commonest = np.bincount(finest).argmax()
        rows = list(self._rows.values())[commonest]
        self._panel_rows = rows = rows[~self._holidays[rows]]
        values, present = self.series.values[:, rows], self.present[:, rows]
        self._starts, self._stops = present.argmax(axis=1), len(rows) - present[:, ::-1].argmax(axis=1)
        breaks = np.union1d(self._skips(rows), self._holes(rows))
        plain = (finest == commonest) & (present.sum(axis=1) == self._stops - self._starts)
        plain &= breaks.searchsorted(self._starts) == breaks.searchsorted(self._stops - 1)
        plain &= ~(values <= 0).any(axis=1) if self.logarithms else True
        plain[list(self.series.faults)] = False
        values[~plain] = np.nan
        count = len(values)
        return Panel(
            range(count), self._transformed(values), {}, np.full(count, ROUNDING), sampler=self.sample
        )

    def span(self, places: Sequence[int]) -> Span:
        """Of a test that was run."""
        if tuple(places) in self._spans:
            return self._spans[tuple(places)]
        ends: tuple[Any, ...] = (
            max(self._starts[place] for place in places),
            min(self._stops[place] for place in places),
        )
        if (key := (-1, *ends)) not in self._spans:
            self._spans[key] = self._span(self._panel_rows[ends[0] + self.differences : ends[1]])
        return self._spans[key]

    def _span(self, rows: np.ndarray) -> Span:
        frequency = self._frequency(rows)
        return Span(self._shown(rows[0], frequency), self._shown(rows[-1], frequency), frequency, len(rows))

    def _shown(self, row: int, frequency: str) -> str:
        """As it is written, and then as it was read, unless that is plain."""
        label = self.table.label(row)
        if not self.axis.has_dates:
            return label
        date = self.axis.ticks[row].item()
        read = {
            12: f"{date:%Y}",
            3: f"{date:%Y}Q{(date.month + 2) // 3}",
            6: f"{date:%Y}H{date.month // 6}",
        }.get(self.axis.months[row], f"{date:%Y-%m}" if self.axis.months[row] else f"{date:%Y-%m-%d}")
        return label if _signs(label).startswith(_signs(read)) else f"{label} ({read})"


def _signs(label: str) -> str:
    return "".join(sign for sign in label.upper() if sign.isdigit() or sign in "QH")
