"""The moments of y[t], y[t−1], … over one set of rows."""

from typing import NamedTuple

from ..engine.lanes import LaneArray, compiled, lane_array
from .moments import dot, lagged_products
from .seasons import sum_by_season
from .walks import POWERS, fill_powers


class LagMoments(NamedTuple):
    # The powers of time, their products with each other, and their sums by season.
    powers: LaneArray
    of_time: LaneArray
    time_sums: LaneArray
    # The lags' products with each other and with the powers of time, and their sums by season.
    products: LaneArray
    with_powers: LaneArray
    lag_sums: LaneArray


@compiled
def new_lag_moments(nobs: int, span: int, period: int) -> LagMoments:
    space = LagMoments(
        lane_array((POWERS, nobs)),
        lane_array((POWERS, POWERS)),
        lane_array((POWERS, period)),
        lane_array((span + 1, span + 1)),
        lane_array((span + 1, POWERS)),
        lane_array((span + 1, period)),
    )
    fill_powers(space.powers)
    for i in range(POWERS):
        sum_by_season(space.powers[i], space.time_sums[i])
        for j in range(POWERS):
            space.of_time[i, j] = dot(space.powers[i], space.powers[j])
    return space


@compiled
def measure_lags(y: LaneArray, nobs: int, space: LagMoments) -> None:
    """Measure over the last `nobs` rows, for every lag that the rest of y allows."""
    span, period = len(y) - nobs, space.lag_sums.shape[1]
    now, products, with_powers, sums = y[span:], space.products, space.with_powers, space.lag_sums
    products[0, 0] = dot(now, now)
    lagged_products(y, span, len(y), span, products)
    sum_by_season(now, sums[0])
    for power in range(POWERS):
        with_powers[0, power] = dot(space.powers[power], now)
    step, first_time = 1 / nobs, space.powers[1, 0]
    for lag in range(1, span + 1):
        # One more lag trades the last value for an earlier one, and moves each a row later.
        entering, leaving = y[span - lag], y[len(y) - lag]
        past_end = step - first_time
        total, linear, quadratic = with_powers[lag - 1, 0], with_powers[lag - 1, 1], with_powers[lag - 1, 2]
        with_powers[lag, 0] = total + entering - leaving
        with_powers[lag, 1] = linear + step * total + first_time * entering - past_end * leaving
        with_powers[lag, 2] = (
            quadratic
            + step * (2.0 * linear + step * total)
            + first_time * first_time * entering
            - past_end * past_end * leaving
        )
        for season in range(period):
            sums[lag, season] = sums[lag - 1, season - 1]
        sums[lag, 0] += entering
        sums[lag, nobs % period] -= leaving
