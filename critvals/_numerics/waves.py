"""A sine and a cosine that stand in for smooth breaks."""

from collections.abc import Sequence

import numpy as np

from .regression import least_squares
from .terms import Terms

WAVE_NAMES = ("sine", "cosine")


def waves(length: int, frequency: int) -> np.ndarray:
    """Two columns, which go through so many cycles in the sample."""
    angle = 2 * np.pi * frequency * np.arange(1, length + 1) / length
    return np.column_stack([np.sin(angle), np.cos(angle)])


def best_waves(y: np.ndarray, powers: int, frequencies: Sequence[int], length: int) -> tuple[int, Terms]:
    """The frequency that fits y best beside so many powers of time, and those terms.

    y holds the last rows of a sample of `length` values.
    """
    each = [(frequency, Terms(powers, fixed=waves(length, frequency))) for frequency in frequencies]
    return min(each, key=lambda one: least_squares(y, one[1].columns(len(y))).squares)
