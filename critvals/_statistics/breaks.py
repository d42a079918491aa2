"""Unit-root tests that search for breaks in the deterministic terms."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from critvals._laws.shape import t_like
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import dense
from critvals._numerics.estimates import Names
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import least_squares, orthogonalise
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import LINEAR_TREND, Terms
from critvals._spec.bootstrap import Bootstrap
from critvals._spec.lag_rules import LagChoice, lags_or_rule
from critvals._spec.parameters import (
    NOBS,
    Parameter,
    Params,
    choice,
    drop_lags_in_the_limit,
    integer,
    real_number,
    require_nobs,
)
from critvals._spec.short_run import A_RULE, ShortRun, advice
from critvals._spec.statistic import (
    FEWER_REPS,
    About,
    Detailed,
    OnData,
    Simulation,
    Statistic,
    Tables,
    compiled_kernel,
    rows_after_lags,
)

from .dickey_fuller import (
    UNIT_ROOT,
    AdfRegression,
    adf_autoregression,
    adf_design,
    adf_estimates,
    best_adf_lag,
)

# A break after row b adds (t − b)^power for t > b, for each of its model's powers.
BREAK_POWERS = {"intercept": (0,), "trend": (1,), "both": (0, 1)}
# In a shorter regime, as a share of the sample, rounding swamps what a change of slope adds.
_LEAST_SHARE = 1e-4
# A hinge that keeps less than this share of its square is collinear with the regressors.
_NEGLIGIBLE = 1e-14

_MODEL = choice("model", tuple(BREAK_POWERS), "intercept")


def as_fraction(trim: float) -> Fraction:
    """The ratio that was meant: in floating point, 0.29 · 100 is below 29."""
    return Fraction(trim).limit_denominator(10**9)


def shortest_regime(trim: float, nobs: int) -> int:
    return max(2, int(as_fraction(trim) * nobs))


def search_rounds(params: Params) -> int:
    """`max_breaks`, or the most that can fit in the sample."""
    nobs = params["nobs"]
    return min(int(params.get("max_breaks", 1)), int(nobs // shortest_regime(params["trim"], nobs) - 1))


def _hinges(nobs: int, date: int, powers: tuple[int, ...]) -> np.ndarray:
    return Terms(steps=(date,) * (0 in powers), ramps=(date,) * (1 in powers)).columns(nobs)


def _with_every_hinge(columns: np.ndarray, powers: tuple[int, ...]) -> np.ndarray:
    """[date, power, column]: products with the hinges are first and second sums from the end."""
    once = columns[::-1].cumsum(axis=0)
    return np.stack([once, once.cumsum(axis=0)], axis=1)[::-1, powers]


def _try_dates(
    others: np.ndarray, pair: np.ndarray, dates: np.ndarray, powers: tuple[int, ...]
) -> tuple[np.ndarray, np.ndarray]:
    """The t ratio and residual sum of squares with a break at each date. `pair` holds y[t−1] and Δy."""
    nobs, basis = len(pair), orthogonalise(others)[0]
    pair = pair - basis @ (basis.T @ pair)
    # Σ k^(i+j) over the rows after each date.
    sums = (np.arange(1.0, nobs + 1)[:, None, None] ** np.add.outer(powers, powers)).cumsum(axis=0)[::-1][
        dates
    ]
    on_basis, on_pair = _with_every_hinge(basis, powers)[dates], _with_every_hinge(pair, powers)[dates]
    squares = sums - on_basis @ on_basis.swapaxes(1, 2)
    if np.any(np.linalg.det(squares) <= _NEGLIGIBLE ** len(powers) * np.linalg.det(sums)):
        raise ValueError("a break is collinear with the regressors: the series is an exact broken trend")
    moments = pair.T @ pair - on_pair.swapaxes(1, 2) @ np.linalg.solve(squares, on_pair)
    xx, xy, yy = moments[:, 0, 0], moments[:, 0, 1], moments[:, 1, 1]
    with np.errstate(divide="ignore", invalid="ignore"):
        residual = yy - xy * xy / xx
        return xy / np.sqrt(xx * residual / (nobs - basis.shape[1] - len(powers) - 1)), residual


def _search(data: np.ndarray, params: Params) -> tuple[float, int, list[int]]:
    """The smallest t ratio, its date, and the date that fitted best in each round."""
    y = one_series(data)
    # This also refuses data that are collinear, or fit exactly, without any break.
    place = AdfRegression(y, LINEAR_TREND, params["lags"]).level
    nobs, powers = params["nobs"], BREAK_POWERS[params["model"]]
    target, regressors = adf_design(y, LINEAR_TREND, params["lags"])
    level, others = y[-nobs - 1 : -1], np.delete(dense(regressors, nobs), place, axis=1)
    shortest = shortest_regime(params["trim"], nobs)
    dates = np.arange(shortest, nobs - shortest + 1)
    smallest, fixed = (np.inf, 0), list[int]()
    while len(dates) and len(fixed) < search_rounds(params):
        t_ratios, squares = _try_dates(others, np.column_stack([level, target]), dates, powers)
        # The full regression has all its digits, and raises at an exact fit, which argmin finds as NaN.
        lowest, best = int(dates[t_ratios.argmin()]), int(dates[squares.argmin()])
        fit = least_squares(target, np.column_stack([others, _hinges(nobs, lowest, powers), level]))
        smallest = min(smallest, (fit.t_ratios[-1], lowest))
        fixed.append(best)
        others = np.column_stack([others, _hinges(nobs, best, powers)])
        dates = dates[np.abs(dates - best) >= shortest]
    return *smallest, fixed


def _zivot_andrews(data: np.ndarray, params: Params) -> Detailed:
    statistic, date, _ = _search(data, params)
    return Detailed(statistic, {"breaks_after": (date + params["lags"],)})


def _kapetanios(data: np.ndarray, params: Params) -> Detailed:
    statistic, _, dates = _search(data, params)
    return Detailed(statistic, {"breaks_after": tuple(date + params["lags"] for date in sorted(dates))})


def _chosen_lag(data: np.ndarray, options: Params) -> int:
    return best_adf_lag(one_series(data), LINEAR_TREND, options)


def _terms_found(settings: Params) -> Terms:
    dates, powers = tuple(row + 1 for row in settings["breaks_after"]), BREAK_POWERS[settings["model"]]
    return LINEAR_TREND._replace(steps=dates * (0 in powers), ramps=dates * (1 in powers))


def _autoregression(data: np.ndarray, settings: Params) -> Autoregression:
    return adf_autoregression(data[:, 0], _terms_found(settings), settings["lags"])


def _estimates(data: np.ndarray, settings: Params, names: Names) -> Params:
    return adf_estimates(data[:, 0], names.series[0], _terms_found(settings), settings["lags"], names)


def _null_model(data: np.ndarray, settings: Params) -> NullModel:
    """A search magnifies the autocorrelation that the lags leave, so the sieve takes up to three more."""
    lags = settings["lags"]
    return sieve_of_differences(data, LINEAR_TREND, lags + min(3, len(data) // 30) * (lags > 0))


def _trim(default: float) -> Parameter:
    def convert(value: Any) -> float:
        if not 0 <= real_number(value) <= 0.5:
            raise ValueError
        return float(value)

    return Parameter("trim", "a share from 0 to 0.5, as more leaves no date to search", convert, default)


def _check(params: Params) -> None:
    drop_lags_in_the_limit(params)
    nobs, trim = params["nobs"], params["trim"]
    if (trim if nobs is None else shortest_regime(trim, nobs) / nobs) < _LEAST_SHARE:
        raise ValueError(f"trim={trim} is not allowed with nobs={nobs}: use {2 * _LEAST_SHARE} or more")
    if nobs is not None:
        breaks = max(search_rounds(params), 1)
        columns = 3 + params["lags"] + breaks * len(BREAK_POWERS[params["model"]])
        reason = f"the {columns} regressors of model={params['model']!r}, lags={params['lags']}"
        require_nobs(params, columns + 1, reason + f" and {breaks} breaks" * (breaks > 1))


def _most_columns(params: Params) -> int:
    return int(3 + params.get("max_breaks", 1) * len(BREAK_POWERS[params["model"]]))


def _entry(
    name: str,
    summary: str,
    reference: str,
    function: Callable[[np.ndarray, Params], Detailed],
    *options: Parameter,
) -> Statistic:
    return Statistic(
        name,
        About(summary, f"{UNIT_ROOT}, without breaks", (reference,)),
        "left",
        (*options, NOBS, *lags_or_rule()),
        _check,
        OnData(
            function,
            (*options, *lags_or_rule()),
            rows_after_lags,
            short_run=ShortRun(_autoregression, advice(A_RULE)),
            bootstrap=Bootstrap(_null_model),
            estimates=_estimates,
        ),
        simulation=Simulation(
            compiled_kernel("breaks"), lambda params: t_like(_most_columns(params)), default_reps=FEWER_REPS
        ),
        tables=Tables(name, coarse=("searches",) if name == "zivot-andrews" else ()),
        against_root=True,
        lag_choice=LagChoice(_chosen_lag, _most_columns),
    )


STATISTICS = (
    _entry(
        "zivot-andrews",
        "Smallest ADF t ratio over the dates of one break",
        "Zivot and Andrews (1992)",
        _zivot_andrews,
        _MODEL,
        _trim(0.15),
    ),
    _entry(
        "kapetanios",
        "Smallest ADF t ratio in a search for several breaks",
        "Kapetanios (2005)",
        _kapetanios,
        _MODEL,
        integer("max_breaks", 1),
        _trim(0.05),
    ),
)
