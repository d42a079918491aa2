"""Shocks that are not the textbook's, as [row, series]. All series share one path of variance."""

from collections.abc import Callable

import numpy as np
from scipy.signal import lfilter

Shocks = Callable[[np.random.Generator, tuple[int, int]], np.ndarray]

_BURN_IN = 50


def _filtered(ma: list[float], ar: list[float]) -> Shocks:
    def draw(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
        return lfilter(ma, ar, rng.standard_normal((_BURN_IN + shape[0], shape[1])), axis=0)[_BURN_IN:]

    return draw


def _scaled(deviation: Callable[[np.ndarray], np.ndarray]) -> Shocks:
    """`deviation` takes the share of the sample that has passed."""
    return lambda rng, shape: rng.standard_normal(shape) * deviation(np.arange(shape[0]) / shape[0])[:, None]


def _garch(rng: np.random.Generator, shape: tuple[int, int]) -> np.ndarray:
    """Each series is its own GARCH(1, 1), with the persistence of daily returns."""
    shocks, variance = rng.standard_normal((_BURN_IN + shape[0], shape[1])), np.ones(shape[1])
    for row in shocks:
        row *= np.sqrt(variance)
        variance = 0.05 + 0.15 * row**2 + 0.8 * variance
    return shocks[_BURN_IN:]


SHOCKS: dict[str, Shocks] = {
    "normal": lambda rng, shape: rng.standard_normal(shape),
    "t(3)": lambda rng, shape: rng.standard_t(3, shape),
    "skewed": lambda rng, shape: rng.standard_exponential(shape) - 1,
    "AR(0.5)": _filtered([1], [1, -0.5]),
    "GARCH": _garch,
    "falls": _scaled(lambda share: np.where(share < 0.3, 3.0, 1.0)),
    "rises": _scaled(lambda share: np.where(share < 0.7, 1.0, 3.0)),
    "trends": _scaled(lambda share: 1 + 2 * share),
    "MA(-0.5)": _filtered([1, -0.5], [1]),
    "AR(0.8)": _filtered([1], [1, -0.8]),
}
