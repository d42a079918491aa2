"""How a law's rejection tail thins, from the algebra of its statistic."""

import math
from typing import NamedTuple

import numpy as np

from .curve import LEAST_POWER

# A bound is rounded off over a share of itself: a small one if it is strict, a larger one for a guess.
STRICT, SOFT = 1e-6, 0.05
# A smaller bend would be lost in rounding.
_LEAST_BEND = 1e-6
# Noise, or a mixture's second mode, bends the last quantiles. The tail beyond them is as thin as its shape.
_LEAST_COARSE_POWER = 0.95


class Straightener(NamedTuple):
    """An increasing map under which a tail is close to a normal one: ±√(log(1 + bend·|x|^power)/bend).

    With power 2 and bend 1/df that is the classical normalisation of Student's t. Power 1 and bend 0 is the
    square root of a χ². A negative bend suits a statistic whose |x|^power stays below −1/bend, and a negative
    power one that rejects near zero.
    """

    power: float
    bend: float
    softness: float = SOFT
    # The probit grows at least as this power of the straightened value.
    least_power: float = LEAST_POWER

    @property
    def _at_zero(self) -> float:
        return math.asinh(1 / self.softness)

    def _depth(self, size: np.ndarray) -> np.ndarray:
        if not self.bend:
            return size
        # The arsinh is a logarithm that carries on through zero.
        return (np.arcsinh((1 + self.bend * size) / self.softness) - self._at_zero) / self.bend

    def forward(self, x: np.ndarray) -> np.ndarray:
        return np.sign(x * self.power) * np.sqrt(np.abs(self._depth(np.abs(x) ** self.power)))

    def slope(self, x: np.ndarray) -> np.ndarray:
        size = np.abs(x) ** self.power
        per_size = 1 / np.hypot(1 + self.bend * size, self.softness) if self.bend else 1
        return np.abs(per_size * self.power * size / x / (2 * self.forward(x)))

    def inverse(self, value: np.ndarray) -> np.ndarray:
        size = value * value
        if self.bend:
            size = (self.softness * np.sinh(self.bend * size + self._at_zero) - 1) / self.bend
        return np.sign(value * self.power) * np.abs(size) ** (1 / self.power)


class TailShape(NamedTuple):
    """A straightener whose bend is fixed_bend + (bend + bend_per_lag·lags)/(nobs − lags − lost_rows)."""

    power: float
    bend: float = 0.0
    lost_rows: float = 0.0
    bend_per_lag: float = 0.0
    fixed_bend: float = 0.0
    # If not 0, a denominator can cross zero, and the tail's probability ends up as a multiple of |x|^this.
    pole_power: float = 0.0
    # For a shape that is only empirical: where the checks on it end, a power of x takes over.
    guarded: bool = False
    # For a mixture of laws, whose heaviest part may show only beyond the draws: the guard takes over sooner.
    mixed: bool = False
    # Whether the statistic cannot pass its bound.
    strict: bool = False
    # These two are the straightener's.
    softness: float = SOFT
    least_power: float = LEAST_POWER

    def in_coarse_table(self) -> "TailShape":
        """The other tables keep the plain shape, against which their corrections were measured."""
        trusts_quantiles = self.guarded and not self.mixed
        return self._replace(
            softness=STRICT if self.strict else self.softness,
            least_power=self.least_power if trusts_quantiles else _LEAST_COARSE_POWER,
        )

    def at(self, nobs: float, lags: int) -> Straightener:
        bend = self.fixed_bend + (self.bend + self.bend_per_lag * lags) / max(nobs - lags - self.lost_rows, 1)
        bend = bend if abs(bend) >= _LEAST_BEND else 0.0
        return Straightener(self.power, bend, self.softness, self.least_power)


def t_like(regressors: float) -> TailShape:
    """Return the shape of a t ratio in a regression with this many columns beside the lags."""
    return TailShape(2, 1, regressors)


def f_like(restrictions: int, regressors: float) -> TailShape:
    return TailShape(1, restrictions, regressors)


CHI_SQUARED_LIKE = TailShape(1)
