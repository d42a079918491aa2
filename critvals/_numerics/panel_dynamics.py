"""The autoregressions of a panel's units.

A bias too slight to matter in one unit adds up over many, and a short unit cannot tell its own dynamics. So
all units estimate common slopes, without the bias that their deterministic terms cause, and each departs from
those only as far as the units are seen to differ.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .lag_choice import long_series_lags
from .shock_models import MOST_LAGS

_PENALTY, _PASSES = 2.0, 10
_VALUES_A_LAG = 4
# A short unit's own slopes lean towards zero by about so much over its degrees of freedom.
_LEANING = 4
# The units may differ at the first so many lags, even where they have no slope in common.
_OWN_LAGS = 2
# The step of a derivative, and a bound on the error of slopes that the data hardly determine.
_STEP, _LARGEST_ERROR = 1e-6, 0.15


class Lot(NamedTuple):
    """Units of one length, with stationary values [unit, date] and regressors [unit, date, column]."""

    values: np.ndarray
    regressors: np.ndarray
    # [unit, date]: the inverse of the shocks' deviation there, as all units show it.
    weights: np.ndarray


class _Moments(NamedTuple):
    """Of each unit's regression on its lags, net of its other regressors."""

    # [unit, variable, variable], for the lags from 1 up and then the value itself.
    products: np.ndarray
    # [unit, lag from 1]: the sums along the diagonals of the projection on those regressors.
    leaks: np.ndarray
    degrees_of_freedom: np.ndarray

    @classmethod
    def of(cls, lots: Sequence[Lot], order: int) -> "_Moments":
        lengths, columns = _lengths(lots), lots[0].regressors.shape[2]
        products = np.zeros((len(lengths), order + 1, order + 1))
        leaks, free = np.zeros((len(lengths), lengths.max())), (lengths - order - columns).clip(0)
        for values, regressors, weights in (lot for lot in lots if lot.values.shape[1] > order + columns):
            some, rows = lengths == values.shape[1], values.shape[1] - order
            basis = np.linalg.qr(regressors[:, order:] * (weights := weights[:, order:, None])).Q
            table = sliding_window_view(values, rows, axis=1)[:, np.roll(np.arange(order, -1, -1), -1)]
            table *= weights.swapaxes(1, 2)
            table -= table @ basis @ basis.swapaxes(1, 2)
            products[some] = table @ table.swapaxes(1, 2)
            later, earlier = (
                np.fft.rfft(part, 2 * rows, axis=1) for part in (basis * weights, basis / weights)
            )
            leaks[some, : rows - 1] = np.fft.irfft((later * earlier.conj()).sum(axis=2))[:, 1:rows]
        return cls(products, leaks, free)

    def scores(self, slopes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each unit's score at these slopes, whose mean is zero at the true ones; and its information.

        The other regressors mix later shocks into each lag. That is Nickell's bias, which is taken out here.
        """
        filtered = self.products @ np.append(-slopes, 1)
        variances = (filtered @ np.append(-slopes, 1)).clip(1e-300) / self.degrees_of_freedom.clip(1)
        count, responses = self.leaks.shape[1], _responses(slopes, self.leaks.shape[1])
        bias = np.array([self.leaks[:, lag:] @ responses[: count - lag] for lag in range(len(slopes))]).T
        return filtered[:, :-1] / variances[:, None] + bias, self.products[:, :-1, :-1] / variances[
            :, None, None
        ]


def _lengths(lots: Sequence[Lot]) -> np.ndarray:
    return np.concatenate([np.full(*lot.values.shape) for lot in lots])


def _responses(slopes: np.ndarray, count: int) -> np.ndarray:
    """What a shock of 1 adds to the values, from its own date on."""
    from scipy.linalg.lapack import dtbtrs

    band = np.tile(np.append(1, -slopes), (count, 1)).T
    return dtbtrs(band, np.eye(count, 1), uplo="L", diag="U")[0][:, 0]


def _common_slopes(moments: _Moments) -> tuple[np.ndarray, np.ndarray]:
    """Also return their information."""
    slopes = np.zeros(moments.products.shape[1] - 1)
    for _ in range(_PASSES):
        score, information = (each.sum(axis=0) for each in moments.scores(slopes))
        slopes = within(slopes + np.linalg.lstsq(information, score)[0], 1)
    return slopes, information


def within(slopes: np.ndarray, bound: float) -> np.ndarray:
    """Shrink the roots of each autoregression [..., lag] alike, until none lies beyond the bound."""
    order = slopes.shape[-1]
    if (np.abs(slopes) @ bound ** -np.arange(1.0, order + 1) <= 1).all():
        return slopes
    companions = np.tile(np.eye(order, k=-1), (*slopes.shape[:-1], 1, 1))
    companions[..., 0, :] = slopes
    largest = np.abs(np.linalg.eigvals(companions)).max(axis=-1, keepdims=True)
    return slopes * (bound / largest.clip(bound)) ** np.arange(1, order + 1)


def slopes_of_units(lots: Sequence[Lot]) -> np.ndarray:
    """Return [unit, lag], with the units in the order of their lots."""
    length = float(np.median(_lengths(lots)))
    most = max(min(int(long_series_lags(length, 8)), int(length) // _VALUES_A_LAG, MOST_LAGS), _OWN_LAGS)
    longest, information = _common_slopes(_Moments.of(lots, most))
    # Each square is what one more lag explains. The first lag must earn its penalty twice.
    factor = np.linalg.cholesky(information + 1e-10 * information.max() * np.eye(most), upper=True)
    order = int(np.argmax(np.append(_PENALTY, (np.square(factor @ longest) - _PENALTY).cumsum())))
    # The first lags that a criterion leaves out are seldom zero, and what they miss would add up too.
    order = min(order + 2 * (order > 0), most)
    common = _common_slopes(_Moments.of(lots, order))[0] if order else longest[:0]
    common = np.pad(common, (0, max(_OWN_LAGS - order, 0)))
    scores, information = (moments := _Moments.of(lots, len(common))).scores(common)
    free = moments.degrees_of_freedom[:, None, None]
    return common + departures(scores, information * free / (free + _LEANING), _OWN_LAGS)


def common_root(lots: Sequence[Lot]) -> float:
    """The slope of a first-order autoregression that all units share."""
    return float(_common_slopes(_Moments.of(lots, 1))[0][0])


def error_of_slopes(lots: Sequence[Lot], slopes: np.ndarray) -> np.ndarray:
    """Return a symmetric root of the covariance with which these common slopes are estimated."""
    if len(slopes) <= _OWN_LAGS:
        # The criterion found none to estimate.
        return np.empty((0, 0))
    moments = _Moments.of(lots, len(slopes))
    score, information = (each.sum(axis=0) for each in moments.scores(slopes))
    moved = [moments.scores(slopes + step)[0].sum(axis=0) for step in _STEP * np.eye(len(slopes))]
    # The correction of the bias flattens the score, and so widens the errors.
    inverse = np.linalg.pinv((moved - score).T / _STEP)
    variances, axes = np.linalg.eigh(inverse @ information @ inverse.T)
    return axes * np.sqrt(variances.clip(0, _LARGEST_ERROR**2)) @ axes.T


def departures(scores: np.ndarray, information: np.ndarray, count: int) -> np.ndarray:
    """Empirical Bayes: the first `count` slopes vary between units as the scores clearly do beyond chance."""
    scores, own = scores - scores.mean(axis=0), np.diagonal(information, axis1=1, axis2=2)
    chance = own.sum(axis=0) * (1 + (2 / len(scores)) ** 0.5)
    spread = (np.square(scores).sum(axis=0) - chance).clip(0) / np.square(own).sum(axis=0)
    spread[count:] = 0
    shrunk = np.eye(len(spread)) + spread[:, None] * information
    # Units that differ count more nearly alike than in the common slopes, which moves the centre.
    weighted = np.linalg.solve(shrunk.swapaxes(1, 2), np.dstack([information, scores]))
    centre = np.linalg.lstsq(weighted[..., :-1].sum(axis=0), weighted[..., -1].sum(axis=0))[0]
    means = spread * (weighted[..., -1] - weighted[..., :-1] @ centre)
    # Posterior means vary less than the slopes do, and it is the spread that moves the panel's law.
    return centre + means * (spread / np.square(means).mean(axis=0).clip(1e-300)) ** 0.5
