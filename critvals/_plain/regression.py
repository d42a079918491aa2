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
