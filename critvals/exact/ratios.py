"""Ratios of two weighted sums. A ratio a/b exceeds r exactly when the sum a − r·b exceeds 0."""

import math

import numpy as np

from .contour import EPSILON, Estimate
from .inversion import DEFAULT, Inversion
from .law import ExactLaw
from .moments import ratio_moments
from .weighted_sum import WeightedSum

# The error of a computed eigenvalue, as a share of the largest.
EIGENVALUE_NOISE = 2 * EPSILON


def require_spread(low: float, high: float) -> None:
    if not high - low > 1e-12 * min(abs(low), abs(high), 1e300):
        raise ValueError(
            f"the ratio is the constant {low:.6g}, so it has no distribution: is the sample too short?"
        )


class DiagonalRatio(ExactLaw):
    """Σ a·χ²(df, nc) / Σ b·χ²(df, nc), with the same variables above and below."""

    def __init__(
        self,
        a: np.ndarray,
        b: np.ndarray | float = 1.0,
        df: np.ndarray | float = 1.0,
        nc: np.ndarray | float = 0.0,
        inversion: Inversion = DEFAULT,
        computed: bool = False,
    ) -> None:
        """`computed` says that the weights came out of an eigenvalue routine, and carry its error."""
        self.a, self.b, self.df, self.nc = (
            np.array(part, dtype=float) for part in np.broadcast_arrays(a, b, df, nc)
        )
        self.inversion = inversion
        self.noise = computed * EIGENVALUE_NOISE * np.abs(self.a).max() * ((self.a != 0) & (self.b != 0))
        with np.errstate(divide="ignore"):
            self.support = float((self.a / self.b).min()), float((self.a / self.b).max())
        require_spread(*self.support)
        scale = float(self.b @ (self.df + self.nc))
        self.centre = float(self.a @ (self.df + self.nc)) / scale
        self.spread = math.sqrt(2 * ((self.a - self.centre * self.b) / scale) ** 2 @ (self.df + 2 * self.nc))

    def smaller_tail(self, x: float) -> tuple[Estimate, bool]:
        shrink = max(abs(x), 1.0)
        a, b = self.a / shrink, x / shrink * self.b
        noise = self.noise / shrink + EPSILON / 2 * np.minimum(np.abs(a), np.abs(b)) * (self.b != 1)
        return self.inversion.smaller_tail(WeightedSum(a - b, self.df, self.nc, noise=noise), 0.0)

    def moments(self) -> tuple[float, float]:
        mean, variance = ratio_moments(self.a - self.centre * self.b, self.b, self.df, np.sqrt(self.nc))
        return self.centre + mean, variance
