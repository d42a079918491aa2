"""Dumitrescu and Hurlin's test of Granger causality in a panel."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import TailShape, f_like
from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.panel_system import SystemModel
from critvals._numerics.panel_values import model_without_causality
from critvals._numerics.regression import f_ratio, lagged_columns
from critvals._numerics.terms import Terms
from critvals._spec.fit import Detailed, Fit
from critvals._spec.lag_rules import or_auto
from critvals._spec.panel import DEMEAN, SystemPanel, TestedUnit, settle_units
from critvals._spec.parameters import NOBS, Params, integer, require_regressors, trend
from critvals._spec.statistic import NO_STAND_IN, About, Simulation, Statistic
from critvals._spec.test import Test
from critvals._statistics.cointegration.engle_granger import VARIABLES

from .means import as_it_is, mean_statistic
from .pooling import of_any_lengths

_TREND, _LAGS = trend("c", "ct"), integer("lags", 1, 1)


def _tested(params: Params) -> int:
    return int(params["lags"] * (params["dim"] - 1))


def _columns(params: Params) -> int:
    return int(Terms.of(params).size + params["lags"] * params["dim"])


def _wald(data: np.ndarray, params: Params) -> float:
    require_variation(data)
    rows, lags = params["nobs"], range(1, params["lags"] + 1)
    kept = np.hstack([Terms.of(params).columns(rows), lagged_columns(data[:, :1], lags, rows)])
    return _tested(params) * f_ratio(data[-rows:, 0], kept, lagged_columns(data[:, 1:], lags, rows), rows)


class _WaldTest(Test):
    joint = True

    def derive(self, data: np.ndarray, options: Params) -> Params:
        return {"nobs": max(len(data) - options["lags"], 1), "dim": data.shape[1]}

    def autoregression(self, fit: Fit) -> Autoregression:
        return Autoregression(
            fit.data[:, 0], [Terms.of(fit.settings).columns(len(fit.data))], fit.data, fit.lags
        )


def _check(params: Params) -> None:
    require_regressors(params, _columns(params), "dim", "trend", "lags")


def _shape(params: Params) -> TailShape:
    return f_like(1, _columns(params) - params["lags"])._replace(guarded=True)


def _mean(units: Sequence[TestedUnit], params: Params) -> Detailed:
    """Z-bar tilde takes the moments of F laws, which need five degrees of freedom."""
    mean, tested = mean_statistic(units, params), _tested(units[0].fit.settings)
    free = np.array([unit.fit.nobs - _columns(unit.fit.settings) for unit in units], float)
    if free.min() < 5:
        return Detailed(mean)
    means = tested * free / (free - 2)
    variances = 2 * np.square(means) * (free + tested - 2) / (tested * (free - 4))
    return Detailed(
        mean, details={"z_tilde": (mean - means.mean()) * math.sqrt(len(units) / variances.mean())}
    )


def _chi_squared_moments(fit: Fit, law_of: object) -> tuple[float, float]:
    return _tested(fit.law), 2 * _tested(fit.law) / fit.law["units"]


def _model(levels: np.ndarray, present: np.ndarray, options: Params, dynamics: bool) -> SystemModel:
    return model_without_causality(levels, present, Terms.of(options).powers, dynamics)


class _CausalityPanel(SystemPanel):
    directed = True


_UNIT = Statistic(
    "granger-wald",
    About("", "", ()),
    "right",
    (replace(VARIABLES, default=2), _TREND, NOBS, _LAGS),
    _check,
    _WaldTest(_wald),
    simulation=Simulation("dumitrescu_hurlin", _shape, LOG, long=NO_STAND_IN),
    lags_fade=False,
)
STATISTICS = (
    Statistic(
        "dumitrescu-hurlin",
        About(
            "Dumitrescu and Hurlin's mean of Wald statistics",
            "in no unit do the other series Granger-cause the first",
            ("Dumitrescu and Hurlin (2012)",),
        ),
        "right",
        of_any_lengths(_UNIT.parameters),
        partial(settle_units, _UNIT),
        _CausalityPanel(
            _UNIT,
            (_TREND, or_auto(_LAGS), DEMEAN),
            _mean,
            "the other series help to predict the first in some units, not that they do in all",
            of_mean=as_it_is,
            margin=0.0,
            model=_model,
            moments=_chi_squared_moments,
            auto_lags=lambda data: 1,
        ),
        lags_fade=False,
    ),
)
