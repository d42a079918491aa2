"""Kahn and Ogaki's test for a unit root, whose limit is χ²."""

from collections.abc import Iterator

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import column_squares, one_series
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import least_squares
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import AUTO_BANDWIDTH
from critvals._spec.parameters import Params, as_keywords, require_nobs, trend
from critvals._spec.statistic import About, Statistic
from critvals._spec.test import ColumnwiseTest
from critvals._statistics.chi_squared import CHI_SQUARED

from .dickey_fuller import UNIT_ROOT
from .phillips_perron import WindowTest


def _of_columns(y: np.ndarray, settings: Params) -> np.ndarray:
    if settings["trend"] == "c":
        y = y - y[0]
    residuals = y[1:] - y[:-1] * (np.vecdot(y[1:].T, y[:-1].T) / column_squares(y[:-1]))
    # 2·(b − ½), with b the slope of y on Δy, telescopes to this.
    excess = (y[-1] ** 2 - y[0] ** 2) / column_squares(np.diff(y, axis=0))
    lags = settings["lags"]
    products = [np.vecdot(residuals[lag:].T, residuals[:-lag].T) for lag in range(1, lags + 1)]
    correction = sum(2 * (1 - lag / (lags + 1)) * product for lag, product in enumerate(products, 1))
    return excess / (1 + correction / column_squares(residuals))


def _kahn_ogaki(data: np.ndarray, params: Params) -> float:
    y = one_series(data)
    # This refuses a series that its own lag fits exactly.
    start = y[0] * (params["trend"] == "c")
    least_squares(y[1:] - start, y[:-1, None] - start)
    return float(_of_columns(data, params)[0])


class _KahnOgakiTest(WindowTest, ColumnwiseTest):
    def derive(self, data: np.ndarray, options: Params) -> Params:
        require_nobs(
            found := super().derive(data, options), options["lags"] + 1, as_keywords(options, "lags")
        )
        return found

    def null_model(self, fit: Fit) -> NullModel:
        return sieve_of_differences(fit.data, Terms.of(fit.settings))

    def of_columns(self, fit: Fit, series: np.ndarray) -> np.ndarray:
        return _of_columns(series, fit.settings)

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        y = fit.data[:, 0]
        # The statistic falls by the first square over this sum, and the 5% value is only 0.004.
        if not scheme and fit.settings["trend"] == "n" and y[0] ** 2 > 0.001 * np.sum(np.diff(y) ** 2):
            text = "the series does not start at zero, so with trend='n' the test rejects too often"
            yield Note("origin", f"{text}: try trend='c'")


STATISTICS = (
    Statistic(
        "kahn-ogaki",
        About(
            "Kahn and Ogaki's χ² test for a unit root",
            f"{UNIT_ROOT} and no drift",
            ("Kahn and Ogaki (1990)",),
        ),
        "left",
        (),
        test=_KahnOgakiTest(_kahn_ogaki, (trend("n", "c"), AUTO_BANDWIDTH)),
        exact=CHI_SQUARED,
    ),
)
