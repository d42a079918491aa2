"""Tests whose null is a random walk."""

from typing import Any

import numpy as np

from critvals._laws.scales import HALF_ANGLE, LOG
from critvals.exact.limits import DENSE_IS_SLOW, MOST_DENSE_ROWS

from .parameters import LAGS, NOBS, TREND_TERMS, Params, drop_lags_in_the_limit, require_nobs, trend
from .statistic import Exact, OnData, Statistic, Tail


def rows_after_lags(data: np.ndarray, options: Params) -> Params:
    """A Dickey-Fuller regression loses a row to the difference and one to each lag."""
    return {"nobs": max(len(data) - options["lags"] - 1, 1)}


def _check_adf(params: Params) -> None:
    drop_lags_in_the_limit(params)
    columns = 1 + TREND_TERMS[params["trend"]] + params["lags"]
    require_nobs(
        params, columns + 1, f"the {columns} regressors of trend={params['trend']!r}, lags={params['lags']}"
    )


def _adf(
    suffix: str, summary: str, tail: Tail, trends: tuple[str, ...] = tuple(TREND_TERMS), **extras: Any
) -> Statistic:
    return Statistic(
        name=f"adf-{suffix}",
        summary=f"Augmented Dickey-Fuller {summary}",
        null="the series is a random walk",
        tail=tail,
        parameters=(trend(*trends), NOBS, LAGS),
        check=_check_adf,
        on_data=OnData(
            f"dickey_fuller:adf_{suffix.replace('-', '_')}", (trend(*trends), LAGS), rows_after_lags
        ),
        kernel="dickey_fuller",
        family="dickey-fuller",
        **extras,
    )


_EXACT_BIAS = Exact(
    "serial:adf_rho",
    f"lags 0 and nobs up to {MOST_DENSE_ROWS:,}; above {DENSE_IS_SLOW:,} the table answers first",
    applies=lambda params: params["nobs"] is not None and params["lags"] == 0,
    slow=lambda params: params["nobs"] > DENSE_IS_SLOW,
)

STATISTICS = (
    _adf("t", "t ratio", "left"),
    _adf("rho", "normalised bias", "left", scale=HALF_ANGLE, exact=_EXACT_BIAS),
    _adf("const-t", "t ratio of the constant", "both", ("c", "ct"), symmetric=True),
    _adf("trend-t", "t ratio of the trend", "both", ("ct",), symmetric=True),
    _adf("phi1", "F for a unit root and no constant", "right", ("c",), scale=LOG),
    _adf("phi2", "F for a unit root, no constant and no trend", "right", ("ct",), scale=LOG),
    _adf("phi3", "F for a unit root and no trend", "right", ("ct",), scale=LOG),
)
