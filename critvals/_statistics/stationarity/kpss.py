"""The test of Kwiatkowski, Phillips, Schmidt and Shin, and the family of its limit."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from critvals import exact
from critvals._laws.law import Law
from critvals._laws.scales import LOG
from critvals._laws.shape import TailShape
from critvals._notes import Note
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.estimates import Names, named_terms, regression_of
from critvals._numerics.lag_choice import newey_west_bandwidth
from critvals._numerics.long_run import bartlett_products
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import bartlett_variance, detrended
from critvals._numerics.sieves import stationary_sieve
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.fixed import FIXED, fixed_in_words, settle_fixed
from critvals._spec.lag_rules import AUTO_BANDWIDTH
from critvals._spec.parameters import LAGS, NOBS, Parameter, Params, as_keywords, integer, require_nobs, trend
from critvals._spec.statistic import TOO_OFTEN, About, Exact, Simulation, Statistic, Tables
from critvals._spec.test import Test
from critvals.exact import spectra
from critvals.exact.limits import CLOSED_FORM_COVERAGE, DENSE_IS_SLOW, MOST_DENSE_ROWS, require_size
from critvals.exact.matrices import even_and_odd, residual_basis, squares

STATIONARY = "the series is stationary around its deterministic terms"
# A root above 1 − 1.5/√length counts as a unit root. A smaller margin would miss most walks of 100 values.
MARGIN_TO_A_WALK = 1.5
KPSS_TREND = trend("n", "c", "ct")


def _kpss(data: np.ndarray, params: Params) -> float:
    u = detrended(data, Terms.of(params))
    return np.sum(u.cumsum() ** 2) / (len(u) ** 2 * bartlett_variance(u, params["lags"]))


def noise_around(y: np.ndarray, terms: Terms) -> Autoregression:
    return Autoregression(y, terms.design(len(y)), y, 0)


class StationarityTest(Test):
    """A test whose null is a stationary series around its terms, and whose alternative adds a walk."""

    def terms(self, settings: Params) -> Terms:
        return Terms.of(settings)

    def autoregression(self, fit: Fit) -> Autoregression | None:
        return noise_around(fit.data[:, 0], self.terms(fit.settings))

    def null_model(self, fit: Fit) -> NullModel:
        terms = self.terms(fit.settings)
        return stationary_sieve(fit.data[:, 0], terms.columns(len(fit.data)), MARGIN_TO_A_WALK, terms.period)

    def data_from(self, fit: Fit, steps: np.ndarray) -> np.ndarray:
        return steps


class KpssTest(StationarityTest):
    beyond_window = 0.4
    bandwidth_rule = "Newey and West's rule"

    def __init__(
        self,
        plain_form: Callable[[np.ndarray, Params], Any] = _kpss,
        options: tuple[Parameter, ...] = (KPSS_TREND, AUTO_BANDWIDTH, FIXED),
    ) -> None:
        super().__init__(plain_form, options)

    def bandwidth(self, data: np.ndarray, options: Params) -> int:
        # The law needs three rows more than lags.
        return int(min(newey_west_bandwidth(detrended(data, Terms.of(options))), max(len(data) - 3, 0)))

    def estimates(self, fit: Fit, names: Names) -> Params:
        return regression_of(
            fit.observed[:, 0], named_terms(Terms.of(fit.settings), fit.nobs, fit.nobs, names)
        )

    def cure(self, fit: Fit, needed: int) -> str:
        return self.wider_window(fit)

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        if fit.options["lags"] == "auto" and not scheme and fit.settings["trend"] == "ct" and fit.nobs < 50:
            yield Note(
                "short-sample",
                f"the sample is short for treating the automatic bandwidth as fixed, {TOO_OFTEN}",
            )

    def kernel(self, fit: Fit) -> Params:
        return fit.law | {"automatic_lags": True} if fit.options["lags"] == "auto" else fit.law


def _cramer_von_mises_law(params: Params) -> Law:
    return exact.series_law([(exact.brownian_weights(params["trend"]), params["df"])])


def kpss_law(params: Params) -> Law:
    trend, n, lags = params["trend"], params["nobs"], params["lags"]
    if n is None:
        return exact.series_law([(exact.brownian_weights(trend), 1)])
    if lags == 0 and "fixed" not in params:
        mu, counts = spectra.partial_sums(n, trend)
        return exact.DiagonalRatio(mu / n, df=counts)
    require_size(n, MOST_DENSE_ROWS)
    from scipy.linalg import block_diag

    design = Terms.of(params).columns(n)
    if "fixed" in params:
        return exact.ratio_law(*_kpss_forms(residual_basis(design), lags))
    # With a constant, neither form changes when time is reversed, so even and odd series part ways.
    halves = [np.eye(n)] if trend == "n" else even_and_odd(n)
    forms = [
        _kpss_forms(half @ residual_basis(half.T @ design[:, parity::2]), lags)
        for parity, half in enumerate(halves)
    ]
    return exact.ratio_law(*(block_diag(*parts) for parts in zip(*forms, strict=True)))


def _kpss_forms(basis: np.ndarray, lags: int) -> tuple[np.ndarray, np.ndarray]:
    return squares(basis.cumsum(axis=0)) / len(basis), bartlett_products(basis, lags)


def _is_slow(params: Params) -> bool:
    return bool((params["nobs"] or 0) > (DENSE_IS_SLOW if params["lags"] or "fixed" in params else 100_000))


def _check_kpss(params: Params) -> None:
    settle_fixed(params, 0)
    terms, lags = Terms.of(params).size, params["lags"]
    # Longer lags make the Bartlett variance a multiple of the numerator.
    require_nobs(
        params, max(terms + 2, lags + 3), as_keywords(params, "trend", "lags") + fixed_in_words(params)
    )


def _kpss_shape(params: Params) -> TailShape:
    """KPSS stays below about nobs/(lags + 1) times the largest weight of its limit."""
    bend = -(np.pi**2) * {"n": 1 / 4, "c": 1, "ct": 4}[params["trend"]] / 1.19
    return TailShape(1, bend, bend_per_lag=bend)


KPSS = Statistic(
    "kpss",
    About(
        "Kwiatkowski-Phillips-Schmidt-Shin", STATIONARY, ("Kwiatkowski, Phillips, Schmidt and Shin (1992)",)
    ),
    "right",
    (KPSS_TREND, NOBS, LAGS, FIXED),
    _check_kpss,
    KpssTest(),
    Exact(
        kpss_law,
        f"{CLOSED_FORM_COVERAGE}; with lags or fixed, nobs up to {MOST_DENSE_ROWS:,}; "
        f"above 100,000 rows, or {DENSE_IS_SLOW:,} with lags, the table answers first",
        slow=_is_slow,
        pointwise=lambda params: params["lags"] > 0,
    ),
    Simulation("kpss", _kpss_shape, LOG),
    Tables("kpss", corrected=True, coarse=("kpss-lags",)),
)

STATISTICS = (
    Statistic(
        "cramer-von-mises",
        About(
            "Generalised Cramér-von Mises law",
            "the limit law of many tests of stationarity and constancy",
            ("Anderson and Darling (1952)", "Canova and Hansen (1995)"),
        ),
        "right",
        (integer("df", 1, 1), KPSS_TREND),
        exact=Exact(_cramer_von_mises_law, "any valid parameters"),
    ),
    KPSS,
)
