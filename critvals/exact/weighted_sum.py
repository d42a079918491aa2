"""Q = Σ weight·χ²(df, nc) + σ·Z, and its tails."""

import copy
import math
from functools import cached_property

import numpy as np

from .contour import EPSILON, IMPOSSIBLE, Estimate, upper_tail
from .log_product import blocks, log_product


def _largest(values: np.ndarray, least: float) -> float:
    """This stands in for `max` with `initial`, which takes several times as long on a short array."""
    return max(float(values[values.argmax()]), least) if len(values) else least


def _moments(weights: np.ndarray, df: np.ndarray, nc: np.ndarray | None) -> tuple[float, float]:
    """Return the mean and variance of Σ weight·χ²(df, nc)."""
    once, twice = (df, df) if nc is None else (df + nc, df + 2 * nc)
    return float(weights.dot(once)), 2 * float((weights * weights).dot(twice))


class WeightedSum:
    """Weights are held in units of `unit`, the largest coefficient, so that nothing overflows.

    `noise` is the uncertainty of weights that came out of an eigenvalue routine.
    """

    def __init__(
        self,
        weights: np.ndarray,
        df: np.ndarray | float = 1.0,
        nc: np.ndarray | float = 0.0,
        sigma: float = 0.0,
        noise: np.ndarray | float = 0.0,
    ) -> None:
        self.unit = _largest(np.abs(weights), sigma) or 1.0
        terms = np.empty((4, len(weights)))
        terms[0], terms[1], terms[2], terms[3] = weights / self.unit, df, nc, noise / self.unit
        if np.count_nonzero(weights) < len(weights):
            terms = terms.compress(weights != 0, axis=1)
        self.weights, self.df, self.nc, self.noise = terms[0], terms[1], terms[2], terms[3]
        self.sigma = sigma / self.unit
        self.central = not np.count_nonzero(self.nc)
        self.top = _largest(self.weights, 0.0)
        self.mean, variance = _moments(self.weights, self.df, None if self.central else self.nc)
        self.variance = variance + self.sigma**2
        # The powers of the moment generating function's factors are one number if they are all the same.
        if isinstance(df, float):
            self.powers: np.ndarray | float = df / -2
        else:
            same = len(self.df) and not np.count_nonzero(self.df != self.df[0])
            self.powers = (float(self.df[0]) if same else self.df) / -2

    @cached_property
    def negated(self) -> "WeightedSum":
        mirror = copy.copy(self)
        mirror.weights, mirror.mean = -self.weights, -self.mean
        mirror.top = _largest(mirror.weights, 0.0)
        return mirror

    def smaller_tail(self, x: float) -> tuple[Estimate, bool]:
        """Return the tail on x's side of the mean, and whether that is the upper one."""
        upper = x / self.unit >= self.mean
        return (self._upper_tail(x / self.unit) if upper else self.negated._upper_tail(-x / self.unit)), upper

    def _upper_tail(self, x: float) -> Estimate:
        if x == math.inf or (x >= 0 and self.top == 0 and self.sigma == 0):
            return IMPOSSIBLE
        # The saddle point of a normal law with the same mean and variance.
        half = (x - self.mean) / 2 / self.variance
        start = half + math.hypot(half, self.variance**-0.5)
        with np.errstate(all="ignore"):
            return upper_tail(lambda e: _Tilt(self, x, e), self.top, start)


class _Tilt:
    """Each factor 1 − 2·weight·s of the moment generating function is its value at c times 1 − rate·ζ."""

    def __init__(self, form: WeightedSum, x: float, e: float) -> None:
        self.form = form
        shrink = 1 / (1 + 2 * form.top * e)
        self.c = e * shrink
        self.factors = shrink + 2 * self.c * (form.top - form.weights)
        self.rates = 2 * self.c * form.weights / self.factors
        self.shift = self.c * x
        self.normal = (form.sigma * self.c) * (form.sigma * self.c)
        self.nc = None if form.central else form.nc / self.factors
        mean, variance = _moments(self.rates, form.df, self.nc)
        self.slope = mean / 2 + self.normal - self.shift - 1
        self.curvature = variance / 4 + self.normal + 1

    def exponent(self) -> tuple[float, float]:
        form = self.form
        # 1/factor = 1 + rate, which loses its digits only as the rate nears −1.
        logs = np.log1p(self.rates)
        if np.count_nonzero(lossy := self.rates < -0.5):
            logs[lossy] = -np.log(self.factors[lossy])
        parts = form.df * logs if form.central else form.df * logs + form.nc * self.rates
        value = (float(parts.sum()) + self.normal) / 2 - self.shift
        rounding = 4 * EPSILON * (float(np.abs(parts).sum()) / 2 + abs(self.shift))
        if np.count_nonzero(form.noise):
            rounding += float(np.linalg.norm(self.c * self._counts() / self.factors * form.noise))
        return (-math.inf if math.isnan(value) else value), rounding

    def _counts(self) -> np.ndarray:
        return self.form.df if self.nc is None else self.form.df + self.nc

    def clearance(self) -> float:
        return 1 / _largest(self.rates, 1.0)

    def drift(self, reach: float) -> float:
        linear = np.abs(self.rates) * reach < 1
        return float((self.rates * linear).dot(self._counts())) / 2 - self.shift

    def change(self, zeta: np.ndarray) -> np.ndarray:
        slope = self.normal * (1 + zeta / 2) - self.shift if self.normal else -self.shift
        change = zeta * slope + log_product(self.rates, self.form.powers, zeta)
        if self.nc is not None:
            scaled = (part[:, None] * self.rates for part in blocks(zeta, len(self.rates)))
            change += np.concatenate([(one / (1 - one)) @ self.nc for one in scaled]) / 2
        return change
