"""A law whose extrapolated rejection tail is corrected by the sampler's measure of its error."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from . import normal
from .law import Law
from .refined import RefinedLaw
from .simulated import Quantiles

# Gives quantiles of the logarithm of the guessed tail probability, or None where the guess needs no help.
Correction = Callable[[], Quantiles | None]


class CorrectedLaw(RefinedLaw):
    """log p is linear in the guess's log p between those quantiles, and keeps its last offset beyond them."""

    # Up to here the guess rests on draws.
    join = 1e-4

    def __init__(self, guess: Law, sides: tuple[bool, ...], correction: Correction) -> None:
        super().__init__(guess, sides)
        self.correction = correction

    @cached_property
    def _knots(self) -> tuple[np.ndarray, np.ndarray]:
        """Guessed and true log probabilities, rising to the join."""
        found, join = self.correction(), math.log(self.join)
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

    def _changes_nothing(self) -> bool:
        return len(self._knots[0]) == 1

    def _tail_density(self, x: np.ndarray, side: bool) -> np.ndarray:
        (guessed, true), log_guess = self._knots, self.guess.log_probability(x, side)
        slopes = np.concatenate([[1], np.diff(true) / np.diff(guessed), [1]])
        return (
            self.guess.density(x) * np.exp(self._offset(log_guess)) * slopes[guessed.searchsorted(log_guess)]
        )

    def _tail_quantile(self, p: np.ndarray, side: bool) -> np.ndarray:
        guessed, true = self._knots
        level = p * np.exp(np.interp(np.log(p), true, guessed - true))
        return self.guess.quantile(np.maximum(level, math.ulp(0)), side)
