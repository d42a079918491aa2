"""The chosen series of a file, each with a value or NaN for every row of its table."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from critvals._display.text import some_of
from critvals._numerics.arrays import first_to_last

from ..dates import FREQUENCIES, LONGEST_HOLIDAY, clock_of
from ..gaps import gap_in_words, idle_rows
from ..suspects import vet
from .layouts import Table
from .numbers import read_numbers

# A table of years may end with its latest few months.
_LEAST_FINE_VALUES = 8


class Block(NamedTuple):
    """The rows of one frequency."""

    frequency: str
    rows: np.ndarray
    # These are the rows without the holidays that all series share.
    open_rows: np.ndarray
    # For each series, whether it has values here; and what is suspect among those.
    has: np.ndarray
    faults: dict[int, str]


class Series:
    """Each is known by its place among those that were chosen."""

    def __init__(self, table: Table, columns: list[int], names: list[str], are_terms: bool = False) -> None:
        self.table, self.columns, self.names = table, columns, names
        self.values, self.faults = read_numbers(table, columns)
        self.faults |= {
            at: table.faults[column] for at, column in enumerate(columns) if column in table.faults
        }
        sheet, ids = table.sheet, table.body.T[columns] if table.reshaped else table.body[:, columns].T
        self.is_single = np.zeros(len(columns), bool)
        if sheet.is_single is not None:
            self.is_single = np.append(sheet.is_single, False)[ids.min(axis=1) // len(sheet.lines)]
        # The dates that only other units of a panel have are left out.
        exists, months = (ids != sheet.blank).any(axis=0), table.axis.months
        lengths = np.flatnonzero(np.bincount(months[exists]))
        self.blocks = self._chosen(
            [self._block(np.flatnonzero(exists & (months == one)), are_terms) for one in lengths]
        )

    def _block(self, rows: np.ndarray, are_terms: bool) -> Block:
        table, axis, span = self.table, self.table.axis, slice(rows[0], rows[-1] + 1)
        # Rows that the series lack are NaN, so they can stay in this view.
        values = self.values[:, span]
        notes, faults = vet(
            values,
            table.how.missing,
            lambda place, row: table.cell_at(self.columns[place], span.start + row),
            table.how.in_python,
            are_terms,
        )
        present = ~np.isnan(values)
        any_present = present.any(axis=0)[None, rows - span.start]
        idle, on_idle = idle_rows(axis.ticks[rows], any_present, lambda row: table.label(rows[row]))
        table.notes += notes if are_terms else notes + on_idle
        frequency = (
            axis.frequency(rows[~idle]) if len(rows) > 1 else FREQUENCIES.get(axis.months[rows[0]], "daily")
        )
        return Block(frequency, rows, rows[~idle], present.any(axis=1), faults)

    def _chosen(self, blocks: list[Block]) -> list[Block]:
        how, used = self.table.how, [block.frequency for block in blocks if block.has.any()]
        if how.frequency and how.frequency not in used:
            option = how.option("frequency", how.frequency)
            raise ValueError(f"{option} is not possible: the values are {' and '.join(used)}")
        blocks = [block for block in blocks if how.frequency in (None, block.frequency)]
        if np.sum([block.has for block in blocks], axis=0).max() > 1:
            self.table.notes.append(
                f"the file has {', '.join(used[:0:-1])} and {used[0]} values, and the finest frequency was "
                f"taken: {how.option('frequency', used[1])} chooses another"
            )
        return blocks

    def block_of(self, places: list[int]) -> Block:
        """Find the finest frequency that these series share. One error lists all that cannot be tested."""
        how, has = self.table.how, np.array([block.has[places] for block in self.blocks])
        shared = [block for block, own in zip(self.blocks, has, strict=True) if own.all()]
        faults = {**(shared[0].faults if shared else {}), **self.faults}
        for place in np.array(places)[~has.any(axis=0)].tolist():
            kind = f"{how.frequency} " if how.frequency else ""
            cure = "" if self.table.sheet.delimiter else "; formulas count only once their values are saved"
            faults.setdefault(place, f"the column {self.names[place]!r} has no {kind}numbers{cure}")
        if found := [faults[place] for place in places if place in faults]:
            raise ValueError(some_of(found, 20, "; "))
        if not shared:
            raise self._different_frequencies(
                places, [self.blocks[at].frequency for at in has.argmax(axis=0)]
            )
        if (
            shared[1:]
            and (count := self.present(places, shared[0].rows).all(axis=0).sum()) < _LEAST_FINE_VALUES
        ):
            cure = how.option("frequency", shared[1].frequency)
            raise ValueError(
                f"the finest frequency, {shared[0].frequency}, has only {count} values: use {cure}"
            )
        return shared[0]

    def _different_frequencies(self, places: list[int], frequencies: list[str]) -> ValueError:
        examples = {
            frequency: self.names[place] for place, frequency in zip(places, frequencies, strict=True)
        }
        each = " and ".join(f"{name!r} is {frequency}" for frequency, name in examples.items())
        return ValueError(
            f"the series must have one frequency, but {each}: choose with {self.table.how.option('column')}"
        )

    def present(self, places: list[int], rows: np.ndarray) -> np.ndarray:
        return ~np.isnan(self.values[places])[:, rows]

    def breaks_in(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Find the places after which a period is skipped, and those after which daily data make a long pause."""
        axis, none = self.table.axis, np.empty(0, int)
        steps = np.diff(axis.ticks[rows])
        if not axis.has_dates:
            return np.flatnonzero((steps > steps.min(initial=np.inf)) & (axis.months[rows[1:]] > 0)), none
        is_daily = axis.frequency(rows) == "daily"
        return clock_of(axis.ticks[rows]).gaps(), np.flatnonzero(
            steps > LONGEST_HOLIDAY
        ) if is_daily else none

    def without_gaps(self, places: list[int], rows: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """Return the rows without those that may be left out of these series' sample, and notes on them."""
        table, present = self.table, self.present(places, rows)
        if (complete := present.all(axis=0)).sum() < 2:
            raise ValueError(f"fewer than two dates have a value{' of every series' if places[1:] else ''}")
        idle, notes = idle_rows(table.axis.ticks[rows], present, lambda row: table.label(rows[row]))
        kept, inside = rows[complete], first_to_last(complete)
        gaps, pauses = self.breaks_in(kept)
        if (blank := inside & ~complete & ~idle).any():
            frequencies = [table.axis.frequency(rows[inside & own]) for own in present]
            if len(set(frequencies) - {"irregular"}) > 1:
                raise self._different_frequencies(places, frequencies)
            row, column = rows[blank.argmax()], self.columns[places[present[:, blank.argmax()].argmin()]]
            if table.body[row, column] != table.sheet.blank:
                raise ValueError(f"{table.cell_at(column, row)}: a value is missing inside the series")
            gaps, places = kept.searchsorted([row]) - 1, [self.columns.index(column)]
        for before, after in zip(kept[gaps], kept[gaps + 1], strict=True):
            gap = gap_in_words(table.label(before), table.label(after), table.axis.frequency(kept))
            raise ValueError(f"{table.sheet.where(table.body[after, self.columns[places[0]]])}: {gap}")
        for before, after in zip(kept[pauses[:1]], kept[pauses[:1] + 1], strict=True):
            jump = f"{table.label(before)} to {table.label(after)}"
            notes.append(f"the dates jump from {jump}, which the test takes as one step")
        return rows[~idle], notes

    def labels(self) -> pd.DataFrame:
        """Tabulate what tells series that were made from rows apart: their column's name, and their rows' labels."""
        headings = [self.table.headings[column] for column in self.columns]
        keys = pd.DataFrame([heading.keys for heading in headings])
        keys = keys.loc[:, keys.nunique() > 1] if (keys.nunique() > 1).any() else keys
        if self.table.how.unit and keys.shape[1] > 1:
            keys = keys.agg(" ".join, axis=1).to_frame()
        return keys.assign(variable=[heading.variable for heading in headings])[["variable", *keys]]
