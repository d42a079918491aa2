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
# A stationary model may have a root of 0.82 however short the sample.
_LEAST_BOUND = 0.82
# It keeps the products of an exact cycle positive definite.
_RIDGE = 1e-11
# The regressors of so many fits at once stay in the processor's cache.
_VALUES_AT_ONCE = 2**17


class Dynamics(NamedTuple):
    """For each series, an autoregression of some order, and a moving-average term of some size at one lag."""

    criteria: np.ndarray
    orders: np.ndarray
    echo_sizes: np.ndarray
    echo_lags: np.ndarray


def without_echoes(steps: np.ndarray, sizes: np.ndarray | float, lag: int = 1) -> np.ndarray:
    """Invert a moving average along the last axis, from a start without shocks. Each row has its own size.

    `lag_filter` does the same for one row, but would make every plain call import scipy.signal.
    """
    from scipy.linalg.lapack import dtbtrs

    steps, sizes = np.broadcast_arrays(steps, np.expand_dims(sizes, -1))
    # All rows are solved as one series, in which no echo crosses from a row into the next.
    band = np.zeros((*steps.shape, lag + 1))
    band[..., :-lag, lag] = sizes[..., :-lag]
    return dtbtrs(band.reshape(-1, lag + 1).T, steps.reshape(-1, 1), uplo="L", diag="U")[0].reshape(
        steps.shape
    )


def _most_lags(length: int, period: int) -> int:
    """A seasonal model reaches back a whole cycle, if the sample has room for that."""
    usual = min(roomy_lags(length), MOST_LAGS)
    return max(usual, period) if 1 < period <= length // 5 else usual


def liveliest_part(steps: np.ndarray) -> slice:
    """The rows that choose a model: of a long series, the stretch with the largest variance."""
    edges = np.linspace(0, len(steps), len(steps) // (_MOST_FOR_A_CHOICE + 1) + 2).astype(int).tolist()
    return max(map(slice, edges, edges[1:]), key=lambda part: len(edges) > 2 and steps[part].var())


def _nested_fits(tables: np.ndarray, weights: np.ndarray, waves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Regress the last row of each table [..., row, time] on the other rows, and on its own lags.

    Return the log of the residual squares as [..., order], and the slopes of the lags times each of the
    `waves` [wave, lag] as [..., wave, order].
    """
    rows, given = weights.shape[-1], tables.shape[-2] - 1
    lagged = sliding_window_view(tables[..., -1, :], rows, axis=-1)[..., -2::-1, :]
    columns = np.concatenate([tables[..., :-1, -rows:], lagged, tables[..., -1:, -rows:]], axis=-2)
    columns *= weights
    size = columns.shape[-2]
    products = np.zeros((*columns.shape[:-2], size + len(waves), size + len(waves)))
    products[..., :size, :size] = columns @ columns.swapaxes(-1, -2)
    products += _RIDGE * products.max(axis=(-1, -2), keepdims=True) * np.eye(size + len(waves))
    # As further variables with a huge variance, the waves come out of the factor solved by it.
    products[..., size:, given : size - 1], products[..., size:, size:] = waves, 1e100 * np.eye(len(waves))
    factor = np.linalg.cholesky(products)[..., size - 1 :, given:size]
    squares = np.square(factor[..., 0, ::-1]).cumsum(axis=-1)[..., ::-1]
    terms = factor[..., 1:, :] * factor[..., :1, :]
    return np.log(squares), terms.cumsum(axis=-1) - terms


def stationary_order(values: np.ndarray, period: int = 1) -> int:
    """The order of an autoregression for a series that is stationary under the null."""
    values = values[liveliest_part(values)]
    most = _most_lags(len(values), period)
    logs, _ = _nested_fits(values[None], row_weights(values[most:, None]).T, np.empty((0, most)))
    return int(np.argmin((len(values) - most) * logs + PENALTY * np.arange(most + 1)))


def least_gain(length: float) -> float:
    """Of a shock's first effect, this share at least must last: 0.47 at 40 values and 0.34 at 100."""
    return min(1.6 * length ** (-1 / 3), 1)


def root_bound(length: float, margin: float) -> float:
    """No root of a stationary model comes nearer to 1, or it would mimic a walk or a break.

    Such a bound (Sul, Phillips and Choi) nears 1 slowly enough for a walk to stay beyond it.
    """
    return float(max(1 - margin / length**0.5, _LEAST_BOUND))


def dynamics_of_walks(changes: np.ndarray, period: int = 1, penalty: float = PENALTY) -> Dynamics:
    """Choose the dynamics of each row of changes."""
    least = {lag: least_gain(changes.shape[1] / lag) for lag in (1, period)}
    if changes.shape[1] > _MOST_FOR_A_CHOICE:
        parts = [row[liveliest_part(row)] for row in changes]
        changes = np.array([part[: min(map(len, parts))] for part in parts])
    most = _most_lags(changes.shape[1], period)
    weights = row_weights(changes[:, most:, None]).swapaxes(1, 2)
    count = _VALUES_AT_ONCE // (changes.shape[1] * (most + 1) * len(_SHARES) // 4) + 1
    some = (slice(first, first + count) for first in range(0, len(changes), count))
    found = [best_dynamics(changes[part, None], weights[part], least, penalty) for part in some]
    return Dynamics(*map(np.concatenate, zip(*found, strict=True)))


def best_dynamics(
    tables: np.ndarray, weights: np.ndarray, least: dict[int, float], penalty: float
) -> Dynamics:
    """The best autoregression for a walk's changes, with or without one moving-average term.

    The changes are the last row of each of the tables [series, row, time], whose other rows are regressors.
    The `weights` [series, 1, time] leave out as many dates as the longest order. The changes of a stationary
    series cancel the unit roots, so a model may cancel only a part of each: `least` maps 1 and any period to
    the share that must last of a moving average at that lag.
    """
    rows, period = weights.shape[-1], max(least)
    orders, frequencies = np.arange(tables.shape[-1] - rows + 1), np.arange(period // 2 + 1) / period
    waves = np.exp(2j * np.pi * np.outer(frequencies, orders[1:]))

    def best_of(some: np.ndarray, lag: int, sizes: np.ndarray) -> np.ndarray:
        """Return the fields of `Dynamics`. `sizes` has a row of candidates for each of `some` series."""
        filtered = without_echoes(tables[some, None], sizes[:, :, None], lag)
        logs, sums = _nested_fits(filtered, weights[some, None], np.vstack([waves.real, waves.imag]))
        recurring = np.hypot(1 - sums[:, :, : len(waves)], sums[:, :, len(waves) :])
        moving = np.abs(1 + sizes[:, :, None] * np.exp(2j * np.pi * lag * frequencies))
        cancels = (moving[..., None] < (least[1] - 1e-9) * recurring).any(axis=2)
        criteria = np.where(cancels, np.inf, rows * logs + penalty * (orders + (sizes != 0)[:, :, None]))
        size, order = np.divmod(criteria.reshape(len(some), -1).argmin(axis=1), len(orders))
        each = np.arange(len(some))
        return np.array([criteria[each, size, order], order, sizes[each, size], np.full(len(some), lag)])

    def best_at(lag: int) -> np.ndarray:
        largest = 1 - least[lag]
        found = best_of(np.arange(len(tables)), lag, np.tile(largest * _SHARES, (len(tables), 1)))
        if len(some := np.flatnonzero(found[2])):
            near = found[2, some, None] + largest * np.diff(_SHARES)[0] * _SHARES[2:-2]
            found[:, some] = best_of(some, lag, near.clip(-largest, largest))
        return found

    first, last = best_at(1), best_at(period) if period > 1 else None
    criteria, order, sizes, lags = first if last is None else np.where(last[0] < first[0], last, first)
    return Dynamics(criteria, order.astype(int), sizes, lags.astype(int))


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
