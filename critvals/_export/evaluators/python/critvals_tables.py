"""P-values and critical values from exported critvals tables, with the standard library alone.

    law = Law("adf-t", nobs=80, lags=4, trend="c")
    law.pvalue(-3.2), law.critical_value(0.05)

Keep critvals_data.json beside this file. MIT licence: see LICENSE.
"""

import json
import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

Surface = dict[str, Any]

# The data write an infinite sample size as this number.
_LIMIT = 1e300
_POLE, _FAR, _SOFTNESS, _CORRECTED_BELOW = math.asinh(1), 1e5, 0.05, 1e-4


@cache
def _data() -> dict[str, Any]:
    return json.loads(Path(__file__).with_name("critvals_data.json").read_text())


def _normal(z: float) -> float:
    return 0.5 * math.erfc(-z * math.sqrt(0.5))


def _power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except OverflowError:
        return math.inf


def _as_text(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value).lower()


def _covers(s: Surface, nobs: float, lags: int) -> bool:
    if not s["nobs_min"] <= nobs <= s["nobs_max"] or lags < s["lags_min"]:
        return False
    if not s["ratio_from"] <= lags / nobs < s["ratio_below"]:
        return False
    within = lags <= s["lags_max"] and s["spare_min"] <= nobs - lags * s["rows_per_lag"] <= s["spare_max"]
    if s["length_factor"]:
        length = nobs + lags + s["length_span"]
        return within and lags == math.ceil(s["length_factor"] * (length / 100) ** 0.25)
    long = s["long_factor"] > 0 and nobs >= 100
    return within or (long and lags <= math.ceil(s["long_factor"] * (nobs / 100) ** 0.25))


def _quantiles(s: Surface, nobs: float, lags: int) -> list[float]:
    size = nobs + s["offset"] + s["lag_weight"] * lags
    rows = 0 if nobs == _LIMIT else nobs + s["cycle_lag_weight"] * lags + s["cycle_offset"]
    remainder = rows * s["cycle_step"] % s["cycle_length"] / s["cycle_length"]
    factors = s["unit"] / size, s["lag_unit"] * lags / size, 1 - 2 * (lags % 2), remainder
    terms = [math.prod(map(math.pow, factors, row)) * (row[4] in (-1, lags)) for row in s["powers"]]
    sums = (
        sum(t * c for t, c in zip(terms, column, strict=False))
        for column in zip(*s["coefficients"], strict=False)
    )
    return sorted(total * s["resolution"] + s["log_slope"] * math.log(nobs) for total in sums)


def _invert(probability: Callable[[float, bool], float], p: float, upper: bool) -> float:
    """Bisection on arsinh x, which spans every magnitude."""
    low, high = -700.0, 700.0
    for _ in range(200):
        middle = (low + high) / 2
        found = probability(math.sinh(middle), upper)
        if found == p or middle in (low, high):
            break
        if (found < p) != upper:
            low = middle
        else:
            high = middle
    return math.sinh(middle)


class _PowerTail:
    """depth = a + b·distance^power, fitted to three points. A depth is the size of a probit."""

    def __init__(self, distances: Sequence[float], depths: Sequence[float], most_power: float) -> None:
        (near, middle, far), (z_near, z_middle, z_far) = distances, depths
        slope_ratio = (z_far - z_middle) / (far - middle) * (middle - near) / (z_middle - z_near)
        self.power = min(max(1 + 2 * math.log(slope_ratio) / math.log(far / near), 0.05), most_power)
        self.b = (z_far - z_middle) / (far**self.power - middle**self.power)
        self.a = z_far - self.b * far**self.power
        self.first_slope = self.b * self.power * far ** (self.power - 1)

    def depth(self, distance: float) -> float:
        return self.a + self.b * _power(distance, self.power)


class _Body:
    """The law between its first and last simulated quantiles."""

    def __init__(self, knots: list[float], probits: list[float], scale: str) -> None:
        self.knots, self.probits, self.scale = knots, probits, scale
        last = len(knots) - 1
        self.median = knots[last // 2]
        self.places = [bisect_right(probits, 1.64), bisect_right(probits, 2.65), last]
        depths, most_power = [probits[i] for i in self.places], 10 if scale == "half-angle" else 1
        self.lower = _PowerTail([self.median - knots[last - i] for i in self.places], depths, most_power)
        self.upper = _PowerTail([self._above_median(knots[i]) for i in self.places], depths, 1)

    def _above_median(self, value: float) -> float:
        return math.exp(value) - math.exp(self.median) if self.scale == "log" else value - self.median

    def _secant(self, i: int) -> float:
        return (self.probits[i + 1] - self.probits[i]) / (self.knots[i + 1] - self.knots[i])

    def _slope(self, i: int) -> float:
        knots = self.knots
        if i == 0:
            return self.lower.first_slope
        if i == len(knots) - 1:
            return self.upper.first_slope * (math.exp(knots[i]) if self.scale == "log" else 1)
        share = (knots[i] - knots[i - 1]) / (knots[i + 1] - knots[i - 1])
        return self._secant(i - 1) * (self._secant(i) / self._secant(i - 1)) ** share

    def _probit(self, value: float) -> float:
        """A monotone rational quadratic spline."""
        knots, probits = self.knots, self.probits
        if value < knots[0]:
            return -self.lower.depth(self.median - value)
        if value >= knots[-1]:
            return self.upper.depth(self._above_median(value))
        i = bisect_right(knots, value) - 1
        share = (value - knots[i]) / (knots[i + 1] - knots[i])
        left, right = self._slope(i) / self._secant(i), self._slope(i + 1) / self._secant(i)
        hump = share * (1 - share)
        height = (share * share + left * hump) / (1 + (left + right - 2) * hump)
        return probits[i] + (probits[i + 1] - probits[i]) * height

    def _folded(self, x: float, upper: bool) -> float:
        """A ratio with a pole: add the mass of the two directions that give each value."""
        sign = -1 if upper else 1
        if sign * x > _FAR:
            return 1 - self._folded(x, not upper)
        tangent = math.tan(math.atan(min(max(x, -_FAR), _FAR) / 3) / 2) + (1e-100 if x > 0 else -1e-100)
        directions = math.asinh(tangent), math.asinh(-1 / tangent), -sign * _POLE, sign * _POLE
        near, opposite, low, high = (sign * self._probit(direction) for direction in directions)
        beyond = _normal(-high) + (-_normal(-opposite) if (x > 0) == upper else _normal(opposite))
        return min(_normal(near) - _normal(low) + beyond, 1) / max(-sign * x / _FAR, 1)

    def probability(self, x: float, upper: bool) -> float:
        if self.scale == "half-angle":
            return self._folded(x, upper)
        if self.scale == "log" and x <= 0:
            return float(upper)
        z = self._probit(
            math.log(x) if self.scale == "log" else math.asinh(x) if self.scale == "arsinh" else x
        )
        return _normal(-z if upper else z)


class _FarTail:
    """A rejection tail past the body: straightened, then linear between any anchors, and a power beyond."""

    def __init__(
        self, body: _Body, upper: bool, shape: Sequence[float], anchors: list[tuple[float, float]]
    ) -> None:
        self.sign, (self.power, self.bend, self.pole_power) = 1 if upper else -1, shape
        depths = [0, *(body.probits[i] for i in body.places)]
        values = [_invert(body.probability, _normal(-z), upper) for z in depths]
        positions = list(map(self._position, values))
        self.start, self.start_p = values[-1], _normal(-depths[-1])
        (self.median, _), *points = zip(positions, depths, strict=False)
        further = [(self._position(x), depth) for x, depth in anchors]
        self.points = points[-1:] + [point for point in further if point[0] > positions[-1]]
        if len(self.points) > 2:
            points = [self.points[0], self.points[len(self.points) // 2], self.points[-1]]
        self.beyond = _PowerTail([at - self.median for at, _ in points], [z for _, z in points], 3)

    def _position(self, x: float) -> float:
        size = _power(abs(x), self.power)
        if self.bend:
            size = (math.asinh((1 + self.bend * size) / _SOFTNESS) - math.asinh(1 / _SOFTNESS)) / self.bend
        return math.copysign(math.sqrt(abs(size)), self.sign * x * self.power)

    def probability(self, x: float) -> float:
        position = self._position(x)
        for (start, base), (stop, top) in pairwise(self.points):
            if position <= stop:
                return _normal(-base - (top - base) * (position - start) / (stop - start))
        most = self.start_p * _power(x / self.start, self.pole_power)
        return min(_normal(-self.beyond.depth(position - self.median)), most)


def _anchor(value: float, scale: str) -> float:
    return -math.exp(-value) if scale == "minus-log" else -2400 / math.asinh(math.exp(value))


def _corrected(p: float, offsets: list[tuple[float, float]]) -> float:
    """Where the guess is known to be out, log p gets an offset that is linear between measured points."""
    if not 0 < p < _CORRECTED_BELOW:
        return p
    for (start, base), (stop, top) in pairwise(offsets):
        if start < math.log(p) <= stop:
            return p * math.exp(base + (top - base) * (math.log(p) - start) / (stop - start))
    return p * math.exp(offsets[0][1])


class _Guard:
    """Past the depth to which an empirical shape was checked, log p is linear in log |x|."""

    def __init__(
        self, checked: Callable[[float, bool], float], anchored: bool, pole_power: float, pole: float
    ) -> None:
        self.checked, self.pole_power, self.edges = checked, pole_power, dict[bool, list[float]]()
        self.levels = (1e-9, 1e-12) if anchored else (1e-4, 1e-7)
        self.pole = min(pole, self.levels[1])

    def probability(self, x: float, upper: bool) -> float:
        p, (inner, start) = self.checked(x, upper), self.levels
        if p >= start:
            return p
        if upper not in self.edges:
            self.edges[upper] = [_invert(self.checked, level, upper) for level in self.levels]
        near, edge = self.edges[upper]
        if not 0 < x / edge < math.inf:
            return p
        power = math.log(start / inner) / math.log(edge / near)
        p = start * (x / edge) ** power
        if p < self.pole and abs(self.pole_power) < abs(power):
            return self.pole * (x / edge * (start / self.pole) ** (1 / power)) ** self.pole_power
        return p


class Law:
    """The null distribution of a statistic; without `nobs`, its limit.

    Raises ValueError for parameters that the exported tables do not cover.
    """

    def __init__(self, name: str, nobs: float | None = None, lags: int = 0, **params: Any) -> None:
        if name not in _data()["statistics"]:
            raise ValueError(f"{name!r} was not exported: use {', '.join(_data()['statistics'])}")
        statistic = _data()["statistics"][name]
        case = {**statistic["defaults"], **{key: _as_text(value) for key, value in params.items()}}
        size = _LIMIT if nobs is None else min(nobs, _LIMIT)
        whole = size >= 1 and lags >= 0 and size % 1 == lags % 1 == 0
        used_lags = 0 if size == _LIMIT else lags
        found = {
            s["role"]: s
            for s in statistic["surfaces"]
            if whole and s["case"] == case and _covers(s, size, used_lags)
        }
        probits = statistic["probits"]
        if "body" not in found and "coarse" in found:
            found, probits = {"body": found["coarse"]}, statistic["coarse_probits"]
        if "body" not in found:
            raise ValueError(f"the exported tables do not cover {name} with nobs={nobs}, lags={lags}, {case}")
        s = found["body"]
        self.tail = statistic["tail"]
        self._body = _Body(_quantiles(s, size, used_lags), probits, s["scale"])
        self._join = _normal(probits[0]) * (1 - 1e-9)
        rows = max(size - used_lags - s["lost_rows"], 1)
        bend = s["fixed_bend"] + (s["bend"] + s["bend_per_lag"] * used_lags) / rows
        self._shape = s["power"], bend if abs(bend) >= 1e-6 else 0, s["pole_power"]
        self._anchors = []
        if "anchors" in found:
            pairs = zip(
                _quantiles(found["anchors"], size, used_lags), statistic["anchor_probits"], strict=False
            )
            self._anchors = [(_anchor(value, found["anchors"]["scale"]), -z) for value, z in pairs][::-1]
        elif s["scale"] == "half-angle" and size <= 120 * used_lags:
            # Without anchors, and with few rows a lag, a ratio with a pole keeps the tail of its body.
            self._join = 0
        self._far: dict[bool, _FarTail] = {}
        join = math.log(_CORRECTED_BELOW)
        guessed = _quantiles(found["correction"], size, used_lags) if "correction" in found else []
        pairs = zip(guessed, statistic["correction_probits"], strict=False)
        self._offsets = [*((at, math.log(_normal(z)) - at) for at, z in pairs if at < join), (join, 0.0)]
        pole_power = -1 if s["scale"] == "half-angle" else s["pole_power"]
        pole = _normal(-0.82 * math.sqrt(size / (used_lags - 0.25))) if pole_power and used_lags else 0
        guard = _Guard(self._checked, "anchors" in found, pole_power, pole)
        self._probability = guard.probability if s["guarded"] else self._checked

    def _checked(self, x: float, upper: bool) -> float:
        return _corrected(self._guess(x, upper), self._offsets)

    def _guess(self, x: float, upper: bool) -> float:
        if math.isinf(x):
            return float((x < 0) == upper)
        p = self._body.probability(x, upper)
        if p >= self._join or (x <= 0 and self._body.scale == "log"):
            return p
        if upper not in self._far:
            self._far[upper] = _FarTail(self._body, upper, self._shape, self._anchors)
        return self._far[upper].probability(x)

    def pvalue(self, x: float) -> float:
        """The probability of a statistic at least as extreme. A two-sided test doubles the smaller tail."""
        if math.isnan(x):
            return x
        if self.tail == "both":
            return min(2 * self._probability(x, False), 2 * self._probability(x, True), 1)
        return self._probability(x, self.tail == "right")

    def critical_value(self, level: float = 0.05) -> float:
        """The statistic whose p-value is `level`; for a two-sided test, the upper one."""
        if not 0 < level < 1:
            raise ValueError(f"level={level} is not allowed: use a probability between 0 and 1")
        return _invert(self._probability, level / 2 if self.tail == "both" else level, self.tail != "left")
