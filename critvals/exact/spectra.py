"""Eigenvalues in closed form, for sums of squared differences and partial sums of residuals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .limits import MOST_CLOSED_FORM_ROWS, require_size
from .long_sums import summation_rule


class Spectrum(NamedTuple):
    """Eigenvalues, and how many each stands for. A long sample's are a few hundred."""

    values: np.ndarray
    counts: np.ndarray


def _fixed_point(step: Callable[[np.ndarray], np.ndarray], x: np.ndarray) -> np.ndarray:
    for _ in range(200):
        x, previous = step(x), x
        if np.allclose(x, previous, rtol=4e-16, atol=0):
            break
    return x


def _difference_gain(frequency: np.ndarray) -> np.ndarray:
    return 4 * np.sin(frequency / 2) ** 2


def differences(n: int) -> np.ndarray:
    """The eigenvalues of Σ(Δu)² increase from 0. Its eigenvectors are the discrete cosine basis."""
    return _difference_gain(np.pi * np.arange(n) / n)


def some_differences(n: int, first: int, last: int) -> Spectrum:
    """Return differences(n)[first : last + 1]."""
    require_size(n, MOST_CLOSED_FORM_ROWS)
    j, counts = summation_rule(first, last)
    return Spectrum(_difference_gain(np.pi * j / n), counts)


def partial_sums(n: int, trend: str) -> Spectrum:
    """Return the eigenvalues of Σ(partial sums of u)², for n residuals u on the deterministic terms."""
    require_size(n, MOST_CLOSED_FORM_ROWS)
    if trend == "n":
        j, counts = summation_rule(0, n - 1)
        return Spectrum(1 / _difference_gain(np.pi * (j + 0.5) / (n + 0.5)), counts)
    if trend == "c":
        gains, counts = some_differences(n, 1, n - 1)
        return Spectrum(1 / gains, counts)
    # The cosines that are even in time are orthogonal to a trend already. The odd ones shift to the
    # roots of tan(nω/2) = n·tan(ω/2).
    (even, of_even), (j, of_odd) = summation_rule(1, (n - 1) // 2), summation_rule(1, (n - 2) // 2)
    turns = np.pi * j
    odd = _fixed_point(lambda w: 2 / n * (turns + np.arctan(n * np.tan(w / 2))), 2 / n * (turns + np.pi / 2))
    return Spectrum(1 / _difference_gain(np.append(np.pi * (2 * even) / n, odd)), np.append(of_even, of_odd))


def double_partial_sums(n: int) -> Spectrum:
    """Return the eigenvalues of Σ(twice-cumulated u)², for residuals on a constant and a trend."""
    require_size(n, MOST_CLOSED_FORM_ROWS)
    # The eigenvectors are those of a clamped beam: a wave of frequency ω plus a hyperbolic term of rate κ,
    # which together vanish at the two outermost points of either end. Only the first depend on their parity.
    (order, counts), half = summation_rule(1, n - 2), (n - 1) / 2

    def step(w: np.ndarray) -> np.ndarray:
        kappa = 2 * np.arcsinh(np.sin(w / 2))
        growth = _difference_gain(w) + np.sinh(kappa) * np.tanh(kappa * half) ** np.where(order % 2, 1, -1)
        return ((order + 1) * np.pi / 2 - np.arctan2(growth, np.sin(w))) / half

    return Spectrum(_difference_gain(_fixed_point(step, (order + 0.5) * np.pi / n)) ** -2, counts)


def limit_partial_sums(j: np.ndarray, trend: str) -> np.ndarray:
    """Return the limit of partial_sums/n² as smooth functions of j = 1, 2, …, a row for each series."""
    if trend == "ct":
        odd = _fixed_point(lambda x: np.pi * j + np.arctan(x), np.pi * (j + 0.5))
        return np.array([2 * np.pi * j, 2 * odd]) ** -2
    return np.array([np.pi * (j - 0.5 if trend == "n" else j)]) ** -2


def limit_double_partial_sums(j: np.ndarray) -> np.ndarray:
    """Return the limit of double_partial_sums/n⁴: x⁻⁴ at the roots of cos x·cosh x = 1."""
    start = np.pi * (j + 0.5)
    roots = _fixed_point(
        lambda x: start - np.cos(np.pi * j) * np.arcsin(1 / np.cosh(np.minimum(x, 700))), start
    )
    return np.array([roots]) ** -4
