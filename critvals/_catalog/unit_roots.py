"""Tests whose null is a random walk."""

from typing import Any

from critvals._laws.scales import HALF_ANGLE, LOG

from .parameters import LAGS, NOBS, TREND_TERMS, Params, require_nobs, trend
from .statistic import Statistic, Tail


def drop_lags_in_the_limit(params: Params) -> None:
    if params["nobs"] is None:
        params["lags"] = 0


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
        plain=f"dickey_fuller:adf_{suffix.replace('-', '_')}",
        kernel="dickey_fuller",
        family="dickey-fuller",
        **extras,
    )


STATISTICS = (
    _adf("t", "t ratio", "left"),
    _adf("rho", "normalised bias", "left", scale=HALF_ANGLE),
    _adf("const-t", "t ratio of the constant", "both", ("c", "ct"), symmetric=True),
    _adf("trend-t", "t ratio of the trend", "both", ("ct",), symmetric=True),
    _adf("phi1", "F for a unit root and no constant", "right", ("c",), scale=LOG),
    _adf("phi2", "F for a unit root, no constant and no trend", "right", ("ct",), scale=LOG),
    _adf("phi3", "F for a unit root and no trend", "right", ("ct",), scale=LOG),
)
