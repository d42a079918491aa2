"""Regressors that are lags of y. A bootstrap must rebuild them with each new y."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from critvals._numerics.arrays import column_sizes
from critvals._numerics.null_model import MOST_GROWTH
from critvals._numerics.partitions import by_regime
from critvals._numerics.regression import least_squares

_LONGEST_LAG_LOOKED_FOR = 24


def lags_of_y(y: np.ndarray, design: np.ndarray) -> dict[int, int]:
    """From the place of each column that is y at some lag, to that lag."""
    found, tolerance = {}, 1e-9 * np.abs(y).max()
    for lag in range(min(_LONGEST_LAG_LOOKED_FOR, len(y) // 2), 0, -1):
        # The last row rules out most columns at no cost.
        for column in np.flatnonzero(np.abs(design[-1] - y[-1 - lag]) <= tolerance).tolist():
            if np.abs(design[lag:, column] - y[:-lag]).max() <= tolerance:
                found[column] = lag
    return found


class DynamicRegression(NamedTuple):
    """The regression under the null, whose coefficients may change at the null's own dates."""

    y: np.ndarray
    design: np.ndarray
    lags: dict[int, int]
    # [row, lagged column]
    slopes: np.ndarray
    residuals: np.ndarray

    @classmethod
    def of(cls, y: np.ndarray, design: np.ndarray, lags: dict[int, int], dates: Sequence[int]) -> Self:
        sizes = column_sizes(design)
        fit = least_squares(y, by_regime(design / sizes, dates))
        regimes = np.searchsorted(dates, np.arange(len(y)), "right")
        slopes = (fit.slopes.reshape(len(dates) + 1, -1) / sizes)[regimes][:, list(lags)]
        return cls(y, design, lags, slopes, fit.residuals)

    def departures(self, errors: np.ndarray) -> np.ndarray:
        """By how much y changes with each column of other errors. The values before the sample stay."""
        longest, lags = max(self.lags.values()), np.array(list(self.lags.values()))
        path = np.pad(errors - self.residuals[:, None], ((longest, 0), (0, 0)))
        for row, slopes in enumerate(self.slopes, longest):
            path[row] += slopes @ path[row - lags]
        return path[longest:]

    def require_stability(self) -> None:
        shock = self.residuals + (np.arange(len(self.y)) == 0)
        with np.errstate(over="ignore", invalid="ignore"):
            if not np.abs(self.departures(shock[:, None])).max() < MOST_GROWTH:
                raise ValueError(
                    "the regression on lags of y is explosive, so the bootstrap cannot rebuild y"
                )

    def moved_by(self, departure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The new y and its design."""
        design = self.design.copy()
        for column, lag in self.lags.items():
            design[lag:, column] += departure[:-lag]
        return self.y + departure, design
