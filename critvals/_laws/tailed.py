"""A simulated law whose rejection tail continues, past the last quantile, in the shape of its statistic."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from . import normal
from .curve import PowerTail, power_through, tail_places
from .law import Law
from .scales import Scale
from .shape import Straightener
from .simulated import Quantiles, SimulatedLaw

# Gives sampled quantiles of the far left tail, and their scale.
Anchors = Callable[[], tuple[Quantiles, Scale]]

# A straightened tail is near power 1; this leaves room for one that the shape straightens too much.
_MOST_POWER = 3.0
# Below the first power the quantiles contradict the shape, whose bend then grows until it leaves the second.
_CONTRADICTED, _MENDED = 0.5, 0.8


def _adapted(shape: Straightener, quantiles: np.ndarray, depths: np.ndarray) -> Straightener:
    """Return a shape that the median and three quantiles of the tail bear out."""

    def power(bend: float) -> float:
        median, *positions = shape._replace(bend=bend).forward(quantiles).tolist()
        return power_through([abs(position - median) for position in positions], depths.tolist())

    size = abs(float(quantiles[-1])) ** shape.power
    if power(shape.bend) >= _CONTRADICTED:
        return shape
    # This bisects log(1 + bend·size), from a bound at the last quantile to a tail that is a power of x.
    low, high = -12.0, 30.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if power(math.expm1(middle) / size) < _MENDED else (low, middle)
    return shape._replace(bend=math.expm1(high) / size)


def far_parts(
    p: np.ndarray, upper: bool, sides: tuple[bool, ...], join: float
) -> list[tuple[bool, np.ndarray]]:
    """Return each of `sides` in which some probabilities `p` lie beyond `join`, and which do."""
    masks = {side: p < join if side == upper else p > 1 - join for side in sides}
    return [(side, far) for side, far in masks.items() if far.any()]


class _FarTail:
    """The depth |probit| is linear in the straightened value between anchors, and a power of it beyond them.

    Positions are straightened values, with their sign turned in a left tail so that they grow outwards.
    """

    def __init__(
        self,
        body: SimulatedLaw,
        upper: bool,
        shape: Straightener,
        anchors: Anchors | None,
        adapts: bool = False,
    ) -> None:
        depths = body.quantiles.probits[tail_places(body.quantiles.probits)]
        quantiles = body.quantile(np.append(0.5, normal.cdf(-depths)), upper)
        self.sign, self.shape = (
            1.0 if upper else -1.0,
            _adapted(shape, quantiles, depths) if adapts else shape,
        )
        median, *positions = self._position(quantiles).tolist()
        self.positions, self.depths = np.array(positions[-1:]), depths[-1:]
        self.error_depths, self.errors = self.depths, np.array([np.nan])
        if anchors:
            self._add(*anchors())
        if len(self.depths) > 2:
            places = [0, len(self.depths) // 2, -1]
            positions, depths = self.positions[places].tolist(), self.depths[places]
        self.beyond = PowerTail(median, positions, depths.tolist(), False, _MOST_POWER, shape.least_power)
        # The smallest tail probability that draws support, less rounding error.
        self.evidence = normal.scalar_cdf(-self.depths[-1]) * (1 - 1e-9)

    def _add(self, anchors: Quantiles, scale: Scale) -> None:
        positions, depths = self._position(scale.inverse(anchors.values))[::-1], -anchors.probits[::-1]
        # The body may come from another build than the anchors, and overlap them.
        further = (positions > self.positions[0]) & (depths > self.depths[0])
        self.positions = np.append(self.positions, positions[further])
        self.depths = np.append(self.depths, depths[further])
        stretch = scale.stretch(np.interp(anchors.error_probits, anchors.probits, anchors.values))
        self.error_depths, self.errors = -anchors.error_probits[::-1], (anchors.errors * stretch)[::-1]

    def _position(self, x: np.ndarray) -> np.ndarray:
        return self.sign * self.shape.forward(x)

    def depth(self, x: np.ndarray) -> np.ndarray:
        position, last = self._position(x), self.positions[-1]
        between = np.interp(position, self.positions, self.depths)
        return np.where(position > last, self.beyond.probit(np.maximum(position, last)), between)

    def density(self, x: np.ndarray) -> np.ndarray:
        position, last = self._position(x), self.positions[-1]
        secants = np.append(np.diff(self.depths) / np.diff(self.positions), self.beyond.slope(last))
        between = secants[self.positions[1:].searchsorted(position)]
        with np.errstate(invalid="ignore"):
            slope = np.where(position > last, self.beyond.slope(np.maximum(position, last)), between)
            height = normal.pdf(self.depth(x))
            return np.where(height > 0, height * slope * self.shape.slope(x), 0)

    def quantile(self, p: np.ndarray) -> np.ndarray:
        depth, last = -normal.ppf(p), self.depths[-1]
        between = np.interp(depth, self.depths, self.positions)
        position = np.where(depth > last, self.beyond.value(np.maximum(depth, last)), between)
        return self.shape.inverse(self.sign * position)

    def quantile_error(self, p: np.ndarray) -> np.ndarray:
        # Near a pole the errors span many orders of magnitude.
        errors = np.exp(np.interp(-normal.ppf(p), self.error_depths, np.log(self.errors)))
        return np.where(p >= self.evidence, errors, np.nan)


class _PoleTail(_FarTail):
    """A far tail that thins at least as fast as the power of x that its pole leaves in the end."""

    def __init__(self, body: SimulatedLaw, upper: bool, shape: Straightener, power: float) -> None:
        super().__init__(body, upper, shape, None)
        self.power, self.start_p = power, normal.cdf(-self.depths)[0]
        self.start = super().quantile(self.start_p)

    def _least_depth(self, x: np.ndarray) -> np.ndarray:
        return -normal.ppf_of_log(np.log(self.start_p) + self.power * np.log(x / self.start))

    def depth(self, x: np.ndarray) -> np.ndarray:
        return np.maximum(super().depth(x), self._least_depth(x))

    def density(self, x: np.ndarray) -> np.ndarray:
        least = self._least_depth(x)
        of_pole = normal.cdf(-least) * np.abs(self.power / x)
        return np.where(least > super().depth(x), of_pole, super().density(x))

    def quantile(self, p: np.ndarray) -> np.ndarray:
        of_pole = self.start * (p / self.start_p) ** (1 / self.power)
        return self.sign * np.minimum(self.sign * super().quantile(p), self.sign * of_pole)


class TailedLaw(Law):
    """`sides` says which tails to continue, as values of `upper`. They are only built when first needed.

    A law that `adapts` changes its shape where its own quantiles contradict that.
    """

    # The oldest pickles hold a law's attributes, and lack this one.
    adapts = False

    def __init__(
        self,
        body: SimulatedLaw,
        sides: tuple[bool, ...],
        shape: Straightener,
        pole_power: float,
        anchors: Anchors | None,
        adapts: bool = False,
    ) -> None:
        self.body, self.sides, self.anchors, self.adapts = body, sides, anchors, adapts
        self.shape, self.pole_power = shape, pole_power
        self.support, self.join = body.support, body.evidence

    @cached_property
    def _tails(self) -> dict[bool, _FarTail]:
        if self.pole_power:
            return {side: _PoleTail(self.body, side, self.shape, self.pole_power) for side in self.sides}
        return {side: _FarTail(self.body, side, self.shape, self.anchors, self.adapts) for side in self.sides}

    def _far(self, p: np.ndarray, upper: bool) -> list[tuple[_FarTail, np.ndarray, bool]]:
        """Return each tail that some of the body's `p` fall in, those, and whether p is its own."""
        parts = far_parts(p, upper, self.sides, self.join)
        return [(self._tails[side], far, side == upper) for side, far in parts]

    def scalar_probability(self, x: float, upper: bool) -> float:
        p = self.body.scalar_probability(x, upper)
        if self.join <= p <= 1 - self.join or (upper == (p < 0.5)) not in self.sides:
            return p
        with np.errstate(over="ignore", divide="ignore"):
            depth = float(self._tails[upper == (p < 0.5)].depth(np.array(x)))
        return normal.scalar_cdf(-depth if p < 0.5 else depth)

    def probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        p = self.body.probability(x, upper)
        for tail, far, own in self._far(p, upper):
            p[far] = normal.cdf(tail.depth(x[far]) * (-1 if own else 1))
        return p

    def log_probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        logs = self.body.log_probability(x, upper)
        for tail, far, own in self._far(np.exp(logs), upper):
            logs[far] = normal.log_cdf(tail.depth(x[far]) * (-1 if own else 1))
        return logs

    def density(self, x: np.ndarray) -> np.ndarray:
        density = self.body.density(x)
        for tail, far, _ in self._far(self.body.probability(x, False), False):
            density[far] = tail.density(x[far])
        return density

    def quantile(self, p: np.ndarray, upper: bool) -> np.ndarray:
        x = self.body.quantile(p, upper)
        for tail, far, own in self._far(p, upper):
            x[far] = tail.quantile(p[far] if own else 1 - p[far])
        return x

    def quantile_error(self, p: np.ndarray, upper: bool) -> np.ndarray:
        errors = self.body.quantile_error(p, upper)
        for tail, far, own in self._far(p, upper):
            errors[far] = tail.quantile_error(p[far] if own else 1 - p[far])
        return errors

    def extrapolated(self, x: np.ndarray) -> np.ndarray:
        flags = self.body.extrapolated(x)
        if self.anchors and flags.any():
            lower = self.probability(x, False)
            flags &= (lower < self._tails[False].evidence) | (lower > 0.5)
        return flags
