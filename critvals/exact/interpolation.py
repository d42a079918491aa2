"""Many values of a law's log odds from few evaluations."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebval

from .contour import relative_tolerance

# Each set of Chebyshev nodes contains the one before, so no evaluation is wasted.
_DEGREES = (16, 32, 64, 128)
# Below this many points, evaluating each costs less than a failed attempt.
_WORTHWHILE = 200
# A bound on the Lebesgue constant of those nodes.
_ERROR_GROWTH = 4.1

Function = Callable[[float], tuple[float, float]]


def evaluate_many(function: Function, x: np.ndarray, support: tuple[float, float]) -> np.ndarray:
    """Return rows (value, error bound) of `function` at the increasing points `x`.

    A stretch is interpolated only if its Chebyshev series has died out; otherwise it is halved.
    """
    if len(x) < _WORTHWHILE:
        return _evaluate(function, x)
    t = _stretch(x, *support)
    middle, half = t[0] / 2 + t[-1] / 2, t[-1] / 2 - t[0] / 2
    if half > 1e-6 * abs(middle):
        nodes = _unstretch(middle + half * np.cos(np.linspace(0, np.pi, _DEGREES[-1] + 1)), *support)
        if fitted := _chebyshev_series(function, nodes.clip(x[0], x[-1])):
            series, bound = fitted
            return np.column_stack([chebval((t - middle) / half, series), np.full(len(x), bound)])
    split = int(np.clip(t.searchsorted(middle), len(x) // 50, len(x) - len(x) // 50))
    return np.concatenate([evaluate_many(function, part, support) for part in (x[:split], x[split:])])


def _evaluate(function: Function, x: np.ndarray) -> np.ndarray:
    return np.array([function(point) for point in x.tolist()]).reshape(-1, 2)


def _stretch(x: np.ndarray, low: float, high: float) -> np.ndarray:
    """At a finite end of the support, the log odds grow as the logarithm of the distance to it."""
    if np.isinf([low, high]).all():
        return x
    return np.log(x - low if low > -np.inf else 1) - np.log(high - x if high < np.inf else 1)


def _unstretch(t: np.ndarray, low: float, high: float) -> np.ndarray:
    if high == np.inf:
        return t if low == -np.inf else low + np.exp(t)
    if low == -np.inf:
        return high - np.exp(-t)
    gap = (high - low) / (1 + np.exp(np.abs(t)))
    return np.where(t < 0, low + gap, high - gap)


def _chebyshev_series(function: Function, nodes: np.ndarray) -> tuple[np.ndarray, float] | None:
    """Return the first series that meets the tolerance, with its error bound."""
    rows = np.full((len(nodes), 2), np.nan)
    for degree in _DEGREES:
        stride = _DEGREES[-1] // degree
        used = rows[::stride]
        new = np.isnan(used[:, 0])
        used[new] = _evaluate(function, nodes[::stride][new])
        values, errors = used.T
        allowed = relative_tolerance(-max(values.min(), -values.max(), 0))
        if not (np.isfinite(values).all() and _ERROR_GROWTH * errors.max() < allowed):
            return None
        series = np.fft.rfft(np.concatenate([values, values[-2:0:-1]])).real / degree
        series[[0, -1]] /= 2
        bound = 2 * np.abs(series[-degree // 4 :]).sum() + _ERROR_GROWTH * errors.max()
        if bound <= allowed:
            return series, bound
    return None
