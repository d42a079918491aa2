"""Dickey-Fuller tests on the residuals of one regression in levels. The null is independent walks."""

from collections.abc import Callable

import numpy as np

from critvals._laws.scales import HALF_ANGLE
from critvals._laws.shape import TailShape, t_like
from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.estimates import Columns, Names, named_terms, regression_of, relation_of
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import least_squares
from critvals._numerics.sieves import sieve_of_walks
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.fit import Fit
from critvals._spec.fixed import FIXED, fixed_in_words, settle_fixed
from critvals._spec.lag_rules import LagChoice, lags_or_rule
from critvals._spec.parameters import NOBS, Parameter, Params, as_keywords, require_nobs, trend, whole_number
from critvals._spec.statistic import About, LongSeries, Simulation, Statistic, Tables
from critvals._spec.test import Test, rows_after_lags
from critvals._statistics.unit_roots.dickey_fuller import (
    AdfRegression,
    adf_autoregression,
    best_adf_lag,
    divided_bias_shape,
)

from .residual_limit import beside_fixed

NOT_COINTEGRATED = "the series are not cointegrated"
VARIABLES = Parameter(
    "dim", "an integer of 2 or more, counting y and every regressor", lambda value: whole_number(value, 2)
)


def cointegrating_residuals(data: np.ndarray, params: Params) -> np.ndarray:
    """Residuals of the first column on the deterministic terms and the other columns."""
    require_variation(data)
    design = np.column_stack([Terms.of(params).columns(len(data)), data[:, 1:]])
    return least_squares(data[:, 0], design).residuals


def _chosen_lag(data: np.ndarray, options: Params) -> int:
    return best_adf_lag(cointegrating_residuals(data, options), Terms(), options)


def _check(params: Params) -> None:
    settle_fixed(params, params["lags"] + 1)
    first_stage = params["dim"] + Terms.of(params).size - params["lags"]
    reason = as_keywords(params, "dim", "trend", "lags")
    require_nobs(params, max(first_stage, params["lags"] + 2), reason + fixed_in_words(params))


def rows_and_dim(data: np.ndarray, lags: int = 0) -> Params:
    if data.shape[1] < 2:
        raise ValueError(
            "this test needs two or more series: give a table with y in its first column, or y and x"
        )
    return rows_after_lags(data, lags) | {"dim": data.shape[1]}


def relation_in(y: np.ndarray, columns: Columns, names: Names) -> Params:
    """The estimates of a regression in levels. No t ratio of it has a known law, so it has no errors."""
    fit = regression_of(y, columns)
    return {
        "cointegrating_vector": relation_of(names.series[0], fit["coefficients"]),
        "cointegrating_residuals": fit["residuals"],
    }


class ResidualTest(Test):
    """A test on the residuals of y on the deterministic terms and the other series."""

    joint = True

    def estimates(self, fit: Fit, names: Names) -> Params:
        data, length = fit.observed, len(fit.observed)
        regressors: Columns = list(zip(names.series[1:], data.T[1:], strict=True))
        return relation_in(
            data[:, 0], regressors + named_terms(Terms.of(fit.settings), length, length, names), names
        )

    def autoregression(self, fit: Fit) -> Autoregression:
        return adf_autoregression(cointegrating_residuals(fit.data, fit.settings), Terms(), 0)

    def rows_of_terms(self, fit: Fit) -> int:
        return len(fit.data)

    def null_model(self, fit: Fit) -> NullModel:
        return sieve_of_walks(fit.data, Terms.of(fit.settings))


class _EngleGrangerTest(ResidualTest):
    auto_rule = "aic"

    def derive(self, data: np.ndarray, options: Params) -> Params:
        return rows_and_dim(data, options["lags"])

    def regression(self, data: np.ndarray, settings: Params) -> AdfRegression:
        return AdfRegression(cointegrating_residuals(data, settings), Terms(), settings["lags"])

    def estimates(self, fit: Fit, names: Names) -> Params:
        return super().estimates(fit, names) | fit.regression.estimates("u", names, fit.unit)

    def autoregression(self, fit: Fit) -> Autoregression:
        return super().autoregression(fit)._replace(lags=fit.lags)


def residual_t_shape(params: Params) -> TailShape:
    return t_like(params["dim"] + Terms.of(params).size)


def _entry(
    suffix: str, summary: str, value: Callable[[AdfRegression], float], simulation: Simulation, tables: Tables
) -> Statistic:
    return Statistic(
        f"engle-granger-{suffix}",
        About(f"Engle-Granger {summary}", NOT_COINTEGRATED, ("Engle and Granger (1987)",)),
        "left",
        (VARIABLES, trend(*TREND_TERMS), NOBS, *lags_or_rule(), FIXED),
        _check,
        _EngleGrangerTest(lambda regression, _: value(regression)),
        simulation=simulation,
        tables=tables,
        against_root=True,
        lag_choice=LagChoice(_chosen_lag, lambda params: 1),
    )


_LONG = LongSeries(lambda params: "fixed" not in params, beside_fixed)
_KERNEL, _TABLES = "engle_granger", Tables("engle-granger", corrected=True)

STATISTICS = ENGLE_GRANGER_T, _ = (
    _entry(
        "t",
        "t ratio",
        AdfRegression.t_ratio,
        Simulation(_KERNEL, residual_t_shape, takes_data=True, long=_LONG),
        _TABLES._replace(lag_rules=True, anchored=True, coarse=("searches",)),
    ),
    _entry(
        "rho",
        "normalised bias",
        AdfRegression.normalised_bias,
        Simulation(_KERNEL, divided_bias_shape, HALF_ANGLE, long=_LONG),
        _TABLES,
    ),
)
