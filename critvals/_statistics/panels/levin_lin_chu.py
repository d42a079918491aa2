"""Levin, Lin and Chu's test of a panel whose units share one root."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from critvals._laws.shape import TailShape
from critvals._laws.student import StudentLaw
from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.designs import dense
from critvals._numerics.regression import bartlett_variance, least_squares, partial_out
from critvals._numerics.terms import Terms
from critvals._spec.fit import Detailed
from critvals._spec.lag_rules import PLAIN_RULES
from critvals._spec.panel import DEMEAN, UNITS, Panel, TestedUnit
from critvals._spec.parameters import Params, as_keywords, integer, require_nobs
from critvals._spec.statistic import FEWEST_REPS, NO_STAND_IN, About, Exact, Part, Simulation, Statistic, core
from critvals._statistics.unit_roots.dickey_fuller import ADF_T, adf_columns, adf_design
from critvals._surface import point_of

from .cips import STAND_IN_UNITS, TREND, short_maximum, short_search
from .means import ALL_UNIT_ROOTS, SOME_STATIONARY

# With fewer degrees of freedom, the units' sums have tails too heavy for a smaller panel to stand in.
_LEAST_FREE = 20
_NORMAL = Statistic(
    "normal", About("", "", ()), "left", (), exact=Exact(lambda params: StudentLaw(math.inf), "")
)


def bandwidth_of(length: int) -> int:
    return min(round(3.21 * length ** (1 / 3)), length - 2)


def _standardised(unit: TestedUnit, terms: Terms) -> tuple[np.ndarray, float]:
    """Δy and y[t−1] net of the other regressors, and the long-run deviation of Δy: all over a shock's."""
    y = in_moderate_units(unit.series[:, None])[:, 0]
    target, (powers, level, lagged) = adf_design(y, terms, unit.fit.lags)
    net = partial_out(dense([powers, lagged], len(target)), dense([target, level], len(target)))
    deviation = math.sqrt(least_squares(net[:, 0], net[:, 1:]).squares / len(target))
    # Only a trend in the levels gives the differences a mean.
    changes = np.diff(y) - np.diff(y).mean() * (terms.powers > 1)
    return net / deviation, math.sqrt(bartlett_variance(changes, bandwidth_of(len(y)))) / deviation


def _adjusted_t(units: Sequence[TestedUnit], params: Params) -> Detailed:
    nets, ratios = zip(*(_standardised(unit, Terms.of(params)) for unit in units), strict=True)
    changes, levels = np.vstack(nets).T
    slope, rows = levels @ changes / (levels @ levels), len(changes)
    variance = np.square(changes - slope * levels).mean()
    error = math.sqrt(variance / (levels @ levels))
    mean, deviation = core("kernels.levin_lin_chu").adjustments(LEVIN_LIN_CHU, params)
    details = {
        "pooled_slope": float(slope),
        "pooled_t": float(slope / error),
        "mean_adjustment": mean,
        "deviation_adjustment": deviation,
        "bandwidth": bandwidth_of(len(units[0].series)),
    }
    return Detailed(
        (slope / error - rows * np.mean(ratios) * error * mean / variance) / deviation, details=details
    )


def _parts(statistic: Statistic, params: Params) -> list[Part]:
    """The distance from the normal law shrinks with the square root of the units."""
    free = params["nobs"] - adf_columns(params) - point_of(params)[1]
    if params["units"] <= 2 * STAND_IN_UNITS or free < _LEAST_FREE:
        return []
    share = math.sqrt(STAND_IN_UNITS / params["units"])
    return [Part(share, statistic, params | {"units": STAND_IN_UNITS}), Part(1 - share, _NORMAL, {})]


def _shape(params: Params) -> TailShape:
    """One unit with a small variance can carry the pooled ratio."""
    return TailShape(2, 1, adf_columns(params))


def _check(params: Params) -> None:
    """The adjustments divide by a unit's residual variance, and with fewer rows that has no finite mean."""
    columns = adf_columns(params) + params["lags"]
    require_nobs(
        params, columns + 3, f"pooling the {columns} regressors of {as_keywords(params, 'trend', 'lags')}"
    )


_OPTIONS = (TREND, *short_search(PLAIN_RULES))
assert ADF_T.lag_choice
_UNIT = replace(ADF_T, check=_check, lag_choice=ADF_T.lag_choice._replace(default=short_maximum))
LEVIN_LIN_CHU: Statistic = Statistic(
    "levin-lin-chu",
    About("Levin-Lin-Chu adjusted t ratio", ALL_UNIT_ROOTS, ("Levin, Lin and Chu (2002)",)),
    "left",
    (UNITS, TREND, integer("nobs", 1), *_OPTIONS[1:]),
    _check,
    simulation=Simulation(
        "levin_lin_chu", _shape, default_reps=FEWEST_REPS, long=NO_STAND_IN._replace(parts=_parts)
    ),
    lag_choice=_UNIT.lag_choice,
    has_limit=False,
    test=Panel(
        _UNIT,
        (*_OPTIONS, DEMEAN),
        _adjusted_t,
        f"{SOME_STATIONARY}, though the test pools them as if they shared one root",
        balanced=True,
    ),
)
STATISTICS = (LEVIN_LIN_CHU,)
