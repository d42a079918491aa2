"""The choice of algorithm, and what each must reach."""

import math
from typing import NamedTuple

from .classical import ALGORITHMS
from .contour import IMPOSSIBLE, Estimate, relative_tolerance
from .weighted_sum import WeightedSum

ABSOLUTE_TOLERANCE = 1e-9


class Inversion(NamedTuple):
    algorithm: str = "saddlepoint"

    def smaller_tail(self, form: WeightedSum, x: float) -> tuple[Estimate, bool]:
        """Return a tail of the form at x that is not close to 1, and whether it is the upper one."""
        if self.algorithm not in ALGORITHMS:
            return form.smaller_tail(x)
        if form.sigma == 0:
            for upper, side in (True, form), (False, form.negated):
                if side.top == 0 and (x >= 0 if upper else x <= 0):
                    return IMPOSSIBLE, upper
        probability, bound = ALGORITHMS[self.algorithm](form, x, ABSOLUTE_TOLERANCE)
        # A value below its own error bound only says that the tail is that small.
        smaller = max(min(probability, 1 - probability), bound)
        return Estimate(math.log(min(smaller, 0.5)), bound / smaller), probability <= 0.5

    def reached(self, estimate: Estimate) -> bool:
        if self.algorithm in ALGORITHMS:
            return estimate.error < 0.01 and estimate.error * math.exp(estimate.log) <= 2 * ABSOLUTE_TOLERANCE
        return estimate.error <= relative_tolerance(estimate.log)


DEFAULT = Inversion()
