"""Least squares on a table [variable, time] whose last variable is the target."""

from ..engine.lanes import LaneArray, Lanes, compiled, constant, inlined, lane_array
from .moments import dot, eliminate, residual_weights
from .walks import cross_products


@compiled
def new_table(powers: int, others: int, rows: int) -> LaneArray:
    """Its first variables are so many powers of time."""
    table = lane_array((powers + others, rows))
    for power in range(powers):
        for t in range(rows):
            table[power, t] = constant(((t - (rows - 1) / 2) / rows) ** power)
    return table


@inlined
def copy(source: LaneArray, target: LaneArray) -> None:
    for t in range(len(target)):
        target[t] = source[t]


@inlined
def cumulate(steps: LaneArray, walk: LaneArray) -> None:
    level = constant(0)
    for t in range(len(walk)):
        level += steps[t]
        walk[t] = level


@compiled
def triangulate(moments: LaneArray) -> None:
    """Leave in each row the products of what the variables before it do not explain."""
    for pivot in range(len(moments) - 1):
        eliminate(moments, pivot, len(moments))


@compiled
def regress(table: LaneArray, moments: LaneArray, weights: LaneArray) -> None:
    """Triangulate the table's moments, and find the weights of its variables in the residuals."""
    cross_products(table, moments)
    triangulate(moments)
    residual_weights(moments, len(table) - 1, weights)


@compiled
def combine(weights: LaneArray, table: LaneArray, out: LaneArray) -> None:
    out[:] = constant(0)
    for variable in range(len(table)):
        weight, values = weights[variable], table[variable]
        for t in range(len(out)):
            out[t] += weight * values[t]


@compiled
def long_run_product(a: LaneArray, b: LaneArray, lags: int) -> Lanes:
    """Return the length times Bartlett's long-run covariance."""
    total = dot(a, b)
    for lag in range(1, min(lags, len(a) - 1) + 1):
        total += (1 - lag / (lags + 1)) * (dot(a[lag:], b) + dot(b[lag:], a))
    return total


@compiled
def fill_adf(series: LaneArray, table: LaneArray) -> None:
    """The variables of the table are the lagged changes, the lagged level and the change."""
    lags = len(table) - 2
    for t in range(table.shape[1]):
        now = t + lags + 1
        for lag in range(1, lags + 1):
            table[lag - 1, t] = series[now - lag] - series[now - lag - 1]
        table[lags, t], table[lags + 1, t] = series[now - 1], series[now] - series[now - 1]
