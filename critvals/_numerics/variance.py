"""The variance of a series' shocks over the sample: its path, and whether it changes."""

import numpy as np

from .arrays import ROUNDING

# A shock counts as at most so many times the mean size, or one outlier would pass for a regime.
_CLIP = 3.0
# As a share of the mean: a spell without shocks must not outweigh the rest.
_LEAST_VARIANCE = 0.02
_LEAST_ROWS, _TRIM = 20, 0.05
# In a long series, a smaller ratio of standard deviations is significant but harmless.
_HARMLESS = 1.25
# The largest score exceeds this in about 0.4% of stable samples, and half as often for each 1.5 more.
_CRITICAL, _PER_DOUBLING = 14.5, 1.5
_LEAST_COMMON_ROWS, _COMMON_LEVEL = 10, 0.02


def row_weights(shocks: np.ndarray) -> np.ndarray:
    """From shocks [..., row, series], weights [..., row, 1] that even out a changing variance.

    Without them AIC and BIC would take a turbulent spell for dynamics.
    """
    rows, squares = shocks.shape[-2], np.square(shocks)
    shares = (squares / np.maximum(squares.mean(axis=-2, keepdims=True), 1e-300)).mean(axis=-1)
    sums = np.concatenate([0 * shares[..., :1], shares.cumsum(axis=-1)], axis=-1)
    half = max(int(rows**0.5), 10)
    first, stop = (np.clip(np.arange(rows) + shift, 0, rows) for shift in (-half, half + 1))
    return (
        np.maximum((sums[..., stop] - sums[..., first]) / (stop - first), _LEAST_VARIANCE)[..., None] ** -0.5
    )


def unstable(scores: np.ndarray) -> np.ndarray:
    """For each test, from the `variance_changes` of its series along the last axis."""
    return scores.max(axis=-1) > _CRITICAL + _PER_DOUBLING * np.log2(scores.shape[-1])


def variance_changes(series: np.ndarray, period: int = 1) -> np.ndarray:
    """For each row, the largest over the dates of a score statistic for a step in the size of its shocks."""
    rows = series.shape[1] - period - 1
    if rows < max(_LEAST_ROWS, 2 * period):
        return np.zeros(len(series))
    terms = _means_and_trend(rows, period)
    # A few series at a time, so that the temporary arrays stay in the cache.
    count = 2**14 // rows + 1
    parts = (series[start : start + count] for start in range(0, len(series), count))
    scores = np.concatenate([_largest_score(np.abs(_own_shocks(part, period, terms))) for part in parts])
    suspects = np.flatnonzero(scores > _CRITICAL)
    scores[suspects[hardly_moves(series[suspects], period)]] = 0
    return scores


def common_variance_changes(residuals: np.ndarray) -> bool:
    """Whether the shocks of a panel's units, as [unit, date] with NaN for none, change in size together.

    Each date counts as one observation, their mean size, so the units may be correlated.
    """
    from scipy.special import fdtrc

    counts = np.isfinite(residuals).sum(axis=0)
    sizes = np.abs(residuals) / np.nanmean(np.abs(residuals), axis=1, keepdims=True)
    means = np.nanmean(sizes[:, 2 * counts > counts.max()], axis=0)
    if (rows := len(means)) < _LEAST_COMMON_ROWS:
        return False
    score = _largest_score(means[None])[0]
    return bool(fdtrc(1, rows - 2, (rows - 2) * score / (rows - score)) < _COMMON_LEVEL / rows)


def _means_and_trend(rows: int, period: int) -> np.ndarray:
    """Orthonormal columns: one for each season, and time less its mean in the season."""
    basis = np.zeros((period + 1, rows))
    for season in range(period):
        time = np.arange(season, rows, period)
        basis[season, season::period], basis[-1, season::period] = len(time) ** -0.5, time - time.mean()
    basis[-1] /= np.linalg.norm(basis[-1])
    return basis.T


def hardly_moves(series: np.ndarray, period: int = 1) -> np.ndarray:
    """For each row, whether it keeps a straight course on all but a few dates, as a pegged rate does."""
    bends = np.abs(np.diff(series[:, period:] - series[:, :-period]))
    counts = (bends > ROUNDING * np.abs(series).max(axis=1, keepdims=True)).sum(axis=1)
    return counts < min(_LEAST_ROWS, bends.shape[1] / 4)


def _own_shocks(series: np.ndarray, period: int, terms: np.ndarray) -> np.ndarray:
    """Residuals of a short autoregression, which serves walks, seasonal walks and stationary series alike.

    Each series has its own, so that a screening of pairs need not fit one for each pair.
    """
    rows, length = len(terms), series.shape[1]
    found: list[np.ndarray] = []
    floor = np.square(100 * ROUNDING * np.abs(series).max(axis=1)) * rows
    for lag in (*sorted({1, 2, period, period + 1}), 0):
        column = series[:, length - rows - lag : length - lag]
        column = column - column @ terms @ terms.T
        for earlier in found:
            column -= np.vecdot(column, earlier)[:, None] * earlier
        squares = np.vecdot(column, column)
        found.append(column * np.where(squares > floor, np.maximum(squares, 1e-300) ** -0.5, 0)[:, None])
    return found[-1]


def _largest_score(sizes: np.ndarray) -> np.ndarray:
    rows = sizes.shape[1]
    sizes = np.minimum(sizes, _CLIP * sizes.mean(axis=1, keepdims=True))
    least = max(int(_TRIM * rows), 5)
    dates, mean = np.arange(least, rows - least + 1), sizes.mean(axis=1)
    sums = (sizes - mean[:, None]).cumsum(axis=1)[:, least - 1 : rows - least]
    scores = np.square(sums) * (rows / (dates * (rows - dates)))
    each, best = np.arange(len(sizes)), scores.argmax(axis=1)
    before, after = mean + sums[each, best] / dates[best], mean - sums[each, best] / (rows - dates[best])
    matters = np.maximum(before, after) > _HARMLESS * np.minimum(before, after)
    return np.divide(scores[each, best], sizes.var(axis=1), out=np.zeros(len(sizes)), where=matters)
