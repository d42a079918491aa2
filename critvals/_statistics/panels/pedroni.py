"""Tests on the residuals of each unit's own regression in levels: Pedroni's, and Westerlund's ratio."""

from collections.abc import Sequence

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import TailShape
from critvals._numerics.designs import dense
from critvals._numerics.regression import bartlett_variance, least_squares, partial_out
from critvals._numerics.terms import Terms
from critvals._spec.lag_rules import lags_or_rule
from critvals._spec.panel import TestedUnit, few_lags
from critvals._spec.parameters import LAGS, NOBS, Params, as_keywords, require_nobs
from critvals._spec.statistic import NO_STAND_IN, About, Simulation, Statistic
from critvals._statistics.cointegration.engle_granger import (
    ENGLE_GRANGER_T,
    NOT_COINTEGRATED,
    VARIABLES,
    ResidualTest,
    cointegrating_residuals,
)
from critvals._statistics.cointegration.phillips_ouliaris import ZA, ZT
from critvals._statistics.unit_roots.dickey_fuller import adf_design

from .pooling import TREND, group_mean, inverse_squares, pooled, slope, t_ratio

_KERNEL, _SOURCES = "pedroni", ("Pedroni (1999)", "Pedroni (2004)")


def _weight(data: np.ndarray, params: Params) -> float:
    """The inverse of the long-run variance of Δy given Δx. Only a trend gives the changes a constant."""
    changes = np.diff(data, axis=0)
    design = np.hstack([Terms(max(Terms.of(params).powers - 1, 0)).columns(len(changes)), changes[:, 1:]])
    return 1 / float(bartlett_variance(least_squares(changes[:, 0], design).residuals, params["lags"]))


def _terms(data: np.ndarray, params: Params, purged: int, window: int) -> np.ndarray:
    """Serial correlation is removed by so many `purged` lags, or corrected for by a `window`."""
    target, (_, level, lagged) = adf_design(cointegrating_residuals(data, params), Terms(), purged)
    rows = len(target)
    levels, changes = partial_out(dense([lagged], rows), dense([level, target], rows)).T
    errors = least_squares(changes, levels[:, None]).residuals
    variance = bartlett_variance(errors, window)
    products = levels @ changes - (rows * variance - errors @ errors) / 2
    return _weight(data, params) * np.array([levels @ levels / rows**2, products / rows, variance])


def _corrected(units: Sequence[TestedUnit], params: Params) -> list[np.ndarray]:
    return [_terms(unit.fit.data, params, 0, params["lags"]) for unit in units]


def _augmented(units: Sequence[TestedUnit], params: Params) -> list[np.ndarray]:
    return [_terms(unit.fit.data, params, params["lags"], 0) for unit in units]


def _variance_ratio(data: np.ndarray, params: Params) -> float:
    e = cointegrating_residuals(data, params)
    return float(np.square(e.cumsum()).sum() / (len(e) ** 2 * (e @ e)))


def _check_ratio(params: Params) -> None:
    """It needs no correction for serial correlation, so lags have no effect."""
    params["lags"] = 0
    require_nobs(params, Terms.of(params).size + params["dim"] + 1, as_keywords(params, "dim", "trend"))


class _VarianceRatioTest(ResidualTest):
    def derive(self, data: np.ndarray, options: Params) -> Params:
        return {"nobs": len(data), "dim": data.shape[1]}


VARIANCE_RATIO = Statistic(
    "residual-variance-ratio",
    About("Variance ratio of the residuals", NOT_COINTEGRATED, ()),
    "left",
    (VARIABLES, TREND, NOBS, LAGS),
    _check_ratio,
    _VarianceRatioTest(_variance_ratio),
    simulation=Simulation(_KERNEL, lambda params: TailShape(-1, guarded=True), LOG, long=NO_STAND_IN),
)


def _named(suffix: str, summary: str) -> tuple[str, tuple[str, tuple[str, ...]]]:
    return f"pedroni-{suffix}", (f"Pedroni's {summary}", _SOURCES)


STATISTICS = (
    pooled(*_named("panel-v", "pooled variance ratio"), ZA, _KERNEL, _corrected, inverse_squares),
    pooled(*_named("panel-rho", "pooled normalised bias"), ZA, _KERNEL, _corrected, slope),
    pooled(*_named("panel-t", "pooled corrected t ratio"), ZT, _KERNEL, _corrected, t_ratio),
    pooled(
        *_named("panel-adf", "pooled ADF t ratio"),
        ENGLE_GRANGER_T,
        _KERNEL,
        _augmented,
        t_ratio,
        auto_lags=few_lags,
    ),
    group_mean(*_named("group-rho", "mean normalised bias"), ZA, _KERNEL),
    group_mean(*_named("group-t", "mean corrected t ratio"), ZT, _KERNEL),
    group_mean(*_named("group-adf", "mean ADF t ratio"), ENGLE_GRANGER_T, _KERNEL, (TREND, *lags_or_rule())),
    group_mean(
        "westerlund-vr",
        ("Westerlund's mean variance ratio", ("Westerlund (2005)",)),
        VARIANCE_RATIO,
        _KERNEL,
        auto_lags=lambda data: 0,
    ),
)
