"""The chosen series of a file, each with a value or NaN for every row of its table."""

from typing import NamedTuple

import numpy as np

from critvals._numerics.arrays import first_to_last
from critvals._words import some_of

from ..dates import FREQUENCIES, LONGEST_HOLIDAY, clock_of
from ..gaps import gap_in_words, idle_rows
from ..suspects import vet
from .layouts.table import Table
from .numbers import read_numbers


class Block(NamedTuple):
    """The rows of one frequency, and the same without the holidays that all series share."""

    frequency: str
    rows: np.ndarray
    open_rows: np.ndarray
    # For each series, whether it has values here; and what is suspect among those.
    has: np.ndarray
    faults: dict[int, str]


class Series:
    """Each is known by its place among those that were chosen."""

    def __init__(self, table: Table, named: list[tuple[int, str]], are_terms: bool = False) -> None:
        self.table, self.columns, self.names = table, [one for one, _ in named], [name for _, name in named]
        sheet, ids, months = table.sheet, table.body.T[self.columns], table.axis.months
        self._kind = "fixed column" if are_terms else "column"
        self.values, self.faults = read_numbers(table, self.columns, ids)
        self.faults |= {at: table.faults[one] for at, one in enumerate(self.columns) if one in table.faults}
        self.is_single = np.isin(ids.min(axis=1) // len(sheet.lines), sheet.singles or ())
        # The dates that only other units of a panel have are left out.
        exists = (ids != sheet.blank).any(axis=0)
        lengths = np.flatnonzero(np.bincount(months[exists]))
        blocks = [self._block(np.flatnonzero(exists & (months == one)), are_terms) for one in lengths]
        used, wanted = [block.frequency for block in blocks if block.has.any()], table.how.frequency
        if wanted and wanted not in used:
            raise ValueError(f"--frequency {wanted} is not possible: the values are {' and '.join(used)}")
        self.blocks = [block for block in blocks if wanted in (None, block.frequency)]
        if np.sum([block.has for block in self.blocks], axis=0).max() > 1:
            taken = f"the finest frequency was taken: --frequency {used[1]} chooses another"
            table.notes.append(f"the file has {', '.join(used[:0:-1])} and {used[0]} values, and {taken}")

    def _block(self, rows: np.ndarray, are_terms: bool) -> Block:
        def where(place: int, row: int) -> str:
            return table.cell_at(self.columns[place], rows[0] + row)

        # Rows that the series lack are NaN, so they can stay in this view.
        table, axis, values = self.table, self.table.axis, self.values[:, rows[0] : rows[-1] + 1]
        notes, faults = vet(values, table.how.missing, where, are_terms)
        anywhere = (present := ~np.isnan(values)).any(axis=0)[None, rows - rows[0]]
        idle, on_idle = idle_rows(axis.ticks[rows], anywhere, lambda row: table.label(rows[row]))
        table.notes += notes if are_terms else notes + on_idle
        frequency = axis.frequency(rows[~idle]) if rows[1:].size else FREQUENCIES.get(axis.months[rows[0]])
        return Block(frequency or "daily", rows, rows[~idle], present.any(axis=1), faults)

    def block_of(self, places: list[int]) -> Block:
        """Find the finest frequency that these series share. One error lists all that cannot be tested."""
        wanted, has = self.table.how.frequency, np.array([block.has[places] for block in self.blocks])
        shared = [block for block, own in zip(self.blocks, has, strict=True) if own.all()]
        faults = {**(shared[0].faults if shared else {}), **self.faults}
        for place in np.array(places)[~has.any(axis=0)].tolist():
            cure = "" if self.table.sheet.delimiter else "; formulas count only once their values are saved"
            lack = f"has no {wanted} numbers" if wanted else f"has no numbers{cure}"
            faults.setdefault(place, f"the {self._kind} {self.names[place]!r} {lack}")
        if found := list(dict.fromkeys(faults[place] for place in places if place in faults)):
            raise ValueError(some_of(found, 20, "; "))
        if not shared:
            self._require_one_frequency(places, [self.blocks[at].frequency for at in has.argmax(axis=0)])
        # A table of years may end with its latest few months.
        count = np.isfinite(self.values[places][:, shared[0].rows]).all(axis=0).sum() if shared[1:] else None
        if count is not None and count < 8:
            finest, cure = shared[0].frequency, f"use --frequency {shared[1].frequency}"
            raise ValueError(f"the finest frequency, {finest}, has only {count} values: {cure}")
        return shared[0]

    def _require_one_frequency(self, places: list[int], frequencies: list[str]) -> None:
        if len(examples := dict(zip(frequencies, places, strict=False))) > 1:
            each = " and ".join(f"{self.names[at]!r} is {frequency}" for frequency, at in examples.items())
            raise ValueError(f"the series must have one frequency, but {each}: choose some with --column")

    def breaks_in(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Find the places after which a period is skipped, and after which daily data make a long pause."""
        axis, none = self.table.axis, np.empty(0, int)
        if axis.frequency(rows) == "daily":
            return none, np.flatnonzero(np.diff(axis.ticks[rows]) > LONGEST_HOLIDAY)
        return clock_of(axis.ticks[rows]).gaps() if axis.has_dates else none, none

    def without_gaps(self, places: list[int], rows: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """Return the rows without those that may be left out of these series' sample, and notes on them."""
        table, present = self.table, ~np.isnan(self.values[places][:, rows])
        if (complete := present.all(axis=0)).sum() < 2:
            raise ValueError(f"fewer than two dates have a value{' of every series' if places[1:] else ''}")
        idle, notes = idle_rows(table.axis.ticks[rows], present, lambda row: table.label(rows[row]))
        kept, inside, column = rows[complete], first_to_last(complete), self.columns[places[0]]
        gaps, pauses = self.breaks_in(kept)
        for blank in np.flatnonzero(inside & ~complete & ~idle)[:1]:
            self._require_one_frequency(places, [table.axis.frequency(rows[inside & own]) for own in present])
            row, column = rows[blank], self.columns[places[present[:, blank].argmin()]]
            gaps = kept.searchsorted([row]) - 1
            if table.body[row, column] != table.sheet.blank:
                raise ValueError(f"{table.cell_at(column, row)}: a value is missing inside the series")
        for before, after in (kept[gap : gap + 2] for gap in gaps):
            gap = gap_in_words(table.label(before), table.label(after), table.axis.frequency(kept))
            raise ValueError(f"{table.sheet.where(table.body[after, column])}: {gap}")
        for before, after in (map(table.label, kept[pause : pause + 2]) for pause in pauses[:1]):
            notes.append(f"the dates jump from {before} to {after}, which the test takes as one step")
        return rows[~idle], notes

    def labels(self) -> list[tuple[str, ...]]:
        """List what the series measure, and then each kind of label that tells those made from rows apart."""
        headings = [self.table.headings[column] for column in self.columns]
        keys = list(zip(*(heading.keys for heading in headings), strict=False))
        keys = [labels for labels in keys if len(set(labels)) > 1] or keys
        joined = [tuple(map(" ".join, zip(*keys, strict=True)))] if keys and self.table.how.unit else keys
        return [tuple(heading.variable for heading in headings), *joined]

    def varied_labels(self) -> tuple[list[tuple[str, ...]], bool]:
        """List the kinds of label in which the series differ, and tell if the first is what they measure."""
        labels = self.labels()
        return [kind for kind in labels if len(set(kind)) > 1], len(set(labels[0])) > 1
