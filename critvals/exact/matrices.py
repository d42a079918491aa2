"""Small builders of the matrices behind the statistics."""

import numpy as np

from critvals._numerics.regression import column_space


def residual_basis(design: np.ndarray) -> np.ndarray:
    """Return orthonormal columns that span the residuals on `design`, at whatever rank it has."""
    from scipy import linalg

    space = column_space(design)
    return linalg.qr(space)[0][:, space.shape[1] :] if space.size else np.eye(len(design))


def squares(linear_map: np.ndarray) -> np.ndarray:
    """Return the matrix of the form |Fx|²."""
    return linear_map.T @ linear_map


def even_and_odd(rows: int) -> list[np.ndarray]:
    """Return orthonormal bases of the series that reversing time keeps, and of those it negates."""
    identity = np.eye(rows)
    halves = (identity + identity[::-1])[:, : (rows + 1) // 2], (identity - identity[::-1])[:, : rows // 2]
    return [half / np.linalg.norm(half, axis=0) for half in halves]
