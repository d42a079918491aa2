"""Imhof's (1961) and Davies' (1980) inversions of the characteristic function φ of a weighted sum.

Both rest on P(Q > x) = ½ + (1/π) ∫ Im[φ(u)·exp(−iux)] du/u over u > 0. They bound the absolute
error, so a tail smaller than the tolerance is out of their reach.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from .log_product import blocks
from .weighted_sum import WeightedSum

# Evaluations of one weight at one point that an answer may take: a few seconds.
_MOST_WORK = 5e7
_GRID_RATIO = 2**0.25


class Bounded(NamedTuple):
    """P(Q > x) and a bound on its absolute error."""

    probability: float
    bound: float


def _log_characteristic(form: WeightedSum, u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return log |φ(u)|, which decreases, and arg φ(u)."""
    moduli, phases = [], []
    for part in blocks(u, len(form.weights)):
        scaled = 2 * part[:, None] * form.weights
        squares = scaled * scaled
        moduli.append(-np.log1p(squares) @ form.df / 4 - squares / (1 + squares) @ form.nc / 2)
        phases.append(np.arctan(scaled) @ form.df / 2 + scaled / (1 + squares) @ form.nc / 2)
    return np.concatenate(moduli) - (form.sigma * u) ** 2 / 2, np.concatenate(phases)


def _integrand(form: WeightedSum, x: float, u: np.ndarray) -> np.ndarray:
    log_modulus, phase = _log_characteristic(form, u)
    return np.exp(log_modulus) * np.sin(phase - u * x) / (math.pi * u)


class _Envelope:
    """Bounds on the integrand over a geometric grid, from which the truncation errors follow."""

    def __init__(self, form: WeightedSum) -> None:
        self.u = 0.25 / math.sqrt(form.variance) * _GRID_RATIO ** np.arange(600)
        modulus = np.exp(_log_characteristic(form, self.u)[0])
        # A bound on |φ′/φ| from each point to the next.
        self.rate = form.sigma**2 * self.u * _GRID_RATIO + np.concatenate(
            [
                np.abs(form.weights) / np.hypot(1, 2 * part[:, None] * form.weights) @ (form.df + form.nc)
                for part in blocks(self.u, len(form.weights))
            ]
        )

        def onwards(terms: np.ndarray) -> np.ndarray:
            # Past the grid |φ| falls at least as the −df/2 power of u, unless a normal term has ended it.
            rest = terms[-1] / -math.expm1(-max(form.df.sum(), 1e-3) / 2 * math.log(_GRID_RATIO))
            return (np.cumsum(terms[::-1])[::-1] + rest) / math.pi

        # ∫|φ|/u from each point on, and the size plus the total variation of φ/u.
        self.mass = onwards(modulus * math.log(_GRID_RATIO))
        self.variation = modulus / self.u / math.pi + onwards(
            modulus * ((1 - 1 / _GRID_RATIO) / self.u + self.rate * math.log(_GRID_RATIO))
        )

    def truncation(self, frequency: float, target: float, work: np.ndarray) -> tuple[int, float]:
        """Return the first point with a remainder below `target`, or the last affordable, and its own."""
        # Summation by parts turns the oscillation of exp(−iux) into the second bound.
        remainder = np.minimum(self.mass, self.variation / frequency) if frequency else self.mass
        last = min(int((remainder > target).sum()), max(int((work <= _MOST_WORK).sum()) - 1, 0))
        return last, float(remainder[last])


def imhof(form: WeightedSum, x: float, tolerance: float) -> Bounded:
    """Sum Gauss-Legendre panels up to the truncation point; a rule of lower order measures their error."""
    x /= form.unit
    envelope = _Envelope(form)
    edges = np.concatenate([[0], envelope.u])
    start_rate = float(np.abs(form.weights) @ (form.df + form.nc)) + envelope.rate[0]
    # No panel holds more than one oscillation.
    panels = np.ceil(np.diff(edges) * (abs(x) + np.concatenate([[start_rate], envelope.rate[:-1]])) / 6)
    work = 26 * np.cumsum(panels) * max(len(form.weights), 1)
    if work[0] > _MOST_WORK:
        return Bounded(0.5, 0.5)
    last, remainder = envelope.truncation(abs(x), tolerance / 2, work)
    counts = panels[: last + 1].astype(int)
    widths = np.repeat(np.diff(edges)[: last + 1] / counts, counts)
    starts = np.concatenate(
        [np.linspace(edges[i], edges[i + 1], n, endpoint=False) for i, n in enumerate(counts)]
    )
    fine, coarse = (
        sum(
            weight / 2 * widths @ _integrand(form, x, starts + widths * (node + 1) / 2)
            for node, weight in zip(*leggauss(order), strict=True)
        )
        for order in (16, 10)
    )
    return Bounded(0.5 + fine, remainder + abs(fine - coarse) + _rounding(len(widths)))


def davies(form: WeightedSum, x: float, tolerance: float) -> Bounded:
    """Apply the midpoint rule with step Δ, whose error is the probability of |Q − x| > 2π/Δ."""
    x /= form.unit
    low, high = -_chernoff_point(form.negated, tolerance / 4), _chernoff_point(form, tolerance / 4)
    if not low < x < high:
        return Bounded(float(x <= low), tolerance / 4)
    step = 2 * math.pi / max(high - x, x - low)
    envelope = _Envelope(form)
    work = envelope.u / step * max(len(form.weights), 1)
    last, remainder = envelope.truncation(abs(2 * math.sin(step * x / 2) / step), tolerance / 4, work)
    count = math.ceil(envelope.u[last] / step) + 1
    total = sum(
        step * _integrand(form, x, step * (np.arange(start, min(start + 2**20, count)) + 0.5)).sum()
        for start in range(0, count, 2**20)
    )
    return Bounded(0.5 + total, tolerance / 2 + remainder + _rounding(count))


def _chernoff_point(form: WeightedSum, probability: float) -> float:
    """Return a value above which Q lies with at most this probability, since P(Q > x) ≤ exp(K(s) − sx)."""
    e = 2.0 ** np.arange(-4, 40, 0.5) / math.sqrt(form.variance)
    points = []
    for s in e / (1 + 2 * form.top * e * (1 + 1e-9)):
        shares = 2 * s * form.weights
        cumulant = (shares / (1 - shares) @ form.nc - np.log1p(-shares) @ form.df + (form.sigma * s) ** 2) / 2
        points.append((cumulant - math.log(probability)) / s)
    return float(min(points))


def _rounding(terms: int) -> float:
    return 1e-15 * math.sqrt(terms + 1)


ALGORITHMS: dict[str, Callable[[WeightedSum, float, float], Bounded]] = {"imhof": imhof, "davies": davies}
