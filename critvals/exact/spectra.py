"""Eigenvalues in closed form, for sums of squared differences and partial sums of residuals."""

from collections.abc import Callable

import numpy as np


def _fixed_point(step: Callable[[np.ndarray], np.ndarray], x: np.ndarray) -> np.ndarray:
    for _ in range(200):
        x, previous = step(x), x
        if np.allclose(x, previous, rtol=4e-16, atol=0):
            break
    return x


def _difference_gain(frequency: np.ndarray) -> np.ndarray:
    return 4 * np.sin(frequency / 2) ** 2


def differences(n: int) -> np.ndarray:
    """Of Σ(Δu)², increasing from 0. The eigenvectors are the basis of the discrete cosine transform."""
    return _difference_gain(np.pi * np.arange(n) / n)


def partial_sums(n: int, trend: str) -> np.ndarray:
    """Of Σ(partial sums of u)², for the residuals u of n values on the deterministic terms."""
    if trend == "n":
        return 1 / _difference_gain(np.pi * (np.arange(n) + 0.5) / (n + 0.5))
    if trend == "c":
        return 1 / differences(n)[1:]
    # The cosines that are even in time are orthogonal to a trend already. The odd ones shift to the
    # roots of tan(nω/2) = n·tan(ω/2).
    turns = np.pi * np.arange(1, (n - 2) // 2 + 1)
    odd = _fixed_point(lambda w: 2 / n * (turns + np.arctan(n * np.tan(w / 2))), 2 / n * (turns + np.pi / 2))
    return 1 / np.concatenate([differences(n)[2::2], _difference_gain(odd)])


def double_partial_sums(n: int) -> np.ndarray:
    """Of Σ(twice-cumulated u)², for residuals on a constant and a trend."""
    # The eigenvectors are those of a clamped beam: a wave of frequency ω plus a hyperbolic term of rate κ,
    # which together vanish at the two outermost points of either end.
    order, half = np.arange(1, n - 1), (n - 1) / 2

    def step(w: np.ndarray) -> np.ndarray:
        kappa = 2 * np.arcsinh(np.sin(w / 2))
        growth = _difference_gain(w) + np.sinh(kappa) * np.tanh(kappa * half) ** np.where(order % 2, 1, -1)
        return ((order + 1) * np.pi / 2 - np.arctan2(growth, np.sin(w))) / half

    return _difference_gain(_fixed_point(step, (order + 0.5) * np.pi / n)) ** -2


def limit_partial_sums(j: np.ndarray, trend: str) -> np.ndarray:
    """The limit of partial_sums/n², as smooth functions of j = 1, 2, …: one row for each series of them."""
    if trend == "ct":
        odd = _fixed_point(lambda x: np.pi * j + np.arctan(x), np.pi * (j + 0.5))
        return np.array([2 * np.pi * j, 2 * odd]) ** -2
    return np.array([np.pi * (j - 0.5 if trend == "n" else j)]) ** -2


def limit_double_partial_sums(j: np.ndarray) -> np.ndarray:
    """The limit of double_partial_sums/n⁴: x⁻⁴ at the roots of cos x·cosh x = 1."""
    start = np.pi * (j + 0.5)
    roots = _fixed_point(
        lambda x: start - np.cos(np.pi * j) * np.arcsin(1 / np.cosh(np.minimum(x, 700))), start
    )
    return np.array([roots]) ** -4
