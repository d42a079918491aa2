"""A model fitted under a test's null, from whose residuals a bootstrap rebuilds the series."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import in_moderate_units
from .variance import hardly_moves

# By how much a root above 1 may multiply a shock within a sample, before a kernel loses its digits.
MOST_GROWTH = 1e4
# With fewer rows, a noticeable share of the draws repeats the sample or is an exact line.
_LEAST_ROWS = 10
# In units of a step. Kernels solve normal equations, which lose twice as many digits as these ratios have.
_LEAST_RESIDUAL, _FURTHEST_START = 1e-5, 1e6
_NOTHING_TO_DRAW = "the residuals are all zero, or nearly, which leaves the bootstrap nothing to draw from"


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
    # A moving average, laid out like the slopes: echoes[j] times a residual is added j + 1 rows later.
    echoes: np.ndarray = np.empty((0, 0, 0))
    # For one series, the places among all steps at which every draw takes the same step, and those steps.
    held: np.ndarray = np.empty(0, np.int64)
    held_steps: np.ndarray = np.empty(0)

    @classmethod
    def autoregression(cls, start: np.ndarray, slopes: np.ndarray, residuals: np.ndarray) -> "NullModel":
        none = np.empty((residuals.shape[1], 0))
        return cls(start, np.zeros(residuals.shape), residuals, slopes, none, none)

    @classmethod
    def white_noise(cls, residuals: np.ndarray) -> "NullModel":
        series = residuals.shape[1]
        return cls.autoregression(np.zeros((0, series)), np.zeros((0, series, series)), residuals)

    def lasting_effect(self) -> float:
        """For one series, the sum of all that a shock of 1 adds to the steps."""
        return float((1 + self.echoes.sum()) / (1 - self.slopes.sum()))

    def largest_root(self) -> float:
        """The largest root of the relations and the steps. The null's own unit roots do not count."""
        (lags, series, _), rank = self.slopes.shape, self.relations.shape[1]
        if not lags + rank:
            return 0.0
        # The state holds the relations and then the lagged steps.
        step = np.hstack([self.loadings, *self.slopes])
        size = step.shape[1]
        rows = [np.eye(rank, size) + self.relations.T @ step, step, np.eye(lags * series, size, rank)]
        return float(np.abs(np.linalg.eigvals(np.vstack(rows)[:size])).max())


def root_mean_square(steps: np.ndarray) -> np.ndarray:
    """A unit for each series: no test with a bootstrap depends on it, but the accuracy of a fit does."""
    return np.sqrt(np.square(steps).mean(axis=0))


def fitted_in_steps(
    model_of: Callable[[np.ndarray], NullModel], data: np.ndarray, period: int = 1
) -> NullModel:
    """Fit a model to the data in units of a typical step. Refuse one from which nothing can be drawn."""
    require_movement(data := in_moderate_units(data), period)
    return drawable(model_of(data / root_mean_square(np.diff(data, axis=0))))


def require_movement(data: np.ndarray, period: int = 1) -> None:
    for column in np.flatnonzero(hardly_moves(data.T, period))[:1]:
        series = "the series" if data.shape[1] == 1 else f"column {column}"
        raise ValueError(f"{_NOTHING_TO_DRAW}: {series} keeps a straight course on all but a few dates")


def require_residuals(rows: int) -> None:
    if rows < _LEAST_ROWS:
        raise ValueError(
            f"the sample is too short for a bootstrap: it leaves {rows} residuals, and needs {_LEAST_ROWS}"
        )


def drawable(model: NullModel) -> NullModel:
    """Return a model that is in units of a typical step, unless its draws would be rounding error."""
    require_residuals(len(residuals := model.residuals))
    if np.linalg.eigvalsh(residuals.T @ residuals)[0] < _LEAST_RESIDUAL**2 * len(residuals):
        raise ValueError(
            f"{_NOTHING_TO_DRAW}: a series is an exact trend or cycle, or a combination of the others"
        )
    if np.abs(model.start).max(initial=0) > _FURTHEST_START:
        raise ValueError(
            "the data lie too far from zero, beside their changes, for the bootstrap of a test that depends "
            "on their origin: subtract their first values"
        )
    return model
