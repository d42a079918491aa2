"""Enders and Lee's unit-root tests, in which a wave stands in for smooth breaks of any number and form."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from critvals._laws.shape import t_like
from critvals._numerics.arrays import in_unit_range, one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.estimates import Names
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import f_ratio, lagged_columns, least_squares
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._numerics.waves import WAVE_NAMES, best_waves, waves
from critvals._spec.fit import Detailed, Fit
from critvals._spec.lag_rules import RULES, LagChoice, lags_or_rule
from critvals._spec.parameters import NOBS, Parameter, Params, require_regressors, trend, whole_number
from critvals._spec.statistic import FEWER_REPS, About, LongSeries, Simulation, Statistic, Tables
from critvals._spec.test import Test

from .dickey_fuller import UNIT_ROOT, AdfRegression, AdfTest, adf_autoregression, best_adf_lag

SEARCHED = range(1, 6)
FREQUENCY = Parameter(
    "frequency",
    "the wave's cycles in the sample, an integer of 1 or more; or 'search', for the best fit of 1 to 5",
    lambda value: (
        "search" if isinstance(value, str) and value.lower() == "search" else whole_number(value, 1)
    ),
    "search",
)
# A shorter series could not hold a fast wave.
SLOW_WAVES = LongSeries(lambda params: max(frequencies_of(params)) in SEARCHED)
# A wave is clear if its F passes the 0.1% value, beside these lags: autocorrelation alone could mimic it.
_CLEAR, _LAGS = 6.9, range(1, 3)

# From y, its trend and the waves to the series and the terms of a Dickey-Fuller regression.
Detrending: TypeAlias = Callable[[np.ndarray, str, np.ndarray], tuple[np.ndarray, Terms]]


def frequencies_of(params: Params) -> Sequence[int]:
    return SEARCHED if params["frequency"] == "search" else [params["frequency"]]


def require_slow_waves(params: Params, lost_rows: int) -> None:
    """At two values a cycle the sine is zero, and a faster wave looks like a slower one."""
    if params["nobs"] and 2 * max(frequencies_of(params)) >= (length := params["nobs"] + lost_rows):
        raise ValueError(
            f"frequency={params['frequency']!r} is too high for a series of {length} values, "
            f"as a cycle needs more than two of them: use a frequency of {(length - 1) // 2} or less"
        )


class WaveTest(Test):
    """What the tests with a wave share. Their plain forms give the `frequency` among their details."""

    def printed_limit(self, fit: Fit) -> Params:
        """Printed tables take the frequency as given."""
        return self.limit(fit) | {"frequency": fit.details["frequency"]}

    def wave_of(self, fit: Fit) -> Params:
        """The trend and the wave, fitted to the levels for a picture."""
        y, powers = fit.observed[:, 0], TREND_TERMS[fit.settings["trend"]]
        design = Terms(powers, fixed=waves(len(y), fit.details["frequency"])).columns(len(y))
        return {
            "wave": design @ np.linalg.lstsq(design, in_unit_range(y[:, None]))[0][:, 0] * np.abs(y).max()
        }


def _in_the_regression(y: np.ndarray, case: str, own: np.ndarray) -> tuple[np.ndarray, Terms]:
    return y, Terms(TREND_TERMS[case], fixed=own)


def _in_differences(y: np.ndarray, case: str, own: np.ndarray) -> tuple[np.ndarray, Terms]:
    """The waves span their own differences, so the same terms serve both steps."""
    terms = Terms(1, fixed=own)
    return np.append(0, least_squares(np.diff(y), terms.columns(len(y) - 1)).residuals.cumsum()), terms


class _AtFrequency(NamedTuple):
    frequency: int
    series: np.ndarray
    regression: AdfRegression


class _FourierTest(WaveTest, AdfTest):
    def __init__(self, detrending: Detrending) -> None:
        super().__init__(
            lambda best, _: Detailed(best.regression.t_ratio(), details={"frequency": best.frequency})
        )
        self.detrending = detrending

    def regression(self, data: np.ndarray, settings: Params) -> Any:
        y, each = one_series(data), []
        for frequency in frequencies_of(settings):
            series, terms = self.detrending(y, settings["trend"], waves(len(y), frequency))
            each.append(_AtFrequency(frequency, series, AdfRegression(series, terms, settings["lags"])))
        return min(each, key=lambda one: one.regression.fit.squares)

    def chosen_lag(self, data: np.ndarray, settings: Params) -> int:
        """A rule looks at the frequency that fits best at the longest lag."""
        best = self.regression(data, settings | {"lags": settings["max_lags"]})
        return best_adf_lag(best.series, best.regression.terms, settings)

    def estimates(self, fit: Fit, names: Names) -> Params:
        name = "S" if self.detrending is _in_differences else names.series[0]
        found = fit.regression.regression.estimates(name, names._replace(fixed=WAVE_NAMES), fit.unit)
        return found | self.wave_of(fit)

    def autoregression(self, fit: Fit) -> Autoregression:
        return adf_autoregression(fit.regression.series, fit.regression.regression.terms, fit.lags)

    def null_model(self, fit: Fit) -> NullModel:
        """The dynamics are those of the differences, less a clear wave. To remove a faint one biases them."""
        changes = np.diff(fit.data[:, 0])
        _, terms = best_waves(changes, 1, frequencies_of(fit.settings), len(fit.data))
        rows = len(changes) - len(_LAGS)
        kept = np.column_stack([np.ones(rows), lagged_columns(changes, _LAGS, rows)])
        is_clear = f_ratio(changes[-rows:], kept, terms.columns(rows)[:, 1:], rows) > _CLEAR
        return sieve_of_differences(fit.data, terms if is_clear else Terms(1))


def _entry(suffix: str, about: About, detrending: Detrending, *trends: str) -> Statistic:
    test = _FourierTest(detrending)

    def columns(params: Params) -> int:
        return TREND_TERMS[params["trend"]] + len(WAVE_NAMES) + (detrending is _in_the_regression)

    def check(params: Params) -> None:
        require_regressors(params, columns(params) + params["lags"], "trend", "lags", more=" and the wave")
        require_slow_waves(params, params["lags"] + 1)

    return Statistic(
        f"fourier-{suffix}",
        about,
        "left",
        (trend(*trends), FREQUENCY, NOBS, *lags_or_rule(RULES)),
        check,
        test,
        simulation=Simulation(
            "fourier",
            lambda params: t_like(columns(params))._replace(guarded=True),
            default_reps=FEWER_REPS,
            long=SLOW_WAVES,
        ),
        tables=Tables(coarse=("fourier",)),
        against_root=True,
        lag_choice=LagChoice(test.chosen_lag, columns),
    )


STATISTICS = (
    _entry(
        "adf",
        About("Dickey-Fuller t ratio beside a Fourier wave", UNIT_ROOT, ("Enders and Lee (2012a)",)),
        _in_the_regression,
        "c",
        "ct",
    ),
    _entry(
        "lm",
        About("LM unit-root test beside a Fourier wave", UNIT_ROOT, ("Enders and Lee (2012b)",)),
        _in_differences,
        "ct",
    ),
)
