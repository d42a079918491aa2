"""Johansen's rank tests."""

from collections.abc import Callable

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import CHI_SQUARED_LIKE
from critvals._numerics.error_correction import drifting_if_clear, model_at_rank, without_drift
from critvals._numerics.estimates import Names
from critvals._numerics.null_model import NullModel
from critvals._numerics.reduced_rank import likelihood_ratios
from critvals._numerics.terms import RANK_TRENDS, Terms
from critvals._numerics.vectors import vectors_of
from critvals._spec.bootstrap import Bootstrap
from critvals._spec.dates import BREAK_DATES, BREAKS
from critvals._spec.fixed import FIXED, fixed_in_words, require_no_drift_among_fixed, settle_fixed
from critvals._spec.lag_rules import var_lags, var_search
from critvals._spec.parameters import (
    NOBS,
    PERIOD,
    Parameter,
    Params,
    choice,
    drop_lags_in_the_limit,
    integer,
    require_nobs,
    silent,
    trend,
)
from critvals._spec.statistic import (
    FEWER_REPS,
    LARGE_SYSTEMS,
    About,
    Detailed,
    LongSeries,
    OnData,
    Part,
    Simulation,
    Statistic,
    Tables,
    compiled_kernel,
    rows_after_lags,
)

from .rank_breaks import corrected_as_without_breaks, room_for_lags, settle_breaks
from .rank_cautions import MORE_LAGS, johansen_cautions

RANK_NULL = "the system has dim stochastic trends: its rank is the number of variables less dim"

_REFERENCES = ("Johansen (1988)", "Johansen (1991)", "Johansen, Mosconi and Nielsen (2000)")

# `make sizes` checks the rank tests' own corrected limits from these on.
LONG_SYSTEM, _ROWS_PER_SEARCHED_SLOPE = 2000, 5

TRENDS = integer("dim", 1)
_RANK = integer("rank", 0, 0)
_EXOG = integer("exog", 0, 0)
_DRIFT = choice("drift", (True, False), True)
OWN_TERMS = (silent(PERIOD), silent(choice("dummies", (True, False), False)), FIXED)


def stochastic_trends(variables: int, rank: int) -> int:
    if rank >= variables:
        raise ValueError(
            f"rank={rank} is not allowed for {variables} variables: use a rank below their number"
        )
    return variables - rank


def _check_own_terms(params: Params) -> None:
    if ("period" in params) != ("dummies" in params):
        raise ValueError(
            "seasonal dummies need both dummies=True and a period of 2 or more, such as period=4"
        )
    settle_fixed(params, params["lags"] + 1)


def _check(params: Params) -> None:
    settle_breaks(params)
    _check_own_terms(params)
    drop_lags_in_the_limit(params)
    if params["nobs"] is None and "period" in params:
        # Centred dummies leave the limit alone.
        del params["period"], params["dummies"]
    if params["trend"] not in ("c", "ct"):
        params["drift"] = True
    elif params["exog"] and params["drift"]:
        raise ValueError(f"exog={params['exog']} with trend={params['trend']!r} needs drift=False")
    elif params["drift"]:
        require_no_drift_among_fixed(params, "omit it and choose a trend that has it, or use drift=False")
    dim, exog, lags = params["dim"], params["exog"], params["lags"]
    reason = f"dim={dim}, trend={params['trend']!r}, lags={lags}, exog={exog}"
    reason += f", period={params.get('period')}" * ("period" in params) + fixed_in_words(params)
    reason += f", break_dates={params.get('break_dates')}" * ("break_dates" in params)
    require_nobs(params, _columns(params) + (dim + exog) * lags + dim, reason)


def _columns(params: Params) -> int:
    """Beside the lagged differences."""
    return int(Terms.of(params).size + params["dim"] + 2 * params["exog"])


def _sample(data: np.ndarray, options: Params) -> Params:
    if options["exog"] >= data.shape[1]:
        raise ValueError(
            f"exog={options['exog']} is not allowed: it counts the last of the {data.shape[1]} columns"
        )
    return rows_after_lags(data, options) | {
        "dim": stochastic_trends(data.shape[1] - options["exog"], options["rank"])
    }


def _null_model(data: np.ndarray, settings: Params) -> NullModel:
    terms, lags = Terms.of(settings), settings["lags"]
    terms = drifting_if_clear(data, terms, lags) if settings["drift"] else without_drift(terms)
    return model_at_rank(data, terms, lags, settings["rank"], settings["exog"])


def rank_estimates(data: np.ndarray, settings: Params, names: Names) -> Params:
    return vectors_of(
        data, Terms.of(settings), settings["lags"], settings["rank"], settings.get("exog", 0), names
    )


def whole_system(settings: Params) -> Params:
    """A law has only the stochastic trends, while a bootstrap's kernel gets every series."""
    return {"dim": settings["dim"] + settings["rank"], "rank": settings["rank"]}


# The rebuilt series carry their own drift.
_BOOTSTRAP = Bootstrap(_null_model, lambda settings: whole_system(settings) | {"drift": False})


def without_search(statistic: Statistic, params: Params) -> list[Part]:
    """Among independent walks a criterion seldom picks a lag, which in a long series changes little."""
    slopes = (params["dim"] + params.get("exog", 0)) * params.get("max_lags", 0)
    if not slopes or params["nobs"] < max(LONG_SYSTEM, _ROWS_PER_SEARCHED_SLOPE * slopes):
        return []
    return [
        Part(
            1, statistic, params | {"nobs": params["nobs"] + params["max_lags"], "lags": 0, "max_lags": None}
        )
    ]


def _long_parts(statistic: Statistic, params: Params) -> list[Part]:
    return (corrected_as_without_breaks if "break_dates" in params else without_search)(statistic, params)


def rank_test(
    function: Callable[[np.ndarray, Params], float | Detailed],
    options: tuple[Parameter, ...],
    derive: Callable[[np.ndarray, Params], Params],
) -> OnData:
    null = "the cointegrating rank is {rank}".format_map
    return OnData(function, (_RANK, *options), derive, joint=True, null=null, procedure="select_rank")


def _entry(suffix: str, summary: str, combine: Callable[[np.ndarray], float]) -> Statistic:
    """`combine` takes the likelihood ratios of the roots past the null rank."""

    def on_data(data: np.ndarray, params: Params) -> float | Detailed:
        ratios = likelihood_ratios(data, Terms.of(params), params["lags"], params["exog"])
        value, dates = combine(ratios[params["rank"] :]), params.get("break_dates")
        return Detailed(value, {"breaks_after": tuple(date - 1 for date in dates)}) if dates else value

    options = trend(*RANK_TRENDS), _DRIFT, _EXOG, *var_lags(), *OWN_TERMS, silent(BREAK_DATES)
    return Statistic(
        f"johansen-{suffix}",
        About(f"Johansen's {summary} test", RANK_NULL, _REFERENCES),
        "right",
        (TRENDS, trend(*RANK_TRENDS), _DRIFT, _EXOG, NOBS, *var_lags(), *OWN_TERMS, BREAK_DATES, BREAKS),
        _check,
        rank_test(on_data, options, _sample)._replace(
            short_run=MORE_LAGS, bootstrap=_BOOTSTRAP, cautions=johansen_cautions, estimates=rank_estimates
        ),
        simulation=Simulation(
            compiled_kernel("johansen"),
            lambda params: CHI_SQUARED_LIKE,
            LOG,
            default_reps=FEWER_REPS,
            long=LongSeries(lambda params: "break_dates" not in params, _long_parts),
        ),
        tables=Tables("johansen", coarse=("johansen-lags", LARGE_SYSTEMS)),
        against_root=True,
        lag_choice=var_search(MORE_LAGS.regression)._replace(
            columns=_columns,
            width=lambda params: params["dim"] + params["exog"],
            repeated=lambda settings: True,
            room=room_for_lags,
        ),
    )


TRACE = _entry("trace", "trace", np.sum)
STATISTICS = (TRACE, _entry("max", "largest-root", np.max))
