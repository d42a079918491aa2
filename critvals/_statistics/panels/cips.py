"""Pesaran's test of a panel: the cross-section mean in each regression stands in for a common factor."""

import math

import numpy as np

from critvals._laws.shape import TailShape
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Lags, condensed
from critvals._numerics.lag_choice import long_series_lags, penalty
from critvals._numerics.regression import least_squares
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import CRITERIA, LagChoice, has_rule, lags_or_rule
from critvals._spec.panel import UNITS, Panel
from critvals._spec.parameters import NOBS, Parameter, Params, require_regressors, trend
from critvals._spec.statistic import FEWEST_REPS, NO_STAND_IN, About, Part, Simulation, Statistic, Tables
from critvals._statistics.unit_roots.dickey_fuller import UNIT_ROOT, AdfTest
from critvals._surface import point_of

from .means import ALL_UNIT_ROOTS, SOME_STATIONARY, mean_statistic

TABULATED_UNITS = (2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100, 200, 500, 1000)
TABULATED_LAGS = 8
# A panel of so many units may stand in for one of over twice as many.
STAND_IN_UNITS = 100
# In shorter units a search also widens the spread between them, which counts for more in the stand-in.
_LONG, _ROWS_A_LAG = 250, 10
TREND = trend("n", "c", "ct")
# The variance that all units' t ratios share through the mean, as a share of what each has of its own.
_SHARED_VARIANCE = 0.025
_SOURCES = ("Pesaran (2007)",)


def short_search(rules: tuple[str, ...]) -> tuple[Parameter, Parameter]:
    lags, most = lags_or_rule(rules)
    allowed = most.allowed.replace("12·(length/100)^¼", "4·(length/100)^¼, and at most length/8")
    return lags, Parameter(most.name, allowed, most.convert, most.default)


def short_maximum(length: int, series: int) -> int:
    """Schwert's shorter rule. The longer one would leave the units of a short panel few rows."""
    return min(int(long_series_lags(length, 4)), length // 8)


def _autoregression(data: np.ndarray, settings: Params) -> Autoregression:
    """The columns are the unit and the cross-section mean."""
    changes = np.diff(data, axis=0)
    terms = Terms.of(settings).columns(len(changes), len(data))
    return Autoregression(changes[:, 0], [data[:-1], terms, changes[:, 1]], changes, settings["lags"])


def _cadf(data: np.ndarray, settings: Params) -> float:
    one_series(data[:, :1])
    target, fixed, changes, lags = _autoregression(data, settings)
    y, design = condensed(settings["nobs"], [target], [*fixed, Lags(changes, range(1, lags + 1))])
    return float(least_squares(y[:, 0], design, settings["nobs"]).t_ratios[0])


def _chosen_lag(data: np.ndarray, settings: Params) -> int:
    one_series(data[:, :1])
    rows, lags = settings["nobs"], np.arange(settings["max_lags"] + 1)
    logs, columns = _autoregression(data, settings).log_determinants(rows, lags)
    return int(np.argmin(rows * logs + penalty(settings["lags"], rows) * columns))


class _CadfTest(AdfTest):
    joint = True

    def regression(self, data: np.ndarray, settings: Params) -> np.ndarray:
        return data

    def autoregression(self, fit: Fit) -> Autoregression:
        return _autoregression(fit.data, fit.settings)


def _columns(params: Params) -> int:
    return 3 + Terms.of(params).size


def _check(params: Params) -> None:
    require_regressors(params, _columns(params) + 2 * params["lags"], "trend", "lags")


def _between(params: Params) -> list[tuple[float, Params]]:
    """A parabola in the standard deviation through the nearest tabulated panels."""
    units = params["units"]
    if units in TABULATED_UNITS or units > TABULATED_UNITS[-1]:
        return []

    def spread(count: int) -> float:
        return math.sqrt(_SHARED_VARIANCE + 1 / (count - 1))

    nodes = sorted(TABULATED_UNITS, key=lambda count: abs(math.log(count / units)))[:3]
    powers = np.vander([*map(spread, nodes), spread(units)], len(nodes))
    weights = np.linalg.solve(powers[:-1].T, powers[-1]).tolist()
    return [(weight, params | {"units": node}) for weight, node in zip(weights, nodes, strict=True)]


def _parts(statistic: Statistic, params: Params) -> list[Part]:
    """In many long units, lags that the table lacks move the law as they move that of a smaller panel."""
    rows, lags = point_of(params)
    if (
        params["units"] <= 2 * STAND_IN_UNITS
        or params["trend"] == "n"
        or rows < max(_LONG, _ROWS_A_LAG * lags)
    ):
        return []
    tabulated = {key: value for key, value in params.items() if key != "max_lags"}
    tabulated["lags"] = 0 if has_rule(params) else min(lags, TABULATED_LAGS)
    fewer = {"units": STAND_IN_UNITS}
    parts = [
        Part(1, statistic, tabulated),
        Part(1, statistic, params | fewer),
        Part(-1, statistic, tabulated | fewer),
    ]
    return [] if tabulated == params else parts


def _shape(params: Params) -> TailShape:
    return TailShape(2, 1, _columns(params))


_OPTIONS = (TREND, *short_search(CRITERIA))
_SEARCH = LagChoice(_chosen_lag, _columns, width=lambda params: 2, default=short_maximum)
# The test of one unit. Its law is that of `cips` for two units, whose t ratios are equal.
CADF = Statistic(
    "cadf",
    About("Cross-sectionally augmented Dickey-Fuller t ratio", UNIT_ROOT, _SOURCES),
    "left",
    (TREND, NOBS, *_OPTIONS[1:]),
    _check,
    _CadfTest(_cadf),
    lag_choice=_SEARCH,
)
CIPS = Statistic(
    "cips",
    About("Pesaran's mean of cross-sectionally augmented t ratios", ALL_UNIT_ROOTS, _SOURCES),
    "left",
    (UNITS, *CADF.parameters),
    _check,
    simulation=Simulation("cips", _shape, default_reps=FEWEST_REPS, long=NO_STAND_IN._replace(parts=_parts)),
    tables=Tables(coarse=("cips",), between=_between),
    lag_choice=_SEARCH,
    test=Panel(CADF, _OPTIONS, mean_statistic, SOME_STATIONARY, with_mean=True),
)
STATISTICS = (CIPS,)
