"""Least squares on data, with errors that name what is wrong with them."""

from typing import NamedTuple

import numpy as np

from critvals._catalog.parameters import TREND_TERMS

# A residual this small beside its variable is rounding error.
_NEGLIGIBLE = 1e-13


class Fit(NamedTuple):
    slopes: np.ndarray
    t_ratios: np.ndarray
    residuals: np.ndarray

    @property
    def squares(self) -> float:
        return float(self.residuals @ self.residuals)


def deterministic_terms(trend: str, rows: int) -> np.ndarray:
    """Powers of time, centred on the rows."""
    return np.vander((np.arange(rows) - (rows - 1) / 2) / rows, TREND_TERMS[trend], increasing=True)


def least_squares(y: np.ndarray, design: np.ndarray) -> Fit:
    rows, columns = design.shape
    if rows <= columns:
        raise ValueError(f"the sample is too short: {rows} rows for {columns} regressors")
    q, r = np.linalg.qr(design)
    negligible = _NEGLIGIBLE * np.sqrt(rows)
    if np.any(np.abs(np.diag(r)) <= negligible * np.abs(design).max(axis=0)):
        raise ValueError(
            "the regressors are collinear: a series is an exact trend or cycle, or a combination of others"
        )
    projection = q.T @ y
    residuals = y - q @ projection
    if np.linalg.norm(residuals) <= negligible * np.abs(y).max():
        raise ValueError(
            "the regression fits exactly: a series is an exact trend, or a combination of the others"
        )
    inverse = np.linalg.inv(r)
    slopes = inverse @ projection
    errors = np.linalg.norm(inverse, axis=1) * np.linalg.norm(residuals) / np.sqrt(rows - columns)
    return Fit(slopes, slopes / errors, residuals)


def column_space(design: np.ndarray) -> np.ndarray:
    """Orthonormal columns that span the design, whose own columns may be collinear or of any size."""
    sizes = np.abs(design).max(axis=0)
    scaled = design[:, sizes > 0] / sizes[sizes > 0]
    vectors, values, _ = np.linalg.svd(scaled, full_matrices=False)
    return vectors[:, values > _NEGLIGIBLE * values.max(initial=0)]


def residuals_of(y: np.ndarray, design: np.ndarray) -> np.ndarray:
    """Residuals on a design of any rank."""
    return least_squares(y, column_space(design)).residuals


def bartlett_variance(u: np.ndarray, lags: int) -> np.ndarray:
    """The long-run variance of a series, or the long-run covariance of a table's columns."""
    total = u.T @ u
    for lag in range(1, min(lags, len(u) - 1) + 1):
        product = u[lag:].T @ u[:-lag]
        total = total + (1 - lag / (lags + 1)) * (product + product.T)
    return total / len(u)
