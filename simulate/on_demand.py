"""Simulate laws, and sample far tails, that no table covers."""

import math
from collections.abc import Sequence

import numpy as np
from joblib import delayed

from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics import limit_is_a_way_out
from critvals._surface import Basis, Region, Surface, point_of
from critvals._words import counted

from .building.fit import estimates, fit_surface
from .engine.cells import LIMIT_MULTIPLES, Cell, Experiment
from .engine.draws import prepare
from .engine.limits import check_memory, check_time, fewer_reps
from .engine.pools import pool
from .engine.runner import CHUNKS, Job, core_seconds, run
from .engine.shocks import FRESH_SIGNS, NORMAL
from .engine.threads import stoppable
from .tails import splitting

RAREST = 1e-30
# A far tail nears its limit more slowly than the body does.
_LEAST_TAIL_NOBS = 120
# Groups of chains in each of the 20 runs: about 5% relative error at 1e-12.
_TAIL_GROUPS = 12


def _sizes(cell: Cell, least: int = 0) -> list[Params]:
    """Return the changes of nobs from which a limit is extrapolated, or none if the cell can be drawn."""
    smooth_from = getattr(cell.simulation.load_kernel(), "smooth_from", None)
    if cell.get("nobs", None) or not smooth_from or not (smooth := smooth_from(cell.params)):
        return [{}]
    # A trim may count the values of the series, which are one more than its rows.
    more = getattr(cell.simulation.load_kernel(), "VALUES_BEYOND_ROWS", 0)
    return [{"nobs": max(smooth, least) * multiple - more} for multiple in LIMIT_MULTIPLES]


def _nests_sizes(cell: Cell) -> bool:
    """Tell whether one path serves all the sizes, which are then grids and no sample's parameters."""
    nests = getattr(cell.simulation.load_kernel(), "nests_sizes", None)
    return bool(nests and nests(cell.params))


def _at_size(cell: Cell, size: Params) -> Cell:
    return Cell(cell.statistic, cell.params | size) if _nests_sizes(cell) else cell.changed(**size)


def _limit_powers(cell: Cell) -> tuple[float, ...]:
    return getattr(cell.simulation.load_kernel(), "LIMIT_POWERS", (0, 1, 2))


def simulate(
    requests: Sequence[tuple[Statistic, Params]], reps: int, seed: int, fresh_signs: bool = False
) -> list[Surface]:
    """Simulate statistics that share their draws. Fresh signs are quicker, and suit long series."""
    cells = [Cell(statistic, params) for statistic, params in requests]
    nobs, lags = point_of(cells[0].params)
    sizes = _sizes(cells[0])
    groups = [tuple(_at_size(cell, size) for cell in cells) for size in sizes]
    experiments = [
        Experiment(group, reps) for group in ([sum(groups, ())] if _nests_sizes(cells[0]) else groups)
    ]
    label = cells[0].label
    if len(cells) > 1:
        label += " and " + counted(len(cells) - 1, "related law")
    seconds = _check_memory_and_forecast(cells[0], experiments, label)
    check_time(seconds, label, fewer_reps(reps, seconds))
    jobs = [
        Job.histogram(experiment, seed, FRESH_SIGNS if fresh_signs else NORMAL) for experiment in experiments
    ]
    counts = list(run(jobs, label, threads=True))
    found = [one for job, batches in zip(jobs, counts, strict=True) for one in estimates(job, batches)]
    powers = np.array([(power, 0, 0) for power in _limit_powers(cells[0])[: len(sizes)]], dtype=float)
    basis = Basis(powers, unit=sizes[0].get("nobs", 1))
    region = Region(nobs, nobs, lags, lags)
    return [fit_surface(found[place :: len(cells)], region, basis) for place in range(len(cells))]


def sample_tail(
    statistic: Statistic, params: Params, x: float, upper: bool, seed: int = 0
) -> tuple[float, float]:
    """Return the probability beyond `x` and its standard error; zeros if it is below about RAREST."""
    law = Cell(statistic, params)
    cells = [_at_size(law, size) for size in _sizes(law, _LEAST_TAIL_NOBS)]
    label, draws = f"the tail of {law.label}", splitting.rough_draws(1e-12, CHUNKS * _TAIL_GROUPS)
    seconds = _check_memory_and_forecast(law, [Experiment((cell,), draws) for cell in cells], label)
    check_time(seconds, label, "use pvalue, which extrapolates")
    estimates, errors = np.array([_split(cell, x, upper, seed) for cell in cells]).T
    if not estimates.all():
        return 0.0, 0.0
    # The weights that give the intercept of log p, as a polynomial through the sample sizes.
    powers = _limit_powers(law)[: len(cells)]
    weights = np.linalg.inv(np.power.outer(1 / np.array(LIMIT_MULTIPLES[: len(cells)]), powers))[0]
    estimate = math.exp(weights @ np.log(estimates))
    return estimate, estimate * float(np.linalg.norm(weights * errors / estimates))


def _split(cell: Cell, x: float, upper: bool, seed: int) -> tuple[float, float]:
    key, score = [seed, Experiment((cell,), 0).stream()], x if upper else -x
    levels = splitting.plan(cell, upper, [*key, CHUNKS], score=score, probability=RAREST)
    if levels[-1].threshold < score:
        return 0.0, 0.0
    with stoppable(splitting.run) as one_run:
        runs = pool(-1, threads=True)(
            delayed(one_run)(cell, upper, levels, _TAIL_GROUPS, [*key, run]) for run in range(CHUNKS)
        )
        finals = np.array(list(runs))[:, -1]
    return finals.mean(), finals.std(ddof=1) / math.sqrt(CHUNKS)


def _check_memory_and_forecast(law: Cell, experiments: list[Experiment], label: str) -> float:
    """Refuse work that needs too much memory, and return its time on one core."""
    prepared = [prepare(experiment.cells) for experiment in experiments]
    way_out = ", or nobs=None for the limit" if limit_is_a_way_out(law.statistic, law.params) else ""
    check_memory(prepared, label, f"use fewer lags or variables{way_out}")
    return sum(core_seconds(kernel, experiments[0].reps) for kernel in prepared)
