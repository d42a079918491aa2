"""The windows of a rolling test, each a sample with its own options."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._data.inputs import Input
from critvals._data.redundant import redundant_columns, without_columns
from critvals._data.samples import Sample, sample_of
from critvals._inference.deterministic import with_dummies_fixed
from critvals._inference.places import as_rows, dates_of
from critvals._notes import Note
from critvals._numerics.arrays import ROUNDING, column_in_words, first_to_last, require_more_than_rounding
from critvals._spec.parameters import Params, integer
from critvals._spec.test import Test

from .many import Case

_WINDOW, _STEP = integer("window", 3), integer("step", 1)
# Stands for a missing value inside a series while the inputs are matched, which would refuse it.
_HOLE = np.finfo(float).max


def sample_with_holes(inputs: Sequence[Input], options: int) -> Sample:
    """As `sample_of`, but a missing value inside stays NaN: it spoils only the windows that hold it."""
    sample = sample_of(list(map(_with_holes_marked, inputs)), options)
    matrix, *blocks = (
        np.where(one == _HOLE, np.nan, one) for one in (sample.matrix, *sample.options.values())
    )
    return sample._replace(matrix=matrix, options=dict(zip(sample.options, blocks, strict=True)))


def _with_holes_marked(one: Input) -> Input:
    order = one.timeline.order
    inside = np.empty(one.matrix.shape, bool)
    inside[order] = first_to_last(~np.isnan(one.matrix[order]))
    return one._replace(matrix=np.where(inside & ~np.isfinite(one.matrix), _HOLE, one.matrix))


class Windows(NamedTuple):
    whole: Sample
    length: int
    step: int
    options: Params
    # The options that list rows of the whole sample.
    dates: tuple[str, ...]
    # The fixed columns that add to the other terms in the whole sample. The rest are the user's error.
    useful: np.ndarray

    @classmethod
    def of(cls, test: Test, whole: Sample, window: int, step: int, options: Params) -> "Windows":
        window, step, rows = _WINDOW.parse(window), _STEP.parse(step), whole.rows
        if window > len(rows):
            raise ValueError(f"window={window} is not allowed: the sample has only {len(rows)} values")
        dates = tuple(key for key in dates_of(test, options) if options[key])
        options = options | {key: as_rows(whole, key, options[key]) for key in dates}
        if not np.isnan(whole.matrix).any():
            # A dummy is constant in most windows, so only the whole sample shows what it is.
            whole = with_dummies_fixed(test, whole, options)
        for key in dates:
            if not rows[0] < min(options[key]) <= max(options[key]) <= rows[-1]:
                raise ValueError(f"{key}={options[key]} is not allowed: use rows {rows[1]} to {rows[-1]}")
        return cls(whole, window, step, options, dates, ~redundant_columns(whole, options))

    @property
    def starts(self) -> np.ndarray:
        return np.arange(0, len(self.whole.rows) - self.length + 1, self.step)

    @property
    def last_rows(self) -> np.ndarray:
        """The row of the timeline at which each window ends."""
        return self.whole.rows[self.length - 1 :: self.step]

    def case(self, place: int) -> Case:
        whole, part = self.whole, slice(place * self.step, place * self.step + self.length)
        blocks = {key: block[part] for key, block in whole.options.items()}
        sample = whole._replace(matrix=whole.matrix[part], rows=whole.rows[part], notes=(), options=blocks)
        for name, block in {"the window": sample.matrix, **blocks}.items():
            for row in sample.rows[np.isnan(block).any(axis=1)][:1]:
                where = f"row {row}" if whole.timeline.labels is None else whole.timeline.shown(row)
                raise ValueError(f"{name} has a missing or infinite value at {where}")
        # A regime that starts outside the window is no change within it.
        first, last = sample.rows[[0, -1]]
        dates = {key: tuple(row for row in self.options[key] if first < row <= last) for key in self.dates}
        dropped, names = (redundant_columns(sample, self.options) & self.useful, whole.fixed_names)
        why = "of fixed was dropped: it adds nothing to the other terms here"
        notes = tuple(
            Note("dropped-column", f"{column_in_words(column, names)} {why}")
            for column in np.flatnonzero(dropped).tolist()
        )
        return without_columns(sample, dropped)._replace(notes=notes), self.options | dates

    def sound(self) -> np.ndarray:
        """The places of the windows that have all their values, and in which every series bends."""
        matrix, starts = self.whole.matrix, self.starts
        with np.errstate(over="ignore", invalid="ignore"):
            bends = np.abs(np.diff(matrix, 2, axis=0)) > ROUNDING * np.nanmax(np.abs(matrix), axis=0)
        holes = _counts(np.isnan(matrix), starts, self.length).any(axis=1)
        places = np.flatnonzero(_counts(bends, starts, self.length - 2).all(axis=1) & ~holes)
        if self.whole.rounding.max() == ROUNDING:
            return places
        return places[list(map(self._more_than_rounding, starts[places]))]

    def _more_than_rounding(self, start: int) -> bool:
        try:
            require_more_than_rounding(self.whole.matrix[start : start + self.length], self.whole.rounding)
        except ValueError:
            return False
        return True


def _counts(marks: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
    """Count the marks in each window, as [window, column]."""
    sums = np.pad(marks.cumsum(axis=0), ((1, 0), (0, 0)))
    return sums[starts + length] - sums[starts]
