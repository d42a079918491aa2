"""Infinite series Σ w(j)·χ² as finite weighted sums, remainder included.

The cumulant function is a sum over j of a smooth function of w(j). Past the first terms that sum equals
an integral plus Euler and Maclaurin's correction, and a quadrature of the integral is again a weighted
sum of χ² variables, whose degrees of freedom are the quadrature weights.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.legendre import leggauss

from . import spectra
from .law import SumLaw
from .weighted_sum import WeightedSum

_TERMS = 200
# Panels of width 2 in log j follow the remainder to j = 10¹⁴.
_PANELS = 14


def _rule() -> tuple[np.ndarray, np.ndarray]:
    counts = np.ones(_TERMS)
    # Σ past J = ∫ from J + ½, + f′/24 − 7f‴/5760 there, with the derivatives taken from the last five terms.
    offsets = np.arange(-4.5, 0)
    counts[-5:] += np.linalg.solve(np.vander(offsets, increasing=True).T, [0, 1 / 24, 0, -7 / 960, 0])
    nodes, weights = leggauss(12)
    far = (_TERMS + 0.5) * np.exp(2 * np.arange(_PANELS)[:, None] + nodes + 1)
    # For terms like 1/j², all that lies past an index adds up to that index times its term.
    end = [(_TERMS + 0.5) * np.exp(2 * _PANELS)]
    return np.concatenate([np.arange(1, _TERMS + 1), far.ravel(), end]), np.concatenate(
        [counts, (far * weights).ravel(), end]
    )


# Σ f(j) over j = 1, 2, … is Σ COUNTS·f(INDICES), for any f that is smooth and decays like 1/j² or faster.
INDICES, COUNTS = _rule()

# Weights at INDICES, one row for each series of them, and the degrees of freedom of each weight.
Series = tuple[np.ndarray, float]


def series_law(parts: Sequence[Series]) -> SumLaw:
    used = [(row, df) for rows, df in parts for row in rows if df]
    weights = np.concatenate([row for row, _ in used])
    # A left tail near the size of the last, lumped term would depend on that term's own spread.
    floor = 1e4 * sum(df * row[-1] * COUNTS[-1] for row, df in used)
    return SumLaw(WeightedSum(weights, np.concatenate([df * COUNTS for _, df in used])), floor=floor)


def brownian_weights(trend: str, c: float = 0.0) -> np.ndarray:
    """Return the weights of ∫V², for a local alternative of strength c."""
    mu = spectra.limit_partial_sums(INDICES, trend)
    return mu * (1 + c * c * mu)
