"""The bounds tests for many models from one path. All share the rows, and in each the regressors an order."""

from collections.abc import Sequence

import numpy as np

from critvals._statistics.cointegration.ardl_model import each_order

from ..engine.cells import Cell
from ..engine.kernel import Kernel, shared
from ..engine.lanes import as_lanes, compiled, constant, lane_array
from ..engine.machine_code import entry_point
from . import nested_lags
from .bounds import NAMES, case_of, write_tests
from .moments import eliminate
from .nested_lags import (
    copy_border,
    fill_lagged_moments,
    fill_series,
    longest_of,
    move_level_to_today,
    new_series,
)
from .paths import Path, change_row, gather, level_row
from .walks import POWERS


def _model(cell: Cell) -> tuple[int, int, int]:
    """Return the number of regressors, their order, and that of y."""
    own, *others = each_order(cell["order"], cell["regressors"] + 1)
    return len(others), shared("regressors' order", others or [0]), own


def prepare(nobs: int, bound: str, cells: Sequence[Cell]) -> Kernel:
    models, cases = sorted(set(map(_model, cells))), sorted(set(map(case_of, cells)))
    # Without differences, order=0 has the regressors' levels at t − 1, and (p, 0, …) at t.
    without = [cell["order"] != 0 for cell in cells if cell["regressors"] and not _model(cell)[1]]
    counts, orders, own = np.array(models).T
    variables, lags = 1 + int(counts.max()), int(max(orders.max(), own.max())) - 1
    path = Path.of(nobs, variables, lags, walks=1 if bound == "lower" else variables)
    return Kernel.on_grid(
        _bounds,
        (path, np.array(models), np.array(cases), shared("date of the levels", without or [False])),
        layout=path.layout(),
        shape=(len(models), len(cases), len(NAMES)),
        places=[
            (models.index(_model(one)), cases.index(case_of(one)), NAMES.index(one.name)) for one in cells
        ],
        operations=nested_lags.operations(path)
        + path.size**3
        + float(len(cases) * np.sum((counts + own + 4.0) ** 3 / 2 + 200 * counts)),
        scratch=nested_lags.scratch(path),
    )


@entry_point
def _bounds(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    path: Path,
    models: np.ndarray,
    cases: np.ndarray,
    today: bool,
) -> None:
    """`models` are sorted, so that each continues the elimination of the one before."""
    size, widest = change_row(path, 0, path.lags + 1), POWERS + path.variables + 1 + path.lags
    series, moments, rows = new_series(path), lane_array((size, size)), np.empty(size, np.int64)
    m, border, chosen = lane_array((size, size)), lane_array((widest, widest)), lane_array((widest, widest))
    results = lane_array((path.variables * len(NAMES),))
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        fill_series(as_lanes(all_shocks[group]), path, series)
        fill_lagged_moments(path, series, moments)
        for variable in range(1, path.variables if today else 0):
            move_level_to_today(path, variable, moments)
        first = done = written = 0
        for place in range(len(models)):
            count, order, own = models[place]
            width = POWERS + count + 2 + path.lags
            if place == 0 or count != models[place - 1, 0]:
                first, done = count * longest_of(models, place), 0
                _changes_then_border(path, count, first, rows)
                gather(moments, rows[: first + width], m)
            for pivot in range(done, count * order):
                eliminate(m, pivot, first + width)
            done, walks = count * order, min(count + 1, path.walks)
            copy_border(m, first, path, max(order, own) - 1, series, walks, border[:width])
            for case in cases:
                used = _test_rows(case[0] + case[1], count + 1, own - 1, rows)
                gather(border, rows[:used], chosen)
                write_tests(chosen, used, own - 1 + case[0], count + 1, constant(path.rows - done), results)
                for name in range(len(NAMES)):
                    out[written + name] = results[count * len(NAMES) + name]
                written += len(NAMES)


@compiled
def _changes_then_border(path: Path, count: int, first: int, rows: np.ndarray) -> None:
    """The regressors' changes come lag by lag. Then come the powers of time, the levels, and y's changes."""
    for i in range(first):
        rows[i] = change_row(path, 1 + i % count, i // count)
    for power in range(POWERS):
        rows[first + power] = power
    for variable in range(count + 1):
        rows[first + POWERS + variable] = level_row(path, variable)
    for lag in range(path.lags + 1):
        rows[first + POWERS + count + 1 + lag] = change_row(path, 0, lag)


@compiled
def _test_rows(powers: int, variables: int, lags: int, rows: np.ndarray) -> int:
    """Return the border in the order that `write_tests` takes, with so many lags of Δy; and its size."""
    for lag in range(lags):
        rows[lag] = POWERS + variables + 1 + lag
    for power in range(powers):
        rows[lags + power] = power
    for place in range(variables):
        rows[lags + powers + place] = POWERS + (place + 1) % variables
    rows[lags + powers + variables] = POWERS + variables
    return lags + powers + variables + 1
