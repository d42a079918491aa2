"""Becker, Enders and Lee's test: KPSS with a wave among its fixed columns."""

from dataclasses import replace

import numpy as np

from critvals._laws.law import Law
from critvals._laws.scales import LOG
from critvals._laws.shape import TailShape
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.estimates import Names
from critvals._numerics.null_model import NullModel, root_mean_square
from critvals._numerics.regression import detrended
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._numerics.waves import WAVE_NAMES, best_waves, waves
from critvals._spec.fit import Detailed, Fit
from critvals._spec.lag_rules import AUTO_BANDWIDTH
from critvals._spec.parameters import LAGS, NOBS, Params, as_keywords, require_nobs, trend
from critvals._spec.statistic import FEWER_REPS, About, Exact, Simulation, Statistic, Tables
from critvals._statistics.unit_roots.fourier import (
    FREQUENCY,
    SLOW_WAVES,
    WaveTest,
    frequencies_of,
    require_slow_waves,
)
from critvals.exact.limits import DENSE_IS_SLOW, MOST_DENSE_ROWS

from .kpss import KPSS, KpssTest, kpss_law

_TREND = trend("c", "ct")
# A wave is clear if its Wald ratio passes the 5% value of χ². With twice that, it rejects too often.
_CLEAR = 5.99


def _at_best_frequency(data: np.ndarray, settings: Params) -> Params:
    powers = TREND_TERMS[settings["trend"]]
    frequency, terms = best_waves(one_series(data), powers, frequencies_of(settings), len(data))
    return settings | {"frequency": frequency, "fixed": terms.fixed}


def _plain_form(data: np.ndarray, settings: Params) -> Detailed:
    own = _at_best_frequency(data, settings)
    return Detailed(KPSS.on_data.plain_form(data, own), details={"frequency": own["frequency"]})


def _as_kpss(fit: Fit) -> Fit:
    return replace(fit, settings=_at_best_frequency(fit.data, fit.settings))


class _FourierKpssTest(WaveTest, KpssTest):
    def bandwidth(self, data: np.ndarray, options: Params) -> int:
        _check(options | {"nobs": len(data), "lags": 0})
        return super().bandwidth(data, _at_best_frequency(data, options))

    def estimates(self, fit: Fit, names: Names) -> Params:
        return super().estimates(_as_kpss(fit), names._replace(fixed=WAVE_NAMES)) | self.wave_of(fit)

    def autoregression(self, fit: Fit) -> Autoregression | None:
        return super().autoregression(_as_kpss(fit))

    def null_model(self, fit: Fit) -> NullModel:
        """The draws keep a clear wave: it settles their search, and the law depends much on the frequency."""
        own = _as_kpss(fit)
        model, terms = super().null_model(own), Terms.of(own.settings)
        errors = detrended(fit.data, terms)
        wave = (detrended(fit.data, terms._replace(fixed=None)) - errors) / root_mean_square(errors)
        drift = np.convolve(wave, [1, *-model.slopes.ravel()])[: len(wave), None]
        is_clear = np.square(drift[len(model.slopes) :]).sum() > _CLEAR * np.square(model.residuals).mean()
        return model._replace(drift=drift) if is_clear else model


def _check(params: Params) -> None:
    least = max(TREND_TERMS[params["trend"]] + len(WAVE_NAMES) + 2, params["lags"] + 3)
    require_nobs(params, least, f"{as_keywords(params, 'trend', 'lags')} and the wave")
    require_slow_waves(params, 0)


def _law(params: Params) -> Law:
    return kpss_law(params | {"fixed": waves(params["nobs"], params["frequency"])})


STATISTICS = (
    Statistic(
        "fourier-kpss",
        About(
            "KPSS beside a Fourier wave",
            f"{KPSS.about.null} and a wave",
            ("Becker, Enders and Lee (2006)",),
        ),
        "right",
        (_TREND, FREQUENCY, NOBS, LAGS),
        _check,
        _FourierKpssTest(_plain_form, (_TREND, FREQUENCY, AUTO_BANDWIDTH)),
        Exact(
            _law,
            f"a given frequency, and nobs up to {MOST_DENSE_ROWS:,}; "
            f"above {DENSE_IS_SLOW:,} the table answers first",
            applies=lambda params: params["frequency"] != "search" and params["nobs"] is not None,
            slow=lambda params: params["nobs"] > DENSE_IS_SLOW,
            pointwise=lambda params: params["lags"] > 0,
        ),
        Simulation(
            "fourier",
            lambda params: TailShape(1, guarded=True),
            LOG,
            default_reps=FEWER_REPS,
            long=SLOW_WAVES,
        ),
        Tables(coarse=("fourier",)),
    ),
)
