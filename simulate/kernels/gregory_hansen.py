"""Gregory and Hansen's search, at a cost for each date that does not grow with the sample.

z holds the deterministic terms, the regressors and y. Up to a date the residuals are z·before, and from it on
z·after, so their autocovariances are quadratic forms in running sums of z's lagged products, and the few
products across the date.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._spec.dates import size_without_rounding
from critvals._spec.parameters import Params
from critvals._statistics.cointegration.gregory_hansen import changing, least_values, terms_of

from ..engine.cells import Cell
from ..engine.kernel import Kernel, distinct, shared
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, if_less, inlined, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from . import engle_granger
from .breaks import LIMIT_POWERS as LIMIT_POWERS
from .lag_search import LagSearch
from .moments import dot, eliminate, residual_weights
from .padded import fill_every_row, level_t_ratio, remove_ends

NAMES = tuple(f"gregory-hansen-{suffix}" for suffix in ("t", "zt", "za"))
T, ZT, ZA = range(3)
VALUES_BEYOND_ROWS = 1


def prepare(cells: Sequence[Cell]) -> Kernel:
    dim, _, _ = shared("case", (tuple(cell[key] for key in ("dim", "model", "trim")) for cell in cells))
    # A window's lags cost no rows.
    length = shared("length", (cell["nobs"] + 1 + cell["lags"] * (cell.name == NAMES[T]) for cell in cells))
    params, outputs = cells[0].params, [NAMES.index(cell.name) for cell in cells]
    size, all_lags = terms_of(params).powers + dim, distinct(cell["lags"] for cell in cells)
    lags, of_t = int(all_lags[-1]), 2.0 * (T in outputs) * np.sum((all_lags + 2.0) ** 3)
    return Kernel.on_grid(
        _search,
        (length, dim, size, changing(params), least_values(params, length), all_lags, T in outputs),
        layout=Layout(length, dim, first=dim - 1),
        shape=(len(all_lags), len(NAMES)),
        places=zip(all_lags.searchsorted([cell["lags"] for cell in cells]), outputs, strict=True),
        operations=length * (150 + size**3 + 6 * (lags + 2) * size**2 + of_t),
        scratch=length * size + 2 * (lags + 3) * size**2 + 2 * (lags + 2) ** 2,
    )


def smooth_from(params: Params) -> int:
    least = max(100, round(max(5, 3 * changing(params)) / params["trim"]))
    return size_without_rounding(least, params["trim"])


def lag_search(cell: Cell) -> LagSearch:
    """The lags are chosen once, from the residuals without a break."""
    return engle_granger.search_in_residuals(cell["dim"], terms_of(cell.params).powers)


class _Sides(NamedTuple):
    # [time, variable]
    z: LaneArray
    # [side, lag, i, j]: Σ z[t]·z[t−lag]′ within the side, plus its transpose above the diagonal if lag > 0.
    sums: LaneArray
    # [side, i, j] and [side, i]
    factors: LaneArray
    weights: LaneArray


@entry_point
def _search(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    length: int,
    dim: int,
    size: int,
    changing: int,
    shortest: int,
    all_lags: np.ndarray,
    with_t: bool,
) -> None:
    lags = all_lags[-1]
    sides = _Sides(
        lane_array((length, size)),
        lane_array((2, lags + 2, size, size)),
        lane_array((2, size, size)),
        lane_array((2, size)),
    )
    r, of_changes, end_changes = lane_array((lags + 2,)), lane_array((lags + 1,)), lane_array((2, lags + 1))
    near, moments = lane_array((2 * lags + 2,)), [lane_array((own + 2, own + 2)) for own in all_lags]
    # The first residuals after a zero, and the last ones before a zero.
    head, tail = lane_array((lags + 2,)), lane_array((lags + 2,))
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        _start(as_lanes(all_shocks[group]), dim, sides)
        out[:] = constant(np.inf)
        for date in range(1, length - shortest + 1):
            _move_row(sides, date - 1)
            if date < shortest:
                continue
            r[0] = _regress(sides, changing)
            for t in range(2 * lags + 2):
                near[t] = _residual(sides, date, date - lags - 1 + t)
            for t in range(lags + 1):
                head[1 + t] = _residual(sides, date, t)
                tail[t] = _residual(sides, date, length - lags - 1 + t)
            for lag in range(1, lags + 2):
                within = _form(sides.sums[0, lag], sides.weights[0]) + _form(
                    sides.sums[1, lag], sides.weights[1]
                )
                r[lag] = within + dot(near[lags + 1 - lag : lags + 1], near[lags + 1 :])
            for lag in range(lags + 1):
                of_changes[lag] = 2.0 * r[lag] - r[abs(lag - 1)] - r[lag + 1]
            for place, m in enumerate(moments):
                own, least = all_lags[place], out[place * len(NAMES) :]
                zt, za = _corrected(r[: own + 2], head, tail[lags - own :], length)
                least[ZT], least[ZA] = (
                    if_less(zt, least[ZT], zt, least[ZT]),
                    if_less(za, least[ZA], za, least[ZA]),
                )
                if with_t:
                    fill_every_row(r[0], of_changes[: own + 1], m)
                    remove_ends(head[1:], tail[lags - own :], end_changes, m)
                    t_ratio = level_t_ratio(m, length - 2 * own - 2)
                    least[T] = if_less(t_ratio, least[T], t_ratio, least[T])


@inlined
def _add_product(now: LaneArray, earlier: LaneArray, sign: float, lag: int, sums: LaneArray) -> None:
    for i in range(len(now)):
        a, b, own = sign * now[i], sign * earlier[i], sums[i]
        own[i] += a * earlier[i]
        for j in range(i + 1, len(now)):
            own[j] += a * earlier[j] + b * now[j] if lag else a * now[j]


@compiled
def _start(shocks: LaneArray, dim: int, sides: _Sides) -> None:
    """Start with every row after the date."""
    z, (length, size) = sides.z, sides.z.shape
    for t in range(length):
        for power in range(size - dim):
            z[t, power] = constant(t / length - 0.5 if power else 1.0)
        for variable in range(dim):
            column = size - dim + variable
            z[t, column] = (
                shocks[variable * length + t] + z[t - 1, column] if t else shocks[variable * length]
            )
    sides.sums[:] = constant(0)
    for lag in range(sides.sums.shape[1]):
        for t in range(lag, length):
            _add_product(z[t], z[t - lag], 1.0, lag, sides.sums[1, lag])


@compiled
def _move_row(sides: _Sides, t: int) -> None:
    z = sides.z
    for lag in range(sides.sums.shape[1]):
        if t >= lag:
            _add_product(z[t], z[t - lag], 1.0, lag, sides.sums[0, lag])
        if t + lag < len(z):
            _add_product(z[t + lag], z[t], -1.0, lag, sides.sums[1, lag])


@compiled
def _regress(sides: _Sides, changing: int) -> Lanes:
    """Each side eliminates the regressors that change. The two then pool what is left. Return Σu²."""
    factors, size = sides.factors, sides.z.shape[1]
    for side in range(2):
        for i in range(size):
            for j in range(i, size):
                factors[side, i, j] = sides.sums[side, 0, i, j]
        for pivot in range(changing):
            eliminate(factors[side], pivot, size)
    for i in range(changing, size):
        for j in range(i, size):
            factors[0, i, j] += factors[1, i, j]
    for pivot in range(changing, size - 1):
        eliminate(factors[0], pivot, size)
    before, after = sides.weights[0], sides.weights[1]
    residual_weights(factors[0], size - 1, before)
    for i in range(size - 1, -1, -1):
        after[i] = (
            before[i]
            if i >= changing
            else (0.0 - dot(factors[1, i, i + 1 :], after[i + 1 :])) / factors[1, i, i]
        )
    return factors[0, size - 1, size - 1]


@inlined
def _residual(sides: _Sides, date: int, t: int) -> Lanes:
    return dot(sides.z[t], sides.weights[int(t >= date)]) if 0 <= t < len(sides.z) else constant(0)


@inlined
def _form(upper: LaneArray, weights: LaneArray) -> Lanes:
    total = constant(0)
    for i in range(len(weights)):
        total += weights[i] * dot(upper[i, i:], weights[i:])
    return total


@inlined
def _corrected(r: LaneArray, head: LaneArray, tail: LaneArray, length: int) -> tuple[Lanes, Lanes]:
    """Return Zt and Za. Between zeros, the innovations u − ρ·u[t−1] have one value too many at each end."""
    lags = len(r) - 2
    uu = r[0] - tail[lags] * tail[lags]
    rho = r[1] / uu
    short_run = long_run = constant(0)
    for lag in range(lags + 1):
        product = (1.0 + rho * rho) * r[lag] - rho * (r[lag + 1] + r[abs(lag - 1)])
        product -= head[1] * (head[lag + 1] - rho * head[lag])
        product += rho * tail[lags] * (tail[lags + 1 - lag] - rho * tail[lags - lag])
        if lag:
            long_run += 2 * (1 - lag / (lags + 1)) * product
        else:
            short_run = long_run = product
    slope = rho - 1.0 - (long_run - short_run) / (2.0 * uu)
    return slope * sqrt(length * uu / long_run), length * slope
