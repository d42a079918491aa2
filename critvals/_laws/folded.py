"""The law of a normalised bias with lags, from simulated quantiles on the half-angle scale.

Each value of the ratio has two directions: a near one, between the poles, where the denominator is
positive, and an opposite one beyond them. A tail probability adds the mass of both branches.
"""

import math

import numpy as np

from . import normal
from .scales import BIAS_UNIT, HALF_ANGLE, Scale
from .simulated import DirectLaw, Quantiles, SimulatedLaw

# With more rows a lag than this, a straightened tail is the better guess. With fewer it is far too thin.
FOLDED_ROWS_PER_LAG = 120

_POLE = math.asinh(1)
# Further out the two ends of an arc round together, while the tail has become proportional to 1/|x|.
_FAR = 1e5
# Keeps the opposite direction of a ratio of zero finite.
_TINY = 1e-100
_BISECTIONS = 64
# The scale squeezes large ratios towards the pole, so a tail on it can be far thinner than a normal one.
_MOST_POWER = 10.0


def _directions(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    angle = np.arctan(x.clip(-_FAR, _FAR) / BIAS_UNIT)
    tangent = np.tan(angle / 2) + np.where(x > 0, _TINY, -_TINY)
    return np.arcsinh(tangent), np.arcsinh(-1 / tangent)


def _log_mass(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Return log P(low < Z < high), taken in whichever tail keeps its digits."""
    flip = low > 0
    inner, outer = normal.log_cdf(np.where(flip, -low, high)), normal.log_cdf(np.where(flip, -high, low))
    return inner + np.log(-np.expm1(outer - inner))


class FoldedLaw(SimulatedLaw):
    def __init__(self, quantiles: Quantiles) -> None:
        super().__init__(quantiles, lower_power=_MOST_POWER)
        self.poles = self.curve.probit(np.array([-_POLE, _POLE]))

    def log_probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        near, opposite = (self.curve.probit(direction) for direction in _directions(x))
        low, high = self.poles
        if upper:
            # The mirror image of the lower tail.
            x, near, opposite, low, high, negative = -x, -near, -opposite, -high, -low, x > 0
        else:
            negative = x <= 0
        between_poles = _log_mass(np.full_like(near, low), near)
        beyond_poles = np.where(
            negative,
            _log_mass(np.full_like(near, high), np.where(negative, opposite, np.inf)),
            np.logaddexp(normal.log_cdf(-high), normal.log_cdf(opposite)),
        )
        result = np.minimum(np.logaddexp(between_poles, beyond_poles), 0) - np.log(np.maximum(-x / _FAR, 1))
        if (far := x > _FAR).any():
            result[far] = np.log1p(-self.probability(-x[far] if upper else x[far], not upper))
        return result

    def probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        return np.exp(self.log_probability(x, upper))

    def density(self, x: np.ndarray) -> np.ndarray:
        per_angle = sum(
            normal.pdf(self.curve.probit(direction)) * self.curve.slope(direction) * np.cosh(direction) / 2
            for direction in _directions(x)
        )
        return per_angle / (BIAS_UNIT + x * (x / BIAS_UNIT))

    def quantile(self, p: np.ndarray, upper: bool) -> np.ndarray:
        # Bisection on arsinh x reaches every double.
        position, step = np.zeros(len(p)), 355.0
        target = np.log(p)
        for _ in range(_BISECTIONS):
            short = (self.log_probability(np.sinh(position), upper) < target) != upper
            position += np.where(short, step, -step)
            step /= 2
        return np.sinh(position)


def law_through(quantiles: Quantiles, scale: Scale) -> SimulatedLaw:
    return FoldedLaw(quantiles) if scale is HALF_ANGLE else DirectLaw(quantiles, scale)
