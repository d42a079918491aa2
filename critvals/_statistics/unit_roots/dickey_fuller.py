"""The augmented Dickey-Fuller tests. Other families reuse their regression."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from critvals import exact
from critvals._laws.law import Law
from critvals._laws.pointwise import Tail
from critvals._laws.scales import HALF_ANGLE, LOG
from critvals._laws.shape import TailShape, f_like, t_like
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Design, Lags, condensed
from critvals._numerics.estimates import Names, named_lags, named_terms, regression_of
from critvals._numerics.lag_choice import best_lag
from critvals._numerics.regression import f_ratio, least_squares, mean_is_clear
from critvals._numerics.sieves import sieve_of_differences, sieve_of_walks
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.bootstrap import Bootstrap, sieve_order
from critvals._spec.fixed import FIXED, fixed_in_words, settle_fixed
from critvals._spec.lag_rules import RULES, LagChoice, lags_or_rule
from critvals._spec.parameters import NOBS, Params, drop_lags_in_the_limit, require_nobs, trend
from critvals._spec.short_run import A_RULE, ShortRun, advice, short_bandwidth
from critvals._spec.statistic import (
    About,
    Exact,
    OnData,
    Simulation,
    Statistic,
    Tables,
    compiled_kernel,
    rows_after_lags,
)
from critvals.exact.limits import DENSE_IS_SLOW, MOST_DENSE_ROWS, require_size
from critvals.exact.matrices import residual_basis, squares

from .drifting_walk import with_drift

UNIT_ROOT = "the series has a unit root"
_NO_DRIFT = f"{UNIT_ROOT} and no drift"
_NO_TREND = f"{UNIT_ROOT}, and its differences have no trend"
_NO_TERMS = f"{UNIT_ROOT}, no drift and no trend"
_OF_THE_ROOT = ("Dickey and Fuller (1979)", "Said and Dickey (1984)")
_OF_THE_TERMS = ("Dickey and Fuller (1981)",)
_KERNEL, _TABLES = compiled_kernel("dickey_fuller"), Tables("dickey-fuller", coarse=("searches",))
# A t ratio of the mean change that few short walks reach by chance.
_CLEAR_DRIFT = 4
# For the Durbin-Watson ratios, which have no lags.
WITH_LAGS_INSTEAD = advice(f"engle-granger-t, or for one series adf-t, with {A_RULE}")


def adf_design(y: np.ndarray, terms: Terms, lags: int) -> tuple[np.ndarray, Design]:
    """Δy, and its regressors: the deterministic terms, y[t−1] and lagged Δy, in that order."""
    changes = np.diff(y)
    columns = terms.columns(len(changes) - lags, len(y))
    return changes[lags:], [columns, y[:-1], Lags(changes, range(1, lags + 1))]


class AdfRegression:
    """Its target, design and residuals are condensed."""

    def __init__(self, y: np.ndarray, terms: Terms, lags: int) -> None:
        changes, design = adf_design(y, terms, lags)
        self.rows = len(changes)
        target, self.design = condensed(self.rows, [changes], design)
        self.target, self.powers, self.level = target[:, 0], terms.powers, self.design.shape[1] - lags - 1
        self.fit = least_squares(self.target, self.design, self.rows)

    def t_ratio(self) -> float:
        return self.fit.t_ratios[self.level]

    def normalised_bias(self) -> float:
        gamma, *lag_slopes = self.fit.slopes[self.level :]
        return self.rows * gamma / (1 - sum(lag_slopes))

    def long_run_variance(self) -> float:
        return self.fit.squares / self.rows / (1 - self.fit.slopes[self.level + 1 :].sum()) ** 2

    def f_ratio(self, first: int) -> float:
        """F for dropping the level, and the powers of time from `first` on."""
        tested = [*range(first, self.powers), self.level]
        return f_ratio(self.target, np.delete(self.design, tested, axis=1), self.design[:, tested], self.rows)


def adf_autoregression(y: np.ndarray, terms: Terms, lags: int) -> Autoregression:
    changes = np.diff(y)
    return Autoregression(changes, [terms.columns(len(changes), len(y)), y[:-1]], changes, lags)


def adf_estimates(y: np.ndarray, name: str, terms: Terms, lags: int, names: Names) -> Params:
    changes, rows = np.diff(y), len(y) - lags - 1
    columns = named_terms(terms, rows, len(y), names) + named_lags(name, y, [1])
    return regression_of(changes[lags:], columns + named_lags(f"Δ{name}", changes, range(1, lags + 1)))


def _estimates(data: np.ndarray, settings: Params, names: Names) -> Params:
    return adf_estimates(data[:, 0], names.series[0], Terms.of(settings), settings["lags"], names)


def without_lags(data: np.ndarray, settings: Params) -> Autoregression:
    """For the tests that correct a regression without lags."""
    return adf_autoregression(data[:, 0], Terms.of(settings), 0)


_SHORT_RUN = ShortRun(
    lambda data, settings: adf_autoregression(data[:, 0], Terms.of(settings), settings["lags"]),
    advice(A_RULE),
)


def _sieve(from_zero: bool) -> Bootstrap:
    return Bootstrap(
        lambda data, settings: sieve_of_differences(
            data, Terms.of(settings), sieve_order(settings), from_zero=from_zero
        )
    )


# The test's own lags serve as the order, unless they are a bandwidth or belong to one equation of several.
SIEVE = _sieve(from_zero=False)
SIEVE_BY_AIC = Bootstrap(lambda data, settings: sieve_of_walks(data, Terms.of(settings)), own_lags=True)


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
    drop_lags_in_the_limit(params)
    columns, case = adf_columns(params) + params["lags"], f"trend={params['trend']!r}, lags={params['lags']}"
    require_nobs(params, columns + 1, f"the {columns} regressors of {case}{fixed_in_words(params)}")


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
    value: Callable[[AdfRegression], float],
    simulation: Simulation,
    trends: tuple[str, ...] = tuple(TREND_TERMS),
    tables: Tables = _TABLES,
    exact: Exact | None = None,
    **of_test: Any,
) -> Statistic:
    def on_data(data: np.ndarray, params: Params) -> float:
        return value(AdfRegression(one_series(data), Terms.of(params), params["lags"]))

    return Statistic(
        f"adf-{suffix}",
        about._replace(summary=f"Augmented Dickey-Fuller {about.summary}"),
        tail,
        (trend(*trends), NOBS, *lags_or_rule(RULES), FIXED),
        check_adf,
        OnData(
            on_data,
            (trend(*trends), *lags_or_rule(RULES), FIXED),
            rows_after_lags,
            short_run=_SHORT_RUN,
            bootstrap=SIEVE,
            estimates=_estimates,
        )._replace(**of_test),
        exact,
        simulation,
        tables,
        against_root=True,
        lag_choice=LagChoice(_chosen_lag, adf_columns),
    )


def _drift_cautions(data: np.ndarray, settings: Params) -> Iterator[str]:
    """For the t ratio of the trend, which competes with the lagged level once the walk drifts."""
    if mean_is_clear(np.diff(data[:, 0]), short_bandwidth(data, settings), _CLEAR_DRIFT):
        yield "the series drifts, which the p-value does not allow for: try the F test phi3, which does"


def _of_term(suffix: str, term: str, null: str, place: int, trends: tuple[str, ...]) -> Statistic:
    return _adf(
        suffix,
        About(f"t ratio of the {term}", null, _OF_THE_TERMS),
        "both",
        lambda regression: regression.fit.t_ratios[place],
        Simulation(_KERNEL, t_shape, symmetric=True),
        trends,
        # The estimate of the constant moves with the level at which the series starts.
        bootstrap=_sieve(from_zero=place == 0),
        cautions=_drift_cautions if place else lambda data, settings: (),
    )


def _phi(suffix: str, summary: str, null: str, case: str, first: int) -> Statistic:
    """F for the level and the powers of time from `first` on."""
    restrictions = 1 + TREND_TERMS[case] - first
    return _adf(
        suffix,
        About(summary, null, _OF_THE_TERMS),
        "right",
        lambda regression: regression.f_ratio(first),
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
        AdfRegression.t_ratio,
        Simulation(_KERNEL, t_shape, takes_data=True),
        tables=_TABLES._replace(lag_rules=True, anchored=True, corrected=True, coarse=("every-maximum",)),
    )
)

STATISTICS = (
    ADF_T,
    _adf(
        "rho",
        About("normalised bias", UNIT_ROOT, _OF_THE_ROOT),
        "left",
        AdfRegression.normalised_bias,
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
