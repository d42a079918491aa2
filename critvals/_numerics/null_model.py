"""A model fitted under a test's null, from whose residuals a bootstrap rebuilds the series."""

from typing import NamedTuple

import numpy as np

# By how much a root above 1 may multiply a shock within a sample, before a kernel loses its digits.
MOST_GROWTH = 1e4


class NullModel(NamedTuple):
    """step[t] = drift[t] + loadings·relations′·level[t−1] + Σ slopes[j]·step[t−1−j] + residual[t].

    The steps are what a kernel cumulates: differences, seasonal differences, or for a stationary null the
    values themselves. A level is the sum of the steps so far.
    """

    # [row, series]. The first steps, which every draw shares, and then one row of the others for each step.
    start: np.ndarray
    drift: np.ndarray
    residuals: np.ndarray
    # [lag, equation, series]
    slopes: np.ndarray
    # [series, relation]
    loadings: np.ndarray
    relations: np.ndarray

    @classmethod
    def autoregression(cls, start: np.ndarray, slopes: np.ndarray, residuals: np.ndarray) -> "NullModel":
        none = np.empty((residuals.shape[1], 0))
        return cls(start, np.zeros(residuals.shape), residuals, slopes, none, none)

    def largest_root(self) -> float:
        """Of the relations and the steps, which must be stationary: the null's unit roots do not count."""
        (lags, series, _), rank = self.slopes.shape, self.relations.shape[1]
        # The state holds the relations and then the lagged steps.
        step = np.hstack([self.loadings, *self.slopes])
        size = step.shape[1]
        rows = [np.eye(rank, size) + self.relations.T @ step, step, np.eye(lags * series, size, rank)]
        return float(np.abs(np.linalg.eigvals(np.vstack(rows)[:size])).max(initial=0))


def by_lag(coefficients: np.ndarray) -> np.ndarray:
    """[lag, equation, series], from the coefficients of `lagged_columns` with one column an equation."""
    series = coefficients.shape[1]
    return coefficients.reshape(-1, series, series).swapaxes(1, 2)


def root_mean_square(steps: np.ndarray) -> np.ndarray:
    """A unit for each series: no test with a bootstrap depends on it, but the accuracy of a fit does."""
    return np.sqrt(np.square(steps).mean(axis=0))
