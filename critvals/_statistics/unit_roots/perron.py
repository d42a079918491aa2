"""Perron's unit-root test, with breaks in the deterministic terms at known dates."""

from itertools import pairwise

from critvals._laws.shape import t_like
from critvals._numerics.arrays import one_series
from critvals._numerics.null_model import NullModel
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import LINEAR_TREND, Terms
from critvals._spec.dates import (
    BREAK_DATES,
    BREAKS,
    cubic_between,
    has_long_regimes,
    settle_known_breaks,
    shares_of_rows,
)
from critvals._spec.fit import Detailed, Fit
from critvals._spec.lag_rules import LagChoice, lags_or_rule
from critvals._spec.parameters import NOBS, Params, require_regressors
from critvals._spec.statistic import About, LongSeries, Part, Simulation, Statistic, Tables

from .dickey_fuller import ADF_T, UNIT_ROOT, AdfRegression, AdfTest, best_adf_lag
from .zivot_andrews import BREAK_POWERS, MODEL, PENALTY_WITH_BREAKS, with_breaks

# The places of one break for which a table has the limit. It changes fastest near an end.
TABULATED_BREAKS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95)


def terms_of(params: Params) -> Terms:
    terms = with_breaks(LINEAR_TREND, params["break_dates"], BREAK_POWERS[params["model"]])
    return terms._replace(impulses=terms.steps)


def _columns(params: Params) -> int:
    each = {"intercept": 2, "trend": 1, "both": 3}[params["model"]]
    return 3 + each * len(params.get("break_dates") or params.get("breaks", ()))


def _check(params: Params) -> None:
    nobs, lags = params["nobs"], params["lags"]
    require_regressors(params, _columns(params) + lags, "model", "lags")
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


def _t_ratio(regression: AdfRegression, settings: Params) -> Detailed:
    return Detailed(regression.t_ratio(), tuple(date - 1 for date in settings["break_dates"]))


class _PerronTest(AdfTest):
    limit_stands_in, auto_rule = True, "aic"

    def terms(self, settings: Params) -> Terms:
        return terms_of(settings)

    def limit(self, fit: Fit) -> Params:
        return _limit_of(fit.settings)

    def null_model(self, fit: Fit) -> NullModel:
        """The null allows a jump where the test has a step, and a new drift where it has a ramp."""
        terms = terms_of(fit.settings)
        changes = Terms(steps=terms.ramps, impulses=terms.steps).columns(len(fit.data))
        return sieve_of_differences(
            fit.data, LINEAR_TREND._replace(fixed=changes), penalty=PENALTY_WITH_BREAKS
        )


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
    places, breaks = TABULATED_BREAKS, params.get("breaks", ())
    if len(breaks) != 1 or not places[0] < breaks[0] < places[-1]:
        return []
    return [(weight, params | {"breaks": (place,)}) for weight, place in cubic_between(places, breaks[0])]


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
        _PerronTest(_t_ratio, (MODEL, BREAK_DATES, *lags_or_rule())),
        simulation=Simulation(
            "perron",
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
