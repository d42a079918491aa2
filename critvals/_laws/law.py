"""What a Distribution needs from the numbers behind it."""

from abc import ABC, abstractmethod

import numpy as np


class Law(ABC):
    """A law. Methods take flat arrays of finite values, or of probabilities inside (0, 1).

    `upper` chooses the tail: P(X > x) if true, P(X ≤ x) if false.
    """

    support: tuple[float, float] = (-np.inf, np.inf)
    # The least tail probability that it can give.
    resolution: float = 0

    @abstractmethod
    def probability(self, x: np.ndarray, upper: bool) -> np.ndarray: ...

    @abstractmethod
    def log_probability(self, x: np.ndarray, upper: bool) -> np.ndarray: ...

    @abstractmethod
    def density(self, x: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def quantile(self, p: np.ndarray, upper: bool) -> np.ndarray: ...

    @abstractmethod
    def quantile_error(self, p: np.ndarray, upper: bool) -> np.ndarray: ...

    @abstractmethod
    def extrapolated(self, x: np.ndarray) -> np.ndarray: ...

    def probability_error(self, x: float, upper: bool) -> float:
        """Return the standard error of a probability that is not extrapolated, or its error bound."""
        point = np.array([x])
        return float((self.quantile_error(self.probability(point, upper), upper) * self.density(point))[0])

    def moments(self) -> tuple[float, float]:
        """Return the mean and the variance."""
        raise ValueError("the mean and variance of this law are not known")

    def scalar_probability(self, x: float, upper: bool) -> float:
        return float(self.probability(np.array([x]), upper)[0])
