"""A smooth, increasing map from a value to the probit of its cumulative probability."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

# A tail's shape is read from its last knot and the knots nearest these probits (5% and 0.4%).
_SHAPE_PROBITS = (1.64, 2.65)
# A power of 1 is a normal tail, ½ an exponential one; towards 0 it nears a polynomial one.
LEAST_POWER = 0.05


def power_through(distances: Sequence[float], depths: Sequence[float]) -> float:
    """Return the power of the distance that the depth follows through three points."""
    (near, middle, far), (z_near, z_middle, z_far) = distances, depths
    slope_ratio = (z_far - z_middle) / (far - middle) * (middle - near) / (z_middle - z_near)
    return 1 + 2 * math.log(slope_ratio) / math.log(far / near)


class PowerTail:
    """Past the last knot, |probit| = a + b·d^power, where d is the distance from the median.

    With `exponential`, values are logarithms and d is measured between the numbers themselves.
    The formulas take a float or an array.
    """

    def __init__(
        self,
        median: float,
        values: list[float],
        probits: list[float],
        exponential: bool,
        most_power: float,
        least_power: float = LEAST_POWER,
    ) -> None:
        self.sign = math.copysign(1.0, probits[-1])
        self.exponential = exponential
        self.median = math.exp(median) if exponential else median
        _, middle, far = distances = [float(self._distance(value)) for value in values]
        _, z_middle, z_far = depths = list(map(abs, probits))
        self.power = min(max(power_through(distances, depths), least_power), most_power)
        self.b = (z_far - z_middle) / (far**self.power - middle**self.power)
        self.a = z_far - self.b * far**self.power

    def _distance(self, value: Any) -> Any:
        return self.sign * ((np.exp(value) if self.exponential else value) - self.median)

    def probit(self, value: Any) -> Any:
        return self.sign * (self.a + self.b * self._distance(value) ** self.power)

    def slope(self, value: Any) -> Any:
        stretch = np.exp(value) if self.exponential else 1.0
        return self.b * self.power * self._distance(value) ** (self.power - 1) * stretch

    def value(self, probit: np.ndarray) -> np.ndarray:
        position = self.median + self.sign * ((self.sign * probit - self.a) / self.b) ** (1 / self.power)
        return np.log(position) if self.exponential else position


def tail_places(probits: np.ndarray) -> list[int]:
    """Return the three knots from which an upper tail's shape is read."""
    last = len(probits) - 1
    near, middle = probits.searchsorted(_SHAPE_PROBITS).tolist()
    return [min(near, last - 6), min(middle, last - 3), last]


def _spline(value: Any, start: Any, width: Any, base: Any, rise: Any, left: Any, bend: Any) -> Any:
    """Gregory and Delbourgo's rational quadratic increases for any positive slopes, and is invertible."""
    share = (value - start) / width
    hump = share * (1 - share)
    return base + rise * (share * share + left * hump) / (1 + bend * hump)


class ProbitCurve:
    """A spline joins the knots, and two tails continue it. The slope is continuous throughout."""

    def __init__(self, knots: np.ndarray, probits: np.ndarray, logarithms: bool, lower_power: float) -> None:
        """`lower_power` is the most that the lower tail's power may be. The upper tail's is 1."""
        self.knots, self.probits = knots, probits
        self.first, self.last = float(knots[0]), float(knots[-1])
        self.lower, self.upper = self._tail(-1, False, lower_power), self._tail(1, logarithms, 1)
        width, rise = knots[1:] - knots[:-1], probits[1:] - probits[:-1]
        secants = rise / width
        slopes = np.empty(len(knots))
        slopes[0], slopes[-1] = self.lower.slope(self.first), self.upper.slope(self.last)
        slopes[1:-1] = secants[:-1] * (secants[1:] / secants[:-1]) ** (width[:-1] / (width[:-1] + width[1:]))
        left = slopes[:-1] / secants
        self.segments = np.array(
            [knots[:-1], width, probits[:-1], rise, left, left + slopes[1:] / secants - 2]
        )

    def _tail(self, side: int, exponential: bool, most_power: float) -> PowerTail:
        # The levels are symmetric, so one set of places serves from either end.
        knots, probits = self.knots[::side], self.probits[::side]
        places = tail_places(self.probits)
        median = float(knots[len(knots) // 2])
        return PowerTail(median, knots[places].tolist(), probits[places].tolist(), exponential, most_power)

    @cached_property
    def _as_floats(self) -> tuple[list[float], list[list[float]]]:
        """The knots, and each segment once it has been used."""
        return self.knots.tolist(), [[]] * len(self.knots)

    def scalar_probit(self, value: float) -> float:
        if value < self.first:
            return float(self.lower.probit(value))
        if value >= self.last:
            return float(self.upper.probit(value))
        knots, segments = self._as_floats
        place = bisect_right(knots, value) - 1
        segments[place] = segment = segments[place] or self.segments[:, place].tolist()
        return _spline(value, *segment)

    def _segments_at(self, points: np.ndarray, edges: np.ndarray) -> np.ndarray:
        return self.segments.take(edges[1:-1].searchsorted(points, side="right"), axis=1)

    def _with_tails(
        self, result: np.ndarray, method: str, points: np.ndarray, edges: np.ndarray
    ) -> np.ndarray:
        for tail, beyond in (self.lower, points < edges[0]), (self.upper, points > edges[-1]):
            if beyond.any():
                result[beyond] = getattr(tail, method)(points[beyond])
        return result

    def probit(self, values: np.ndarray) -> np.ndarray:
        inside = values.clip(self.first, self.last)
        return self._with_tails(
            _spline(inside, *self._segments_at(inside, self.knots)), "probit", values, self.knots
        )

    def slope(self, values: np.ndarray) -> np.ndarray:
        inside = values.clip(self.first, self.last)
        start, width, _, rise, left, bend = self._segments_at(inside, self.knots)
        share = (inside - start) / width
        hump = share * (1 - share)
        top = (bend + 2 - left) * share**2 + 2 * hump + left * (1 - share) ** 2
        return self._with_tails(rise / width * top / (1 + bend * hump) ** 2, "slope", values, self.knots)

    def value(self, probits: np.ndarray) -> np.ndarray:
        inside = probits.clip(self.probits[0], self.probits[-1])
        start, width, base, rise, left, bend = self._segments_at(inside, self.probits)
        height = (inside - base) / rise
        linear = left - height * bend
        share = 2 * height / (linear + np.sqrt(linear**2 + 4 * (1 - linear) * height))
        return self._with_tails(start + share * width, "value", probits, self.probits)
