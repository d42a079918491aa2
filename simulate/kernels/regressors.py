"""Regressors that are the same in every draw."""

import numpy as np

from ..engine.lanes import LaneArray, Lanes, compiled, constant
from .moments import dot


@compiled
def fill_residuals(y: LaneArray, basis: np.ndarray, slopes: LaneArray, residuals: LaneArray) -> Lanes:
    """Regress on the orthonormal columns of basis[row, column]. Return the residual sum of squares."""
    rows, width = basis.shape
    for i in range(width):
        slopes[i] = dot(basis[:, i], y)
    squares = constant(0)
    for t in range(rows):
        residuals[t] = residual = y[t] - dot(basis[t], slopes)
        squares += residual * residual
    return squares
