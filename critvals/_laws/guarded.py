"""A law whose rejection tail goes on as a power of the statistic, from the depth to which it was checked.

Tails bend downwards against log |x|, so the straight line errs towards larger p-values. It rests on two
quantiles alone, so laws that agree on those cannot part ways further out.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from . import normal
from .law import Law
from .refined import RefinedLaw

# The two tail probabilities of the line: with anchors, for other tables, and for a simulation on demand.
ANCHORED, TABULATED, UNCHECKED = (1e-9, 1e-12), (1e-4, 1e-7), (1e-3, 1e-5)
# In place of TABULATED, a mixture takes a flat line as far as it is checked, and then a steeper one.
MIXED = (1e-2, 1e-6), (1e-4, 1e-8)
# 1 − Σφ lies about √(nobs/lags) standard errors above zero. A share of that leaves a margin, and with
# few lags its tail is thinner than a normal one. Both numbers are empirical.
_POLE_SHARE, _SPARED_LAGS = 0.82, 0.25


class Guard(NamedTuple):
    inner: float
    start: float
    # A tail with a pole bends upwards at last: from this log probability on, it goes as |x|^pole_power.
    log_pole: float
    pole_power: float

    @classmethod
    def of(cls, levels: tuple[float, float], pole_power: float, nobs: float, lags: int) -> "Guard":
        depth = _POLE_SHARE * math.sqrt(nobs / (lags - _SPARED_LAGS)) if pole_power and lags else math.inf
        pole = normal.scalar_cdf(-depth)
        return cls(*levels, math.log(min(pole, levels[1])) if pole else -math.inf, pole_power)


class GuardedLaw(RefinedLaw):
    def __init__(self, guess: Law, sides: tuple[bool, ...], guard: Guard) -> None:
        super().__init__(guess, sides)
        self.guard, self.join = guard, guard.start

    @cached_property
    def _lines(self) -> dict[bool, list[tuple[float, float, float]]]:
        """Each side has pieces log p = level + power·(log(x/edge) − offset). The tail is the largest."""
        return {side: self._pieces(side) for side in self.sides}

    @cached_property
    def _edges(self) -> dict[bool, np.ndarray]:
        return {side: self.guess.quantile(np.array(self.guard[:2]), side) for side in self.sides}

    def _pieces(self, side: bool) -> list[tuple[float, float, float]]:
        (inner, start, log_pole, pole_power), (near, edge) = self.guard, self._edges[side]
        power = math.log(start / inner) / math.log(edge / near)
        pieces = [(math.log(start), power, 0.0)]
        if log_pole > -math.inf and abs(pole_power) < abs(power):
            pieces.append((log_pole, pole_power, (log_pole - math.log(start)) / power))
        return pieces

    def _each_piece(self, x: np.ndarray, side: bool) -> np.ndarray:
        distance = np.log(np.abs(x)) - math.log(abs(self._edges[side][1]))
        return np.array([level + power * (distance - offset) for level, power, offset in self._lines[side]])

    def _log_tail(self, x: np.ndarray, side: bool) -> np.ndarray:
        return self._each_piece(x, side).max(axis=0)

    def _tail_density(self, x: np.ndarray, side: bool) -> np.ndarray:
        logs, powers = self._each_piece(x, side), np.array(self._lines[side])[:, 1]
        return np.exp(logs.max(axis=0)) * np.abs(powers[logs.argmax(axis=0)] / x)

    def _tail_quantile(self, p: np.ndarray, side: bool) -> np.ndarray:
        log_p, (first, *others) = np.log(p), self._lines[side]
        distance = (log_p - first[0]) / first[1]
        for level, power, offset in others:
            distance = np.where(log_p < level, offset + (log_p - level) / power, distance)
        return self._edges[side][1] * np.exp(distance)
