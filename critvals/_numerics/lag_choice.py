"""Lags and bandwidths chosen from the data."""

import numpy as np

from .regression import least_squares, orthogonalise

# The factor in the best bandwidth of a Bartlett window.
NEWEY_WEST = 1.1447


def long_series_lags(nobs: float, factor: float = 12) -> float:
    """Schwert's rule for the longest lag, rounded up as statsmodels does."""
    return float(np.ceil(factor * (nobs / 100) ** 0.25))


def best_lag(target: np.ndarray, design: np.ndarray, rule: str, most: int) -> int:
    """The design ends with `most` lagged differences. For MAIC it has the level before them, and no more."""
    rows, lags = len(target), np.arange(most + 1)
    q, r = orthogonalise(design)
    projection = q.T @ target
    # Each regressor left out adds the square of its projection.
    dropped = np.append(np.square(projection[::-1][: lags[-1]]).cumsum()[::-1], 0)
    squares = least_squares(target, q).squares + dropped
    penalties = lags * (np.log(rows) if rule == "bic" else 2.0)
    if rule == "maic":
        gamma = (np.linalg.inv(r)[0] * projection).cumsum()
        penalties += 2 * gamma**2 * (design[:, 0] @ design[:, 0]) / (squares / rows)
    return int(np.argmin(rows * np.log(squares) + penalties))


def newey_west_bandwidth(u: np.ndarray) -> float:
    """Newey and West's plug-in rule, as statsmodels computes it after Hobijn, Franses and Ooms."""
    lags = np.arange(1, int(len(u) ** (2 / 9)) + 1)
    products = np.array([2 * u[lag:] @ u[:-lag] for lag in lags])
    with np.errstate(divide="ignore"):
        return NEWEY_WEST * ((lags @ products / (u @ u + products.sum())) ** 2 * len(u)) ** (1 / 3)
