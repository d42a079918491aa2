"""Unit-root tests on a series that is detrended by generalised least squares."""

from collections.abc import Callable

import numpy as np

from critvals._laws.scales import ARSINH, IDENTITY, LOG, Scale
from critvals._laws.shape import TailShape
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.estimates import Names
from critvals._numerics.regression import LeastSquares, detrended, least_squares
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import RULES, LagChoice, lags_or_rule
from critvals._spec.parameters import NOBS, Params, trend
from critvals._spec.statistic import About, Simulation, Statistic, Tables

from .dickey_fuller import (
    UNIT_ROOT,
    AdfRegression,
    AdfTest,
    adf_autoregression,
    adf_columns,
    best_adf_lag,
    check_adf,
    t_shape,
)

# The local alternative c/n at which the GLS tests detrend, for each trend.
GLS_ALTERNATIVE = {"c": -7.0, "ct": -13.5}

_ERS, _NG_PERRON = "Elliott, Rothenberg and Stock (1996)", "Ng and Perron (2001)"


def _quasi_differenced(y: np.ndarray, terms: np.ndarray, root: float) -> LeastSquares:
    both = np.column_stack([y, terms])
    both[1:] = both[1:] - root * both[:-1]
    return least_squares(both[:, 0], both[:, 1:])


def gls_detrended(y: np.ndarray, params: Params) -> tuple[np.ndarray, float]:
    """The series z, and S(a) − a·S(1)."""
    terms, root = Terms.of(params).columns(len(y)), 1 + GLS_ALTERNATIVE[params["trend"]] / len(y)
    # Detrending twice changes nothing, and an exact trend is noticed at the size of the data.
    y = least_squares(y, terms).residuals
    fit = _quasi_differenced(y, terms, root)
    return y - terms @ fit.slopes, fit.squares - root * _quasi_differenced(y, terms, 1).squares


class _Detrended:
    """The quantities that the tests are made of, under the names of Ng and Perron."""

    def __init__(self, data: np.ndarray, params: Params) -> None:
        n, self.c, self.trending = len(data), GLS_ALTERNATIVE[params["trend"]], params["trend"] == "ct"
        z, self.gain = gls_detrended(one_series(data), params)
        self.regression = AdfRegression(z, Terms(), params["lags"])
        self.variance = self.regression.long_run_variance()
        self.k, self.e = z[:-1] @ z[:-1] / n**2, z[-1] ** 2 / n

    def t(self) -> float:
        return self.regression.t_ratio()

    def pt(self) -> float:
        return self.gain / self.variance

    def mza(self) -> float:
        return (self.e - self.variance) / (2 * self.k)

    def msb(self) -> float:
        return np.sqrt(self.k / self.variance)

    def mzt(self) -> float:
        return self.mza() * self.msb()

    def mpt(self) -> float:
        return (self.c**2 * self.k + (self.trending - self.c) * self.e) / self.variance


def _chosen_lag(data: np.ndarray, options: Params) -> int:
    modified = options["lags"] == "maic"
    z = gls_detrended(one_series(data), options)[0] if modified else detrended(data, Terms.of(options))
    return best_adf_lag(z, Terms(), options)


class _GlsTest(AdfTest):
    # On the GLS-detrended series MAIC chooses so many lags that plain noise often passes for a walk.
    auto_rule = "aic"

    def regression(self, data: np.ndarray, settings: Params) -> _Detrended:
        return _Detrended(data, settings)

    def estimates(self, fit: Fit, names: Names) -> Params:
        return fit.regression.regression.estimates("z", names, fit.unit)

    def autoregression(self, fit: Fit) -> Autoregression:
        return adf_autoregression(detrended(fit.data, Terms.of(fit.settings)), Terms(), fit.lags)


def _shape(power: int, unit: Callable[[float], float], bend: float = -1.8) -> Callable[[Params], TailShape]:
    """The tail of a statistic whose |x|^power is about unit(c)·|MZa| there. The bends are empirical."""

    def shape(params: Params) -> TailShape:
        size = unit(GLS_ALTERNATIVE[params["trend"]])
        # MZa stays above about −nobs/2, until lags give it a pole.
        if params["lags"]:
            return TailShape(2 * power, bend_per_lag=0.005 / size**2, pole_power=-power / 2, guarded=True)
        return TailShape(power, bend / size, guarded=True)

    return shape


_PT_SHAPE = _shape(-1, lambda c: 2 / c**2)


def _entry(
    name: str,
    summary: str,
    value: Callable[[_Detrended], float],
    scale: Scale,
    shape: Callable[[Params], TailShape],
) -> Statistic:
    is_modified, has_rules = name.startswith("ng-perron"), name == "dfgls"
    summary = f"Ng and Perron's modified {summary}" if is_modified else summary
    return Statistic(
        name,
        About(summary, UNIT_ROOT, (_NG_PERRON if is_modified else _ERS,)),
        "left",
        (trend(*GLS_ALTERNATIVE), NOBS, *lags_or_rule(RULES)),
        check_adf,
        _GlsTest(lambda quantities, _: value(quantities)),
        simulation=Simulation("gls", shape, scale, takes_data=True),
        tables=Tables("gls", has_rules, corrected=True, coarse=("every-maximum",) if has_rules else ()),
        against_root=True,
        lag_choice=LagChoice(_chosen_lag, adf_columns),
    )


DFGLS = _entry("dfgls", "Dickey-Fuller t ratio after GLS detrending", _Detrended.t, IDENTITY, t_shape)
STATISTICS = (
    DFGLS,
    _entry("ers-pt", "Elliott, Rothenberg and Stock's point-optimal test", _Detrended.pt, LOG, _PT_SHAPE),
    _entry("ng-perron-mza", "normalised bias", _Detrended.mza, ARSINH, _shape(1, lambda c: 1)),
    _entry("ng-perron-msb", "Sargan-Bhargava ratio", _Detrended.msb, LOG, _shape(-2, lambda c: 2, bend=-1)),
    _entry("ng-perron-mzt", "t ratio", _Detrended.mzt, ARSINH, _shape(2, lambda c: 1 / 2)),
    _entry("ng-perron-mpt", "point-optimal test", _Detrended.mpt, LOG, _PT_SHAPE),
)
