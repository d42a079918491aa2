"""Lags and bandwidths chosen from the data."""

import math
from collections.abc import Sequence

import numpy as np

from .autocorrelation import Autoregression
from .designs import width_of
from .regression import Collinear, least_squares, orthogonalise, partial_out

# The factor in the best bandwidth of a Bartlett window.
NEWEY_WEST = 1.1447
# The t rule keeps a lag that a two-sided normal test at 10% finds significant.
SIGNIFICANT_T = 1.6448536269514722


def long_series_lags(nobs: float, factor: float = 12) -> float:
    """Schwert's rule for the longest lag, rounded up as statsmodels does."""
    return float(np.ceil(factor * (nobs / 100) ** 0.25))


def roomy_lags(length: int, series: int = 1) -> int:
    """Schwert's rule, but with five rows for each slope. With fewer, a criterion tends to the longest lag."""
    return max(min(int(long_series_lags(length)), length // (5 * series + 1) - 1), 0)


def short_bandwidth(series: np.ndarray) -> int:
    """Schwert's shorter rule, for a long-run variance that has no rule of its own."""
    return int(long_series_lags(len(series), 4))


def penalty(rule: str, rows: int) -> float:
    """What an information criterion adds to rows·log(SSR) for each coefficient."""
    return math.log(rows) if rule == "bic" else 2 * math.log(math.log(rows)) if rule == "hqic" else 2.0


def best_lag(target: np.ndarray, design: np.ndarray, rows: int, rule: str, most: int) -> int:
    """The design ends with `most` lagged differences. For MAIC the level comes just before them.

    Like the target, it may be condensed from so many `rows`.
    """
    lags, level = np.arange(most + 1), design.shape[1] - most - 1
    q, r = orthogonalise(design)
    projection = q.T @ target
    # Each regressor left out adds the square of its projection.
    dropped = np.append(np.square(projection[::-1][: lags[-1]]).cumsum()[::-1], 0)
    squares = least_squares(target, q).squares + dropped
    if rule == "t-stat":
        t_ratios = projection[level:] / np.sqrt(squares / (rows - level - 1 - lags))
        return int(lags[np.abs(t_ratios) >= SIGNIFICANT_T].max(initial=0))
    penalties = lags * penalty(rule, rows)
    if rule == "maic":
        gamma = (np.linalg.inv(r)[level] * projection).cumsum()[level:]
        penalties += 2 * (gamma * r[level, level]) ** 2 / (squares / rows)
    return int(np.argmin(rows * np.log(squares) + penalties))


def best_lag_of_each(squares: np.ndarray, rows: int, columns: int, rule: str) -> np.ndarray:
    """Choose for many regressions, from their residual sums [regression, lag] beside so many `columns`."""
    lags = np.arange(squares.shape[1])
    if rule != "t-stat":
        return np.argmin(rows * np.log(squares) + lags * penalty(rule, rows), axis=1)
    squared_t = (squares[:, :-1] / squares[:, 1:] - 1) * (rows - columns - lags[1:])
    return (lags[1:] * (squared_t >= SIGNIFICANT_T**2)).max(axis=1, initial=0)


def best_var_lag(regression: Autoregression, rule: str, least: int = 0) -> int:
    """From `least` to the regression's own lags, on the rows that those leave."""
    (_, _, lagged, most), equations = regression, width_of([regression.target])
    rows, lags = len(lagged) - most, np.arange(least, most + 1)
    columns, logs = width_of([lagged]) * lags, regression.log_determinants(rows, lags)[0]
    return int(lags[np.argmin(rows * logs + penalty(rule, rows) * equations * columns)])


def best_orders(
    target: np.ndarray, base: np.ndarray, blocks: list[np.ndarray], rows: int, rule: str, parts: Sequence[int]
) -> list[int]:
    """How many of each block's first lags to add to `base`, out of every combination.

    A lag has as many columns as its block has `parts`.
    Models that agree on the first blocks share the elimination of those columns.
    """
    net = partial_out(base, np.column_stack([*blocks, target]))
    products, counts = (net.T @ net)[None], np.zeros(1)
    for width, step in zip((block.shape[1] for block in blocks), parts, strict=True):
        nested = [products[:, width:, width:]]
        for taken in range(1, width + 1):
            slopes = products[:, 1:, :1] / products[:, :1, :1]
            products = products[:, 1:, 1:] - slopes * products[:, :1, 1:]
            nested.append(products[:, width - taken :, width - taken :])
        products = np.stack(nested[::step], axis=1).reshape(-1, *products.shape[1:])
        counts = np.add.outer(counts, np.arange(0, width + 1, step)).ravel()
    if products.min() <= 0:
        raise Collinear("the regression fits exactly: y is a combination of the lags and the regressors")
    best = np.argmin(rows * np.log(products.ravel()) + penalty(rule, rows) * counts)
    shape = [block.shape[1] // step + 1 for block, step in zip(blocks, parts, strict=True)]
    return [int(count) for count in np.unravel_index(best, shape)]


def newey_west_bandwidth(u: np.ndarray) -> float:
    """Newey and West's plug-in rule, as statsmodels computes it after Hobijn, Franses and Ooms."""
    lags = np.arange(1, int(len(u) ** (2 / 9)) + 1)
    products = np.array([2 * u[lag:] @ u[:-lag] for lag in lags])
    with np.errstate(divide="ignore"):
        return NEWEY_WEST * ((lags @ products / (u @ u + products.sum())) ** 2 * len(u)) ** (1 / 3)
