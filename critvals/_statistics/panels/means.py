"""Tests of a panel that combine those of independent units, which may have their own dates and lags."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from critvals._laws.law import Law
from critvals._laws.means import moments_of
from critvals._spec.lag_rules import AUTO_BANDWIDTH, BANDWIDTH, RULES, lags_or_rule
from critvals._spec.panel import (
    DEMEAN,
    UNITS_UNLESS_LISTED,
    Panel,
    PanelFit,
    TestedUnit,
    for_each_unit,
    settle_units,
)
from critvals._spec.parameters import NOBS, Params, choice, silent, trend
from critvals._spec.statistic import About, Exact, LongSeries, Statistic
from critvals._statistics.chi_squared import CHI_SQUARED
from critvals._statistics.stationarity.kpss import KPSS, MARGIN_TO_A_WALK, KpssTest
from critvals._statistics.unit_roots.dickey_fuller import ADF_T

ALL_UNIT_ROOTS = "every unit has a unit root"
SOME_STATIONARY = "some units are stationary, not that all are"
# The mean and the variance of the limit of KPSS.
_KPSS_MOMENTS = {"c": (1 / 6, 1 / 45), "ct": (1 / 15, 11 / 6300)}
_ADF_TREND, _KPSS_TREND = trend("n", "c", "ct", "ctt"), trend(*_KPSS_MOMENTS)
_ADF_OPTIONS = (_ADF_TREND, *lags_or_rule(RULES), DEMEAN)
_ADF_PARAMETERS = (UNITS_UNLESS_LISTED, _ADF_TREND, *map(for_each_unit, (NOBS, *lags_or_rule(RULES))))


def _check_noise(params: Params) -> None:
    if params["lags"] == "auto":
        params.update(lags=0, automatic_lags=True)
    KPSS.check(params)
    if params["nobs"] is None:
        params.pop("automatic_lags", None)


class _UnitKpssTest(KpssTest):
    def only_for_law(self, options: Params, settings: Params) -> Params:
        return {"lags": options["lags"]}


def _with_its_bandwidth_rule(kpss: Statistic) -> Statistic:
    """A law that chooses the bandwidth in every draw. As given, it leaves a bias that adds up over units."""
    exact, simulation = kpss.exact, kpss.simulation
    assert exact
    assert simulation

    def is_given(params: Params) -> bool:
        return "automatic_lags" not in params

    return replace(
        kpss,
        parameters=(_KPSS_TREND, NOBS, BANDWIDTH, silent(choice("automatic_lags", (False, True), False))),
        check=_check_noise,
        test=_UnitKpssTest(),
        exact=exact._replace(applies=is_given),
        simulation=simulation._replace(long=LongSeries(is_given)),
    )


NOISE_OF_UNIT = _with_its_bandwidth_rule(KPSS)


def mean_statistic(units: Sequence[TestedUnit], params: Params) -> float:
    return float(np.mean([unit.fit.statistic for unit in units]))


def as_it_is(params: Params) -> tuple[float, float]:
    """The shift and the factor of a plain mean."""
    return 0.0, 1.0


def already_standard(fit: PanelFit, law_of: object) -> tuple[float, float]:
    """The moments of a statistic that is itself the figure that papers print."""
    return 0.0, 1.0


def _moments_of_units(fit: PanelFit, law_of: Callable[[Statistic, Params], Law]) -> tuple[float, ...]:
    """W-t-bar takes the moments of each unit's t ratio at its own rows, with its lags as given."""
    cases = Counter((unit.fit.nobs, unit.fit.lags) for unit in fit.units)
    laws = (law_of(ADF_T, {"trend": fit.law["trend"], "nobs": nobs, "lags": lags}) for nobs, lags in cases)
    mean, variance = np.average(list(map(moments_of, laws)), axis=0, weights=list(cases.values()))
    return mean, variance / len(fit.units)


def _standardising(params: Params) -> tuple[float, float]:
    mean, variance = _KPSS_MOMENTS[params["trend"]]
    factor = math.sqrt(params["units"] / variance)
    return -factor * mean, factor


def _hadri(units: Sequence[TestedUnit], params: Params) -> float:
    shift, factor = _standardising(params)
    return shift + factor * mean_statistic(units, params)


def fisher_statistic(units: Sequence[TestedUnit], params: Params) -> float:
    return -2 * sum(unit.law.log_pvalue(unit.fit.statistic) for unit in units)


FISHERS_LAW = Exact(lambda params: CHI_SQUARED.law({"df": 2 * params["units"]}), "any valid parameters")
IPS = Statistic(
    "ips-tbar",
    About("Im-Pesaran-Shin mean of ADF t ratios", ALL_UNIT_ROOTS, ("Im, Pesaran and Shin (2003)",)),
    "left",
    _ADF_PARAMETERS,
    partial(settle_units, ADF_T),
    test=Panel(
        ADF_T, _ADF_OPTIONS, mean_statistic, SOME_STATIONARY, of_mean=as_it_is, moments=_moments_of_units
    ),
)
FISHER = Statistic(
    "fisher-adf",
    About("Fisher's combination of ADF p-values", ALL_UNIT_ROOTS, ("Maddala and Wu (1999)", "Choi (2001)")),
    "right",
    _ADF_PARAMETERS,
    partial(settle_units, ADF_T),
    exact=FISHERS_LAW,
    test=Panel(ADF_T, _ADF_OPTIONS, fisher_statistic, SOME_STATIONARY, of_pvalues=True),
)
HADRI = Statistic(
    "hadri",
    About(
        "Hadri's standardised mean of KPSS statistics",
        "every unit is stationary around its deterministic terms",
        ("Hadri (2000)",),
    ),
    "right",
    (UNITS_UNLESS_LISTED, _KPSS_TREND, *map(for_each_unit, (NOBS, BANDWIDTH))),
    partial(settle_units, NOISE_OF_UNIT),
    test=Panel(
        NOISE_OF_UNIT,
        (_KPSS_TREND, AUTO_BANDWIDTH, DEMEAN),
        _hadri,
        "some units have a unit root, not that all have",
        of_mean=_standardising,
        margin=MARGIN_TO_A_WALK,
    ),
)
STATISTICS = (IPS, FISHER, HADRI)
