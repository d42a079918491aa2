"""Users' data as a matrix of floats, or an error that says why not."""

import itertools
import warnings
from typing import Any, NamedTuple

import numpy as np


class Dated(NamedTuple):
    """What a plain form returns if it has searched for breaks."""

    statistic: float
    # The last observation before each break, as a position in the series.
    positions: tuple[int, ...] = ()


class Sample(NamedTuple):
    """The rows from the first complete one to the last."""

    matrix: np.ndarray
    # The position of its first row in the data as given.
    start: int
    notes: tuple[str, ...]


def matrix_with_gaps(values: Any, label: str) -> np.ndarray:
    """Missing values become NaN."""
    try:
        # polars would turn dates beside numbers into numbers.
        if hasattr(values, "collect_schema") and any(
            kind.is_temporal() for kind in values.collect_schema().values()
        ):
            raise TypeError("it has a column of dates")
        raw = np.ma.asanyarray(values) if np.ma.isMaskedArray(values) else np.asarray(values)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"it has type {raw.dtype}")
        if raw.dtype == object and hasattr(values, "iloc"):
            raw = values.to_numpy(dtype=object, na_value=np.nan)
        matrix = np.ma.filled(raw.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{label} must hold real numbers only: {error}") from None
    if matrix.ndim not in (1, 2) or matrix.size == 0:
        raise ValueError(
            f"{label} has shape {matrix.shape}: give one series, or a table with one column a variable"
        )
    return matrix.reshape(len(matrix), -1)


def _require_finite(matrix: np.ndarray, label: str, start: int = 0) -> None:
    for row, column in np.argwhere(~np.isfinite(matrix))[:1]:
        raise ValueError(
            f"{label} has a missing or infinite value in row {start + row}, column {column} (counting from 0)"
        )


def real_matrix(values: Any, label: str) -> np.ndarray:
    matrix = matrix_with_gaps(values, label)
    _require_finite(matrix, label)
    return matrix


def trimming_notes(start: int, stop: int, rows: int) -> tuple[str, ...]:
    ends = [f"{count} at the {end}" for count, end in ((start, "start"), (rows - stop, "end")) if count]
    return (f"rows with missing values were left out: {' and '.join(ends)}",) if ends else ()


def trimmed(matrix: np.ndarray) -> Sample:
    complete = np.flatnonzero(~np.isnan(matrix).any(axis=1))
    if not len(complete):
        raise ValueError("every row of the data has a missing value")
    start, stop = int(complete[0]), int(complete[-1]) + 1
    _require_finite(matrix[start:stop], "the sample has a gap inside: it", start)
    return Sample(matrix[start:stop], start, trimming_notes(start, stop, len(matrix)))


def as_sample(data: Any, x: Any = None) -> Sample:
    warn_if_backwards(data)
    matrix = matrix_with_gaps(data, "the data")
    if x is None:
        return trimmed(matrix)
    regressors = matrix_with_gaps(x, "x")
    if len(regressors) != len(matrix):
        raise ValueError(f"y has {len(matrix)} rows but x has {len(regressors)}: they must be equally long")
    return trimmed(np.column_stack([matrix, regressors]))


def warn_if_backwards(data: Any) -> None:
    index = data.index if hasattr(data, "iloc") else None
    if index is not None and hasattr(index, "year") and len(index) > 1 and index.is_monotonic_decreasing:
        warnings.warn(
            "the dates run backwards, and rows are taken as they stand: use sort_index()", stacklevel=4
        )


def within_rounding(differences: np.ndarray, data: np.ndarray) -> np.ndarray:
    """For each column, whether its differences are all as small as the rounding error of its values."""
    return np.abs(differences).max(axis=0, initial=0) <= 16 * np.finfo(float).eps * np.abs(data).max(axis=0)


def require_variation(data: np.ndarray) -> None:
    for order, fault in (1, "constant"), (2, "an exact straight line"):
        for column in np.flatnonzero(
            within_rounding(np.diff(data, order, axis=0), data) & (len(data) > order)
        )[:1]:
            raise ValueError(f"{'the series' if data.shape[1] == 1 else f'column {column}'} is {fault}")
    for first, second in itertools.combinations(range(data.shape[1]), 2):
        if data[0, first] == data[0, second] and np.array_equal(data[:, first], data[:, second]):
            raise ValueError(f"columns {first} and {second} are identical, and so collinear")


def one_series(data: np.ndarray) -> np.ndarray:
    if data.shape[1] != 1:
        raise ValueError(f"this test takes one series, but the data have {data.shape[1]} columns")
    require_variation(data)
    return data[:, 0]


def labels_at(data: Any, positions: tuple[int, ...]) -> tuple[Any, ...]:
    """The index labels of a pandas object at these positions; for other data, the positions."""
    return tuple(data.index[list(positions)]) if hasattr(data, "iloc") else positions
