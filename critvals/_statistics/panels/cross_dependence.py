"""Pesaran's test that the units of a panel are independent."""

import math
from collections.abc import Sequence

import numpy as np

from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.dependence import LEAST_DATES, dependence_of
from critvals._numerics.panel_system import SystemModel
from critvals._numerics.panel_values import model_of_independent_units
from critvals._numerics.terms import Terms
from critvals._spec.fit import Detailed, Fit
from critvals._spec.lag_rules import BANDWIDTH
from critvals._spec.panel import UNITS, PanelFit, SystemPanel, TestedUnit
from critvals._spec.parameters import LAGS, NOBS, Params, as_keywords, integer, require_nobs, trend
from critvals._spec.statistic import About, Statistic
from critvals._spec.test import Test

from .means import already_standard
from .pooling import whole_panels

_TREND = trend("c", "ct")


def _regression(data: np.ndarray, settings: Params) -> Autoregression:
    y = data[:, 0]
    return Autoregression(y, [Terms.of(settings).columns(len(y)), data[:, 1:]], y, settings["lags"])


def _residuals(data: np.ndarray, settings: Params) -> Detailed:
    """One unit has no statistic. Its residuals are the path."""
    require_variation(data)
    residuals = _regression(data, settings).fitted().residuals
    return Detailed(math.nan, path=np.append(np.full(settings["lags"], np.nan), residuals))


class _ResidualsTest(Test):
    joint = True

    def derive(self, data: np.ndarray, options: Params) -> Params:
        return {"nobs": max(len(data) - options["lags"], 1), "dim": data.shape[1]}

    def autoregression(self, fit: Fit) -> Autoregression:
        return _regression(fit.data, fit.settings)


def _check(params: Params) -> None:
    least = max(Terms.of(params).size + params["dim"] + params["lags"] + 1, LEAST_DATES)
    require_nobs(params, least, as_keywords(params, "dim", "trend", "lags"))


def _cd(units: Sequence[TestedUnit], params: Params) -> float:
    residuals = np.full((len(units), len(units[0].present)), np.nan)
    for row, unit in zip(residuals, units, strict=True):
        row[unit.present] = unit.fit.path
    if math.isnan(cd := dependence_of(residuals).cd):
        raise ValueError(f"no two units have {LEAST_DATES} dates in common, so none has a correlation")
    return cd


def _model(levels: np.ndarray, present: np.ndarray, options: Params, dynamics: bool) -> SystemModel:
    return model_of_independent_units(levels, present, Terms.of(options).powers, dynamics)


class _CdTest(SystemPanel):
    alone = True

    def kernel(self, fit: Fit) -> Params:
        assert isinstance(fit, PanelFit)
        return fit.law | {"present": fit.present}


_UNIT = Statistic(
    "residuals",
    About("", "", ()),
    "both",
    (integer("dim", 1, 1), _TREND, NOBS, LAGS),
    _check,
    _ResidualsTest(_residuals),
)
STATISTICS = (
    Statistic(
        "pesaran-cd",
        About(
            "Pesaran's CD test of cross-section dependence",
            "the units' errors are independent",
            ("Pesaran (2004)",),
        ),
        "both",
        (UNITS, *_UNIT.parameters),
        _check,
        _CdTest(
            _UNIT,
            (_TREND, BANDWIDTH),
            _cd,
            "the units are correlated on average, beyond what their own persistence and drifts explain",
            margin=0.0,
            model=_model,
            moments=already_standard,
            auto_lags=lambda data: 0,
        ),
        simulation=whole_panels("cross_dependence", 1),
    ),
)
