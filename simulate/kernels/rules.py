"""The lag that a rule picks, from the residual sum of squares at each lag."""

import math

from critvals._numerics.lag_choice import SIGNIFICANT_T

from ..engine.lanes import LaneArray, Lanes, compiled, constant, if_less


@compiled
def best_lag(squares: LaneArray, penalty: float) -> Lanes:
    """Return the first lag that minimises log(squares) + penalty·lag."""
    best, least = constant(0), squares[0]
    for lag in range(1, len(squares)):
        score = squares[lag] * math.exp(penalty * lag)
        best, least = if_less(score, least, lag, best), if_less(score, least, score, least)
    return best


@compiled
def last_significant(squares: LaneArray, free: int) -> Lanes:
    """A lag's squared t ratio is what it explains, over the residual variance. `free` is the df at lag 0."""
    best = constant(0)
    for lag in range(1, len(squares)):
        best = if_less(squares[lag - 1], squares[lag] * (1 + SIGNIFICANT_T**2 / (free - lag)), best, lag)
    return best
