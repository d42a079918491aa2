"""Tests whose null is a random walk."""

from typing import Any

import numpy as np

from critvals._laws.scales import ARSINH, HALF_ANGLE, IDENTITY, LOG, Scale
from critvals.exact.limits import DENSE_IS_SLOW, MOST_DENSE_ROWS

from .parameters import LAGS, NOBS, TREND_TERMS, Params, drop_lags_in_the_limit, require_nobs, trend
from .statistic import Exact, OnData, Statistic, Tail

RANDOM_WALK = "the series is a random walk"
# The local alternative c/n at which the GLS tests detrend, for each trend.
GLS_ALTERNATIVE = {"c": -7.0, "ct": -13.5}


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
        null=RANDOM_WALK,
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


def _check_phillips_perron(params: Params) -> None:
    drop_lags_in_the_limit(params)
    least = max(TREND_TERMS[params["trend"]] + 2, params["lags"] + 1)
    require_nobs(params, least, f"trend={params['trend']!r}, lags={params['lags']}")


def _phillips_perron(suffix: str, summary: str) -> Statistic:
    return Statistic(
        f"pp-{suffix}",
        f"Phillips-Perron {summary}",
        RANDOM_WALK,
        "left",
        (trend(*TREND_TERMS), NOBS, LAGS),
        _check_phillips_perron,
        OnData(
            f"phillips_perron:pp_{suffix}",
            (trend(*TREND_TERMS), LAGS),
            # The lags weigh autocovariances, and cost no rows.
            lambda data, options: rows_after_lags(data, {"lags": 0}),
        ),
        kernel="phillips_perron",
        family="phillips-perron",
    )


def _gls(name: str, summary: str, scale: Scale) -> Statistic:
    return Statistic(
        name,
        summary,
        RANDOM_WALK,
        "left",
        (trend(*GLS_ALTERNATIVE), NOBS, LAGS),
        _check_adf,
        OnData(f"gls:{name.replace('-', '_')}", (trend(*GLS_ALTERNATIVE), LAGS), rows_after_lags),
        kernel="gls",
        family="gls",
        scale=scale,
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
    _phillips_perron("t", "corrected t ratio"),
    _phillips_perron("rho", "corrected normalised bias"),
    _gls("dfgls", "Dickey-Fuller t ratio after GLS detrending", IDENTITY),
    _gls("ers-pt", "Elliott, Rothenberg and Stock's point-optimal test", LOG),
    _gls("ng-perron-mza", "Ng and Perron's modified normalised bias", ARSINH),
    _gls("ng-perron-msb", "Ng and Perron's modified Sargan-Bhargava ratio", LOG),
    _gls("ng-perron-mzt", "Ng and Perron's modified t ratio", ARSINH),
    _gls("ng-perron-mpt", "Ng and Perron's modified point-optimal test", LOG),
)
