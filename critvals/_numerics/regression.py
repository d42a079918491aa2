"""Least squares on data, with errors that name what is wrong with them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from critvals._errors import PicklesAsBuiltIn

from .arrays import column_sizes, one_series
from .designs import LONG, Lags, condensed, dense
from .terms import Terms

# A residual this small beside its variable is rounding error.
_NEGLIGIBLE = 1e-13


class Collinear(PicklesAsBuiltIn, ValueError):
    pass


class LeastSquares(NamedTuple):
    slopes: np.ndarray
    errors: np.ndarray
    residuals: np.ndarray
    # The covariance of the slopes is this matrix times its transpose.
    covariance_root: np.ndarray

    @property
    def t_ratios(self) -> np.ndarray:
        return self.slopes / self.errors

    @property
    def squares(self) -> float:
        return float(self.residuals @ self.residuals)


def orthogonalise(design: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The QR decomposition of a design of full rank."""
    rows, columns = design.shape
    if rows < columns:
        raise ValueError(f"the sample is too short: {rows} rows for {columns} regressors")
    q, r = np.linalg.qr(design)
    if np.any(np.abs(np.diag(r)) <= _NEGLIGIBLE * np.sqrt(rows) * column_sizes(design)):
        raise Collinear(
            "the regressors are collinear: a series is an exact trend or cycle, or a combination of others"
        )
    return q, r


def partial_out(design: np.ndarray, table: np.ndarray) -> np.ndarray:
    """Residuals of each column of `table`, which must not be collinear with each other or the design."""
    q, r = orthogonalise(np.column_stack([design, table]))
    columns = design.shape[1]
    return q[:, columns:] @ r[columns:, columns:]


def lagged_columns(table: np.ndarray, lags: Iterable[int], rows: int) -> np.ndarray:
    """The last `rows` values of every column, at each of the lags."""
    return dense([Lags(table, list(lags))], rows)


def least_squares(y: np.ndarray, design: np.ndarray, rows: int | None = None) -> LeastSquares:
    """If y and the design are `condensed`, from so many `rows`, then so are the residuals."""
    if rows is None and len(y) > LONG:
        target, short = condensed(len(y), [y], [design])
        fit = least_squares(target[:, 0], short, len(y))
        return fit._replace(residuals=y - design @ fit.slopes)
    rows, columns = rows or len(y), design.shape[1]
    if rows <= columns:
        raise ValueError(f"the sample is too short: {rows} rows for {columns} regressors")
    q, r = orthogonalise(design)
    projection = q.T @ y
    residuals = y - q @ projection
    if np.linalg.norm(residuals) <= _NEGLIGIBLE * np.sqrt(len(y)) * np.abs(y).max():
        raise ValueError(
            "the regression fits exactly: a series is an exact trend, or a combination of the others"
        )
    inverse = np.linalg.inv(r)
    slopes = inverse @ projection
    size, df = np.linalg.norm(residuals), np.sqrt(rows - columns)
    return LeastSquares(slopes, np.linalg.norm(inverse, axis=1) * size / df, residuals, inverse * (size / df))


def f_ratio(y: np.ndarray, kept: np.ndarray, tested: np.ndarray, rows: int) -> float:
    """F for dropping the columns of `tested`, which like the others may be condensed from so many `rows`."""
    full, restricted = least_squares(y, np.column_stack([kept, tested])), least_squares(y, kept)
    return (restricted.squares / full.squares - 1) * (rows - len(full.slopes)) / tested.shape[1]


def nested_log_determinants(design: np.ndarray, target: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Of the residual products on so many of the design's first columns."""
    triangle = orthogonalise(np.column_stack([design, target]))[1][:, design.shape[1] :]
    # Its rows below a regression's own have the same cross-products as that regression's residuals.
    below = triangle * (np.arange(len(triangle)) >= columns[:, None])[:, :, None]
    return 2 * np.linalg.slogdet(np.linalg.qr(below, mode="r"))[1]


def column_space(design: np.ndarray) -> np.ndarray:
    """Orthonormal columns that span the design, whose own columns may be collinear or of any size."""
    sizes = column_sizes(design)
    scaled = design[:, sizes > 0] / sizes[sizes > 0]
    vectors, values, _ = np.linalg.svd(scaled, full_matrices=False)
    return vectors[:, values > _NEGLIGIBLE * values.max(initial=0)]


def spans_a_constant(design: np.ndarray) -> bool:
    return bool(np.allclose(design @ np.linalg.lstsq(design, np.ones(len(design)))[0], 1))


def residuals_of(y: np.ndarray, design: np.ndarray) -> np.ndarray:
    """Residuals on a design of any rank."""
    if len(y) <= LONG:
        return least_squares(y, column_space(design)).residuals
    target, short = condensed(len(y), [y], [design])
    sizes = np.abs(short).max(axis=0, initial=0).clip(1e-300)
    explained = target[:, 0] - least_squares(target[:, 0], column_space(short)).residuals
    return y - design @ (np.linalg.lstsq(short / sizes, explained, _NEGLIGIBLE)[0] / sizes)


def bartlett_variance(u: np.ndarray, lags: int) -> np.ndarray:
    """The long-run variance of a series, or the long-run covariance of a table's columns."""
    total = u.T @ u
    for lag in range(1, min(lags, len(u) - 1) + 1):
        product = u[lag:].T @ u[:-lag]
        total = total + (1 - lag / (lags + 1)) * (product + product.T)
    return total / len(u)


def mean_is_clear(series: np.ndarray, lags: int, t_ratio: float) -> bool:
    """Whether the mean's t ratio, by the Bartlett variance, lies beyond ±`t_ratio`."""
    variance = bartlett_variance(series - series.mean(), lags)
    return bool(len(series) * series.mean() ** 2 > t_ratio**2 * variance)


def detrended(data: np.ndarray, terms: Terms) -> np.ndarray:
    """The residuals of one series on deterministic terms."""
    return least_squares(one_series(data), terms.columns(len(data))).residuals
