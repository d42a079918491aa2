"""What the steps of a layout work on."""

import difflib
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from critvals._words import printable, some_of

from ... import words
from ...dates import frequency_of
from ...options import Choices
from ..cells import is_number
from ..labels import Labels
from ..sheet import Sheet


class Heading(NamedTuple):
    name: str
    # All that is written about the series, in order. Any of these parts also names it.
    parts: tuple[str, ...] = ()
    # For a series that was made from rows: the labels that tell it from the others, and its column's name.
    keys: tuple[str, ...] = ()
    variable: str = ""


class Axis(NamedTuple):
    """The time of each row."""

    # Dates, or else any numbers that grow with time.
    ticks: np.ndarray
    # The length of the row's period, as in `Periods`.
    months: np.ndarray
    # The ids of the cells that label the row.
    cells: np.ndarray
    # Whether another reading of the labels would put them in another order.
    ambiguous: bool = False

    @property
    def has_dates(self) -> bool:
        return self.ticks.dtype.kind == "M"

    @property
    def is_mixed(self) -> bool:
        return bool(self.months.min() < self.months.max())

    def frequency(self, rows: np.ndarray) -> str:
        return frequency_of(self.ticks[rows]) if self.has_dates else "no dates"

    def period_codes(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each row's place among the periods, by frequency and then date, and a row of each period."""
        ticks = self.ticks.view(np.int64) if self.has_dates else self.ticks
        codes, distinct = pd.factorize(ticks, sort=True)
        if self.is_mixed:
            codes, distinct = pd.factorize(self.months.astype(int) * len(distinct) + codes, sort=True)
        rows = np.empty(len(distinct), int)
        rows[codes] = np.arange(len(codes))
        return codes, rows

    def of_rows(self, rows: np.ndarray | slice) -> "Axis":
        return self._replace(ticks=self.ticks[rows], months=self.months[rows], cells=self.cells[rows])


class Dates(NamedTuple):
    """A way to date the rows."""

    columns: list[int]
    axis: Axis
    distinct: int


@dataclass
class Table:
    sheet: Sheet
    how: Choices
    # The ids of the cells above the data, and of the data.
    head: np.ndarray
    body: np.ndarray
    notes: list[str]
    # The lines that are not part of the table.
    skipped: list[int]
    # The column whose dates showed where the data start, and whether they are in the head's last row instead.
    stub: int | None = None
    runs_across: bool = False
    headings: list[Heading] = field(default_factory=list)
    # The columns of data, of text, and of what counts time or rows.
    series: list[int] = field(default_factory=list)
    labels: list[int] = field(default_factory=list)
    counters: list[int] = field(default_factory=list)
    # What keeps a series from being tested, though the others can be.
    faults: dict[int, str] = field(default_factory=dict)
    # Whether the series were made from the file's rows, so that they are no columns of it.
    reshaped: bool = False
    # Whether the rows may come in any order, as in a database or a grid.
    is_long: bool = False
    # The columns that hold dates, once they have been sought, and the dates that were taken.
    dated: list[Dates] | None = None
    time: Axis | None = None

    @property
    def axis(self) -> Axis:
        """This is `time`, for the steps after the one that sets it."""
        assert self.time is not None
        return self.time

    def key(self, column: int) -> str:
        return words.key_of(self.headings[column].name)

    def distinct(self, column: int) -> Labels:
        return self.sheet.distinct(self.body[:, column])

    def names(self, columns: list[int]) -> str:
        return some_of([repr(self.headings[column].name) for column in columns])

    def columns_named(self, names: str, option: str) -> list[int]:
        own, found = [heading.name.casefold() for heading in self.headings], []
        for name in map(printable, [names] if printable(names).casefold() in own else names.split(",")):
            if name.casefold() not in own and not (name.isdecimal() and 1 <= int(name) <= len(own)):
                raise ValueError(f"{option}: {no_such_column(name, [one.name for one in self.headings])}")
            found.append(own.index(name.casefold()) if name.casefold() in own else int(name) - 1)
        return found

    def numeric_columns(self) -> list[int]:
        return [*self.counters, *([] if self.reshaped else self.series)]

    def columns_for_time(self) -> list[int]:
        """List those that may date the rows. Far to the right, only its name marks a column of years."""
        if self.how.names_time:
            return self.columns_named(str(self.how.time), "--time")
        named = [column for column in self.numeric_columns() if self.key(column) in words.TIME]
        return sorted({*self.labels, *self.numeric_columns()[:30], *named})

    def skip(self, rows: np.ndarray) -> None:
        self.skipped += self.sheet.line_of(rows.min(axis=1)[self.sheet.filled(rows).any(axis=1)]).tolist()

    def leave_out(self, columns: list[int], why: str) -> None:
        """Say that these columns are not tested, unless the user has named the ones to test."""
        fixed = ",".join(self.how.fixed).casefold().split(",")
        columns = [column for column in columns if self.headings[column].name.casefold() not in fixed]
        if columns and not self.how.columns:
            self.notes.append(f"left out, since they {why}: {self.names(columns)}")

    def set_aside(self, columns: list[int]) -> None:
        """Mark columns as counting time or rows."""
        self.counters = list(dict.fromkeys([*self.counters, *columns]))
        self.series = [column for column in self.series if column not in columns]
        self.labels = [column for column in self.labels if column not in columns]

    def keep_rows(self, rows: np.ndarray) -> None:
        self.body, self.time = self.body[rows], self.time and self.time.of_rows(rows)

    def label(self, row: int) -> str:
        """Give the date as it is written, or else the line."""
        if not len(cells := self.axis.cells[row]):
            return f"value {self.axis.ticks[row]:.0f}" if self.reshaped else self.where(row)
        parts = [part for part in self.sheet.labels(cells) if part]
        return (":" if all(map(is_number, parts)) else " ").join(parts)

    def where(self, row: int) -> str:
        """Name the line of the row's date."""
        cells = self.axis.cells[row] if self.axis.cells.shape[1] else self.body[row]
        return self.sheet.where(max(cells[cells != self.sheet.blank], key=self.sheet.line_of, default=0))

    def cell_at(self, column: int, row: int) -> str:
        name, line = self.headings[column].name, self.sheet.where(self.body[row, column])
        return f"{line}, {name!r} at {self.label(row)}" if self.reshaped else f"{line}, column {name!r}"


def no_such_column(name: str, names: list[str]) -> str:
    close = difflib.get_close_matches(name, names[:5000], n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    return f"there is no column {name!r}{hint}: the file has {some_of(names, 30)}"
