"""The Dickey-Fuller regressions of many series at once, from their autocovariances and a few of their values.

With zeros before and after a series, the products of its lags over all rows depend only on their distance.
A regression's own products are those, less the few rows that it leaves out.
"""

from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np

# From times [..., series] to the values there, which are 0 outside the sample.
Values: TypeAlias = Callable[[np.ndarray], np.ndarray]


def _from_levels(lags: int) -> np.ndarray:
    """The lagged differences, u[t−1] and Δu[t], as weights on u[t], u[t−1], …"""
    levels = np.eye(lags + 2)
    changes = levels[:-1] - levels[1:]
    return np.vstack([changes[1:], levels[1], changes[0]])


def row_at(values: Values, time: np.ndarray, lags: int) -> np.ndarray:
    """Return the row as [variable, series]."""
    return _from_levels(lags) @ values(time - np.arange(lags + 2)[:, None])


def adf_moments(autocovariances: np.ndarray, values: Values, length: int, lags: int) -> np.ndarray:
    """[i, j, series], from the sums of u[t]·u[t−j] as [j, series], for j up to lags + 1."""
    weights, distances = _from_levels(lags), np.abs(np.subtract.outer(*[np.arange(lags + 2)] * 2))
    moments = np.einsum("ia,jb,abs->ijs", weights, weights, autocovariances[distances], optimize=True)
    ends = (*range(lags + 1), *range(length, length + lags + 1))
    return less_squares(moments, (row_at(values, np.array([time]), lags) for time in ends))


def less_squares(moments: np.ndarray, rows: Iterable[np.ndarray]) -> np.ndarray:
    for row in rows:
        moments -= row[:, None] * row[None]
    return moments
