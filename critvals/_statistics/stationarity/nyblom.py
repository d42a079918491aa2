"""Locally best and point-optimal tests of stationarity against an added (seasonal) random walk."""

from collections.abc import Callable

import numpy as np

from critvals import exact
from critvals._laws.law import Law
from critvals._numerics.arrays import column_squares
from critvals._numerics.regression import detrended
from critvals._numerics.seasons import seasonal_sums
from critvals._numerics.sieves import net_of
from critvals._numerics.terms import LINEAR_TREND, Terms
from critvals._spec.fit import Fit
from critvals._spec.parameters import (
    NOBS,
    PERIOD,
    Parameter,
    Params,
    non_negative,
    optional,
    require_nobs,
    trend,
)
from critvals._spec.statistic import About, Alternative, Exact, Statistic
from critvals._spec.test import THE_BOOTSTRAP, ColumnwiseTest
from critvals.exact import spectra
from critvals.exact.limits import CLOSED_FORM_COVERAGE, MOST_CLOSED_FORM_ROWS, MOST_DENSE_ROWS, require_size
from critvals.exact.matrices import residual_basis, squares

from .kpss import STATIONARY, StationarityTest

# The variance of the walk's shocks, and its counterpart in the limit.
WALK_PARAMETERS = (non_negative("rho"), non_negative("c"))
# For a law between those of whole cycles to keep a 5% test within ± 0.01 points.
_FEWEST_CYCLES = 25
_BETWEEN_CYCLES = "a law between the exact ones for whole cycles"
_RHO1 = optional(non_negative("rho1"))


def seasonal_terms(params: Params) -> Terms:
    """These tests always have a mean for each season."""
    return Terms.of({"trend": "c", **params, "dummies": True})


class SeasonalMeansTest(StationarityTest):
    """A test whose null has a mean for each season."""

    def terms(self, settings: Params) -> Terms:
        return seasonal_terms(settings)

    def cure(self, fit: Fit, needed: int) -> str:
        return THE_BOOTSTRAP


class ResidualRatioTest(SeasonalMeansTest, ColumnwiseTest):
    """Its statistic is `ratios` of the residuals, which may be many series as the columns of a matrix."""

    def __init__(
        self, ratios: Callable[[np.ndarray, Params], np.ndarray], options: tuple[Parameter, ...] | None = None
    ) -> None:
        super().__init__(lambda u, settings: ratios(u[:, None], settings)[0], options)
        self.ratios = ratios

    def regression(self, data: np.ndarray, settings: Params) -> np.ndarray:
        return detrended(data, self.terms(settings))

    def of_columns(self, fit: Fit, series: np.ndarray) -> np.ndarray:
        return self.ratios(net_of(self.terms(fit.settings), series), fit.settings)


class _SmoothTrendTest(ResidualRatioTest):
    def terms(self, settings: Params) -> Terms:
        return LINEAR_TREND


def _nyblom_makelainen(u: np.ndarray, params: Params) -> np.ndarray:
    terms = seasonal_terms(params)
    ratios = column_squares(seasonal_sums(u, terms.period)) / column_squares(u)
    return ratios * terms.period / (len(u) - terms.size)


def _nyblom_harvey(u: np.ndarray, params: Params) -> np.ndarray:
    return column_squares(u.cumsum(axis=0).cumsum(axis=0)) / column_squares(u) / (len(u) - 2) ** 3


def _point_optimal(u: np.ndarray, params: Params) -> np.ndarray:
    from scipy.linalg import solve_banded

    period, gls_squares = params["period"], np.zeros(u.shape[1])
    for season in range(period):
        # Differencing removes the mean, and leaves a tridiagonal covariance.
        z = np.diff(u[season::period], axis=0)
        bands = np.outer([-1, 2 + params["rho1"], -1], np.ones(len(z)))
        gls_squares += np.vecdot(z.T, solve_banded((1, 1), bands, z).T)
    return (len(u) - period) / period * (1 - gls_squares / column_squares(u))


def _under_alternative(
    mu: np.ndarray,
    df: np.ndarray | float,
    rho: float,
    weight: Callable[[np.ndarray], np.ndarray],
    computed: bool = False,
) -> "exact.DiagonalRatio":
    """Σ weight(μ)·z²/Σ z², where a walk with shocks of variance rho gives z the variance 1 + rho·μ."""
    return exact.DiagonalRatio(weight(mu) * (1 + rho * mu), 1 + rho * mu, df, computed=computed)


def _seasonal_spectrum(n: int, period: int, trend: str) -> tuple[np.ndarray, np.ndarray, bool]:
    """Eigenvalues of the squared partial sums within seasons, their multiplicities, and whether computed."""
    require_size(n, MOST_CLOSED_FORM_ROWS)
    cycles, longer = divmod(n, period)
    if trend == "ct" and longer and (n <= MOST_DENSE_ROWS or cycles < _FEWEST_CYCLES):
        require_size(n, MOST_DENSE_ROWS)
        mu = np.linalg.eigvalsh(
            squares(seasonal_sums(residual_basis(Terms(2, period=period).columns(n)), period))
        )
        return mu, np.ones(len(mu)), True
    # Seasons are independent. Over whole cycles a common trend touches only their average.
    parts: list[tuple[int, str, float]] = [
        (cycles + 1, "c", longer),
        (cycles, "c", period - longer - 1),
        (cycles, trend, 1),
    ]
    if trend == "ct" and longer:
        # Otherwise the longer and the shorter seasons share it, but for an error of the order 1/cycles².
        shares = {cycles + 1: longer / period, cycles: 1 - longer / period}
        parts = [
            (length, terms, share * count)
            for length, share in shares.items()
            for terms, count in (("c", period - 1), ("ct", 1))
        ]
    found = [(spectra.partial_sums(length, terms), count) for length, terms, count in parts if count]
    return (
        np.concatenate([one.values for one, _ in found]),
        np.concatenate([df * one.counts for one, df in found]),
        False,
    )


def at_any_length(law: Callable[[Params], Law], params: Params) -> Law:
    """Extend a law that needs dense matrices. Only that of the null goes on beyond their largest size."""
    if params["nobs"] is None or params.get("rho"):
        return law(params)
    return exact.dense_or_corrected_limit(
        lambda nobs: law(params | {"nobs": nobs, "c": 0.0}), params["nobs"], params["period"]
    )


def _nyblom_makelainen_law(params: Params) -> Law:
    trend, period, n = params["trend"], params["period"], params["nobs"]
    if n is None:
        c = params["c"]
        return exact.series_law(
            [
                (exact.brownian_weights("c", c) / period, period - 1),
                (exact.brownian_weights(trend, c) / period, 1),
            ]
        )
    mu, df, computed = _seasonal_spectrum(n, period, trend)
    law = _under_alternative(mu, df, params["rho"], lambda mu: mu * period / df.sum(), computed)
    if trend == "ct" and n % period and not computed:
        law.approximation = _BETWEEN_CYCLES
    return law


def _nyblom_harvey_law(params: Params) -> Law:
    n = params["nobs"]
    if n is None:
        mu = spectra.limit_double_partial_sums(exact.INDICES)
        return exact.series_law([(mu * (1 + params["c"] ** 2 * mu), 1)])
    return _under_alternative(*spectra.double_partial_sums(n), params["rho"], lambda mu: mu / (n - 2) ** 3)


def _point_optimal_law(params: Params) -> Law:
    period, n = params["period"], params["nobs"]
    if n is None:
        squared = params["c1"] ** 2
        gain = squared / (1 + squared * exact.brownian_weights("c"))
        return exact.series_law([(gain * exact.brownian_weights("c", params["c"]) / period, period)])
    mu, df, _ = _seasonal_spectrum(n, period, "c")
    rho1 = params["rho1"]
    return _under_alternative(
        mu, df, params["rho"], lambda mu: (n - period) / period * rho1 * mu / (1 + rho1 * mu)
    )


def settle_alternative(params: Params, finite: str = "rho", local: str = "c") -> None:
    """Keep the one of the two that this sample size takes."""
    kept, dropped = (local, finite) if params["nobs"] is None else (finite, local)
    if value := params.pop(dropped):
        where = "in the limit" if params["nobs"] is None else "with a finite nobs"
        raise ValueError(f"{dropped}={value} is not allowed {where}: use {kept}")


def require_two_cycles(params: Params) -> None:
    period, trending = params["period"], params.get("trend") == "ct"
    # A ratio is constant unless some season has two degrees of freedom.
    cycles, reason = (3, f"period={period}, trend='ct'") if trending else (2, f"period={period}")
    require_nobs(params, cycles * period + 1, reason)


def _check_nyblom_makelainen(params: Params) -> None:
    settle_alternative(params)
    require_two_cycles(params)


def _check_nyblom_harvey(params: Params) -> None:
    settle_alternative(params)
    require_nobs(params, 4, "a constant and a trend")


def _check_point_optimal(params: Params) -> None:
    _check_nyblom_makelainen(params)
    settle_alternative(params, "rho1", "c1")
    key = "c1" if params["nobs"] is None else "rho1"
    if not params[key]:
        raise ValueError(
            f"point-optimal needs {key}: a positive number, the alternative that the test is tuned to"
        )


def _envelope(params: Params) -> tuple[Statistic, Params] | None:
    """The point-optimal test is the best one only for a walk plus white noise around constant means."""
    if params.get("trend", "c") != "c" or any(map(params.get, ("ar", "ma", "harmonics"))):
        return None
    return _POINT_OPTIMAL, {"nobs": params["nobs"], "period": params["period"]}


ADDED_WALK: Alternative = Alternative(
    ("rho", "c"),
    lambda c, params: (c * params.get("period", 1) / params["nobs"]) ** 2,
    "c = cycles·√rho",
    _envelope,
)

_POINT_OPTIMAL = Statistic(
    "point-optimal",
    About(
        "Point-optimal test against a (seasonal) random walk",
        STATIONARY,
        ("Saikkonen and Luukkonen (1993b)", "Tam and Reinsel (1997)"),
    ),
    "right",
    (_RHO1, optional(non_negative("c1")), PERIOD, NOBS, *WALK_PARAMETERS),
    _check_point_optimal,
    ResidualRatioTest(_point_optimal, (_RHO1, PERIOD)),
    Exact(_point_optimal_law, CLOSED_FORM_COVERAGE),
    alternative=ADDED_WALK._replace(tuned_by=("rho1", "c1")),
)

STATISTICS = (
    Statistic(
        "nyblom-makelainen",
        About(
            "Nyblom-Mäkeläinen locally best test against a (seasonal) random walk",
            STATIONARY,
            ("Nyblom and Mäkeläinen (1983)",),
        ),
        "right",
        (trend("c", "ct"), PERIOD, NOBS, *WALK_PARAMETERS),
        _check_nyblom_makelainen,
        ResidualRatioTest(_nyblom_makelainen, (trend("c", "ct"), PERIOD)),
        Exact(
            _nyblom_makelainen_law,
            f"{CLOSED_FORM_COVERAGE}; with a trend and an incomplete cycle, above {MOST_DENSE_ROWS:,} rows "
            f"and from {_FEWEST_CYCLES} cycles, {_BETWEEN_CYCLES}",
        ),
        alternative=ADDED_WALK,
    ),
    Statistic(
        "nyblom-harvey",
        About(
            "Nyblom-Harvey locally best test against a smooth stochastic trend",
            "the series is stationary around a linear trend",
            ("Nyblom and Harvey (2001)",),
        ),
        "right",
        (NOBS, *WALK_PARAMETERS),
        _check_nyblom_harvey,
        _SmoothTrendTest(_nyblom_harvey, ()),
        Exact(_nyblom_harvey_law, CLOSED_FORM_COVERAGE),
        alternative=ADDED_WALK._replace(envelope=lambda params: None),
    ),
    _POINT_OPTIMAL,
)
