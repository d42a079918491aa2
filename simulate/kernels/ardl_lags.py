"""The bounds tests for many numbers of regressors and common orders from one path. All share the rows."""

from collections.abc import Sequence

import numpy as np

from ..engine.kernel import Kernel
from ..engine.lanes import as_lanes, compiled, constant, lane_array
from ..engine.machine_code import entry_point
from . import nested_lags
from .bounds import NAMES, write_tests
from .moments import eliminate
from .nested_lags import copy_border, fill_lagged_moments, fill_series, longest_of, new_series
from .paths import Path, change_row, gather, level_row
from .walks import POWERS

# A model's regressors and order; its unrestricted and restricted powers of time; and a place in NAMES.
Wanted = tuple[tuple[int, int], tuple[int, int], int]


def prepare(nobs: int, bound: str, wanted: Sequence[Wanted]) -> Kernel:
    models, cases = sorted({one[0] for one in wanted}), sorted({one[1] for one in wanted})
    counts, orders = np.array(models).T
    variables = 1 + int(counts.max())
    path = Path.of(nobs, variables, max(int(orders.max()) - 1, 0), walks=1 if bound == "lower" else variables)
    longest = np.array([(count + 1.0) * (order + 1) for count, order in dict(models).items()])
    return Kernel.on_grid(
        _bounds,
        (path, np.array(models), np.array(cases)),
        layout=path.layout(),
        shape=(len(models), len(cases), len(NAMES)),
        places=[(models.index(model), cases.index(case), statistic) for model, case, statistic in wanted],
        operations=nested_lags.operations(path)
        + float(np.sum(longest**3) / 2 + len(cases) * np.sum((counts + 5.0) ** 3 / 2 + 200 * counts)),
        scratch=nested_lags.scratch(path),
    )


@entry_point
def _bounds(
    all_shocks: np.ndarray, all_out: np.ndarray, path: Path, models: np.ndarray, cases: np.ndarray
) -> None:
    """`models` are sorted, so that each continues the elimination of the one before."""
    size, widest = change_row(path, 0, path.lags + 1), POWERS + path.variables + 1
    series, moments, rows = new_series(path), lane_array((size, size)), np.empty(size, np.int64)
    m, border, chosen = lane_array((size, size)), lane_array((widest, widest)), lane_array((widest, widest))
    results = lane_array((path.variables * len(NAMES),))
    for group in range(len(all_shocks)):
        out = as_lanes(all_out[group])
        fill_series(as_lanes(all_shocks[group]), path, series)
        fill_lagged_moments(path, series, moments)
        first = done = written = 0
        for place in range(len(models)):
            variables, order = models[place, 0] + 1, models[place, 1]
            width = POWERS + variables + 1
            if place == 0 or variables != models[place - 1, 0] + 1:
                first, done = max(variables * longest_of(models, place) - 1, 0), 0
                _changes_then_border(path, variables, rows[: first + width])
                gather(moments, rows[: first + width], m)
            for pivot in range(done, variables * order - 1):
                eliminate(m, pivot, first + width)
            done = max(variables * order - 1, 0)
            copy_border(m, first, path, max(order - 1, 0), series, min(variables, path.walks), border[:width])
            for case in cases:
                used = _test_rows(case[0] + case[1], variables, rows)
                gather(border, rows[:used], chosen)
                write_tests(chosen, used, case[0], variables, constant(path.rows - done), results)
                for name in range(len(NAMES)):
                    out[written + name] = results[(variables - 1) * len(NAMES) + name]
                written += len(NAMES)


@compiled
def _changes_then_border(path: Path, variables: int, rows: np.ndarray) -> None:
    """Order the changes lag by lag, but for Δy itself, which follows the powers of time and the levels."""
    first = len(rows) - POWERS - variables - 1
    for i in range(first):
        rows[i] = change_row(path, (i + 1) % variables, (i + 1) // variables)
    for power in range(POWERS):
        rows[first + power] = power
    for variable in range(variables):
        rows[first + POWERS + variable] = level_row(path, variable)
    rows[-1] = change_row(path, 0, 0)


@compiled
def _test_rows(powers: int, variables: int, rows: np.ndarray) -> int:
    """Return the border in the order that `write_tests` takes, and its size."""
    for power in range(powers):
        rows[power] = power
    for place in range(variables):
        rows[powers + place] = POWERS + (place + 1) % variables
    rows[powers + variables] = POWERS + variables
    return powers + variables + 1
