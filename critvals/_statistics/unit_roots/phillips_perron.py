"""Phillips and Perron's corrections of the Dickey-Fuller statistics."""

from collections.abc import Callable

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import TailShape, f_like
from critvals._numerics.arrays import one_series
from critvals._numerics.designs import dense
from critvals._numerics.estimates import Names
from critvals._numerics.lag_choice import long_series_lags
from critvals._numerics.regression import bartlett_variance, least_squares, orthogonalise, partial_out
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import Terms
from critvals._spec.bootstrap import Bootstrap
from critvals._spec.lag_rules import BANDWIDTH
from critvals._spec.parameters import LAGS, NOBS, Params, drop_lags_in_the_limit, require_nobs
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

from . import dickey_fuller
from .dickey_fuller import (
    SIEVE_BY_AIC,
    adf_columns,
    adf_design,
    adf_estimates,
    bias_shape,
    t_shape,
    without_lags,
)

_NAMESAKES = {entry.name: entry for entry in dickey_fuller.STATISTICS}
_KERNEL = compiled_kernel("phillips_perron")
_COARSE = Tables(coarse=("phillips-perron-lags",))
_TABLES = _COARSE._replace(family="phillips-perron", corrected=True)

# The estimate of the constant moves with the level at which the series starts.
_SIEVE_FROM_ZERO = SIEVE_BY_AIC._replace(
    model=lambda data, settings: sieve_of_differences(data, Terms.of(settings), None, from_zero=True)
)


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


class _CorrectedFit:
    """The slopes of the regression without lags, less their bias under serial correlation.

    With X = QR the corrected slopes are R⁻¹·scores·λ, and the scores take the place of independent t ratios.
    """

    def __init__(self, data: np.ndarray, params: Params) -> None:
        target, regressors = adf_design(one_series(data), Terms.of(params), 0)
        design = dense(regressors, len(target))
        fit, (rows, columns) = least_squares(target, design), design.shape
        short_run, long_run = fit.squares / rows, bartlett_variance(fit.residuals, params["lags"])
        q, self.r = orthogonalise(design)
        scores = q.T @ target * np.sqrt((rows - columns) / rows)
        # Only the product of the shocks with y[t−1], the last column, is biased.
        scores[-1] -= rows * (long_run - short_run) / (2 * self.r[-1, -1])
        self.scores = scores / np.sqrt(long_run)

    def t_ratio(self, place: int) -> float:
        weights = np.linalg.inv(self.r)[place]
        return float(weights @ self.scores / np.linalg.norm(weights))

    def f_ratio(self, first: int) -> float:
        """F for the columns from `first` on."""
        return float(np.mean(self.scores[first:] ** 2))


def _estimates(data: np.ndarray, settings: Params, names: Names) -> Params:
    """Those of least squares, without the correction."""
    return adf_estimates(data[:, 0], names.series[0], Terms.of(settings), 0, names)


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
    simulation: Simulation,
    bootstrap: Bootstrap = SIEVE_BY_AIC,
    tables: Tables = _COARSE,
) -> Statistic:
    """It has the null, the tail, the trends and the cautions of its ADF namesake."""
    namesake = _NAMESAKES[f"adf-{suffix}"]
    assert namesake.on_data
    (trends,) = (one for one in namesake.parameters if one.name == "trend")
    return Statistic(
        f"pp-{suffix}",
        About(f"Phillips-Perron {summary}", namesake.about.null, ("Phillips and Perron (1988)",)),
        namesake.tail,
        (trends, NOBS, LAGS),
        _check,
        # The lags weigh autocovariances, and cost no rows.
        OnData(
            function,
            (trends, BANDWIDTH),
            rows_after_difference,
            bandwidth=schwert_bandwidth,
            short_run=WIDER_WINDOW._replace(beyond_window=-0.15),
            bootstrap=bootstrap,
            cautions=namesake.on_data.cautions,
            estimates=_estimates,
        ),
        simulation=simulation,
        tables=tables,
        against_root=True,
    )


def _of_term(suffix: str, term: str, place: int, bootstrap: Bootstrap = SIEVE_BY_AIC) -> Statistic:
    return _entry(
        suffix,
        f"corrected t ratio of the {term}",
        lambda data, params: _CorrectedFit(data, params).t_ratio(place),
        Simulation(_KERNEL, _t_shape, symmetric=True),
        bootstrap,
    )


def _phi(suffix: str, hypothesis: str, first: int) -> Statistic:
    """F for the level and the powers of time from `first` on. No origin of the series can change it."""

    def shape(params: Params) -> TailShape:
        restrictions = adf_columns(params) - first
        return f_like(restrictions, adf_columns(params))._replace(bend_per_lag=restrictions, guarded=True)

    return _entry(
        suffix,
        f"corrected F for {hypothesis}",
        lambda data, params: _CorrectedFit(data, params).f_ratio(first),
        Simulation(_KERNEL, shape, LOG),
    )


STATISTICS = (
    _entry("t", "corrected t ratio", _pp_t, Simulation(_KERNEL, _t_shape), tables=_TABLES),
    _entry("rho", "corrected normalised bias", _pp_rho, Simulation(_KERNEL, bias_shape), tables=_TABLES),
    _of_term("const-t", "constant", 0, _SIEVE_FROM_ZERO),
    _of_term("trend-t", "trend", 1),
    _phi("phi1", "a unit root and no constant", 0),
    _phi("phi2", "a unit root, no constant and no trend", 0),
    _phi("phi3", "a unit root and no trend", 1),
)
