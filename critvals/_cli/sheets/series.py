"""The chosen series, each with a value or NaN for every row of the table."""

from typing import NamedTuple

import numpy as np

from .layouts import Table
from .layouts.table import listed


class Series(NamedTuple):
    table: Table
    columns: list[int]
    names: list[str]
    # One row a series.
    values: np.ndarray
    # What is wrong with each that could not be read.
    faults: dict[int, str]

    def without_empty(self) -> "Series":
        """Lists of countries have rows without values."""
        empty = np.isnan(self.values).all(axis=1)
        empty[list(self.faults)] = False
        if empty.all() or not empty.any():
            return self
        kept, names = np.flatnonzero(~empty).tolist(), [self.names[place] for place in np.flatnonzero(empty)]
        self.table.notes.append(f"left out, since they have no values: {listed(list(map(repr, names)), 5)}")
        return Series(
            self.table,
            [self.columns[place] for place in kept],
            [self.names[place] for place in kept],
            self.values[kept],
            {new: self.faults[old] for new, old in enumerate(kept) if old in self.faults},
        )
