"""Johansen's likelihood ratios in many overlapping windows, from running cross-products.

Cross-products of the data would lose twice the digits that QR does. So a stretch of neighbouring windows
is first made orthonormal, Z = QR. A window's rows of Q are then well conditioned, and if their cross-products
are LL′, the window's own triangle is L′R.
"""

import contextlib

import numpy as np

from .designs import dense
from .reduced_rank import error_correction_designs
from .regression import orthogonalise
from .terms import Terms

_MOST_PRODUCTS = 2**19
# A window must hold so much of each direction of its stretch, which leaves ten digits.
_LEAST_SHARE = 1e-5
# A hundred times the residual that the plain form takes for rounding error.
_NEARLY_COLLINEAR = 1e-11


def running_likelihood_ratios(
    data: np.ndarray, starts: np.ndarray, window: int, terms: Terms, lags: int, exog: int
) -> np.ndarray:
    """[window, root], as `likelihood_ratios`; NaN where that must answer instead.

    `starts` increase. The terms must span the same space in a window wherever it starts.
    """
    ratios = np.full((len(starts), data.shape[1] - exog), np.nan)
    columns = terms.size + data.shape[1] * (lags + 2)
    reach, first = max(min(window // 2, _MOST_PRODUCTS // columns**2), 1), 0
    while first < len(starts):
        own = starts[first : starts.searchsorted(starts[first] + reach)]
        with contextlib.suppress(ValueError, np.linalg.LinAlgError):
            stretch = data[own[0] : own[-1] + window]
            ratios[first : first + len(own)] = _in_stretch(stretch, own - own[0], terms, lags, exog)
        first += len(own)
    return ratios


def _in_stretch(data: np.ndarray, starts: np.ndarray, terms: Terms, lags: int, exog: int) -> np.ndarray:
    # A constant takes up the origin.
    origin = data[0] * (terms.powers + terms.restricted > 0)
    changes, *designs = error_correction_designs(data - origin, terms, lags, exog)
    levels, nuisance = (dense(design, len(changes)) for design in designs)
    design = np.column_stack([nuisance, levels, changes])
    q, r = orthogonalise(design)
    rows, equations = len(q) - starts[-1], changes.shape[1]
    factors = np.linalg.cholesky(_running_products(q, rows)[starts])
    shares = np.diagonal(factors, axis1=1, axis2=2)
    sizes = np.abs(design).max(axis=0)
    sizes[-equations - data.shape[1] : -equations] += np.abs(origin)
    sound = (shares**2 > _LEAST_SHARE) & (shares * np.abs(np.diag(r)) > _NEARLY_COLLINEAR * rows**0.5 * sizes)
    # The changes' columns of each triangle, transposed: what the levels explain, and what is left.
    past = nuisance.shape[1]
    explained, left = np.split(r[past:, -equations:].T @ factors[:, past:, past:], [-equations], axis=2)
    # Its squared singular values are λ/(1 − λ).
    odds = np.linalg.svd(np.linalg.solve(left, explained), compute_uv=False) ** 2
    return np.where(sound.all(axis=1, keepdims=True), rows * np.log1p(odds), np.nan)


def _running_products(q: np.ndarray, rows: int) -> np.ndarray:
    """Compute them for each run of so many rows."""
    entering, leaving = q[rows:], q[: len(q) - rows]
    products = np.empty((len(entering) + 1, q.shape[1], q.shape[1]))
    products[0] = q[:rows].T @ q[:rows]
    np.matmul(np.stack([entering, leaving], axis=2), np.stack([entering, -leaving], axis=1), out=products[1:])
    return np.cumsum(products, axis=0, out=products)
