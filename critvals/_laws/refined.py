"""A law that equals another one, its guess, but for the far ends of its rejection tails."""

from abc import abstractmethod

import numpy as np

from .law import Law
from .tailed import far_parts


class RefinedLaw(Law):
    # Up from this tail probability the guess stands.
    join: float

    def __init__(self, guess: Law, sides: tuple[bool, ...]) -> None:
        self.guess, self.sides, self.support = guess, sides, guess.support

    @abstractmethod
    def _log_tail(self, x: np.ndarray, side: bool) -> np.ndarray: ...

    @abstractmethod
    def _tail_density(self, x: np.ndarray, side: bool) -> np.ndarray: ...

    @abstractmethod
    def _tail_quantile(self, p: np.ndarray, side: bool) -> np.ndarray: ...

    def scalar_probability(self, x: float, upper: bool) -> float:
        p = self.guess.scalar_probability(x, upper)
        if self.join <= p <= 1 - self.join or self._changes_nothing():
            return p
        with np.errstate(over="ignore", divide="ignore"):
            return super().scalar_probability(x, upper)

    def _changes_nothing(self) -> bool:
        return False

    def probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        p = self.guess.probability(x, upper)
        for side, far in far_parts(p, upper, self.sides, self.join):
            logs = self._log_tail(x[far], side)
            p[far] = np.exp(logs) if side == upper else -np.expm1(logs)
        return p

    def log_probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        logs = self.guess.log_probability(x, upper)
        for side, far in far_parts(np.exp(logs), upper, self.sides, self.join):
            own = self._log_tail(x[far], side)
            logs[far] = own if side == upper else np.log1p(-np.exp(own))
        return logs

    def density(self, x: np.ndarray) -> np.ndarray:
        density = self.guess.density(x)
        for side in self.sides:
            if (far := self.guess.probability(x, side) < self.join).any():
                density[far] = self._tail_density(x[far], side)
        return density

    def quantile(self, p: np.ndarray, upper: bool) -> np.ndarray:
        x = self.guess.quantile(p, upper)
        for side, far in far_parts(p, upper, self.sides, self.join):
            x[far] = self._tail_quantile(p[far] if side == upper else 1 - p[far], side)
        return x

    def quantile_error(self, p: np.ndarray, upper: bool) -> np.ndarray:
        return self.guess.quantile_error(p, upper)

    def extrapolated(self, x: np.ndarray) -> np.ndarray:
        return self.guess.extrapolated(x)
