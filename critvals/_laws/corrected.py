"""A law whose extrapolated rejection tail is corrected by the sampler's measure of its error."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from . import normal
from .law import Law
from .simulated import Quantiles
from .tailed import far_parts

# Up from this tail probability the guess rests on draws, and stands.
_JOIN = 1e-4

# Gives quantiles of the logarithm of the guessed tail probability, or None where the guess needs no help.
Correction = Callable[[], Quantiles | None]


class CorrectedLaw(Law):
    """log p is linear in the guess's log p between those quantiles, and keeps its last offset beyond them."""

    def __init__(self, guess: Law, sides: tuple[bool, ...], correction: Correction) -> None:
        self.guess, self.sides, self.correction = guess, sides, correction
        self.support = guess.support

    @cached_property
    def _knots(self) -> tuple[np.ndarray, np.ndarray]:
        """Guessed and true log probabilities, rising to the join."""
        found, join = self.correction(), math.log(_JOIN)
        if found is None:
            return np.array([join]), np.array([join])
        beyond = found.values < join
        return np.append(found.values[beyond], join), np.append(normal.log_cdf(found.probits[beyond]), join)

    def _offset(self, log_guess: np.ndarray) -> np.ndarray:
        guessed, true = self._knots
        return np.interp(log_guess, guessed, true - guessed)

    def _log_tail(self, x: np.ndarray, side: bool) -> np.ndarray:
        log_guess = self.guess.log_probability(x, side)
        return log_guess + self._offset(log_guess)

    def scalar_probability(self, x: float, upper: bool) -> float:
        p = self.guess.scalar_probability(x, upper)
        if _JOIN <= p <= 1 - _JOIN or len(self._knots[0]) == 1:
            return p
        with np.errstate(over="ignore", divide="ignore"):
            return super().scalar_probability(x, upper)

    def probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        p = self.guess.probability(x, upper)
        for side, far in far_parts(p, upper, self.sides, _JOIN):
            logs = self._log_tail(x[far], side)
            p[far] = np.exp(logs) if side == upper else -np.expm1(logs)
        return p

    def log_probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        logs = self.guess.log_probability(x, upper)
        for side, far in far_parts(np.exp(logs), upper, self.sides, _JOIN):
            own = self._log_tail(x[far], side)
            logs[far] = own if side == upper else np.log1p(-np.exp(own))
        return logs

    def density(self, x: np.ndarray) -> np.ndarray:
        density = self.guess.density(x)
        for side, far in far_parts(self.guess.probability(x, False), False, self.sides, _JOIN):
            (guessed, true), log_guess = self._knots, self.guess.log_probability(x[far], side)
            slopes = np.concatenate([[1], np.diff(true) / np.diff(guessed), [1]])
            density[far] *= np.exp(self._offset(log_guess)) * slopes[guessed.searchsorted(log_guess)]
        return density

    def quantile(self, p: np.ndarray, upper: bool) -> np.ndarray:
        x = self.guess.quantile(p, upper)
        for side, far in far_parts(p, upper, self.sides, _JOIN):
            (guessed, true), tail = self._knots, p[far] if side == upper else 1 - p[far]
            level = tail * np.exp(np.interp(np.log(tail), true, guessed - true))
            x[far] = self.guess.quantile(np.maximum(level, math.ulp(0)), side)
        return x

    def quantile_error(self, p: np.ndarray, upper: bool) -> np.ndarray:
        return self.guess.quantile_error(p, upper)

    def extrapolated(self, x: np.ndarray) -> np.ndarray:
        return self.guess.extrapolated(x)
