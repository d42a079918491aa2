"""The terms of Pedroni's pooled statistics, and Westerlund's variance ratio, from one unit's residuals."""

import numpy as np

from critvals._statistics.panels.pedroni import VARIANCE_RATIO

from ..engine.cells import Cell
from ..engine.kernel import Kernel
from ..engine.lanes import as_lanes, lane_array, sqrt
from ..engine.machine_code import entry_point
from ..engine.shocks import Layout
from .engle_granger import smooth_from as smooth_from
from .moments import dot
from .regressions import combine, copy, cumulate, fill_adf, long_run_product, new_table, regress
from .unit_terms import UnitTerms

# The weighted squares, products and variance; the same net of lagged changes; and three whole statistics.
_SQUARES, _PRODUCTS, _VARIANCE, _NET_SQUARES, _NET_PRODUCTS, _NET_VARIANCE, _RHO, _T, _RATIO, _OUTPUTS = (
    range(10)
)
_ROWS = {
    **{f"pedroni-panel-{end}": (_SQUARES, _PRODUCTS, _VARIANCE) for end in ("v", "rho", "t")},
    "pedroni-panel-adf": (_NET_SQUARES, _NET_PRODUCTS, _NET_VARIANCE),
    "pedroni-group-rho": (_RHO,),
    "pedroni-group-t": (_T,),
    "pedroni-group-adf": (_T,),
    "westerlund-vr": (_RATIO,),
    VARIANCE_RATIO.name: (_RATIO,),
}


def _kernel_of(cell: Cell) -> Kernel:
    dim, powers, lags = cell["dim"], cell.terms.powers, cell["lags"]
    purged = lags if cell.name == "pedroni-panel-adf" else 0
    length, size = cell["nobs"] + purged + (cell.statistic is not VARIANCE_RATIO), powers + dim
    return Kernel(
        _residual_terms,
        (length, dim, powers, lags, purged),
        Layout(length, dim),
        _OUTPUTS,
        rows=(),
        operations=2 * length * (size * (size + 4) + 4 * lags + (purged + 4) ** 2),
        scratch=length * (2 * size + 2 * purged + 6),
    )


TERMS = UnitTerms(_kernel_of, _ROWS, VARIANCE_RATIO)
prepare = TERMS.prepare


@entry_point
def _residual_terms(
    all_shocks: np.ndarray, all_out: np.ndarray, length: int, dim: int, powers: int, lags: int, purged: int
) -> None:
    rows, drifts = length - 1, max(powers - 1, 0)
    levels, changes = new_table(powers, dim, length), new_table(drifts, dim, rows)
    plain, augmented = new_table(0, 2, rows), new_table(0, purged + 2, rows - purged)
    of_levels, of_changes = lane_array((powers + dim, powers + dim)), lane_array((drifts + dim, drifts + dim))
    of_plain, of_augmented = lane_array((2, 2)), lane_array((purged + 2, purged + 2))
    weights, e, sums, errors = (
        lane_array((powers + dim + purged + 2,)),
        lane_array((length,)),
        lane_array((length,)),
        lane_array((rows,)),
    )
    for group in range(len(all_shocks)):
        shocks, out = as_lanes(all_shocks[group]), as_lanes(all_out[group])
        for variable in range(dim):
            # y comes first among the shocks, and last in a table.
            place = (variable - 1) % dim
            cumulate(shocks[variable * length :], levels[powers + place])
            copy(shocks[variable * length + 1 :], changes[drifts + place])
        regress(changes, of_changes, weights)
        combine(weights, changes, errors)
        weight = rows / long_run_product(errors, errors, lags)

        regress(levels, of_levels, weights)
        combine(weights, levels, e)
        cumulate(e, sums)
        out[_RATIO] = dot(sums, sums) / (length**2 * dot(e, e))

        fill_adf(e, plain)
        regress(plain, of_plain, weights)
        combine(weights, plain, errors)
        squares, long_run = of_plain[0, 0] / rows**2, long_run_product(errors, errors, lags) / rows
        products = (of_plain[0, 1] + of_plain[1, 1] / 2) / rows - long_run / 2
        out[_SQUARES], out[_PRODUCTS], out[_VARIANCE] = weight * squares, weight * products, weight * long_run
        out[_RHO], out[_T] = products / squares, products / sqrt(squares * long_run)

        fill_adf(e, augmented)
        regress(augmented, of_augmented, weights)
        weight /= rows - purged
        out[_NET_SQUARES] = weight * of_augmented[purged, purged] / (rows - purged)
        out[_NET_PRODUCTS] = weight * of_augmented[purged, purged + 1]
        out[_NET_VARIANCE] = weight * of_augmented[purged + 1, purged + 1]
