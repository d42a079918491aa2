"""Phillips and Perron's corrections of the Dickey-Fuller statistics."""

from collections.abc import Callable

import numpy as np

from critvals._laws.shape import TailShape
from critvals._numerics.arrays import one_series
from critvals._numerics.lag_choice import long_series_lags
from critvals._numerics.regression import bartlett_variance, least_squares, partial_out
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.lag_rules import BANDWIDTH
from critvals._spec.parameters import LAGS, NOBS, Params, drop_lags_in_the_limit, require_nobs, trend
from critvals._spec.short_run import ShortRun, wider
from critvals._spec.statistic import (
    About,
    OnData,
    Simulation,
    Statistic,
    Tables,
    compiled_kernel,
    rows_after_difference,
)

from .dickey_fuller import SIEVE_BY_AIC, UNIT_ROOT, bias_shape, t_shape, without_lags


def _corrected(data: np.ndarray, params: Params) -> tuple[float, float]:
    y, nobs = one_series(data), params["nobs"]
    terms = Terms.of(params).columns(nobs, len(data))
    fit = least_squares(np.diff(y), np.column_stack([terms, y[:-1]]))
    short_run, long_run = fit.squares / nobs, bartlett_variance(fit.residuals, params["lags"])
    spread = np.linalg.norm(partial_out(terms, y[:-1])) / nobs
    surplus = (long_run - short_run) / 2
    return (
        (np.sqrt(short_run) * fit.t_ratios[-1] - surplus / spread) / np.sqrt(long_run),
        nobs * fit.slopes[-1] - surplus / spread**2,
    )


def _pp_t(data: np.ndarray, params: Params) -> float:
    return _corrected(data, params)[0]


def _pp_rho(data: np.ndarray, params: Params) -> float:
    return _corrected(data, params)[1]


def schwert_bandwidth(data: np.ndarray, options: Params) -> int:
    """Schwert's rule, as in arch."""
    return int(min(long_series_lags(len(data)), max(len(data) - 2, 0)))


WIDER_WINDOW = ShortRun(without_lags, wider(schwert_bandwidth))


def _check(params: Params) -> None:
    drop_lags_in_the_limit(params)
    least = max(Terms.of(params).size + 2, params["lags"] + 1)
    require_nobs(params, least, f"trend={params['trend']!r}, lags={params['lags']}")


def _t_shape(params: Params) -> TailShape:
    """Each lag of the long-run variance adds about as much noise as the residual variance has."""
    return t_shape(params)._replace(bend_per_lag=1, guarded=True)


def _entry(
    suffix: str,
    summary: str,
    function: Callable[[np.ndarray, Params], float],
    shape: Callable[[Params], TailShape],
) -> Statistic:
    return Statistic(
        f"pp-{suffix}",
        About(f"Phillips-Perron {summary}", UNIT_ROOT, ("Phillips and Perron (1988)",)),
        "left",
        (trend(*TREND_TERMS), NOBS, LAGS),
        _check,
        # The lags weigh autocovariances, and cost no rows.
        OnData(
            function,
            (trend(*TREND_TERMS), BANDWIDTH),
            rows_after_difference,
            bandwidth=schwert_bandwidth,
            short_run=WIDER_WINDOW._replace(beyond_window=-0.15),
            bootstrap=SIEVE_BY_AIC,
        ),
        simulation=Simulation(compiled_kernel("phillips_perron"), shape),
        tables=Tables("phillips-perron", corrected=True),
        against_root=True,
    )


STATISTICS = (
    _entry("t", "corrected t ratio", _pp_t, _t_shape),
    _entry("rho", "corrected normalised bias", _pp_rho, bias_shape),
)
