"""Phillips and Ouliaris' four statistics, and the cointegrating Durbin-Watson ratio."""

from collections.abc import Callable

import numpy as np

from critvals._laws.pointwise import Tail
from critvals._laws.scales import IDENTITY, LOG
from critvals._laws.shape import TailShape
from critvals._numerics.arrays import require_variation
from critvals._numerics.estimates import Names
from critvals._numerics.regression import bartlett_variance, least_squares, partial_out
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import AUTO_BANDWIDTH
from critvals._spec.parameters import LAGS, NOBS, Params, as_keywords, integer, require_nobs, trend
from critvals._spec.statistic import (
    FEWER_REPS,
    LARGE_SYSTEMS,
    About,
    LongSeries,
    Simulation,
    Statistic,
    Tables,
)
from critvals._statistics.unit_roots.dickey_fuller import WITH_LAGS_INSTEAD, AdfRegression, bias_shape

from .engle_granger import (
    NOT_COINTEGRATED,
    VARIABLES,
    ResidualTest,
    cointegrating_residuals,
    residual_t_shape,
    rows_and_dim,
)

_KERNEL, _FAMILY = "phillips_ouliaris", "phillips-ouliaris"


def corrected_slope(u: np.ndarray, lags: int) -> tuple[float, float]:
    """The residuals' autoregressive coefficient less 1, corrected for serial correlation, and its error."""
    fit = least_squares(np.diff(u), u[:-1, None])
    long_run, squares = (len(u) - 1) * bartlett_variance(fit.residuals, lags), u[:-1] @ u[:-1]
    return fit.slopes[0] - (long_run - fit.squares) / (2 * squares), np.sqrt(long_run / len(u) / squares)


def _zt(data: np.ndarray, params: Params) -> float:
    slope, error = corrected_slope(cointegrating_residuals(data, params), params["lags"])
    return slope / error


def _za(data: np.ndarray, params: Params) -> float:
    return len(data) * corrected_slope(cointegrating_residuals(data, params), params["lags"])[0]


def _long_run_products(data: np.ndarray, params: Params) -> np.ndarray:
    """nobs times the Bartlett covariance of the residuals of a first-order VAR."""
    require_variation(data)
    nobs = len(data) - 1
    design = np.column_stack([Terms.of(params).columns(nobs, len(data)), data[:-1]])
    return nobs * bartlett_variance(partial_out(design, np.diff(data, axis=0)), params["lags"])


def _pu(data: np.ndarray, params: Params) -> float:
    u = cointegrating_residuals(data, params)
    conditional = np.linalg.cholesky(_long_run_products(data, params)[::-1, ::-1])[-1, -1] ** 2
    return len(data) * conditional / (u @ u)


def _pz(data: np.ndarray, params: Params) -> float:
    omega = _long_run_products(data, params)
    terms = Terms.of(params)
    z = partial_out(terms.columns(len(data)), data) if terms.size else data - data[0]
    scales = np.linalg.norm(z, axis=0)
    z = z / scales
    return len(data) * np.trace(np.linalg.solve(z.T @ z, omega / np.outer(scales, scales)))


def _crdw(data: np.ndarray, params: Params) -> float:
    u = cointegrating_residuals(data, params)
    return np.sum(np.diff(u) ** 2) / (u @ u)


class _PhillipsOuliarisTest(ResidualTest):
    """Its lags weigh autocovariances, and cost no rows."""

    beyond_window = -0.15

    def derive(self, data: np.ndarray, options: Params) -> Params:
        return rows_and_dim(data)

    def estimates(self, fit: Fit, names: Names) -> Params:
        relation = super().estimates(fit, names)
        if self.entry.tail == "right":
            return relation
        regression = AdfRegression(relation["cointegrating_residuals"] / fit.unit, Terms(), 0)
        return relation | regression.estimates("u", names, fit.unit)

    def cure(self, fit: Fit, needed: int) -> str:
        return self.wider_window(fit)


class _CrdwTest(ResidualTest):
    def derive(self, data: np.ndarray, options: Params) -> Params:
        return {"nobs": len(data), "dim": data.shape[1]}

    def cure(self, fit: Fit, needed: int) -> str:
        return WITH_LAGS_INSTEAD


def _check(params: Params) -> None:
    # The VAR's residual covariance must have full rank.
    least = max(Terms.of(params).size + 2 * params["dim"], params["lags"] + 1)
    require_nobs(params, least, as_keywords(params, "dim", "trend", "lags"))


def _check_crdw(params: Params) -> None:
    if params["nobs"] is None:
        raise ValueError("crdw tends to 0, so it has no limit law: give nobs, the length of the series")
    least = Terms.of(params).size + params["dim"] + 1
    require_nobs(params, least, as_keywords(params, "dim", "trend"))


def _pu_shape(params: Params) -> TailShape:
    """Without lags it stays below the series' length. Autocovariances blur that bound, and soon undo it."""
    if not params["lags"]:
        return TailShape(1, -1, -1, guarded=True, strict=True)
    return TailShape(1, -1.4, -1, bend_per_lag=0.5, guarded=True, mixed=True)


def _entry(
    suffix: str,
    summary: str,
    tail: Tail,
    function: Callable[[np.ndarray, Params], float],
    shape: Callable[[Params], TailShape],
    corrected: bool = True,
) -> Statistic:
    return Statistic(
        f"phillips-ouliaris-{suffix}",
        About(f"Phillips-Ouliaris {summary}", NOT_COINTEGRATED, ("Phillips and Ouliaris (1990)",)),
        tail,
        (VARIABLES, trend(*TREND_TERMS), NOBS, LAGS),
        _check,
        _PhillipsOuliarisTest(function, (trend(*TREND_TERMS), AUTO_BANDWIDTH)),
        simulation=Simulation(_KERNEL, shape, LOG if tail == "right" else IDENTITY, default_reps=FEWER_REPS),
        tables=Tables(_FAMILY, corrected=corrected, coarse=(f"{_FAMILY}-lags", LARGE_SYSTEMS)),
        against_root=True,
    )


STATISTICS = ZT, ZA, *_ = (
    _entry(
        "zt",
        "corrected t ratio",
        "left",
        _zt,
        lambda params: residual_t_shape(params)._replace(bend_per_lag=1, guarded=True),
    ),
    _entry("za", "corrected normalised bias", "left", _za, bias_shape, corrected=False),
    # Pu stays below the series' length, and Pz well below twice dim times that.
    _entry("pu", "variance ratio", "right", _pu, _pu_shape),
    _entry(
        "pz",
        "multivariate trace",
        "right",
        _pz,
        lambda params: TailShape(1, -0.5 / params["dim"], -1, guarded=True),
    ),
    Statistic(
        "crdw",
        About(
            "Durbin-Watson ratio of a cointegrating regression",
            NOT_COINTEGRATED,
            ("Sargan and Bhargava (1983)", "Engle and Granger (1987)"),
        ),
        "right",
        (integer("dim", 1), trend(*TREND_TERMS), NOBS),
        _check_crdw,
        _CrdwTest(_crdw),
        # A Durbin-Watson ratio stays below 4.
        simulation=Simulation(
            _KERNEL, lambda params: TailShape(1, fixed_bend=-1 / 4), LOG, long=LongSeries(shrinks=True)
        ),
        tables=Tables(_FAMILY),
        has_limit=False,
        against_root=True,
    ),
)
