"""Breaks at known dates in the restricted term of a rank test: Johansen, Mosconi and Nielsen (2000)."""

import numpy as np

from critvals._spec.dates import has_long_regimes, settle_known_breaks, shares_of_rows
from critvals._spec.parameters import Params, require_nobs
from critvals._spec.statistic import Part, Statistic

# Beyond those that its impulses take, a regime needs a row for each of its terms.
_TERMS_OF_A_REGIME = {"rc": 1, "crt": 2}


def settle_breaks(params: Params) -> None:
    nobs, lags, case = params["nobs"], params["lags"], params["trend"]
    if params["break_dates"]:
        require_nobs(params, 2, f"a break with lags={lags}")
    length = len(params["fixed"]) if "fixed" in params else nobs and nobs + lags + 1
    settle_known_breaks(params, length)
    if not (key := next((key for key in ("break_dates", "breaks") if key in params), None)):
        return
    if case not in _TERMS_OF_A_REGIME:
        raise ValueError(
            f"{key}={params[key]} is not allowed with trend={case!r}: use trend='rc' for breaks in the "
            "constant of the relations, or 'crt' for breaks in their trend too"
        )
    if length and lags > room_for_lags(length, params):
        least = lags + 1 + _TERMS_OF_A_REGIME[case]
        raise ValueError(
            f"break_dates={params[key]} is out of range: with trend={case!r} and lags={lags} the dates must "
            f"lie from row {least} to {length - least}, and {least} rows apart"
        )


def room_for_lags(length: int, params: Params) -> int:
    """The most lags that leave every regime its rows."""
    shortest = int(np.diff([0, *params.get("break_dates", ()), length]).min())
    return shortest - 1 - (_TERMS_OF_A_REGIME.get(params["trend"], 0) if params.get("break_dates") else 0)


def corrected_as_without_breaks(statistic: Statistic, params: Params) -> list[Part]:
    if "fixed" in params or not has_long_regimes(params):
        return []
    plain = {key: value for key, value in params.items() if key != "break_dates"}
    limit = {key: params[key] for key in ("dim", "trend", "exog")}
    return [
        Part(1, statistic, limit | {"breaks": shares_of_rows(params)}),
        Part(1, statistic, plain),
        Part(-1, statistic, limit),
    ]
