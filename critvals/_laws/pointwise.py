"""A law's functions of any numbers: scalars or arrays, inside its support or not."""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from critvals._numerics.arrays import checked_levels, real_array

from .law import Law

Tail: TypeAlias = Literal["left", "right", "both"]

# A float for a scalar argument, otherwise an array of the argument's shape.
Values: TypeAlias = Any

# Temporary arrays of this length stay in the processor's cache.
_BLOCK = 8192


def _elementwise(
    function: Callable[[np.ndarray], np.ndarray],
    points: np.ndarray,
    inside: np.ndarray,
    elsewhere: np.ndarray,
) -> Values:
    """Return `function` at the points marked `inside`, and `elsewhere` at the others."""
    chosen = points[inside]
    # Far tails overflow to their right limits.
    with np.errstate(over="ignore", divide="ignore"):
        blocks = [function(chosen[start : start + _BLOCK]) for start in range(0, len(chosen), _BLOCK)]
    if blocks:
        elsewhere[inside] = np.concatenate(blocks)
    return elsewhere if elsewhere.ndim else elsewhere.item()


def in_support(law: Law, x: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    points = real_array(x, "x")
    return points, (points > law.support[0]) & (points < law.support[1])


def _outside(law: Law, points: np.ndarray, upper: bool) -> np.ndarray:
    """Return the tail probability of points outside the support."""
    return np.where(np.isnan(points), np.nan, (points <= law.support[0]) == upper)


def probability(law: Law, x: ArrayLike, upper: bool) -> Values:
    if isinstance(x, float) and law.support[0] < x < law.support[1]:
        return law.scalar_probability(float(x), upper)
    points, inside = in_support(law, x)
    return _elementwise(lambda x: law.probability(x, upper), points, inside, _outside(law, points, upper))


def pvalue(law: Law, x: ArrayLike, tail: Tail) -> Values:
    if tail != "both":
        return probability(law, x, tail == "right")
    doubled = np.minimum(2 * np.minimum(probability(law, x, False), probability(law, x, True)), 1)
    return doubled if doubled.ndim else doubled.item()


def log_pvalue(law: Law, x: ArrayLike, tail: Tail) -> Values:
    if tail == "both":
        doubled = np.minimum(
            np.log(2) + np.minimum(log_pvalue(law, x, "left"), log_pvalue(law, x, "right")), 0
        )
        return doubled if doubled.ndim else doubled.item()
    (points, inside), upper = in_support(law, x), tail == "right"
    with np.errstate(divide="ignore"):
        outside = np.array(np.log(_outside(law, points, upper)))
    return _elementwise(lambda x: law.log_probability(x, upper), points, inside, outside)


def density(law: Law, x: ArrayLike) -> Values:
    points, inside = in_support(law, x)
    return _elementwise(law.density, points, inside, np.where(np.isnan(points), np.nan, 0.0))


def extrapolated(law: Law, x: ArrayLike, at_infinity: bool) -> Values:
    points, inside = in_support(law, x)
    return _elementwise(law.extrapolated, points, inside, np.array(np.isinf(points) & at_infinity))


def quantile(law: Law, p: ArrayLike, upper: bool) -> Values:
    p = real_array(p, "p")
    ends = np.select([p == 0, p == 1], law.support[::-1] if upper else law.support, np.nan)
    return _elementwise(lambda p: law.quantile(p, upper), p, (p > 0) & (p < 1), ends)


def _rejection_tail(level: ArrayLike, tail: Tail) -> tuple[np.ndarray, bool]:
    return np.asarray(checked_levels(level) / (2 if tail == "both" else 1)), tail != "left"


def critical_value(law: Law, level: ArrayLike, tail: Tail) -> Values:
    return quantile(law, *_rejection_tail(level, tail))


def critical_value_error(law: Law, level: ArrayLike, tail: Tail) -> Values:
    p, upper = _rejection_tail(level, tail)
    return _elementwise(lambda p: law.quantile_error(p, upper), p, p > 0, np.full(p.shape, np.nan))
