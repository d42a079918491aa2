"""Laws drawn through simulated quantiles."""

from typing import NamedTuple

import numpy as np

from . import normal
from .curve import ProbitCurve
from .law import Law
from .scales import LOG, Scale


class Quantiles(NamedTuple):
    """Quantiles on a statistic's scale, and the standard errors of a few of them."""

    values: np.ndarray
    probits: np.ndarray
    errors: np.ndarray
    error_probits: np.ndarray


class SimulatedLaw(Law):
    def __init__(self, quantiles: Quantiles, logarithms: bool = False, lower_power: float = 1) -> None:
        self.quantiles = quantiles
        self.curve = ProbitCurve(quantiles.values, quantiles.probits, logarithms, lower_power)
        # The smallest tail probability that the simulation measured, less rounding error.
        self.evidence = normal.scalar_cdf(quantiles.probits[0]) * (1 - 1e-9)

    def extrapolated(self, x: np.ndarray) -> np.ndarray:
        return np.minimum(self.probability(x, False), self.probability(x, True)) < self.evidence

    def quantile_error(self, p: np.ndarray, upper: bool) -> np.ndarray:
        # In units of √(p(1−p)) the error of a probability barely depends on p, so it interpolates well.
        z = self.quantiles.error_probits
        in_probability = self.quantiles.errors * self.curve.slope(self.curve.value(z)) * normal.pdf(z)
        relative = in_probability / np.sqrt(normal.cdf(z) * normal.cdf(-z))
        measured = np.minimum(p, 1 - p) >= self.evidence
        p = np.where(measured, p, 0.5)
        error = np.interp(-normal.ppf(p) if upper else normal.ppf(p), z, relative) * np.sqrt(p * (1 - p))
        return np.where(measured, error / self.density(self.quantile(p, upper)), np.nan)


class DirectLaw(SimulatedLaw):
    """The law of a statistic whose quantiles were simulated on an increasing scale."""

    def __init__(self, quantiles: Quantiles, scale: Scale) -> None:
        super().__init__(quantiles, scale.name == LOG.name)
        self.scale = scale
        if scale.name == LOG.name:
            self.support = (0.0, np.inf)

    def _probit(self, x: np.ndarray, upper: bool) -> np.ndarray:
        z = self.curve.probit(self.scale.forward(x))
        return -z if upper else z

    def scalar_probability(self, x: float, upper: bool) -> float:
        z = self.curve.scalar_probit(float(self.scale.forward(x)))
        return normal.scalar_cdf(-z if upper else z)

    def probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        return normal.cdf(self._probit(x, upper))

    def log_probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        return normal.log_cdf(self._probit(x, upper))

    def density(self, x: np.ndarray) -> np.ndarray:
        values = self.scale.forward(x)
        return normal.pdf(self.curve.probit(values)) * self.curve.slope(values) / self.scale.stretch(values)

    def quantile(self, p: np.ndarray, upper: bool) -> np.ndarray:
        return self.scale.inverse(self.curve.value(-normal.ppf(p) if upper else normal.ppf(p)))
