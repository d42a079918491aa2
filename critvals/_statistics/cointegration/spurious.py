"""The scaled t ratio of a regression between two independent integrated series."""

import numpy as np

from critvals._laws.shape import TailShape
from critvals._numerics.arrays import column_squares, require_variation
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import least_squares, partial_out
from critvals._numerics.sieves import net_of, sieve_of_differences
from critvals._numerics.terms import LINEAR_TREND
from critvals._spec.fit import Fit
from critvals._spec.parameters import NOBS, Params, choice, require_nobs
from critvals._spec.statistic import About, Simulation, Statistic, Tables
from critvals._spec.test import ColumnwiseTest

_INTEGRATION = choice("order", (1, 2), 1)


def _spurious_tau(data: np.ndarray, params: Params) -> float:
    require_variation(data)
    y, x = partial_out(LINEAR_TREND.columns(len(data)), data).T
    return least_squares(y, np.column_stack([np.ones(len(x)), x])).t_ratios[1] / np.sqrt(len(x))


class _SpuriousTest(ColumnwiseTest):
    joint = True

    def derive(self, data: np.ndarray, options: Params) -> Params:
        if data.shape[1] != 2:
            raise ValueError(
                f"this test takes two series, y and x, but the data have {data.shape[1]} columns"
            )
        return {"nobs": len(data)}

    def null_model(self, fit: Fit) -> NullModel:
        """Under the null y is independent of x, which can therefore stay as it is."""
        y, order = fit.data[:, :1], fit.settings["order"]
        return sieve_of_differences(np.diff(y, order - 1, axis=0), LINEAR_TREND)

    def data_from(self, fit: Fit, steps: np.ndarray) -> np.ndarray:
        walks = steps.cumsum(axis=0)
        return walks if fit.settings["order"] == 1 else np.vstack([0 * walks[:1], walks]).cumsum(axis=0)

    def kernel(self, fit: Fit) -> None:
        return None

    def of_columns(self, fit: Fit, series: np.ndarray) -> np.ndarray:
        y, x = net_of(LINEAR_TREND, series), net_of(LINEAR_TREND, fit.data[:, 1])
        correlations = x @ y / np.sqrt(x @ x * column_squares(y))
        return correlations * np.sqrt((1 - 2 / len(x)) / (1 - correlations**2))


STATISTICS = (
    Statistic(
        "spurious-tau",
        About(
            "Noriega and Ventosa-Santaulària's scaled t ratio",
            "the two series are independent, so the regression is spurious",
            ("Noriega and Ventosa-Santaulària (2011)",),
        ),
        "both",
        (_INTEGRATION, NOBS),
        lambda params: require_nobs(params, 4, "two detrended series"),
        _SpuriousTest(_spurious_tau),
        # The tail is exponential in the limit, and polynomial in a sample. The bend is empirical.
        simulation=Simulation(
            "spurious", lambda params: TailShape(1, fixed_bend=1, guarded=True), symmetric=True
        ),
        tables=Tables("spurious", corrected=True),
    ),
)
