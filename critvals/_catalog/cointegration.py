"""Tests whose null is independent random walks."""

import numpy as np

from critvals._laws.scales import HALF_ANGLE, IDENTITY, Scale

from .parameters import (
    LAGS,
    NOBS,
    TREND_TERMS,
    Parameter,
    Params,
    drop_lags_in_the_limit,
    require_nobs,
    trend,
    whole_number,
)
from .statistic import OnData, Statistic
from .unit_roots import rows_after_lags

_VARIABLES = Parameter(
    "dim", "an integer of 2 or more, counting y and every regressor", lambda value: whole_number(value, 2)
)


def _check_engle_granger(params: Params) -> None:
    drop_lags_in_the_limit(params)
    first_stage = params["dim"] + TREND_TERMS[params["trend"]] - params["lags"]
    reason = f"dim={params['dim']}, trend={params['trend']!r}, lags={params['lags']}"
    require_nobs(params, max(first_stage, params["lags"] + 2), reason)


def _rows_and_dim(data: np.ndarray, options: Params) -> Params:
    if data.shape[1] < 2:
        raise ValueError(
            "this test needs two or more series: give a table with y in its first column, or y and x"
        )
    return rows_after_lags(data, options) | {"dim": data.shape[1]}


def _engle_granger(suffix: str, summary: str, scale: Scale) -> Statistic:
    return Statistic(
        name=f"engle-granger-{suffix}",
        summary=f"Engle-Granger {summary}",
        null="the series are not cointegrated",
        tail="left",
        parameters=(_VARIABLES, trend(*TREND_TERMS), NOBS, LAGS),
        check=_check_engle_granger,
        on_data=OnData(f"dickey_fuller:engle_granger_{suffix}", (trend(*TREND_TERMS), LAGS), _rows_and_dim),
        kernel="engle_granger",
        family="engle-granger",
        scale=scale,
    )


STATISTICS = (
    _engle_granger("t", "t ratio", IDENTITY),
    _engle_granger("rho", "normalised bias", HALF_ANGLE),
)
