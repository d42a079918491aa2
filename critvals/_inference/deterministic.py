"""Dummies and trends among the series of a test, whose law would take them for random walks."""

import contextlib
from collections.abc import Iterator

import numpy as np

from critvals._data.samples import Sample
from critvals._notes import Note
from critvals._numerics.arrays import column_in_words, in_unit_range
from critvals._spec.fixed import BadColumn
from critvals._spec.test import Test

# In a shorter sample, real data can be this regular by chance.
_LEAST_ROWS = 12
_MOST_VALUES, _MOST_KINKS, _LONGEST_RECURRENCE = 3, 4, 5
# Of the column's range. Files hold a wave to six digits or so.
_ROUNDING = 1e-5


def plainly_deterministic(series: np.ndarray) -> np.ndarray:
    """For each row: has it a few values only, a few straight pieces, or is it a polynomial or a wave?"""
    if series.shape[1] < _LEAST_ROWS:
        return np.zeros(len(series), dtype=bool)
    series = in_unit_range(series.T)
    series = in_unit_range(series - series[0]).T
    values = 1 + np.count_nonzero(np.diff(np.sort(series)), axis=1)
    kinks = np.count_nonzero(np.abs(np.diff(series, 2)) > 1e-12, axis=1)
    few = (values <= _MOST_VALUES) | (kinks <= min(_MOST_KINKS, series.shape[1] // 10))
    return (values > 1) & (few | _has_exact_recurrence(np.diff(series)))


def _has_exact_recurrence(changes: np.ndarray) -> np.ndarray:
    windows = np.lib.stride_tricks.sliding_window_view(changes, _LONGEST_RECURRENCE, axis=1)
    squares = np.linalg.eigvalsh(windows.swapaxes(1, 2) @ windows)
    return squares[:, 0] < _ROUNDING**2 * squares[:, -1]


def deterministic_notes(test: Test, data: np.ndarray, names: tuple[str, ...]) -> list[Note]:
    # The other laws hold for any regressors.
    if data.shape[1] < 2 or not test.joint or test.directed or test.any_regressors or test.any_shocks:
        return []
    cure = (
        "give it as fixed instead"
        if test.takes("fixed")
        else "use a test that takes it as fixed, such as engle-granger-t or johansen-trace"
    )
    fault = f"looks deterministic, but the p-value takes it as random: {cure}"
    return [
        Note("deterministic", f"{column_in_words(column, names)} {fault}")
        for column in np.flatnonzero(plainly_deterministic(data.T)).tolist()
    ]


@contextlib.contextmanager
def pointing_to_fixed(test: Test, sample: Sample) -> Iterator[None]:
    """Add the note on such a column to an error: it often makes the regression fail, as a trend does."""
    try:
        yield
    except BadColumn:
        raise
    except ValueError as error:
        if not (notes := deterministic_notes(test, sample.matrix, sample.names)):
            raise
        raise ValueError(f"{error}; {notes[0]}") from error
