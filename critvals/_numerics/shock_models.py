"""The dynamics of one series' shocks, as a bootstrap must copy them.

Under the alternative, a model that is free to fit would mimic the data, and the test would have no power. So
each kind of null has a bound, which recedes as the sample grows.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .lag_choice import roomy_lags
from .variance import row_weights

# What a coefficient must earn, in rows·log(SSR). With AIC's 2 the tests are timid, and with BIC's log(rows)
# they miss dynamics that matter.
PENALTY = 3.0
MOST_LAGS = 24
# The moving averages that are tried, as shares of the largest that is allowed.
_SHARES = np.linspace(-1, 1, 13)
# Of a longer series, so many values choose the model.
_MOST_FOR_A_CHOICE = 20_000
# It keeps the products of an exact cycle positive definite.
_RIDGE = 1e-11


class Choice(NamedTuple):
    """An autoregression of this order, and the moving average that `NullModel` calls its echoes."""

    order: int
    echoes: np.ndarray


def without_echoes(steps: np.ndarray, echoes: np.ndarray) -> np.ndarray:
    """Invert the moving average, from a start without shocks.

    `lag_filter` does the same, but would make every plain call import scipy.signal.
    """
    from scipy.linalg.lapack import dtbtrs

    if not len(echoes):
        return steps
    band = np.empty((len(echoes) + 1, len(steps)), order="F")
    band[0], band[1:] = 1, echoes[:, None]
    return dtbtrs(band, steps, uplo="L", diag="U")[0]


def _most_lags(length: int, period: int) -> int:
    """A seasonal model reaches back a whole cycle, if the sample has room for that."""
    usual = min(roomy_lags(length), MOST_LAGS)
    return max(usual, period) if 1 < period <= length // 5 else usual


def _liveliest_part(steps: np.ndarray) -> np.ndarray:
    if len(steps) <= _MOST_FOR_A_CHOICE:
        return steps
    return max(np.array_split(steps, len(steps) // _MOST_FOR_A_CHOICE + 1), key=np.var)


def _nested_fits(
    each: np.ndarray, most: int, weights: np.ndarray, penalty: float
) -> tuple[np.ndarray, np.ndarray]:
    """Fit every order to each row. Return the criterion [row, order] and the slopes [row, lag, order]."""
    # The columns are the lags from 1 up, and then the value itself.
    columns = sliding_window_view(each, most + 1, axis=1)[:, :, [*range(most - 1, -1, -1), most]] * weights
    products = columns.swapaxes(1, 2) @ columns
    triangles = np.linalg.cholesky(products + _RIDGE * products.max() * np.eye(most + 1), upper=True)
    projections = triangles[:, :, -1]
    squares = np.square(projections[:, ::-1]).cumsum(axis=1)[:, ::-1]
    slopes = np.zeros((len(each), most, most + 1))
    slopes[:, :, 1:] = (np.linalg.inv(triangles[:, :-1, :-1]) * projections[:, None, :-1]).cumsum(axis=2)
    return len(weights) * np.log(squares) + penalty * np.arange(most + 1), slopes


def stationary_order(values: np.ndarray, period: int = 1) -> int:
    """The order of an autoregression for a series that is stationary under the null."""
    values = _liveliest_part(values)
    most = _most_lags(len(values), period)
    return int(_nested_fits(values[None], most, row_weights(values[most:, None]), PENALTY)[0].argmin())


def _least_gain(length: float) -> float:
    """Of a shock's first effect, this share at least must last: 0.47 at 40 values and 0.34 at 100."""
    return min(1.6 * length ** (-1 / 3), 1)


def model_of_changes(changes: np.ndarray, period: int, penalty: float) -> Choice:
    """The best autoregression for a walk's changes, with or without one moving-average term.

    The changes of a stationary series cancel the unit roots. So a model may cancel only a part of each.
    """
    length, changes = len(changes), _liveliest_part(changes)
    most, least = _most_lags(len(changes), period), _least_gain(length)
    weights, frequencies = row_weights(changes[most:, None]), np.arange(period // 2 + 1) / period

    def best_of(lag: int, sizes: np.ndarray) -> tuple[float, Choice]:
        echoes = np.outer(sizes, np.arange(1, lag + 1) == lag)
        criteria, slopes = _nested_fits(
            np.array([without_echoes(changes, one) for one in echoes]), most, weights, penalty
        )
        waves = np.exp(2j * np.pi * np.outer(frequencies, np.arange(1, max(most, lag) + 1)))
        moving, recurring = np.abs(1 + echoes @ waves[:, :lag].T), np.abs(1 - waves[:, :most] @ slopes)
        cancels = (moving[:, :, None] < (least - 1e-9) * recurring).any(axis=1)
        criteria = np.where(cancels, np.inf, criteria + penalty * (sizes != 0)[:, None])
        row, order = np.unravel_index(criteria.argmin(), criteria.shape)
        return criteria[row, order], Choice(int(order), echoes[row] if sizes[row] else np.empty(0))

    def best_at(lag: int) -> tuple[float, Choice]:
        largest = 1 - _least_gain(length / lag)
        criterion, coarse = best_of(lag, largest * _SHARES)
        if not len(coarse.echoes):
            return criterion, coarse
        near = coarse.echoes[-1] + largest * np.diff(_SHARES)[0] * _SHARES[2:-2]
        return best_of(lag, near.clip(-largest, largest))

    return min(map(best_at, sorted({1, period})), key=lambda found: found[0])[1]


def less_biased(slopes: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Correct the slopes of an autoregression in the residuals on these orthonormal columns.

    Beside a constant, least squares makes a root ρ too small by (1 + 3ρ)/n. Each slow column adds to that.
    """
    if not len(slopes):
        return slopes
    slow = np.array([np.vdot(basis[lag:], basis[:-lag]) for lag in range(1, len(slopes) + 1)])
    bias = slow * (1 - slopes.sum())
    bias[0] += (2 * slow[0] + 2) * slopes.sum()
    return slopes + bias / len(basis)


def with_roots_within(slopes: np.ndarray, bound: float) -> np.ndarray:
    """Draw the roots that lie beyond the bound in to it."""
    roots = np.roots([1, *-slopes])
    return -np.atleast_1d(np.poly(roots * bound / np.maximum(np.abs(roots), bound))).real[1:]
