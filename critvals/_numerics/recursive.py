"""Recursive least squares: each row is forecast from the regression on the rows before it."""

import bisect
from collections.abc import Iterator

import numpy as np

from .arrays import in_unit_range


def first_full_rank(design: np.ndarray) -> int:
    """The fewest first rows that determine every coefficient. A dummy may be constant for many."""
    scaled, (rows, width) = in_unit_range(design), design.shape

    def suffice(count: int) -> bool:
        return bool(np.linalg.matrix_rank(scaled[:count]) == width)

    return width if suffice(width) else bisect.bisect_left(range(rows), True, lo=width, key=suffice)


def _stages(basis: np.ndarray, start: int) -> Iterator[tuple[slice, np.ndarray, np.ndarray, np.ndarray]]:
    """Some rows; a basis of all rows to their end, and its triangle; and for each row x, (X′X)⁻¹x before it.

    A trend hardly moves in the first rows of a long sample, so each doubling of the rows has its own basis.
    """
    while start < len(basis):
        stop = min(2 * start + 8, len(basis))
        local, triangle = np.linalg.qr(basis[:stop])
        before = np.cumsum(local[:, :, None] * local[:, None, :], axis=0)[start - 1 : -1]
        yield slice(start, stop), local, triangle, np.linalg.solve(before, local[start:, :, None])[:, :, 0]
        start = stop


def recursive_residuals(y: np.ndarray, basis: np.ndarray, start: int) -> np.ndarray:
    """The forecast errors from row `start` on, scaled to have the errors' own variance."""
    parts = []
    for rows, local, _, weights in _stages(basis, start):
        products = np.cumsum(local * y[: rows.stop, None], axis=0)[rows.start - 1 : -1]
        parts.append((y[rows] - np.vecdot(weights, products)) / np.sqrt(1 + np.vecdot(weights, local[rows])))
    return np.concatenate(parts)


def gains_of(basis: np.ndarray, start: int) -> tuple[np.ndarray, np.ndarray]:
    """For each row from `start` on: what its forecast error adds to the coefficients, and its scale."""
    gains, scales = [], []
    for rows, local, triangle, weights in _stages(basis, start):
        variances = 1 + np.vecdot(weights, local[rows])
        gains.append(np.linalg.solve(triangle, weights.T / variances).T)
        scales.append(variances**-0.5)
    return np.vstack(gains), np.concatenate(scales)
