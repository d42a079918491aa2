"""Dummies and trends among the series of a test, whose law would take them for random walks."""

import numpy as np

from critvals._data.samples import Sample
from critvals._notes import Note
from critvals._numerics.arrays import column_in_words, in_unit_range
from critvals._spec.parameters import Params, listed
from critvals._spec.test import Test

# In a shorter sample, real data can be this regular by chance.
_LEAST_ROWS = 12
_MOST_VALUES, _MOST_KINKS, _ROWS_A_KINK, _LONGEST_RECURRENCE = 3, 4, 10, 5
# Of the column's range. Files hold a wave to six digits or so.
_ROUNDING = 1e-5


def plainly_deterministic(series: np.ndarray) -> np.ndarray:
    """For each row: has it a few values only, a few straight pieces, or is it a polynomial or a wave?"""
    if series.shape[1] < _LEAST_ROWS:
        return np.array([set(row) == {0, 1} for row in series.tolist()])
    series = in_unit_range(series.T)
    series = in_unit_range(series - series[0]).T
    values = 1 + np.count_nonzero(np.diff(np.sort(series)), axis=1)
    kinks = np.count_nonzero(np.abs(np.diff(series, 2)) > 1e-12, axis=1)
    few = (values <= _MOST_VALUES) | (kinks <= min(_MOST_KINKS, series.shape[1] // _ROWS_A_KINK))
    return (values > 1) & (few | _has_exact_recurrence(np.diff(series)))


def may_be_deterministic(matrix: np.ndarray, starts: np.ndarray, length: int) -> np.ndarray:
    """For each window of the rows: could a column be plainly deterministic in it?

    Then it is so, or constant, in any long part. Windows that overlap share the part that is looked at.
    """
    part = min(length, max(length // 2, _ROWS_A_KINK * _MOST_KINKS))
    firsts, of_window = np.unique(starts + -starts % (length - part + 1), return_inverse=True)
    parts = np.lib.stride_tricks.sliding_window_view(matrix, part, axis=0)[firsts].reshape(-1, part)
    regular = plainly_deterministic(parts) | (np.ptp(parts, axis=1) == 0)
    return regular.reshape(-1, matrix.shape[1]).any(axis=1)[of_window]


def _has_exact_recurrence(changes: np.ndarray) -> np.ndarray:
    # Beside a steep trend, any shocks would pass for rounding.
    changes = changes - changes.mean(axis=1, keepdims=True)
    windows = np.lib.stride_tricks.sliding_window_view(changes, _LONGEST_RECURRENCE, axis=1)
    squares = np.linalg.eigvalsh(windows.swapaxes(1, 2) @ windows)
    return squares[:, 0] < _ROUNDING**2 * squares[:, -1]


def with_dummies_fixed(test: Test, sample: Sample, given: Params) -> Sample:
    """Move the plainly deterministic columns among a test's series to `fixed`, with a note."""
    # The other laws hold for any regressors.
    if (
        sample.matrix.shape[1] < 2
        or not test.joint
        or test.directed
        or test.any_regressors
        or test.any_shocks
    ):
        return sample
    if not (moved := plainly_deterministic(sample.matrix.T)).any():
        return sample
    words = [column_in_words(column, sample.names) for column in np.flatnonzero(moved).tolist()]
    if cure := _why_it_cannot_move(test, moved, given):
        raise ValueError(f"{words[0]} is a dummy, a trend or a wave, and no random series: {cure}")
    names = np.array(sample.names)
    own = (name or f"column {place}" for place, name in enumerate(sample.names) if moved[place])
    fixed = np.hstack([sample.options.get("fixed", sample.matrix[:, :0]), sample.matrix[:, moved]])
    text = "is a dummy, a trend or a wave, and no random series: it was treated as fixed"
    return sample._replace(
        matrix=sample.matrix[:, ~moved],
        rounding=sample.rounding[~moved],
        names=tuple(names[~moved].tolist()),
        options=sample.options | {"fixed": fixed},
        option_names=sample.option_names | {"fixed": (*sample.fixed_names, *own)},
        notes=(*sample.notes, *(Note("deterministic", f"{column} {text}") for column in words)),
    )


def _why_it_cannot_move(test: Test, moved: np.ndarray, given: Params) -> str:
    """The cure, or "" if nothing is in the way."""
    if np.count_nonzero(~moved) < 2:
        return "the test needs two that are"
    if not test.takes("fixed"):
        return "leave it out, or use a test that takes it as fixed, such as engle-granger-t or johansen-trace"
    if moved[0] and not test.takes("rank"):
        return "put the series to be explained first"
    # These options count the columns, or list one value for each.
    for key in "exog", "H", "variables", "order":
        if np.ndim(given.get(key, 0)) or (key == "exog" and given.get(key)):
            return f"give it as fixed instead, so that {key} speaks of the other columns alone"
    if not all(isinstance(one, str) for one in listed(given.get("asymmetric") or ())):
        return "give it as fixed instead, or list the names in asymmetric"
    return ""
