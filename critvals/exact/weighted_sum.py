"""Q = Σ weight·χ²(df, nc) + σ·Z, and its tails."""

import copy
import math
from functools import cached_property

import numpy as np

from .contour import EPSILON, IMPOSSIBLE, Estimate, upper_tail

# Elements of a nodes-by-weights array that fit the processor's cache.
_BLOCK = 2**15


def blocks(nodes: np.ndarray, weights: int) -> list[np.ndarray]:
    rows = max(1, _BLOCK // max(weights, 1))
    return [nodes[start : start + rows] for start in range(0, len(nodes), rows)]


def log_product(rates: np.ndarray, powers: np.ndarray, zeta: np.ndarray) -> np.ndarray:
    """Σ power·log(1 − rate·ζ) for each ζ. Real arithmetic is several times faster than a complex log."""
    sums = []
    for part in blocks(zeta, len(rates)):
        real, imaginary = part.real[:, None] * rates, part.imag[:, None] * rates
        moduli = np.log1p(real * (real - 2) + imaginary * imaginary) @ powers
        sums.append(moduli / 2 - 1j * (np.arctan2(imaginary, 1 - real) @ powers))
    return np.concatenate(sums)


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
        kept = weights != 0
        self.unit = max(float(np.abs(weights).max(initial=0)), sigma) or 1.0
        zeros = np.zeros(len(weights))
        self.df, self.nc, noise = ((zeros + values)[kept] for values in (df, nc, noise))
        self.weights, self.sigma, self.noise = weights[kept] / self.unit, sigma / self.unit, noise / self.unit
        self.central = not self.nc.any()
        self.top = float(self.weights.max(initial=0))
        self.mean = float(self.weights @ (self.df + self.nc))
        self.variance = float(2 * self.weights**2 @ (self.df + 2 * self.nc)) + self.sigma**2

    @cached_property
    def negated(self) -> "WeightedSum":
        mirror = copy.copy(self)
        mirror.weights, mirror.mean = -self.weights, -self.mean
        mirror.top = float(mirror.weights.max(initial=0))
        return mirror

    def smaller_tail(self, x: float) -> tuple[Estimate, bool]:
        """The tail on x's side of the mean, and whether that is the upper one."""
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
        self.nc = 0.0 if form.central else form.nc / self.factors
        self.slope = float(self.rates @ (form.df + self.nc)) / 2 + self.normal - self.shift - 1
        self.curvature = float(self.rates**2 @ (form.df + 2 * self.nc)) / 2 + self.normal + 1

    def exponent(self) -> tuple[float, float]:
        form = self.form
        # 1/factor = 1 + rate: each form of the logarithm is accurate where the other is not.
        logs = np.where(np.abs(self.rates) < 0.5, np.log1p(self.rates), -np.log(self.factors))
        parts = (form.df * logs + form.nc * self.rates) / 2
        value = float(parts.sum()) + self.normal / 2 - self.shift
        rounding = 4 * EPSILON * (float(np.abs(parts).sum()) + abs(self.shift))
        sensitivity = self.c * (form.df + self.nc) / self.factors
        return (-math.inf if math.isnan(value) else value), rounding + float(
            np.linalg.norm(sensitivity * form.noise)
        )

    def clearance(self) -> float:
        return 1 / float(self.rates.max(initial=1))

    def drift(self, reach: float) -> float:
        linear = np.abs(self.rates) * reach < 1
        return float((self.rates * (self.form.df + self.nc)) @ linear) / 2 - self.shift

    def change(self, zeta: np.ndarray) -> np.ndarray:
        change = (
            zeta * (self.normal * (1 + zeta / 2) - self.shift)
            - log_product(self.rates, self.form.df, zeta) / 2
        )
        if not self.form.central:
            scaled = (part[:, None] * self.rates for part in blocks(zeta, len(self.rates)))
            change += np.concatenate([(one / (1 - one)) @ self.nc for one in scaled]) / 2
        return change
