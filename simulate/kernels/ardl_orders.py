"""The bounds tests when each series has an order of its own, given or searched in every draw.

x[t] and q of its differences span what x[t−1] and the same differences do, so with x[t] as the level the
orders of a series are nested from q = 0 on. One moment matrix then holds every model: a search eliminates
the series' differences in a tree, and each lane's test skips the columns and rows that it does not have.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._numerics.arrays import in_unit_range
from critvals._numerics.lag_choice import penalty

from ..engine.cells import Cell
from ..engine.kernel import Kernel, shared
from ..engine.lanes import LaneArray, Lanes, as_lanes, compiled, constant, if_less, inlined, lane_array
from ..engine.machine_code import entry_point
from .bounds import NAMES, write_tests
from .moments import eliminate
from .paths import Path, fill_fixed, fill_panel, gather, new_workspace
from .walks import POWERS, cross_products


class _Plan(NamedTuple):
    # Rows of the panel. The test has the powers of time, the fixed columns, each series' differences, the
    # tested levels and Δy. The search has the levels before the differences.
    test: np.ndarray
    search: np.ndarray
    powers: int
    # How many differences each series has at most, y first.
    widths: np.ndarray
    # [largest order − 1, fixed column]: whether the regression has that column.
    kept: np.ndarray
    # For each difference, what the criterion multiplies the residual squares by. 0 if there is no search.
    factor: float
    # The search gives each regressor so many differences or more.
    least: int


def prepare(cells: Sequence[Cell]) -> Kernel:
    shared("parameters", (str(cell).removeprefix(cell.name) for cell in cells))
    cell, terms, variables = cells[0], cells[0].terms, 1 + cells[0]["regressors"]
    searches = "max_order" in cell.params
    orders = np.array([cell["max_order"]] * variables if searches else cell["order"])
    most, widths = int(orders.max()), orders - (np.arange(variables) == 0)
    # The panel starts at the second value, with zeros for the differences before it.
    rows = cell["nobs"] + most - 1
    fixed = np.empty((0, rows)) if terms.fixed is None else in_unit_range(terms.fixed[1:]).T.copy()
    path = Path.of(rows, variables, most - 1, 1 if cell["bound"] == "lower" else variables)._replace(
        fixed=len(fixed)
    )
    today = POWERS + variables
    deterministic = [*range(terms.powers), *range(path.size - path.fixed, path.size)]
    changes = [
        today + variables * (lag + (variable == 0)) + variable
        for variable in range(variables)
        for lag in range(widths[variable])
    ]
    restricted = [terms.powers] if terms.restricted else []
    levels = [*restricted, *range(POWERS + 1, today), POWERS]
    plan = _Plan(
        np.array([*deterministic, *changes, *levels, today]),
        np.array([*deterministic, *levels, *changes, today]),
        terms.powers,
        widths,
        np.array([terms.kept(rows - lost) if path.fixed else [] for lost in range(most)], dtype=float),
        math.exp(penalty(cell["order"], cell["nobs"]) / cell["nobs"]) if searches else 0.0,
        cell.get("min_order", 0),
    )
    models = math.prod((widths + 1).tolist()) * searches
    return Kernel(
        _bounds,
        (path, plan, fixed),
        layout=path._replace(lags=0).layout(),
        outputs=variables * len(NAMES),
        rows=[(variables - 1) * len(NAMES) + NAMES.index(one.name) for one in cells],
        operations=path.operations + path.size**2 * (path.size / 3 + most) + models * (20 + 5 * most**2),
        scratch=path.scratch + variables * (rows + most) + (variables + 1) * path.size**2,
    )


@entry_point
def _bounds(all_shocks: np.ndarray, all_out: np.ndarray, path: Path, plan: _Plan, fixed: np.ndarray) -> None:
    size, length = len(plan.test), path.rows + 1
    panel, moments = new_workspace(path)
    padded, taken = lane_array((path.variables * (path.lags + length),)), lane_array((path.variables,))
    stack = lane_array((path.variables, size, size))
    fill_fixed(fixed, path, panel)
    for group in range(len(all_shocks)):
        _fill_panel(as_lanes(all_shocks[group]), path, padded, panel)
        cross_products(panel, moments)
        if plan.factor:
            _gather_later_rows(moments, panel, plan, plan.search, constant(path.lags), stack[0])
            _search(plan, stack, taken)
        else:
            for variable in range(path.variables):
                taken[variable] = constant(plan.widths[variable])
        # Beyond the row that the difference costs.
        lost = taken[0]
        for variable in range(1, path.variables):
            lost = if_less(lost, taken[variable] - 1.0, taken[variable] - 1.0, lost)
        m, pivot = stack[0], plan.powers + path.fixed
        skipped = _gather_later_rows(moments, panel, plan, plan.test, lost, m)
        for variable in range(path.variables):
            for lag in range(plan.widths[variable]):
                skipped += _skip_unless(if_less(lag, taken[variable], 1.0, 0.0), m, pivot)
                pivot += 1
        write_tests(m, size, pivot, path.variables, path.rows - lost + skipped, as_lanes(all_out[group]))


@compiled
def _fill_panel(shocks: LaneArray, path: Path, padded: LaneArray, panel: LaneArray) -> None:
    length = path.rows + 1
    for variable in range(path.variables):
        source, target = shocks[variable * length :], padded[variable * (path.lags + length) + path.lags :]
        for t in range(length):
            target[t] = source[t]
    fill_panel(padded, path, panel)
    for variable in range(1, path.variables):
        level, change = panel[POWERS + variable], panel[POWERS + path.variables + variable]
        for t in range(path.rows):
            level[t] += change[t]


@inlined
def _skip_unless(wanted: Lanes, m: LaneArray, pivot: int) -> Lanes:
    """Eliminating a column of infinite length changes nothing. Return 1 in the lanes that skip it."""
    m[pivot, pivot] = if_less(wanted, 0.5, np.inf, m[pivot, pivot])
    return 1.0 - wanted


@compiled
def _gather_later_rows(
    moments: LaneArray, panel: LaneArray, plan: _Plan, rows: np.ndarray, lost: Lanes, m: LaneArray
) -> Lanes:
    """Return the moments without the first `lost` rows, and how many fixed columns are skipped for that."""
    gather(moments, rows, m)
    for t in range(len(plan.kept) - 1):
        for i in range(len(rows)):
            weight = if_less(t, lost, panel[rows[i], t], 0.0)
            for j in range(i, len(rows)):
                m[i, j] -= weight * panel[rows[j], t]
    skipped = constant(0)
    for column in range(plan.kept.shape[1]):
        wanted = constant(0)
        for t in range(len(plan.kept)):
            wanted = if_less(lost, t, wanted, plan.kept[t, column])
        skipped += _skip_unless(wanted, m, plan.powers + column)
    return skipped


@compiled
def _search(plan: _Plan, stack: LaneArray, best: LaneArray) -> None:
    """Choose each series' number of differences. stack[v] has those of the series up to v eliminated."""
    widths, size, last = plan.widths, len(plan.search), len(plan.widths) - 1
    starts = size - 1 - widths.sum() + widths.cumsum() - widths
    factors, taken = plan.factor ** np.arange(widths.sum() + 1), np.zeros_like(widths)
    for pivot in range(starts[0]):
        eliminate(stack[0], pivot, size)
    series, count, least = 0, 0, constant(np.inf)
    while series >= 0:
        while series < last:
            series += 1
            for i in range(starts[series], size):
                for j in range(i, size):
                    stack[series, i, j] = stack[series - 1, i, j]
        score = stack[last, size - 1, size - 1] * factors[count]
        for one in range(1, last + 1):
            if taken[one] < plan.least:
                score = constant(np.inf)
        for one in range(last + 1):
            best[one] = if_less(score, least, taken[one], best[one])
        least = if_less(score, least, score, least)
        # On to the next model, as an odometer turns.
        while series >= 0 and taken[series] == widths[series]:
            count, taken[series] = count - taken[series], 0
            series -= 1
        if series >= 0:
            eliminate(stack[series], starts[series] + taken[series], size)
            count, taken[series] = count + 1, taken[series] + 1
