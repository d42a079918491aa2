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
from .bounds import NAMES, case_of, write_tests
from .moments import eliminate
from .paths import Path, fill_fixed, fill_panel, gather, new_workspace
from .walks import POWERS, cross_products


class _Plan(NamedTuple):
    # Rows of the panel: the fixed columns, each series' differences, the tested levels, and Δy.
    fixed: np.ndarray
    changes: np.ndarray
    levels: np.ndarray
    today: int
    # How many differences each series has at most, y first.
    widths: np.ndarray
    # How many columns each series has: the two parts of a split regressor enter a search together.
    parts: np.ndarray
    # [largest order − 1, fixed column]: whether the regression has that column.
    kept: np.ndarray
    # For each rule, what it multiplies the residual squares by for each difference. 0 if there is no search.
    factors: np.ndarray
    # The search gives each regressor so many differences or more.
    least: int


def prepare(cells: Sequence[Cell]) -> Kernel:
    """The cells may differ in their trend, and in the rule of a search."""
    for key in "regressors", "max_order", "min_order", "fixed":
        shared(key, (cell.get(key, None) for cell in cells))
    cell, terms, variables = cells[0], cells[0].terms, 1 + cells[0]["regressors"]
    searches, rules = "max_order" in cell.params, list(dict.fromkeys(one["order"] for one in cells))
    cases = sorted(set(map(case_of, cells)))
    if not searches:
        shared("order", rules)
    if terms.fixed is not None:
        shared("trend, when they have fixed columns", cases)
    parts = np.array(cell.get("parts", [1] * variables))
    orders = np.array([cell["max_order"]] * len(parts) if searches else cell["order"])
    most, widths = int(orders.max()), orders - (np.arange(len(parts)) == 0)
    # The panel starts at the second value, with zeros for the differences before it.
    rows = cell["nobs"] + most - 1
    fixed = np.empty((0, rows)) if terms.fixed is None else in_unit_range(terms.fixed[1:]).T.copy()
    path = Path.of(rows, variables, most - 1, 1 if cell["bound"] == "lower" else variables)._replace(
        fixed=len(fixed)
    )
    today = POWERS + variables
    changes = [
        today + variables * (lag + (variable == 0)) + variable
        for width, own in zip(widths, np.split(np.arange(variables), parts.cumsum()[:-1]), strict=True)
        for lag in range(width)
        for variable in own
    ]
    plan = _Plan(
        np.arange(path.size - path.fixed, path.size),
        np.array(changes, dtype=np.int64),
        # The t ratio is that of the last level, which is y's unless the cell names another.
        np.roll(np.arange(POWERS, today), -1 - cell.get("tested", 0)),
        today,
        widths,
        parts,
        np.array([terms.kept(rows - lost) if path.fixed else [] for lost in range(most)], dtype=float),
        np.array(
            [math.exp(penalty(rule, cell["nobs"]) / cell["nobs"]) if searches else 0.0 for rule in rules]
        ),
        cell.get("min_order", 0),
    )
    models = math.prod((widths + 1).tolist()) * searches * len(set(map(sum, cases)))
    return Kernel.on_grid(
        _bounds,
        (path, plan, np.array(cases), fixed),
        layout=path._replace(lags=0).layout(),
        shape=(len(cases), len(rules), variables, len(NAMES)),
        places=[
            (cases.index(case_of(one)), rules.index(one["order"]), variables - 1, NAMES.index(one.name))
            for one in cells
        ],
        operations=path.operations
        + len(cases) * len(rules) * path.size**2 * (path.size / 3 + most)
        + models * (20 + 5 * most**2),
        scratch=path.scratch + variables * (rows + most) + (variables + 1) * path.size**2,
    )


@entry_point
def _bounds(
    all_shocks: np.ndarray, all_out: np.ndarray, path: Path, plan: _Plan, cases: np.ndarray, fixed: np.ndarray
) -> None:
    """A search does not ask whether a term is restricted, so neighbouring cases may share it."""
    panel, moments = new_workspace(path)
    padded = lane_array((path.variables * (path.lags + path.rows + 1),))
    taken = lane_array((len(plan.factors), len(plan.widths)))
    stack = lane_array((len(plan.widths), len(moments), len(moments)))
    fill_fixed(fixed, path, panel)
    for series in range(len(plan.widths)):
        taken[0, series] = constant(plan.widths[series])
    regressions = [_regression_rows(plan, case[0], case[1]) for case in cases]
    for group in range(len(all_shocks)):
        _fill_panel(as_lanes(all_shocks[group]), path, padded, panel)
        cross_products(panel, moments)
        out, searched = as_lanes(all_out[group]), 0
        for case in range(len(cases)):
            test, search = regressions[case]
            if plan.factors[0] and len(search) != searched:
                searched, powers = len(search), cases[case, 0] + cases[case, 1]
                _gather_later_rows(moments, panel, plan, search, powers, constant(path.lags), stack[0])
                _search(plan, searched, stack, taken)
            for rule in range(len(taken)):
                results = out[(case * len(taken) + rule) * path.variables * len(NAMES) :]
                _test(moments, panel, plan, test, cases[case, 0], taken[rule], stack[0], results)


@compiled
def _regression_rows(plan: _Plan, powers: int, restricted: int) -> tuple[np.ndarray, np.ndarray]:
    """Return those of the test, and those of the search, which has the levels before the differences."""
    time, today = np.arange(powers + restricted), np.full(1, plan.today)
    return (
        np.concatenate((time[:powers], plan.fixed, plan.changes, time[powers:], plan.levels, today)),
        np.concatenate((time, plan.fixed, plan.levels, plan.changes, today)),
    )


@compiled
def _test(
    moments: LaneArray,
    panel: LaneArray,
    plan: _Plan,
    rows: np.ndarray,
    powers: int,
    taken: LaneArray,
    m: LaneArray,
    out: LaneArray,
) -> None:
    """Write the tests of the model in which each series has `taken` differences."""
    # Beyond the row that the difference costs.
    lost = taken[0]
    for variable in range(1, len(taken)):
        lost = if_less(lost, taken[variable] - 1.0, taken[variable] - 1.0, lost)
    skipped, pivot = _gather_later_rows(moments, panel, plan, rows, powers, lost, m), powers + len(plan.fixed)
    for variable in range(len(taken)):
        for column in range(plan.widths[variable] * plan.parts[variable]):
            lag = column // plan.parts[variable]
            skipped += _skip_unless(if_less(lag, taken[variable], 1.0, 0.0), m, pivot)
            pivot += 1
    write_tests(m, len(rows), pivot, len(plan.levels), panel.shape[1] - lost + skipped, out)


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
    moments: LaneArray,
    panel: LaneArray,
    plan: _Plan,
    rows: np.ndarray,
    powers: int,
    lost: Lanes,
    m: LaneArray,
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
        skipped += _skip_unless(wanted, m, powers + column)
    return skipped


@compiled
def _search(plan: _Plan, size: int, stack: LaneArray, chosen: LaneArray) -> None:
    """Choose each series' number of differences. stack[v] has those of the series up to v eliminated."""
    widths, last, rules = plan.widths, len(plan.widths) - 1, len(plan.factors)
    columns, taken = widths * plan.parts, np.zeros_like(widths)
    starts = size - 1 - columns.sum() + columns.cumsum() - columns
    factors = plan.factors[:, None] ** np.arange(columns.sum() + 1)
    best, least = lane_array((rules,)), lane_array((rules,))
    least[:] = constant(np.inf)
    for pivot in range(starts[0]):
        eliminate(stack[0], pivot, size)
    series = count = model = 0
    while series >= 0:
        while series < last:
            series += 1
            for i in range(starts[series], size):
                for j in range(i, size):
                    stack[series, i, j] = stack[series - 1, i, j]
        if not plan.least or taken[1:].all():
            for rule in range(rules):
                score = stack[last, size - 1, size - 1] * factors[rule, count]
                best[rule] = if_less(score, least[rule], model, best[rule])
                least[rule] = if_less(score, least[rule], score, least[rule])
        # On to the next model, as an odometer turns.
        while series >= 0 and taken[series] == widths[series]:
            count, taken[series] = count - columns[series], 0
            series -= 1
        if series >= 0:
            for part in range(plan.parts[series]):
                eliminate(stack[series], starts[series] + taken[series] * plan.parts[series] + part, size)
            count, taken[series] = count + plan.parts[series], taken[series] + 1
        model += 1
    for rule in range(rules):
        _read_odometer(best[rule], widths, model, chosen[rule])


@compiled
def _read_odometer(turns: Lanes, widths: np.ndarray, models: int, digits: LaneArray) -> None:
    """Find each series' number of differences in the model that comes after so many turns."""
    for series in range(len(widths)):
        models //= widths[series] + 1
        digit = constant(0)
        for step in range(1, widths[series] + 1):
            digit = if_less(turns, step * models, digit, step)
        digits[series], turns = digit, turns - digit * models
