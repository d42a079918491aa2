"""Samples under each test's own null, from NumPy's generator: nothing here is shared with the kernels."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import lfilter

# From shocks [row, column] and the test's options to the data.
Null = Callable[[np.ndarray, dict[str, Any]], np.ndarray]


class Case(NamedTuple):
    name: str
    null: Null
    rows: int
    columns: int
    options: dict[str, Any]

    def sample(self, rng: np.random.Generator) -> np.ndarray:
        return self.null(rng.standard_normal((self.rows, self.columns)), self.options)

    def __str__(self) -> str:
        shown = (f"{key}={'…' if key == 'H' else value}" for key, value in self.options.items())
        return f"{self.name} on {self.rows}×{self.columns} {self.null.__name__} {' '.join(shown)}".strip()


def noise(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    return shocks


def one_large_shift(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    return shocks + 6.0 * (np.arange(len(shocks)) >= len(shocks) // 3)[:, None]


def autoregressive(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    shocks[0] /= np.sqrt(0.75)
    return lfilter([1], [1, -0.5], shocks, axis=0)


def walks(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    """With a `rank`, so many of the first series follow the last, up to an autoregression with root 0.5."""
    data, rank = shocks.cumsum(axis=0), options.get("rank", 0)
    data[:, :rank] = data[:, -1:] + autoregressive(shocks[:, :rank], options)
    return data


def drifting(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    return walks(shocks, options) + 2.0 * np.arange(len(shocks))[:, None]


def twice_integrated(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    return shocks.cumsum(axis=0).cumsum(axis=0)


def seasonal_walks(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    return lfilter([1], [1, *[0] * (options["period"] - 1), -1], shocks, axis=0)


def on_fixed_walks(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    """Regressors that are the same in every sample, so that one exact law serves them all."""
    regressors = np.random.default_rng(0).standard_normal(shocks.shape).cumsum(axis=0)
    return np.column_stack([shocks[:, 0], regressors[:, 1:]])


def walk_on_fixed_walks(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    return on_fixed_walks(shocks.cumsum(axis=0), options)


def relation(columns: int) -> list[list[float]]:
    """The cointegrating vector of `walks` at rank 1, as H."""
    return [[1.0], *[[0.0]] * (columns - 2), [-1.0]]
