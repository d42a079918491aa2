"""Bayer and Hanck's test, which pools the p-values of two or four tests of cointegration."""

from itertools import islice

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import CHI_SQUARED_LIKE
from critvals._spec.lag_rules import var_lags
from critvals._spec.parameters import NOBS, Params, choice, trend
from critvals._spec.statistic import COMBINED, FEWER_REPS, About, Simulation, Statistic, Tables
from critvals._statistics.unit_roots.union import CombinedTest, Parts

from .ardl import ARDL_F, ARDL_T
from .engle_granger import ENGLE_GRANGER_T, NOT_COINTEGRATED, VARIABLES, rows_and_dim
from .johansen import LARGEST_ROOT


def _four_tests(params: Params) -> Parts:
    """All four laws are those of walks without drift."""
    shared, own = (
        {key: params[key] for key in ("trend", "nobs")},
        {key: params[key] for key in ("dim", "lags")},
    )
    yield LARGEST_ROOT, shared | own | {"drift": False}
    yield ENGLE_GRANGER_T, shared | own
    for part in ARDL_T, ARDL_F:
        yield part, shared | {"regressors": params["dim"] - 1, "bound": "upper", "order": params["lags"] + 1}


class _BayerHanckTest(CombinedTest):
    joint = True

    def derive(self, data: np.ndarray, options: Params) -> Params:
        return rows_and_dim(data, options["lags"])


_TEST = _BayerHanckTest(
    lambda params: islice(_four_tests(params), params["count"]),
    lambda logs: -2 * logs.sum(axis=0),
    # The bootstrap's draws have the data's drift, if that is clear.
    (LARGEST_ROOT, {"rank": 0, "exog": 0, "drift": True}),
)

STATISTICS = (
    Statistic(
        "bayer-hanck",
        About("Bayer and Hanck's combined test", NOT_COINTEGRATED, ("Bayer and Hanck (2013)",)),
        "right",
        (VARIABLES, trend("n", "c", "ct"), choice("count", (2, 4), 4), NOBS, *var_lags()),
        _TEST.check,
        _TEST,
        simulation=Simulation(
            "combined", lambda params: CHI_SQUARED_LIKE._replace(guarded=True), LOG, default_reps=FEWER_REPS
        ),
        tables=Tables(coarse=(COMBINED,)),
        against_root=True,
        lag_choice=_TEST.lag_choice(),
    ),
)
