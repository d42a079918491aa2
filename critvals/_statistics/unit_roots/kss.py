"""Kapetanios, Shin and Snell's test, against a series that reverts the faster the further it strays."""

import numpy as np

from critvals._laws.shape import t_like
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Lags, dense
from critvals._numerics.estimates import Names, coefficients_of, name_of_lag
from critvals._numerics.lag_choice import best_lag
from critvals._numerics.regression import detrended, least_squares
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import LagChoice, lags_or_rule
from critvals._spec.parameters import NOBS, Params, trend
from critvals._spec.statistic import About, Simulation, Statistic, Tables

from .dickey_fuller import UNIT_ROOT, AdfTest, adf_columns, check_adf


class _CubicRegression:
    """Δz on z[t−1]³ and lagged Δz. z is in units of its largest value, since its cube could overflow."""

    def __init__(self, data: np.ndarray, settings: Params, lags: int) -> None:
        z = detrended(one_series(data)[:, None], Terms.of(settings))
        self.size = np.abs(z).max()
        self.changes, self.cubes = np.diff(z) / self.size, (z[:-1] / self.size) ** 3
        self.target = self.changes[lags:]
        self.design = dense([self.cubes, Lags(self.changes, range(1, lags + 1))], len(self.target))
        self.fit = least_squares(self.target, self.design)


def _chosen_lag(data: np.ndarray, settings: Params) -> int:
    longest = _CubicRegression(data, settings, most := settings["max_lags"])
    return best_lag(longest.target, longest.design, len(longest.target), settings["lags"], most)


class _KssTest(AdfTest):
    auto_rule = "aic"

    def regression(self, data: np.ndarray, settings: Params) -> _CubicRegression:
        return _CubicRegression(data, settings, settings["lags"])

    def estimates(self, fit: Fit, names: Names) -> Params:
        own, unit = fit.regression.fit, fit.unit * fit.regression.size
        labels = ["z[t-1] cubed", *(name_of_lag("Δz", lag) for lag in range(1, fit.lags + 1))]
        with np.errstate(over="ignore"):
            units = np.append(unit**-2.0, np.ones(fit.lags))
        return coefficients_of(own, labels, fit.nobs, 0, units) | {"residuals": unit * own.residuals}

    def autoregression(self, fit: Fit) -> Autoregression:
        own = fit.regression
        return Autoregression(own.changes, [own.cubes], own.changes, fit.lags)


STATISTICS = (
    Statistic(
        "kss",
        About(
            "Kapetanios-Shin-Snell t ratio, against nonlinear reversion",
            UNIT_ROOT,
            ("Kapetanios, Shin and Snell (2003)",),
        ),
        "left",
        (trend("n", "c", "ct"), NOBS, *lags_or_rule()),
        check_adf,
        _KssTest(lambda regression, _: regression.fit.t_ratios[0]),
        simulation=Simulation("kss", lambda params: t_like(adf_columns(params))._replace(guarded=True)),
        tables=Tables(coarse=("kss",)),
        against_root=True,
        lag_choice=LagChoice(_chosen_lag, adf_columns),
    ),
)
