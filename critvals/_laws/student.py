"""Student's t law, and the normal law as its limit."""

import math

import numpy as np

from . import normal
from .law import Law

_RELATIVE_ERROR = 1e-12


class StudentLaw(Law):
    def __init__(self, df: float) -> None:
        self.df = df

    def probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        from scipy.special import stdtr

        return stdtr(self.df, -x if upper else x)

    def log_probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        from scipy.special import hyp2f1

        x, df = -x if upper else x, self.df
        if df == math.inf:
            return normal.log_cdf(x)
        smaller = self.probability(-np.abs(x), upper=False)
        logs, far = np.log(smaller.clip(1e-300)), np.abs(x[smaller < 1e-300])
        # Where the probability underflows, its ratio to the density does not.
        ratios = far / df * hyp2f1((df + 1) / 2, 1, df / 2 + 1, (df**0.5 / np.hypot(df**0.5, far)) ** 2)
        logs[smaller < 1e-300] = self._log_density(far) + np.log(ratios)
        return np.where(x > 0, np.log1p(-smaller), logs)

    def _log_density(self, x: np.ndarray) -> np.ndarray:
        from scipy.special import betaln

        df = self.df
        return -(df + 1) * np.log(np.hypot(1, x / df**0.5)) - betaln(df / 2, 0.5) - math.log(df) / 2

    def density(self, x: np.ndarray) -> np.ndarray:
        return normal.pdf(x) if self.df == math.inf else np.exp(self._log_density(x))

    def quantile(self, p: np.ndarray, upper: bool) -> np.ndarray:
        from scipy.special import stdtrit

        return (normal.ppf(p) if self.df == math.inf else stdtrit(self.df, p)) * (-1 if upper else 1)

    def quantile_error(self, p: np.ndarray, upper: bool) -> np.ndarray:
        return _RELATIVE_ERROR * (1 + np.abs(self.quantile(p, upper)))

    def extrapolated(self, x: np.ndarray) -> np.ndarray:
        return np.zeros(len(x), dtype=bool)

    def moments(self) -> tuple[float, float]:
        return (0.0, 1 / (1 - 2 / self.df)) if self.df > 2 else super().moments()
