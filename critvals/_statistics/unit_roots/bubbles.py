"""Right-tailed ADF tests on stretches of a series, which look for a spell of explosive growth."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from critvals._laws.shape import TailShape
from critvals._notes import Note
from critvals._numerics.arrays import one_series, runs_of
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import dense
from critvals._numerics.lag_choice import long_series_lags, short_bandwidth
from critvals._numerics.null_model import NullModel, fitted_in_steps
from critvals._numerics.regression import column_space, mean_is_clear
from critvals._numerics.shock_models import less_biased, with_roots_within
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.stretches import eliminate, last_t_ratios, running_moments
from critvals._numerics.terms import Terms
from critvals._spec.fit import Detailed, Fit
from critvals._spec.lag_rules import LagChoice, lags_or_rule
from critvals._spec.parameters import LAGS, NOBS, Params, integer, optional, require_nobs, silent
from critvals._spec.statistic import FEWEST_REPS, NO_STAND_IN, About, Simulation, Statistic, Tables
from critvals._spec.test import THE_BOOTSTRAP, DatePath, Resampling, Test, rows_after_lags
from critvals._surface import point_of
from critvals.exact.limits import require_search_size

from .bubble_boundary import critical_path
from .dickey_fuller import AdfRegression, adf_autoregression, adf_design, best_adf_lag, clearly_drifts

_CONSTANT = Terms(1)
# Rows times three more than the lags: the work grows with the square of both.
_MOST_WORK = 30_000
# Of a variable's squares in a stretch. Where less is left, the regression is collinear or fits exactly.
_NEGLIGIBLE = 1e-11
# So many changes of zero in a row are a peg, and no chance. The draws share so many steps at each end of it.
_LEAST_PEG, _BESIDE_A_PEG = 3, 5
# The t ratio of the mean change from which the bootstrap's walks drift.
_CLEAR_DRIFT = 2.5

_WINDOW = silent(
    replace(
        optional(integer("min_window", 3)),
        allowed="the fewest rows of a stretch, 3 or more; None is (0.01 + 1.8/√n)·n for a series of n values",
    )
)
_DURATION = replace(
    optional(integer("min_duration", 1)),
    allowed="the fewest values of an episode; None is log n, rounded down",
)


def default_window(length: int) -> int:
    """⌊(0.01 + 1.8/√n)·n⌋, in whole numbers."""
    return (length + math.isqrt(32_400 * length)) // 100


def window_of(params: Params) -> int:
    return int(params.get("min_window") or default_window(params["nobs"] + params["lags"] + 1))


def _check(params: Params) -> None:
    nobs, lags = params["nobs"], params["lags"]
    if nobs is None:
        raise ValueError("a bubble test has no limit law here, as its window follows the sample: give nobs")
    require_nobs(params, max(window := window_of(params), lags + 3), f"min_window={window} and lags={lags}")
    if window < lags + 3:
        raise ValueError(
            f"min_window={window} is too short for lags={lags}: use {lags + 3} or more, or fewer lags"
        )
    cure = "use a lower frequency, or fewer lags"
    require_search_size(nobs, _MOST_WORK // (lags + 3), f"a bubble test with lags={lags}", cure)
    if window == default_window(nobs + lags + 1):
        params.pop("min_window", None)


def _t_ratios(columns: np.ndarray, window: int) -> np.ndarray:
    """The t ratios of the first `window` rows and more, or NaN. The last two columns are y[t−1] and Δy."""
    # The constant takes up the origin, which would cost the sums their digits.
    centred = np.vstack([np.ones(columns.shape[1]), columns - columns[:, :1]])
    moments = running_moments(centred)[:, :, window:]
    squares = np.einsum("iis->is", moments).copy()
    df = np.arange(window, columns.shape[1] + 1) - len(centred) + 1
    t_ratios = last_t_ratios(eliminate(moments, len(centred) - 2), df)
    left = np.einsum("iis->is", moments)
    with np.errstate(invalid="ignore"):
        sound = (left > _NEGLIGIBLE * squares).all(axis=0) & (t_ratios**2 * _NEGLIGIBLE < df)
    return np.where(sound, t_ratios, np.nan)


def _search(data: np.ndarray, settings: Params, any_start: bool) -> Detailed:
    y, lags, window, rows = one_series(data), settings["lags"], window_of(settings), settings["nobs"]
    # This refuses data that are collinear, or fit exactly, as a whole.
    AdfRegression(y, _CONSTANT, lags)
    target, (_, level, lagged) = adf_design(y, _CONSTANT, lags)
    columns = np.ascontiguousarray(dense([lagged, level, target], rows).T)
    path, skipped = np.full(len(y), np.nan), 0
    for stop in range(window, rows + 1):
        backwards = _t_ratios(columns[:, :stop][:, ::-1], window)
        path[lags + stop], skipped = np.fmax.reduce(backwards), skipped + int(np.isnan(backwards).sum())
    statistic = np.fmax.reduce(path if any_start else _t_ratios(columns, window))
    return Detailed(statistic, path=path, details={"degenerate_stretches": skipped})


def _default_lags(length: int, series: int) -> int:
    """Schwert's rule, unless that takes more than a quarter of the default window."""
    return min(int(long_series_lags(length)), default_window(length) // 4, _MOST_WORK // length - 3)


def _sieve(data: np.ndarray) -> NullModel:
    """A walk that drifts if the series clearly does, and that shares its pegs.

    In a stretch that is flat but for a few rows, the t ratio can be any size and says nothing. So each
    draw takes the series' own steps in and around a peg, and only a larger ratio counts.
    """
    changes = np.diff(data[:, 0])
    moves, held = np.ones(len(changes), dtype=bool), np.zeros(len(changes), dtype=bool)
    for start, stop in runs_of(changes == 0):
        if stop - start >= _LEAST_PEG:
            moves[start:stop], held[max(start - _BESIDE_A_PEG, 0) : stop + _BESIDE_A_PEG] = False, True
    steps = changes / changes[moves].std()
    model = _dynamics(np.append(0, steps[moves].cumsum())[:, None])
    # Each draw starts without a past, and has a shock for every move.
    shocks = np.zeros((len(steps), 1))
    shocks[moves] = np.vstack([model.start[1:], model.residuals])
    drifts = mean_is_clear(steps[moves], short_bandwidth(steps[moves]), _CLEAR_DRIFT)
    drift = steps[moves].mean() * (1 - model.slopes.sum()) if drifts else 0
    return model._replace(
        start=model.start[:1],
        drift=drift * moves[:, None],
        residuals=shocks,
        held=1 + np.flatnonzero(held),
        held_steps=steps[held],
    )


def _dynamics(walk: np.ndarray) -> NullModel:
    """Least squares makes a root too small, which would let runs of like steps pass for bubbles."""
    model = sieve_of_differences(walk, _CONSTANT)
    slopes = less_biased(model.slopes.ravel(), column_space(_CONSTANT.columns(len(walk))))
    return model._replace(slopes=with_roots_within(slopes, 1 - 1 / len(walk))[:, None, None])


def _boundary(
    series: np.ndarray, settings: Params, level: float, resampling: Resampling | None
) -> np.ndarray:
    model = fitted_in_steps(_sieve, series) if resampling else None
    return critical_path(
        BACKWARD, len(series), settings["lags"], settings["min_window"], level, model, resampling
    )


class _BubbleTest(Test):
    seeks_explosions, auto_rule = True, "bic"

    def auto_maximum(self, data: np.ndarray, options: Params) -> int:
        """Lags cost the short stretches their power, and the bootstrap has its own."""
        return 0

    def derive(self, data: np.ndarray, options: Params) -> Params:
        duration = options["min_duration"] or max(int(math.log(len(data))), 1)
        window = options.get("min_window") or max(default_window(len(data)), 3)
        return rows_after_lags(data, options["lags"]) | {"min_window": window, "min_duration": duration}

    def autoregression(self, fit: Fit) -> Autoregression:
        return adf_autoregression(fit.data[:, 0], _CONSTANT, fit.lags)

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        if skipped := fit.details["degenerate_stretches"]:
            yield Note(
                "flat-stretches",
                f"{skipped:,} stretches were left out, as the series is flat or follows an exact curve in "
                "them: a value that was filled in or held fixed is no random walk",
            )
        if not scheme and clearly_drifts(fit.data):
            yield Note(
                "drift",
                "the series drifts, which the p-value does not allow for, and which can pass for a bubble: "
                f"try its logarithm, its ratio to a fundamental, or {THE_BOOTSTRAP}",
            )

    def null_model(self, fit: Fit) -> NullModel:
        return _sieve(fit.data)


def _entry(name: str, stretches: str, reference: str, any_start: bool) -> Statistic:
    return Statistic(
        name,
        About(
            f"Largest ADF t ratio over {stretches}",
            "the series is a random walk, with no bubble",
            (reference,),
        ),
        "right",
        (NOBS, *lags_or_rule(), _WINDOW),
        _check,
        _BubbleTest(
            partial(_search, any_start=any_start),
            (*lags_or_rule(), replace(_WINDOW, silent=False), _DURATION),
            DatePath("largest t over all starts", boundary=_boundary),
        ),
        simulation=_SIMULATION,
        tables=Tables("bubbles"),
        has_limit=False,
        lag_choice=LagChoice(
            lambda data, options: best_adf_lag(one_series(data), _CONSTANT, options),
            lambda params: 2,
            default=_default_lags,
        ),
    )


def _shape(params: Params) -> TailShape:
    """The far tail is that of a t ratio in the shortest stretch."""
    _, lags = point_of(params)
    return TailShape(2, fixed_bend=1 / (window_of(params | {"lags": lags}) - lags - 2), guarded=True)


_SIMULATION = Simulation("bubbles", _shape, default_reps=FEWEST_REPS, long=NO_STAND_IN)
STATISTICS = (
    _entry("sadf", "the stretches from the first row", "Phillips, Wu and Yu (2011)", any_start=False),
    _entry("gsadf", "all stretches", "Phillips, Shi and Yu (2015)", any_start=True),
)
# It is not in the catalog: its critical values date the episodes.
BACKWARD = Statistic(
    "backward-sadf",
    STATISTICS[1].about._replace(summary="Largest ADF t ratio over the stretches to the last row"),
    "right",
    (NOBS, LAGS, _WINDOW),
    simulation=_SIMULATION,
)
