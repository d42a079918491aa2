"""Kahn and Ogaki's test for a unit root, whose limit is χ²."""

from collections.abc import Iterator

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import one_series
from critvals._numerics.regression import bartlett_variance, least_squares
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import BANDWIDTH
from critvals._spec.parameters import Params, trend
from critvals._spec.statistic import About, Statistic
from critvals._statistics.chi_squared import CHI_SQUARED

from .dickey_fuller import UNIT_ROOT
from .phillips_perron import WindowTest


def _kahn_ogaki(data: np.ndarray, params: Params) -> float:
    y = one_series(data)
    if params["lags"] >= params["nobs"]:
        raise ValueError(f"the sample of {len(y)} values is too short for lags={params['lags']}")
    if params["trend"] == "c":
        y = y - y[0]
    changes, residuals = np.diff(y), least_squares(y[1:], y[:-1, None]).residuals
    # 2·(b − ½), with b the slope of y on Δy, telescopes to this.
    excess = (y[-1] ** 2 - y[0] ** 2) / (changes @ changes)
    return float(excess * bartlett_variance(residuals, 0) / bartlett_variance(residuals, params["lags"]))


class _KahnOgakiTest(WindowTest):
    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        y = fit.data[:, 0]
        # The statistic falls by the first square over this sum, and the 5% value is only 0.004.
        if fit.settings["trend"] == "n" and y[0] ** 2 > 0.001 * np.sum(np.diff(y) ** 2):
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
        test=_KahnOgakiTest(_kahn_ogaki, (trend("n", "c"), BANDWIDTH)),
        exact=CHI_SQUARED,
    ),
)
