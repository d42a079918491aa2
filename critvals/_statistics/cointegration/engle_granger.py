"""Dickey-Fuller tests on the residuals of one regression in levels. The null is independent walks."""

from collections.abc import Callable

import numpy as np

from critvals._laws.scales import HALF_ANGLE
from critvals._laws.shape import TailShape, t_like
from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.estimates import Names, named_terms, regression_of, relation_of
from critvals._numerics.regression import least_squares
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.fixed import FIXED, fixed_in_words, settle_fixed
from critvals._spec.lag_rules import LagChoice, lags_or_rule
from critvals._spec.parameters import (
    NOBS,
    Parameter,
    Params,
    drop_lags_in_the_limit,
    require_nobs,
    trend,
    whole_number,
)
from critvals._spec.short_run import A_RULE, ShortRun, advice
from critvals._spec.statistic import (
    About,
    LongSeries,
    OnData,
    Simulation,
    Statistic,
    Tables,
    compiled_kernel,
    rows_after_lags,
)
from critvals._statistics.unit_roots.dickey_fuller import (
    SIEVE_BY_AIC,
    AdfRegression,
    adf_autoregression,
    adf_estimates,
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


def first_regression(data: np.ndarray, settings: Params, names: Names) -> Params:
    """Its standard errors are left out, since no t ratio of it has a known law."""
    regressors = list(zip(names.series[1:], data.T[1:], strict=True))
    fit = regression_of(data[:, 0], regressors + named_terms(Terms.of(settings), len(data), len(data), names))
    return {
        "cointegrating_vector": relation_of(names.series[0], fit["coefficients"]),
        "cointegrating_residuals": fit["residuals"],
    }


def residual_estimates(data: np.ndarray, settings: Params, names: Names) -> Params:
    first = first_regression(data, settings, names)
    lags = len(data) - settings["nobs"] - 1
    return first | adf_estimates(first["cointegrating_residuals"], "u", Terms(), lags, names)


def _chosen_lag(data: np.ndarray, options: Params) -> int:
    return best_adf_lag(cointegrating_residuals(data, options), Terms(), options)


def residual_autoregression(data: np.ndarray, settings: Params, lags: int = 0) -> Autoregression:
    return adf_autoregression(cointegrating_residuals(data, settings), Terms(), lags)


_SHORT_RUN = ShortRun(
    lambda data, settings: residual_autoregression(data, settings, settings["lags"]), advice(A_RULE)
)


def _check(params: Params) -> None:
    settle_fixed(params, params["lags"] + 1)
    drop_lags_in_the_limit(params)
    first_stage = params["dim"] + Terms.of(params).size - params["lags"]
    reason = f"dim={params['dim']}, trend={params['trend']!r}, lags={params['lags']}"
    require_nobs(params, max(first_stage, params["lags"] + 2), reason + fixed_in_words(params))


def rows_and_dim(data: np.ndarray, options: Params) -> Params:
    if data.shape[1] < 2:
        raise ValueError(
            "this test needs two or more series: give a table with y in its first column, or y and x"
        )
    return rows_after_lags(data, options) | {"dim": data.shape[1]}


def residual_t_shape(params: Params) -> TailShape:
    return t_like(params["dim"] + Terms.of(params).size)


def _entry(
    suffix: str, summary: str, value: Callable[[AdfRegression], float], simulation: Simulation, tables: Tables
) -> Statistic:
    def on_data(data: np.ndarray, params: Params) -> float:
        return value(AdfRegression(cointegrating_residuals(data, params), Terms(), params["lags"]))

    return Statistic(
        f"engle-granger-{suffix}",
        About(f"Engle-Granger {summary}", NOT_COINTEGRATED, ("Engle and Granger (1987)",)),
        "left",
        (VARIABLES, trend(*TREND_TERMS), NOBS, *lags_or_rule(), FIXED),
        _check,
        OnData(
            on_data,
            (trend(*TREND_TERMS), *lags_or_rule(), FIXED),
            rows_and_dim,
            joint=True,
            short_run=_SHORT_RUN,
            bootstrap=SIEVE_BY_AIC,
            estimates=residual_estimates,
            rows_of_terms=lambda data, settings: len(data),
        ),
        simulation=simulation,
        tables=tables,
        against_root=True,
        lag_choice=LagChoice(_chosen_lag, lambda params: 1),
    )


_LONG = LongSeries(lambda params: "fixed" not in params, beside_fixed)
_KERNEL, _TABLES = compiled_kernel("engle_granger"), Tables("engle-granger", corrected=True)

STATISTICS = (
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
