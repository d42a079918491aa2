"""Whether a regression leaves autocorrelation in its residuals: F tests for adding more lags to it."""

from typing import NamedTuple

import numpy as np

from .designs import Design, Lags, condensed, dense, most_rows, width_of
from .regression import LeastSquares, column_space, least_squares, nested_log_determinants

# The size of the test for the next lag, and for a year of quarters and of months.
_SIZES = {1: 0.02, 4: 0.005, 12: 0.003}
_MOST_NEW_COLUMNS = 48
# In a long series, lags that leave more of the variance than this are significant but harmless.
_HARMLESS = 0.998


class Autoregression(NamedTuple):
    """`target` on `fixed` and `lags` lags of `lagged`. All three end at the same date."""

    target: np.ndarray
    fixed: Design
    lagged: np.ndarray
    lags: int

    def fitted(self, more: int = 0) -> LeastSquares:
        """Fit it with so many lags more. Of a system, fit the first equation."""
        rows, lagged = len(self.target) - self.lags - more, Lags(self.lagged, range(1, self.lags + more + 1))
        return least_squares(dense([self.target], rows)[:, 0], dense([*self.fixed, lagged], rows))

    def log_determinants(self, rows: int, lags: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of the residual products in the last `rows` rows, and the regressors' rank, for these `lags`."""
        longest = Lags(self.lagged, range(1, lags[-1] + 1))
        fixed, lagged, target = condensed(rows, self.fixed, [longest], [self.target])
        basis = column_space(fixed)
        columns = basis.shape[1] + width_of([self.lagged]) * lags
        return nested_log_determinants(np.column_stack([basis, lagged]), target, columns), columns


def lags_to_add(rows: int, columns: int, width: int = 1) -> tuple[int, ...]:
    """The numbers of further lags, each of `width` columns, that a regression has room to test."""
    longer = (more for more in _SIZES if more > 1 and more * width <= _MOST_NEW_COLUMNS)
    roomy = (more for more in longer if 4 * (columns + more * width) <= rows - more)
    return (1, *roomy) if rows - columns > 2 * width + 3 else ()


def critical_ratio(more: int, df: int, series: int, width: int = 1, equations: int = 1) -> float:
    """More lags matter if they leave less than this share of the residual squares, or of their determinant.

    That is Rao's F, which for one equation is the usual F. `df` is that of the regression without them.
    Each of the data's `series` brings an overfitted level, which would make the test reject too often.
    """
    from scipy.special import betaincinv

    tested = more * width
    restrictions, spread = equations * tested, equations**2 + tested**2 - 5
    root = np.sqrt((restrictions**2 - 4) / spread) if spread > 0 else 1
    denominator_df = (df - (equations + tested + 1) / 2) * root - restrictions / 2 + 1
    return float(
        min(betaincinv(denominator_df / 2, restrictions / 2, _SIZES[more] / series) ** root, _HARMLESS)
    )


def lags_needed(regression: Autoregression, series: int) -> int:
    """Its own number of lags if the residuals pass; otherwise the best larger number, by AIC."""
    target, fixed, lagged, lags = regression
    width, equations = width_of([lagged]), width_of([target])
    every_row, needed = most_rows([target, *fixed, Lags(lagged, [lags])]), lags
    for more in lags_to_add(every_row, width_of(fixed) + lags * width, width):
        rows = every_row - more
        logs, columns = regression.log_determinants(rows, lags + np.arange(more + 1))
        if np.exp(logs[-1] - logs[0]) < critical_ratio(more, rows - columns[0], series, width, equations):
            needed = lags + 1 + int(np.argmin((rows * logs + 2 * equations * columns)[1:]))
    return needed
