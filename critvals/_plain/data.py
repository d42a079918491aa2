"""Users' data as a matrix of floats, or an error that says why not."""

from typing import Any, NamedTuple

import numpy as np


class Dated(NamedTuple):
    """What a plain form returns if it has searched for breaks."""

    statistic: float
    # The last observation before each break, as a position in the series.
    positions: tuple[int, ...] = ()


def real_matrix(values: Any, label: str) -> np.ndarray:
    try:
        raw = np.ma.asanyarray(values) if np.ma.isMaskedArray(values) else np.asarray(values)
        if raw.dtype.kind in "cmM":
            raise TypeError(f"it has type {raw.dtype}")
        matrix = np.ma.filled(raw.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{label} must hold real numbers only: {error}") from None
    if matrix.ndim not in (1, 2) or matrix.size == 0:
        raise ValueError(
            f"{label} has shape {matrix.shape}: give one series, or a table with one column a variable"
        )
    matrix = matrix.reshape(len(matrix), -1)
    for row, column in np.argwhere(~np.isfinite(matrix))[:1]:
        raise ValueError(
            f"{label} has a missing or infinite value in row {row}, column {column} (counting from 0)"
        )
    return matrix


def as_matrix(data: Any, x: Any = None) -> np.ndarray:
    matrix = real_matrix(data, "the data")
    if x is None:
        return matrix
    regressors = real_matrix(x, "x")
    if len(regressors) != len(matrix):
        raise ValueError(f"y has {len(matrix)} rows but x has {len(regressors)}: they must be equally long")
    return np.column_stack([matrix, regressors])


def require_variation(data: np.ndarray) -> None:
    for column in np.flatnonzero(np.ptp(data, axis=0) == 0)[:1]:
        raise ValueError("the series is constant" if data.shape[1] == 1 else f"column {column} is constant")


def one_series(data: np.ndarray) -> np.ndarray:
    if data.shape[1] != 1:
        raise ValueError(f"this test takes one series, but the data have {data.shape[1]} columns")
    require_variation(data)
    return data[:, 0]


def labels_at(data: Any, positions: tuple[int, ...]) -> tuple[Any, ...]:
    """The index labels of a pandas object at these positions; for other data, the positions."""
    return tuple(data.index[list(positions)]) if hasattr(data, "iloc") else positions
