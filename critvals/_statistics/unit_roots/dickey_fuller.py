"""The augmented Dickey-Fuller tests. Other families reuse their regression."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from critvals import exact
from critvals._laws.law import Law
from critvals._laws.pointwise import Tail
from critvals._laws.scales import HALF_ANGLE, LOG
from critvals._laws.shape import TailShape, f_like, t_like
from critvals._notes import Note
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Design, Lags, condensed, fitted
from critvals._numerics.estimates import Names, coefficients_of, name_of_lag, names_of_terms
from critvals._numerics.lag_choice import best_lag, short_bandwidth
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import f_ratio, least_squares, mean_is_clear
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.fit import Fit
from critvals._spec.fixed import FIXED, fixed_in_words, settle_fixed
from critvals._spec.lag_rules import RULES, LagChoice, lags_or_rule
from critvals._spec.parameters import NOBS, Params, require_regressors, trend
from critvals._spec.statistic import SHORT_ADF, About, Exact, Simulation, Statistic, Tables
from critvals._spec.test import A_RULE, Test, rows_after_lags
from critvals.exact.limits import DENSE_IS_SLOW, MOST_DENSE_ROWS, require_size
from critvals.exact.matrices import residual_basis, squares

from .drifting_walk import MayDrift, with_drift

UNIT_ROOT = "the series has a unit root"
_NO_DRIFT = f"{UNIT_ROOT} and no drift"
_NO_TREND = f"{UNIT_ROOT}, and its differences have no trend"
_NO_TERMS = f"{UNIT_ROOT}, no drift and no trend"
_OF_THE_ROOT = ("Dickey and Fuller (1979)", "Said and Dickey (1984)")
_OF_THE_TERMS = ("Dickey and Fuller (1981)",)
_KERNEL, _TABLES = "dickey_fuller", Tables("dickey-fuller", coarse=("searches", SHORT_ADF))
# A t ratio of the mean change that few short walks reach by chance.
_CLEAR_DRIFT = 4
# The cure for autocorrelation in the Durbin-Watson ratios, which have no lags.
WITH_LAGS_INSTEAD = f"engle-granger-t, or for one series adf-t, with {A_RULE}"


def adf_design(y: np.ndarray, terms: Terms, lags: int) -> tuple[np.ndarray, Design]:
    """Δy, and its regressors: the deterministic terms, y[t−1] and lagged Δy, in that order."""
    changes = np.diff(y)
    columns = terms.columns(len(changes) - lags, len(y))
    return changes[lags:], [columns, y[:-1], Lags(changes, range(1, lags + 1))]


class AdfRegression:
    """The fitted regression of Δy. In a long series its target, design and fit are condensed."""

    def __init__(self, y: np.ndarray, terms: Terms, lags: int) -> None:
        self.changes, self.regressors = adf_design(y, terms, lags)
        self.terms, self.lags, self.rows = terms, lags, len(self.changes)
        target, self.design = condensed(self.rows, [self.changes], self.regressors)
        self.target, self.level = target[:, 0], self.design.shape[1] - lags - 1
        self.fit = least_squares(self.target, self.design, self.rows)

    def residuals(self) -> np.ndarray:
        """Return one for each row, even where the fit is condensed."""
        if len(self.target) == self.rows:
            return self.fit.residuals
        return self.changes - fitted(self.regressors, self.rows, self.fit.slopes)

    def estimates(self, name: str, names: Names, unit: float) -> Params:
        """Name the estimates, for a series that is called `name` and was divided by `unit`."""
        labels = [*names_of_terms(self.terms, self.rows, names), name_of_lag(name, 1)]
        labels += [name_of_lag(f"Δ{name}", lag) for lag in range(1, self.lags + 1)]
        units = np.where(np.arange(len(labels)) < self.level, unit, 1.0)
        coefficients = coefficients_of(self.fit, labels, self.rows, self.terms.powers, units)
        return coefficients | {"residuals": unit * self.residuals()}

    def t_ratio(self) -> float:
        return self.fit.t_ratios[self.level]

    def normalised_bias(self) -> float:
        gamma, *lag_slopes = self.fit.slopes[self.level :]
        return self.rows * gamma / (1 - sum(lag_slopes))

    def long_run_variance(self) -> float:
        return self.fit.squares / self.rows / (1 - self.fit.slopes[self.level + 1 :].sum()) ** 2

    def f_ratio(self, first: int) -> float:
        """F for dropping the level, and the powers of time from `first` on."""
        tested = [*range(first, self.terms.powers), self.level]
        return f_ratio(self.target, np.delete(self.design, tested, axis=1), self.design[:, tested], self.rows)


def adf_autoregression(y: np.ndarray, terms: Terms, lags: int) -> Autoregression:
    changes = np.diff(y)
    return Autoregression(changes, [terms.columns(len(changes), len(y)), y[:-1]], changes, lags)


class AdfTest(Test):
    """A test whose plain form reads an `AdfRegression`.

    If it is the t ratio of a deterministic term, `tested_term` is 0 for the constant and 1 for the trend.
    """

    tested_term: int | None = None
    auto_rule: str | None = "maic"

    def terms(self, settings: Params) -> Terms:
        return Terms.of(settings)

    def derive(self, data: np.ndarray, options: Params) -> Params:
        return rows_after_lags(data, options["lags"])

    def regression(self, data: np.ndarray, settings: Params) -> Any:
        return AdfRegression(one_series(data), self.terms(settings), settings["lags"])

    def estimates(self, fit: Fit, names: Names) -> Params:
        return fit.regression.estimates(names.series[0], names, fit.unit)

    def autoregression(self, fit: Fit) -> Autoregression:
        return adf_autoregression(fit.data[:, 0], self.terms(fit.settings), fit.lags)

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        # The trend competes with the lagged level once the walk drifts.
        if self.tested_term == 1 and clearly_drifts(fit.data):
            yield Note(
                "drift",
                "the series drifts, which the p-value does not allow for: try the F test phi3, which does",
            )

    def null_model(self, fit: Fit) -> NullModel:
        # The estimate of the constant moves with the level at which the series starts.
        from_zero = self.tested_term == 0
        return sieve_of_differences(fit.data, Terms.of(fit.settings), from_zero=from_zero)

    def of_term(self, place: int) -> Self:
        self.tested_term = place
        return self


class _TRatioTest(MayDrift, AdfTest):
    pass


def clearly_drifts(data: np.ndarray) -> bool:
    return mean_is_clear(np.diff(data[:, 0]), short_bandwidth(data), _CLEAR_DRIFT)


def best_adf_lag(y: np.ndarray, terms: Terms, options: Params) -> int:
    regression = AdfRegression(y, terms, options["max_lags"])
    return best_lag(
        regression.target, regression.design, regression.rows, options["lags"], options["max_lags"]
    )


def _chosen_lag(data: np.ndarray, options: Params) -> int:
    return best_adf_lag(one_series(data), Terms.of(options), options)


def adf_columns(params: Params) -> int:
    return 1 + Terms.of(params).size


def check_adf(params: Params) -> None:
    settle_fixed(params, params["lags"] + 1)
    require_regressors(
        params, adf_columns(params) + params["lags"], "trend", "lags", more=fixed_in_words(params)
    )


def t_shape(params: Params) -> TailShape:
    return t_like(adf_columns(params))


def bias_shape(params: Params) -> TailShape:
    """A root of −1 puts a normalised bias at −2·nobs. Corrections for lags loosen that bound."""
    return TailShape(1, -0.5, bend_per_lag=0.1, guarded=True)


def divided_bias_shape(params: Params) -> TailShape:
    """Dividing by 1 − Σφ takes the bound away."""
    return bias_shape(params)._replace(bend_per_lag=1)


def _own_bias_shape(params: Params) -> TailShape:
    """Without lags the table must go on as the exact law does, which answers for shorter samples."""
    return divided_bias_shape(params)._replace(guarded=bool(params["lags"]))


def _adf(
    suffix: str,
    about: About,
    tail: Tail,
    test: AdfTest,
    simulation: Simulation,
    trends: tuple[str, ...] = tuple(TREND_TERMS),
    tables: Tables = _TABLES,
    exact: Exact | None = None,
) -> Statistic:
    return Statistic(
        f"adf-{suffix}",
        about._replace(summary=f"Augmented Dickey-Fuller {about.summary}"),
        tail,
        (trend(*trends), NOBS, *lags_or_rule(RULES), FIXED),
        check_adf,
        test,
        exact,
        simulation,
        tables,
        against_root=True,
        lag_choice=LagChoice(_chosen_lag, adf_columns),
    )


def _of_term(suffix: str, term: str, null: str, place: int, trends: tuple[str, ...]) -> Statistic:
    return _adf(
        suffix,
        About(f"t ratio of the {term}", null, _OF_THE_TERMS),
        "both",
        AdfTest(lambda regression, _: regression.fit.t_ratios[place]).of_term(place),
        Simulation(_KERNEL, t_shape, symmetric=True),
        trends,
    )


def _phi(suffix: str, summary: str, null: str, case: str, first: int) -> Statistic:
    """F for the level and the powers of time from `first` on."""
    restrictions = 1 + TREND_TERMS[case] - first
    return _adf(
        suffix,
        About(summary, null, _OF_THE_TERMS),
        "right",
        AdfTest(lambda regression, _: regression.f_ratio(first)),
        Simulation(_KERNEL, lambda params: f_like(restrictions, adf_columns(params)), LOG),
        (case,),
    )


def _bias_law(params: Params) -> Law:
    n = params["nobs"]
    require_size(n, MOST_DENSE_ROWS)
    basis = residual_basis(Terms.of(params).columns(n))
    # The lagged level and the difference as linear maps of the n + 1 shocks, net of the deterministic terms.
    level, change = basis.T @ np.tri(n, n + 1), np.pad(basis.T, ((0, 0), (1, 0)))
    product = level.T @ change
    return exact.ratio_law(n * (product + product.T) / 2, squares(level))


ADF_T = with_drift(
    _adf(
        "t",
        About("t ratio", UNIT_ROOT, _OF_THE_ROOT),
        "left",
        _TRatioTest(lambda regression, _: regression.t_ratio()),
        Simulation(_KERNEL, t_shape, takes_data=True),
        tables=_TABLES._replace(
            lag_rules=True, anchored=True, corrected=True, coarse=("every-maximum", SHORT_ADF)
        ),
    )
)

STATISTICS = (
    ADF_T,
    _adf(
        "rho",
        About("normalised bias", UNIT_ROOT, _OF_THE_ROOT),
        "left",
        AdfTest(lambda regression, _: regression.normalised_bias()),
        Simulation(_KERNEL, _own_bias_shape, HALF_ANGLE),
        tables=_TABLES._replace(anchored=True, corrected=True, coarse=()),
        exact=Exact(
            _bias_law,
            f"lags 0 and nobs up to {MOST_DENSE_ROWS:,}; above {DENSE_IS_SLOW:,} the table answers first",
            applies=lambda params: params["nobs"] is not None and params["lags"] == 0,
            slow=lambda params: params["nobs"] > DENSE_IS_SLOW,
            pointwise=lambda params: True,
        ),
    ),
    _of_term("const-t", "constant", _NO_DRIFT, 0, ("c", "ct")),
    _of_term("trend-t", "trend", _NO_TERMS, 1, ("ct",)),
    _phi("phi1", "F for a unit root and no constant", _NO_DRIFT, "c", 0),
    _phi("phi2", "F for a unit root, no constant and no trend", _NO_TERMS, "ct", 0),
    _phi("phi3", "F for a unit root and no trend", _NO_TREND, "ct", 1),
)
