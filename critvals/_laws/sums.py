"""The law of a sum of independent positive terms, by convolution."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import normal
from .law import Law
from .scales import LOG
from .simulated import DirectLaw, Quantiles

# Each term is rounded to a grid, which reaches as far as its quantile at `_FARTHEST`.
_POINTS, _FARTHEST = 8000, 1e-10


class Term(NamedTuple):
    """A term is so many independent copies of factor·X, or of factor·X² where X can be negative."""

    copies: int
    factor: float
    law: Law

    @property
    def power(self) -> int:
        return 1 if self.law.support[0] >= 0 else 2

    def reach(self) -> float:
        ends = [self.law.quantile(np.array([_FARTHEST]), upper)[0] for upper in (False, True)]
        return float(self.factor * np.abs(ends).max() ** self.power)

    def masses(self, step: float) -> np.ndarray:
        edges = ((np.arange(_POINTS) + 0.5) * step / self.factor) ** (1 / self.power)
        below = self.law.probability(edges, False)
        return np.diff(below - self.law.probability(-edges, False) if self.power == 2 else below, prepend=0)

    def error(self) -> float:
        """All copies share the error of a quartile: the upper one, or the lower where X is squared."""
        level, upper = np.array([0.25]), self.power == 1
        slope = self.power * abs(self.law.quantile(level, upper)[0]) ** (self.power - 1)
        return float(self.copies * self.factor * slope * self.law.quantile_error(level, upper)[0])


def law_of_sum(terms: Sequence[Term], levels: np.ndarray) -> DirectLaw:
    step = max(term.reach() for term in terms) / _POINTS
    size = _POINTS * sum(term.copies for term in terms)
    spectrum = np.ones(size // 2 + 1, complex)
    for term in terms:
        spectrum *= np.fft.rfft(term.masses(step), size) ** term.copies
    values = np.interp(levels, np.fft.irfft(spectrum, size).clip(0).cumsum(), (np.arange(size) + 0.5) * step)
    error, probits = np.linalg.norm([term.error() for term in terms]), normal.ppf(levels)
    inner = np.abs(probits) < 2.5
    return DirectLaw(Quantiles(np.log(values), probits, error / values[inner], probits[inner]), LOG)
