"""Tests of a constant seasonal pattern, at chosen harmonics."""

import numpy as np

from critvals import exact
from critvals._laws.law import Law
from critvals._laws.scales import LOG
from critvals._laws.shape import CHI_SQUARED_LIKE
from critvals._numerics.arrays import column_squares
from critvals._numerics.regression import bartlett_variance, detrended
from critvals._numerics.seasons import harmonic_count, harmonic_sums, harmonic_waves
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import AUTO_BANDWIDTH
from critvals._spec.parameters import LAGS, NOBS, SEASONS, Params, require_nobs, trend
from critvals._spec.statistic import FEWER_REPS, About, Exact, Simulation, Statistic
from critvals._statistics.stationarity.harmonics import HARMONICS, check_harmonics
from critvals._statistics.stationarity.nyblom import (
    ResidualRatioTest,
    SeasonalMeansTest,
    at_any_length,
    require_two_cycles,
    seasonal_terms,
)
from critvals.exact.limits import DENSE_COVERAGE, MOST_WEIGHTS, require_size
from critvals.exact.matrices import residual_basis, squares

_NULL = "the seasonal pattern is constant"


def _busetti_harvey(u: np.ndarray, params: Params) -> np.ndarray:
    sums = harmonic_sums(u, params["period"], params["harmonics"])
    return sum(map(column_squares, sums)) / (len(u) * column_squares(u))


def _canova_hansen(data: np.ndarray, params: Params) -> float:
    u = detrended(data, seasonal_terms(params))
    scores = u[:, None] * harmonic_waves(len(u), params["period"], params["harmonics"])
    covariance = bartlett_variance(scores, params["lags"])
    if np.linalg.matrix_rank(covariance) < len(covariance):
        raise ValueError("the seasonal scores have a singular covariance: some seasons do not vary")
    sums = scores.cumsum(axis=0)
    return np.trace(np.linalg.solve(covariance, sums.T @ sums)) / len(u) ** 2


def _canova_hansen_law(params: Params) -> Law:
    return exact.series_law(
        [(exact.brownian_weights("c"), harmonic_count(params["period"], params["harmonics"]))]
    )


def _busetti_harvey_law(params: Params) -> Law:
    period, n = params["period"], params["nobs"]
    if n is None:
        return _canova_hansen_law(params)
    basis = residual_basis(seasonal_terms(params).columns(n))
    form = sum(map(squares, harmonic_sums(basis, period, params["harmonics"])))
    return exact.DiagonalRatio(np.linalg.eigvalsh(form).clip(0) / n, computed=True)


def _check_all_harmonics(params: Params) -> None:
    check_harmonics(params)
    if not params["harmonics"]:
        require_size(params["period"], MOST_WEIGHTS, "period")
    params["harmonics"] = params["harmonics"] or tuple(range(1, params["period"] // 2 + 1))


def _check_busetti_harvey(params: Params) -> None:
    require_two_cycles(params)
    _check_all_harmonics(params)


def _check_canova_hansen(params: Params) -> None:
    require_two_cycles(params | {"trend": "c"})
    # Longer lags make the Bartlett covariance a multiple of the numerator.
    require_nobs(params, params["lags"] + 3, f"lags={params['lags']}")
    _check_all_harmonics(params)
    if params["nobs"] is None:
        for key in "trend", "nobs", "lags":
            del params[key]


class _CanovaHansenTest(SeasonalMeansTest):
    limit_stands_in = True

    def limit(self, fit: Fit) -> Params:
        return {key: fit.settings[key] for key in ("period", "harmonics")}

    def limit_is_close(self, settings: Params) -> bool:
        """The limit's error grows with the share of the rows that the means and the covariance use up."""
        count = harmonic_count(settings["period"], settings["harmonics"])
        used_up = settings["period"] + count * settings["lags"]
        return bool(settings["nobs"] >= max(5000, 25 * count**0.5 * used_up))

    def cure(self, fit: Fit, needed: int) -> str:
        return self.wider_window(fit)


_OPTIONS = (SEASONS, HARMONICS, trend("c", "ct"))

STATISTICS = (
    Statistic(
        "busetti-harvey",
        About("Busetti-Harvey test of seasonal stability", _NULL, ("Busetti and Harvey (2003)",)),
        "right",
        (*_OPTIONS, NOBS),
        _check_busetti_harvey,
        ResidualRatioTest(_busetti_harvey),
        Exact(lambda params: at_any_length(_busetti_harvey_law, params), DENSE_COVERAGE),
    ),
    Statistic(
        "canova-hansen",
        About("Canova-Hansen test of seasonal stability", _NULL, ("Canova and Hansen (1995)",)),
        "right",
        (*_OPTIONS, NOBS, LAGS),
        _check_canova_hansen,
        _CanovaHansenTest(_canova_hansen, (*_OPTIONS, AUTO_BANDWIDTH)),
        Exact(_canova_hansen_law, "the limit", applies=lambda params: "nobs" not in params),
        Simulation("canova_hansen", lambda params: CHI_SQUARED_LIKE, LOG, default_reps=FEWER_REPS),
    ),
)
