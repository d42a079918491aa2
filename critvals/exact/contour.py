"""P(Q > x) from the cumulant function K of Q, along a path through the saddle point.

For any c > 0 where K exists, P(Q > x) = (1/2πi) ∫ exp(K(s) − sx) ds/s along a line through c. At the
saddle point the integrand peaks at about the size of the answer, so nothing cancels however small that
is. All singularities are real, so the line may bend into a hyperbola, along which the integrand dies
fast and the trapezoidal rule converges geometrically. Paths are written as s = c·(1 + ζ).
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np

EPSILON = float(np.finfo(float).eps)
# A probability with this relative error has no digit worth reporting.
WORTHLESS = 0.1

# Half-way between the vertical, where exp(−sx) stops decaying, and 45°, where a normal term does.
_BEND_ANGLE = math.pi / 8
# The error is about exp(−2π·angle/step), so twice this step nearly always agrees with it.
_FIRST_STEP = 0.05
_FIRST_NODES = 128
_MOST_NODES = 10_000
# In standard deviations of the tilted law. From there the integrand is at most 20% higher than it need be.
_NEAR_SADDLE = 0.6
# sinh of this is near the square root of the largest double.
_LONGEST_PATH = 300.0
_NEGLIGIBLE = 1e-15
# The integrand is 1 at the saddle point. A path that climbs this far would lose too many digits.
_MOST_GROWTH = 1e3
# Below this the Chernoff bound alone gives the logarithm to nine digits.
_CHERNOFF_SUFFICES = -1e11


def relative_tolerance(log_probability: float) -> float:
    """Below 1e-100 it is the logarithm that keeps a relative accuracy."""
    return 1e-8 * (-log_probability if log_probability < math.log(1e-100) else 1)


class Estimate(NamedTuple):
    """The logarithm of a probability, and a bound on its error: the probability's relative error."""

    log: float
    error: float


IMPOSSIBLE = Estimate(-math.inf, 0.0)


class Tilt(Protocol):
    """The function φ(s) = K(s) − sx − log s around one real point c."""

    # c·φ′(c) and c²·φ″(c).
    slope: float
    curvature: float

    def exponent(self) -> tuple[float, float]:
        """Return K(c) − cx, and a bound on its rounding error."""

    def clearance(self) -> float:
        """Return the distance in ζ to the nearest singularity."""

    def drift(self, reach: float) -> float:
        """Return the rate at which terms that are still linear at |ζ| = reach raise φ along the real axis."""

    def change(self, zeta: np.ndarray) -> np.ndarray:
        """Return φ(c·(1 + ζ)) − φ(c) + log(1 + ζ), for ζ in the upper half-plane."""


def upper_tail(
    tilt_at: Callable[[float], Tilt], top: float, start: float, ceiling: float = math.inf
) -> Estimate:
    """Integrate through the saddle point.

    `tilt_at(e)` describes the point c = e/(1 + 2·top·e), where top ≥ 0 is the largest weight. Unlike c,
    e keeps its precision next to the singularity at 1/(2·top). The search runs from `start` up to
    `ceiling` at most.
    """
    tilt = _saddle_point(tilt_at, top, start, min(ceiling, 1e90 / max(top, 1e-215)))
    exponent, rounding = tilt.exponent()
    if exponent < _CHERNOFF_SUFFICES:
        return Estimate(exponent, 1e-9 * -exponent if exponent > -math.inf else 0.0)
    # Failing all else, the Chernoff bound still shows when the probability underflows.
    bound = Estimate(min(exponent + rounding, -1), max(-exponent / 2, 1))
    if not (rounding < WORTHLESS and abs(tilt.slope) <= 3 * math.sqrt(max(tilt.curvature, 1))):
        return bound
    width = min(4 / math.sqrt(max(tilt.curvature, 1)), 2 * tilt.clearance())
    drift = tilt.drift(10 * width)
    downhill = -math.copysign(1, drift)
    nodes = _nodes_needed(abs(drift) * width * math.sin(_BEND_ANGLE))
    best = math.nan, math.inf
    # A sum's own error is about the square of its distance from the one with twice its step.
    agreement = max(relative_tolerance(exponent) / 10, rounding)
    # The integrand never grows along the vertical, but may oscillate there: it comes last.
    for bend, halvings in (downhill, 3), (-downhill, 3), (0, 11):
        integral, error = _integrate(tilt, width, bend * _BEND_ANGLE, nodes, halvings, agreement)
        if error < best[1]:
            best = integral, error
        if error <= agreement:
            break
    return Estimate(exponent + math.log(best[0]), best[1] + rounding) if best[1] < WORTHLESS else bound


def _nodes_needed(fall: float) -> int:
    """Guess it for an integrand like exp(−fall·(cosh u − 1)). One call for the whole path saves time."""
    end = math.acosh(1 - math.log(_NEGLIGIBLE) / fall) if fall > 0 else math.inf
    return int(min(end / _FIRST_STEP + 2, _FIRST_NODES))


def _saddle_point(tilt_at: Callable[[float], Tilt], top: float, e: float, ceiling: float) -> Tilt:
    """Apply Newton's method in e, inside a bracket. Any point near the saddle serves as well."""
    low, high, leap = 0.0, math.inf, 2.0
    e = min(e, ceiling)
    for _ in range(200):
        tilt = tilt_at(e)
        if abs(tilt.slope) <= _NEAR_SADDLE * math.sqrt(max(tilt.curvature, 1)):
            break
        low, high = (e, high) if tilt.slope < 0 else (low, e)
        if low >= min(ceiling, high * (1 - 1e-14)):
            break
        gradient = (tilt.slope + tilt.curvature) / (1 + 2 * top * e)
        newton = e * (1 - tilt.slope / gradient) if gradient > 0 else math.nan
        middle = math.sqrt(low) * math.sqrt(high) if low else 0.0
        leap = min(leap * leap, 1e30)
        if high == math.inf:
            e = min(newton if newton > e else e * leap, ceiling)
        elif low < newton < high:
            e = min(newton, middle) if low and high > 100 * low else newton
        else:
            e = middle or e / leap
    return tilt


def _hyperbola(angle: float, u: np.ndarray) -> np.ndarray:
    """Return ζ(u) and dζ/du, for a width of 1."""
    across, up = math.sin(angle), 1j * math.cos(angle)
    sinh, cosh = np.sinh(u), np.cosh(u)
    return np.array([across * (cosh - 1) + up * sinh, across * sinh + up * cosh])


@cache
def _whole_path(angle: float) -> np.ndarray:
    """Every tail starts from the same nodes."""
    return _hyperbola(angle, _FIRST_STEP * np.arange(1, _LONGEST_PATH / _FIRST_STEP))


def _terms(tilt: Tilt, width: float, path: np.ndarray) -> np.ndarray:
    """Return the integrand times dζ/du."""
    scaled = width * path
    return np.exp(tilt.change(scaled[0])) * scaled[1] / (1 + scaled[0])


def _integrate(
    tilt: Tilt, width: float, angle: float, nodes: int, halvings: int, agreement: float
) -> tuple[float, float]:
    """Return the integral and its relative error, which is infinite if this path fails."""
    failure = math.nan, math.inf
    peak = width * math.cos(angle)
    step, path = _FIRST_STEP, _whole_path(angle)
    terms = _terms(tilt, width, path[:, :nodes])
    while True:
        sizes = np.abs(terms)
        # The path may stop at its first negligible point: straight up from there the integrand only shrinks.
        ended = sizes < _NEGLIGIBLE * peak
        last = int(ended.argmax())
        last = last if ended[last] else len(terms)
        if np.count_nonzero(sizes[:last] <= _MOST_GROWTH) < last:
            return failure
        if last < len(terms):
            break
        if last == path.shape[1]:
            return failure
        terms = np.concatenate([terms, _terms(tilt, width, path[:, last : last + last // 2 + 16])])

    # The lower half of the path mirrors the upper.
    values = terms[:last].imag
    total, coarse = peak / 2 + float(values.sum()), peak + 2 * float(values[1::2].sum())
    cancellation = (peak / 2 + float(sizes[:last].sum())) / max(abs(total), 1e-300)
    intervals = last + 1
    for _ in range(halvings):
        if abs(total - coarse) <= agreement * total / 2 or intervals > _MOST_NODES:
            break
        coarse = 2 * total
        total += _terms(tilt, width, _hyperbola(angle, step * (np.arange(intervals) + 0.5))).imag.sum()
        step, intervals = step / 2, 2 * intervals
    if not total > 0:
        return failure
    return total * step / math.pi, abs(total - coarse) / total + 100 * EPSILON * cancellation
