"""The mean of the cross-sectionally augmented t ratios, for every trend and many lags from one panel."""

from collections.abc import Sequence

import numpy as np

from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._surface import point_of

from ..engine.cells import Cell
from ..engine.kernel import Kernel, shared
from ..engine.lanes import Lanes, as_lanes, constant, inlined, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .unit_regression import fit_by_rule, fit_from, new_space, operations, penalty_of, set_walk

_UNIT, _MEAN, _WIDTH = 0, 1, 2
_TRENDS = 3


def prepare(cells: Sequence[Cell]) -> Kernel:
    nobs, units = (shared(key, (cell[key] for cell in cells)) for key in ("nobs", "units"))
    lags, searches = [point_of(cell.params)[1] for cell in cells], has_rule(cells[0].params)
    if searches or any(cell["trend"] == "n" for cell in cells):
        # A walk begins just before its longest lag, and only a constant makes that irrelevant.
        shared("lags", ((cell["lags"], lag) for cell, lag in zip(cells, lags, strict=True)))
    searched = shared("trend", (cell.terms.powers for cell in cells)) if searches else -1
    most = max(lags)
    return Kernel.on_grid(
        _cips,
        (units, nobs, min(lags), most, searched, penalty_of(cells[0].params, _WIDTH) if searches else 0.0),
        shape=(_TRENDS, most + 1),
        places=((cell.terms.powers, lag) for cell, lag in zip(cells, lags, strict=True)),
        layout=Layout(nobs + most + 1, units),
        operations=units * operations(nobs, most, _WIDTH, searches),
        scratch=5 * nobs + 2 * (2 * most + 8) ** 2,
    )


def smooth_from(params: Params) -> int:
    return 30


@entry_point
def _cips(
    all_shocks: np.ndarray,
    all_out: np.ndarray,
    units: int,
    nobs: int,
    least: int,
    most: int,
    searched: int,
    penalty: float,
) -> None:
    """`searched` is −1, or the powers of time in a search, whose result goes to the longest lag's place."""
    length = nobs + most + 1
    space, total = new_space(nobs, most, _WIDTH), lane_array((length,))
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        out[:] = constant(0)
        # The sum serves as well as the mean.
        total[:] = constant(0)
        for unit in range(units):
            steps = shocks[unit * length :]
            for t in range(length):
                total[t] += steps[t]
        set_walk(space, _MEAN, total)
        for unit in range(units):
            set_walk(space, _UNIT, shocks[unit * length :])
            if searched >= 0:
                chosen, gamma, level, squares = fit_by_rule(space, searched, penalty)
                free = (nobs + most - searched - 3) - 3.0 * chosen
                out[searched * (most + 1) + most] += _t_ratio(gamma, level, squares, free)
                continue
            fit_from(space, least)
            for powers in range(_TRENDS):
                for lags in range(least, most + 1):
                    out[powers * (most + 1) + lags] += _t_ratio(
                        space.gammas[powers, lags],
                        space.levels[powers, lags],
                        space.squares[powers, lags],
                        constant(nobs - powers - 3 - 2 * lags),
                    )
        for place in range(len(out)):
            out[place] = out[place] / units


@inlined
def _t_ratio(gamma: Lanes, level: Lanes, squares: Lanes, free: Lanes) -> Lanes:
    return gamma * sqrt(level * free / squares)
