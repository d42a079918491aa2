"""Whether a regression leaves autocorrelation in its residuals: F tests for adding more lags to it."""

from typing import Any, NamedTuple

import numpy as np

from .regression import column_space, lagged_columns, orthogonalise

# The share of clean samples in which autocorrelation is reported, at most.
_FALSE_ALARMS = 0.02
# The next lag, and a year of quarters and of months.
_MORE_LAGS = (1, 4, 12)
_MOST_NEW_COLUMNS = 48
# In a long series, lags that leave more of the variance than this are significant but harmless.
_HARMLESS = 0.998


class Autoregression(NamedTuple):
    """`target` on `fixed` and `lags` lags of `lagged`. All three end at the same date."""

    target: np.ndarray
    fixed: np.ndarray
    lagged: np.ndarray
    lags: int


def lags_to_add(rows: int, columns: int, width: int = 1) -> tuple[int, ...]:
    """The numbers of further lags, each of `width` columns, that a regression has room to test."""
    longer = (more for more in _MORE_LAGS[1:] if more * width <= _MOST_NEW_COLUMNS)
    roomy = (more for more in longer if 4 * (columns + more * width) <= rows - more)
    return (1, *roomy) if rows - columns > 2 * width + 3 else ()


def more_lags_matter(
    squares: np.ndarray, added: tuple[int, ...], df: int, series: int, width: int = 1, equations: int = 1
) -> Any:
    """By Rao's F, which for one equation is the usual F.

    `squares[more]` is the residual sum of squares, or their determinant, with so many more lags. All are on
    the same rows, which leave `df` degrees of freedom without them. Each of the data's `series` brings a
    level that is overfitted, which makes the test reject too often, so its size shrinks with their number.
    """
    from scipy.special import betaincinv

    def least_ratio(tested: int) -> float:
        restrictions, spread = equations * tested, equations**2 + tested**2 - 5
        root = np.sqrt((restrictions**2 - 4) / spread) if spread > 0 else 1
        denominator_df = (df - (equations + tested + 1) / 2) * root - restrictions / 2 + 1
        ratio = betaincinv(denominator_df / 2, restrictions / 2, _FALSE_ALARMS / len(added) / series) ** root
        return min(ratio, _HARMLESS)

    return np.any([squares[more] < least_ratio(more * width) * squares[0] for more in added], axis=0)


def lags_needed(regression: Autoregression, series: int) -> int:
    """Its own number of lags if the residuals pass; otherwise the best larger number, by AIC."""
    target, fixed, lagged = (part.reshape(len(part), -1) for part in regression[:3])
    lags, width, equations = regression.lags, lagged.shape[1], target.shape[1]
    rows = min(len(target), len(fixed), len(lagged) - lags)
    if not (added := lags_to_add(rows, fixed.shape[1] + lags * width, width)):
        return lags
    rows -= added[-1]
    basis, longest = column_space(fixed[-rows:]), lagged_columns(lagged, range(1, lags + added[-1] + 1), rows)
    triangle = orthogonalise(np.column_stack([basis, longest, target[-rows:]]))[1][:, -equations:]
    columns = basis.shape[1] + width * (lags + np.arange(added[-1] + 1))
    # The rows of the triangle below a regression's own have the cross-products of its residuals.
    logs = np.array([2 * np.linalg.slogdet(np.linalg.qr(triangle[used:], mode="r"))[1] for used in columns])
    if not more_lags_matter(np.exp(logs - logs[0]), added, rows - columns[0], series, width, equations):
        return lags
    return lags + 1 + int(np.argmin((rows * logs + 2 * equations * columns)[1:]))
