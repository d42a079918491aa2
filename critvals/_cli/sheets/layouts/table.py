"""What the steps of a layout work on."""

import difflib
import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from critvals._display.text import printable, some_of
from critvals._ondata.dates import frequency_of, sorted_distinct
from critvals._ondata.month_names import folded

from ..cells import is_number
from ..choices import Choices
from ..sheet import Sheet
from . import words

NO_NUMBERS = "the file has no column of numbers"
# Further to the right, only its name marks a column of dates.
_UNNAMED_TIME_COLUMNS = 30


class Heading(NamedTuple):
    name: str
    # All that is written about the series, in order. Any of these parts also names it.
    parts: tuple[str, ...] = ()
    # For a series that was made from rows: the labels that tell it from the others, and its column's name.
    keys: tuple[str, ...] = ()
    variable: str = ""

    @property
    def key(self) -> str:
        """The name as the lists in `words` spell it."""
        return " ".join(re.findall(r"[^\W_]+", folded(self.name)))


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
        """Each row's place among the periods, by frequency and then date; and a row that has each period."""
        ticks = self.ticks.view(np.int64) if self.has_dates else self.ticks
        distinct = sorted_distinct(ticks)
        codes = self.months * len(distinct) + distinct.searchsorted(ticks)
        rows = np.full(codes.max() + 1, -1)
        rows[codes] = np.arange(len(codes))
        return (np.cumsum(rows >= 0) - 1)[codes], rows[rows >= 0]

    def of_rows(self, rows: np.ndarray | slice) -> "Axis":
        return self._replace(ticks=self.ticks[rows], months=self.months[rows], cells=self.cells[rows])


@dataclass
class Table:
    sheet: Sheet
    how: Choices
    # The ids of the cells above the data, and of the data.
    head: np.ndarray
    body: np.ndarray
    notes: list[str]
    # The column whose dates showed where the data start, and whether they are in the head's last row instead.
    stub: int | None = None
    runs_across: bool = False
    headings: list[Heading] = field(default_factory=list)
    # The columns of data, of text, and of what counts time or rows.
    series: list[int] = field(default_factory=list)
    labels: list[int] = field(default_factory=list)
    counters: list[int] = field(default_factory=list)
    # Whether the series were made from the file's rows, so that they are no columns of it.
    reshaped: bool = False
    # Whether the rows may come in any order, as in a database or a grid.
    is_long: bool = False
    time: Axis | None = None
    # The lines that are not part of the table.
    skipped: list[int] = field(default_factory=list)

    @property
    def axis(self) -> Axis:
        """`time`, for those that come after the step that sets it."""
        assert self.time is not None
        return self.time

    def names(self, columns: list[int]) -> str:
        return some_of([repr(self.headings[column].name) for column in columns])

    def columns_named(self, names: str, option: str) -> list[int]:
        own = [heading.name.casefold() for heading in self.headings]
        wanted = [names] if printable(names).casefold() in own else names.split(",")
        found = []
        for name in map(printable, wanted):
            if name.casefold() not in own and not (name.isdecimal() and 1 <= int(name) <= len(own)):
                raise ValueError(f"{option}: {no_such_column(name, [one.name for one in self.headings])}")
            found.append(own.index(name.casefold()) if name.casefold() in own else int(name) - 1)
        return found

    def columns_for_time(self) -> list[int]:
        """Those that may date the rows."""
        if self.how.names_time:
            return self.columns_named(str(self.how.time), "--time")
        numeric = [*self.counters, *([] if self.reshaped else self.series)]
        named = [column for column in numeric if self.headings[column].key in words.TIME]
        return sorted({*self.labels, *numeric[:_UNNAMED_TIME_COLUMNS], *named})

    def skip(self, rows: np.ndarray) -> None:
        self.skipped += lines_of(self.sheet, rows).tolist()

    def set_aside(self, columns: list[int]) -> None:
        """They count time or rows."""
        self.counters += [column for column in columns if column not in self.counters]
        self.series = [column for column in self.series if column not in columns]
        self.labels = [column for column in self.labels if column not in columns]

    def keep_rows(self, rows: np.ndarray | slice) -> None:
        self.body, self.time = self.body[rows], self.time and self.time.of_rows(rows)

    def label(self, row: int) -> str:
        """The date as it is written, or else the line."""
        if not len(cells := self.axis.cells[row]):
            return (
                f"value {self.axis.ticks[row]:.0f}"
                if self.reshaped
                else self.sheet.where(self.body[row].min())
            )
        parts = [part for part in self.sheet.labels(cells) if part]
        return (":" if all(map(is_number, parts)) else " ").join(parts)

    def where(self, row: int) -> str:
        """The line of the row's date."""
        cells = self.axis.cells[row] if self.axis.cells.shape[1] else self.body[row]
        return self.sheet.where(max(cells[cells != self.sheet.blank], key=self.sheet.row_of, default=0))


def filled_down(sheet: Sheet, ids: np.ndarray) -> np.ndarray:
    """Each empty cell takes the one before it, as under a merged cell."""
    return ids[np.maximum.accumulate(np.where(sheet.filled(ids), np.arange(len(ids)), 0))]


def lines_of(sheet: Sheet, rows: np.ndarray) -> np.ndarray:
    return sheet.lines[sheet.row_of(rows[:, 0])]


def spread(count: int, most: int) -> slice:
    """Up to `most` rows from all over. The step is odd, so that it keeps no pace with the seasons."""
    return slice(None, None, count // most | 1)


def no_such_column(name: str, names: list[str]) -> str:
    close = difflib.get_close_matches(name, names[:5000], n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    return f"there is no column {name!r}{hint}: the file has {some_of(names, 30)}"
