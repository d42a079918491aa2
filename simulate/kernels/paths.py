"""Cross-products of several series, their differences and the powers of time, in a sample or in the limit.

Every variable is a row of one moment matrix: the powers of time, the levels at t − 1, then the
differences at t, t − 1, …, and any fixed columns. A kernel that needs no more than this matrix gets its
limit for free.
"""

from typing import NamedTuple

import numpy as np

from critvals._spec.statistic import LIMIT_ROWS

from ..engine.compiler import by_class
from ..engine.lanes import LaneArray, compiled, constant, inlined, lane_array
from ..engine.shocks import Layout
from .brownian import bridge_moments, bridge_operations, bridge_shocks, bridge_terms
from .walks import POWERS, cross_products, fill_powers


class Path(NamedTuple):
    rows: int
    variables: int
    lags: int
    # The first this many variables are walks, and the rest white noise.
    walks: int
    limit: bool
    fixed: int = 0
    # Only the moments of so many powers of time need be right.
    powers: int = POWERS

    @classmethod
    def of(cls, nobs: int | None, variables: int, lags: int = 0, walks: int | None = None) -> "Path":
        kind, walks = Limit if nobs is None else cls, variables if walks is None else walks
        return kind(nobs or LIMIT_ROWS, variables, lags, walks, nobs is None)

    @property
    def size(self) -> int:
        return POWERS + self.variables * (self.lags + 2) + self.fixed

    def layout(self, first: int = 0) -> Layout:
        if self.limit:
            return Layout(
                bridge_shocks(self.variables) + self.variables * (self.variables + 1), in_time=False
            )
        return Layout(self.rows + self.lags + 1, self.variables, first, noise=self.variables - self.walks)

    @property
    def operations(self) -> float:
        return (
            bridge_operations(self.variables) if self.limit else self.rows * self.size * (self.size / 2 + 3)
        )

    @property
    def scratch(self) -> int:
        return self.size * (self.size + (4 * bridge_terms(self.variables) if self.limit else self.rows))


class Limit(Path):
    """With a class of its own, a sample need not compile the limit's code, nor the limit a sample's."""


@inlined
def level_row(path: Path, variable: int) -> int:
    return POWERS + variable


@inlined
def change_row(path: Path, variable: int, lag: int) -> int:
    return POWERS + path.variables * (1 + lag) + variable


@inlined
def fixed_row(path: Path, column: int) -> int:
    return change_row(path, 0, path.lags + 1) + column


@compiled
def fill_fixed(columns: np.ndarray, path: Path, panel: LaneArray) -> None:
    for column in range(path.fixed):
        for t in range(path.rows):
            panel[fixed_row(path, column), t] = constant(columns[column, t])


@compiled
def new_workspace(path: Path) -> tuple[LaneArray, LaneArray]:
    """Return a panel with one row a variable, and the moment matrix."""
    size = fixed_row(path, path.fixed)
    if path.limit:
        return lane_array((2 * path.variables, 2 * bridge_terms(path.variables))), lane_array((size, size))
    panel = lane_array((size, path.rows))
    fill_powers(panel)
    return panel, lane_array((size, size))


@compiled
def fill_moments(shocks: LaneArray, path: Path, panel: LaneArray, moments: LaneArray) -> None:
    by_class(path, Limit, _fill_limit, _fill_sample)(shocks, path, panel, moments)


@compiled
def _fill_sample(shocks: LaneArray, path: Path, panel: LaneArray, moments: LaneArray) -> None:
    fill_panel(shocks, path, panel)
    cross_products(panel, moments)


@compiled
def fill_panel(shocks: LaneArray, path: Path, panel: LaneArray) -> None:
    length = path.rows + path.lags + 1
    for variable in range(path.variables):
        steps = shocks[variable * length :]
        levels, is_walk = panel[level_row(path, variable)], variable < path.walks
        value = constant(0)
        for t in range(path.lags):
            value += steps[t]
        recent = steps[path.lags :]
        for t in range(path.rows):
            value = value + recent[t] if is_walk else recent[t]
            levels[t] = value
        for lag in range(path.lags + 1):
            changes, now, before = (
                panel[change_row(path, variable, lag)],
                steps[path.lags + 1 - lag :],
                steps[path.lags - lag :],
            )
            for t in range(path.rows):
                changes[t] = now[t] if is_walk else now[t] - before[t]


@compiled
def _fill_limit(shocks: LaneArray, path: Path, series: LaneArray, moments: LaneArray) -> None:
    """With τ = t − ½, each motion is W = (τ + ½)·ξ + B for an end point ξ and an independent bridge B."""
    count, n = path.variables, float(path.rows)
    ends, noise = shocks[:count], shocks[count:]
    squares, integrals, means = bridge_moments(shocks[count * (count + 1) :], series, count)
    moments[0, 0], moments[0, 2], moments[1, 1], moments[2, 2] = (
        constant(n),
        constant(n / 12),
        constant(n / 12),
        constant(n / 80),
    )
    for i in range(count):
        level, change, xi = level_row(path, i), change_row(path, i, 0), ends[i]
        mean, first, second = means[0, i], means[1, i], means[2, i]
        moments[0, level] = n**1.5 * (xi / 2 + mean)
        moments[1, level] = n**1.5 * (xi / 12 + first)
        moments[2, level] = n**1.5 * (xi / 24 + second)
        moments[0, change] = n**0.5 * xi
        moments[1, change] = -(n**0.5) * mean
        moments[2, change] = n**0.5 * (xi / 12 - 2.0 * first)
        for j in range(count):
            moments[level, change_row(path, j, 0)] = n * (
                xi * (ends[j] / 2 - means[0, j]) + mean * ends[j] + integrals[i, j]
            )
        for j in range(i, count):
            crossed = xi * (ends[j] / 3 + means[0, j] / 2 + means[1, j]) + ends[j] * (mean / 2 + first)
            moments[level, level_row(path, j)] = n * n * (crossed + squares[i, j])
            # Sample covariances of the shocks are independent of the motions in the limit.
            moments[change, change_row(path, j, 0)] = constant(n) if i == j else n**0.5 * noise[i * count + j]


@inlined
def gather(moments: LaneArray, rows: np.ndarray, out: LaneArray) -> None:
    """Gather the moments of the chosen variables, in the order given."""
    for i in range(len(rows)):
        for j in range(i, len(rows)):
            out[i, j] = moments[min(rows[i], rows[j]), max(rows[i], rows[j])]
