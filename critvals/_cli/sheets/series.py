"""The chosen series, each with a value or NaN for every row of the table."""

from typing import NamedTuple

import numpy as np

from critvals._display.text import some_of

from .layouts import Table


class Series(NamedTuple):
    table: Table
    columns: list[int]
    names: list[str]
    # One row a series.
    values: np.ndarray
    # What is wrong with each that could not be read.
    faults: dict[int, str]

    def as_panel(self) -> tuple[str, list[str]]:
        """What they measure, if the file says so, and the name of each as a unit."""
        headings = [self.table.headings[column] for column in self.columns]
        variables = list(dict.fromkeys(heading.variable for heading in headings))
        if variables[1:]:
            raise ValueError(
                f"a panel test takes one variable, but the file has {some_of(list(map(repr, variables)))}: "
                f"choose one, as with --column {variables[0]!r}"
            )
        keys = [
            labels for labels in zip(*(one.keys for one in headings), strict=False) if len(set(labels)) > 1
        ]
        if keys[1:] and not self.table.how.unit:
            kinds = " and by ".join(some_of(list(map(repr, dict.fromkeys(labels))), 2) for labels in keys)
            raise ValueError(
                f"the series differ by {kinds}, so they may be several variables: choose one with --column, "
                "or in a long file name all the columns that make a unit with --unit"
            )
        own = zip(*keys, strict=True) if keys else (heading.keys for heading in headings)
        return variables[0], [" ".join(labels) or name for labels, name in zip(own, self.names, strict=True)]

    def without_empty(self) -> "Series":
        """Lists of countries have rows without values."""
        empty = np.isnan(self.values).all(axis=1)
        empty[list(self.faults)] = False
        if empty.all() or not empty.any():
            return self
        kept, names = np.flatnonzero(~empty).tolist(), [self.names[place] for place in np.flatnonzero(empty)]
        self.table.notes.append(f"left out, since they have no values: {some_of(list(map(repr, names)), 5)}")
        return Series(
            self.table,
            [self.columns[place] for place in kept],
            [self.names[place] for place in kept],
            self.values[kept],
            {new: self.faults[old] for new, old in enumerate(kept) if old in self.faults},
        )
