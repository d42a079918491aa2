"""Perron's unit-root test, with breaks in the deterministic terms at known dates."""

from itertools import pairwise

import numpy as np

from critvals._laws.shape import t_like
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.estimates import Names
from critvals._numerics.null_model import NullModel
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import LINEAR_TREND, Terms
from critvals._spec.bootstrap import Bootstrap, sieve_order
from critvals._spec.dates import BREAK_DATES, BREAKS, has_long_regimes, settle_known_breaks, shares_of_rows
from critvals._spec.lag_rules import LagChoice, lags_or_rule
from critvals._spec.parameters import NOBS, Params, drop_lags_in_the_limit, require_nobs
from critvals._spec.short_run import A_RULE, ShortRun, advice
from critvals._spec.statistic import (
    About,
    Detailed,
    Limit,
    LongSeries,
    OnData,
    Part,
    Simulation,
    Statistic,
    Tables,
    compiled_kernel,
    rows_after_lags,
)

from .dickey_fuller import ADF_T, UNIT_ROOT, AdfRegression, adf_autoregression, adf_estimates, best_adf_lag
from .zivot_andrews import BREAK_POWERS, MODEL

# The places of one break for which a table has the limit. It changes fastest near an end.
TABULATED_BREAKS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95)


def terms_of(params: Params) -> Terms:
    dates, powers = params["break_dates"], BREAK_POWERS[params["model"]]
    steps = dates * (0 in powers)
    return LINEAR_TREND._replace(steps=steps, ramps=dates * (1 in powers), impulses=steps)


def _columns(params: Params) -> int:
    each = {"intercept": 2, "trend": 1, "both": 3}[params["model"]]
    return 3 + each * len(params.get("break_dates") or params.get("breaks", ()))


def _check(params: Params) -> None:
    drop_lags_in_the_limit(params)
    nobs, lags = params["nobs"], params["lags"]
    columns = _columns(params) + lags
    require_nobs(params, columns + 1, f"the {columns} regressors of model={params['model']!r}, lags={lags}")
    settle_known_breaks(params, nobs and nobs + lags + 1)
    if not (params.get("break_dates") or params.get("breaks")):
        raise ValueError(
            "perron needs break_dates, or breaks as fractions for the limit: zivot-andrews seeks a date"
        )
    if nobs is None:
        return
    least, dates = _least_regime(params), params["break_dates"]
    if any(stop - start < least for start, stop in pairwise([lags + 1, *dates, nobs + lags + 1])):
        raise ValueError(
            f"break_dates={dates} is out of range: with model={params['model']!r} and lags={lags} the dates "
            f"must lie from row {lags + 1 + least} to {nobs + lags + 1 - least}, and {least} rows apart"
        )


def _least_regime(params: Params) -> int:
    return 3 if params["model"] == "both" else 2


def _t_ratio(data: np.ndarray, settings: Params) -> Detailed:
    statistic = AdfRegression(one_series(data), terms_of(settings), settings["lags"]).t_ratio()
    return Detailed(statistic, {"breaks_after": tuple(date - 1 for date in settings["break_dates"])})


def _autoregression(data: np.ndarray, settings: Params) -> Autoregression:
    return adf_autoregression(data[:, 0], terms_of(settings), settings["lags"])


def _estimates(data: np.ndarray, settings: Params, names: Names) -> Params:
    return adf_estimates(data[:, 0], names.series[0], terms_of(settings), settings["lags"], names)


def _null_model(data: np.ndarray, settings: Params) -> NullModel:
    """The null allows a jump where the test has a step, and a new drift where it has a ramp."""
    terms = terms_of(settings)
    changes = Terms(steps=terms.ramps, impulses=terms.steps).columns(len(data))
    return sieve_of_differences(data, LINEAR_TREND._replace(fixed=changes), sieve_order(settings))


def _room_for_lags(length: int, params: Params) -> int | None:
    """The most lags that leave the first regime its rows."""
    dates = params.get("break_dates")
    return int(dates[0]) - 1 - _least_regime(params) if dates else None


def _limit_of(settings: Params) -> Params:
    return {"model": settings["model"], "breaks": shares_of_rows(settings)}


def _corrected_like_adf(statistic: Statistic, params: Params) -> list[Part]:
    if not has_long_regimes(params):
        return []
    own = {key: params[key] for key in ("nobs", "lags", "max_lags") if key in params}
    return [
        Part(1, statistic, _limit_of(params)),
        Part(1, ADF_T, own | {"trend": "ct"}),
        Part(-1, ADF_T, {"trend": "ct"}),
    ]


def _between_breaks(params: Params) -> list[tuple[float, Params]]:
    """A cubic through the nearest places."""
    places = np.array(TABULATED_BREAKS)
    if params["nobs"] or len(params["breaks"]) != 1 or not places[0] < params["breaks"][0] < places[-1]:
        return []
    (own,) = params["breaks"]
    nearest = places[np.clip(places.searchsorted(own) - 2, 0, len(places) - 4) :][:4]
    weights = np.linalg.inv(np.vander(nearest - own))[-1]
    return [
        (weight, params | {"breaks": (place,)})
        for weight, place in zip(weights.tolist(), nearest.tolist(), strict=True)
    ]


STATISTICS = (
    Statistic(
        "perron",
        About(
            "ADF t ratio with breaks at known dates",
            f"{UNIT_ROOT}, with or without breaks at these dates",
            ("Perron (1989)",),
        ),
        "left",
        (MODEL, NOBS, *lags_or_rule(), BREAK_DATES, BREAKS),
        _check,
        OnData(
            _t_ratio,
            (MODEL, BREAK_DATES, *lags_or_rule()),
            rows_after_lags,
            limit=Limit(_limit_of, lambda settings: False),
            short_run=ShortRun(_autoregression, advice(A_RULE)),
            bootstrap=Bootstrap(_null_model),
            estimates=_estimates,
        ),
        simulation=Simulation(
            compiled_kernel("perron"),
            lambda params: t_like(_columns(params)),
            long=LongSeries(lambda params: False, _corrected_like_adf),
        ),
        tables=Tables("perron", between=_between_breaks),
        against_root=True,
        lag_choice=LagChoice(
            lambda data, options: best_adf_lag(one_series(data), terms_of(options), options),
            _columns,
            room=_room_for_lags,
        ),
    ),
)
