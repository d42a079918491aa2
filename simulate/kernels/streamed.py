"""The moment matrix of walks without lags, built a few steps at a time instead of from a whole panel.

It equals what paths.fill_moments gives, at under half the cost: the data stay in the first cache, and
summation by parts supplies every product that has no level in it.
"""

from ..engine.lanes import LaneArray, Lanes, compiled, constant, inlined, lane_array
from .moments import dot, three_dots
from .paths import Path, change_row, level_row
from .walks import POWERS

_STEPS = 20


class Streamed(Path):
    """A sample without lags or fixed columns."""


@compiled
def new_block(path: Path) -> tuple[LaneArray, LaneArray]:
    """Return a few steps of the levels, and the moment matrix."""
    size = POWERS + 2 * path.variables
    return lane_array((path.variables, _STEPS)), lane_array((size, size))


@compiled
def stream_moments(shocks: LaneArray, path: Path, block: LaneArray, moments: LaneArray) -> None:
    count, n = path.variables, path.rows
    ends, products = lane_array((count,)), lane_array((count, 2 * count))
    moments[:] = constant(0)
    for i in range(count):
        ends[i] = shocks[i * (n + 1)]
    for start in range(0, n, _STEPS):
        for i in range(count):
            given = shocks[i * (n + 1) + 1 : (i + 1) * (n + 1)][start : start + _STEPS]
            levels, y = block[i, : len(given)], ends[i]
            sum_y = sum_ty = constant(0)
            time = first_time = (start - (n - 1) / 2) / n
            for t in range(len(given)):
                sum_y += y
                sum_ty += time * y
                time += 1 / n
                levels[t] = y
                y += given[t]
            ends[i] = y
            moments[0, level_row(path, i)] += sum_y
            moments[1, level_row(path, i)] += sum_ty
            if path.powers > 2:
                moments[2, level_row(path, i)] += _by_squared_time(levels, first_time, 1 / n)
        # Three rows at a time meet every level, and so stay in the first cache however wide the system.
        singles = 2 * count % 3
        for j in range(singles):
            for i in range(min(j + 1, count)):
                products[i, j] += dot(block[i, : n - start], _steps(shocks, path, block, start, j))
        for j in range(singles, 2 * count, 3):
            a = _steps(shocks, path, block, start, j)
            b = _steps(shocks, path, block, start, j + 1)
            c = _steps(shocks, path, block, start, j + 2)
            for i in range(min(j + 3, count)):
                first, second, third = three_dots(block[i, : n - start], a, b, c)
                products[i, j] += first
                products[i, j + 1] += second
                products[i, j + 2] += third
    _complete(shocks, path, ends, products, moments)


@inlined
def _steps(shocks: LaneArray, path: Path, block: LaneArray, start: int, row: int) -> LaneArray:
    """Return a row from step `start` on. Levels come first, then differences, which are the shocks."""
    if row < path.variables:
        return block[row]
    return shocks[(row - path.variables) * (path.rows + 1) + 1 + start :]


@inlined
def _by_squared_time(levels: LaneArray, time: float, step: float) -> Lanes:
    """Return Σ t²·y. It has a pass of its own, since one more sum would not stay in the registers."""
    total = constant(0)
    for t in range(len(levels)):
        total += time * time * levels[t]
        time += step
    return total


@compiled
def _complete(
    shocks: LaneArray, path: Path, ends: LaneArray, products: LaneArray, moments: LaneArray
) -> None:
    count, n = path.variables, path.rows
    step, squares = 1 / n, (n - 1 / n) / 12
    moments[0, 0], moments[2, 2] = constant(n), constant(squares * (3 - 7 * step**2) / 20)
    moments[0, 2] = moments[1, 1] = constant(squares)
    last, before_first = (1 - step) / 2, -(1 + step) / 2
    for i in range(count):
        level, change, first = level_row(path, i), change_row(path, i, 0), shocks[i * (n + 1)]
        sum_y, sum_ty = moments[0, level], moments[1, level]
        moments[0, change] = ends[i] - first
        moments[1, change] = last * ends[i] - before_first * first - step * sum_y
        moments[2, change] = (
            last**2 * ends[i] - before_first**2 * first - step * (2.0 * sum_ty - step * sum_y)
        )
        for j in range(i, 2 * count):
            moments[level, level_row(path, j)] = products[i, j]
        for j in range(i, count):
            # Δ(y·x) = y·Δx + x·Δy + Δy·Δx telescopes.
            total = ends[i] * ends[j] - first * shocks[j * (n + 1)]
            moments[change, change_row(path, j, 0)] = total - products[i, count + j] - products[j, count + i]
