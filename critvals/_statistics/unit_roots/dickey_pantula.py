"""Dickey and Pantula's sequence of ADF tests, from the most unit roots down."""

import numpy as np

from critvals._numerics.arrays import one_series
from critvals._numerics.terms import TREND_TERMS
from critvals._spec.lag_rules import with_auto
from critvals._spec.parameters import LAGS, NOBS, Params, integer, trend
from critvals._spec.statistic import About, Statistic
from critvals._spec.test import StepwiseTest

from .dickey_fuller import ADF_T


def _steps(data: np.ndarray, options: Params) -> list[tuple[np.ndarray, Params]]:
    """The step for d roots is an ADF regression of the (d−1)th difference, with max_order − d more lags.

    With lags="auto" each step chooses its own.
    """
    most = options["max_order"]
    if len(one_series(data)) <= most + 1:
        raise ValueError(f"the sample of {len(data)} values is too short for max_order={most}")
    lags = options["lags"]
    return [
        (
            np.diff(data, roots - 1, axis=0),
            {"trend": options["trend"], "lags": lags if lags == "auto" else lags + most - roots},
        )
        for roots in range(most, 0, -1)
    ]


class _DickeyPantulaTest(StepwiseTest):
    def null_in_words(self, settings: Params) -> str:
        """It is that of the last step: the first not to reject, or else the test of one root."""
        if "order" not in settings:
            return self.entry.about.null
        return f"the number of unit roots is {max(settings['order'], 1)}, not one fewer"


STATISTICS = (
    Statistic(
        "dickey-pantula",
        About(
            "Dickey and Pantula's sequence of tests for several unit roots",
            "the series has as many unit roots as the step tests, not one fewer",
            ("Dickey and Pantula (1987)",),
        ),
        "left",
        (trend(*TREND_TERMS), NOBS, LAGS),
        test=_DickeyPantulaTest(
            _steps, (integer("max_order", 1, 2), trend(*TREND_TERMS), with_auto(LAGS, "lags"))
        ),
        same_law_as=ADF_T,
    ),
)
