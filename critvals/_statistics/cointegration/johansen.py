"""Johansen's rank tests."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import CHI_SQUARED_LIKE
from critvals._notes import Note
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.error_correction import drifting_if_clear, model_at_rank, without_drift
from critvals._numerics.estimates import Names
from critvals._numerics.null_model import NullModel
from critvals._numerics.reduced_rank import likelihood_ratios
from critvals._numerics.terms import RANK_TRENDS, Terms
from critvals._numerics.vectors import vectors_of
from critvals._spec.dates import BREAK_DATES, BREAKS
from critvals._spec.fit import Detailed, Fit
from critvals._spec.fixed import FIXED, fixed_in_words, require_no_drift_among_fixed, settle_fixed
from critvals._spec.lag_rules import var_lags, var_search
from critvals._spec.parameters import (
    NOBS,
    PERIOD,
    Params,
    as_keywords,
    choice,
    integer,
    require_nobs,
    silent,
    trend,
)
from critvals._spec.statistic import (
    FEWER_REPS,
    LARGE_SYSTEMS,
    About,
    LongSeries,
    Part,
    Simulation,
    Statistic,
    Tables,
)
from critvals._spec.test import Test, rows_after_lags

from .rank_breaks import corrected_as_without_breaks, room_for_lags, settle_breaks
from .rank_cautions import rank_drift_notes, rough_above_rank_0, vector_autoregression

RANK_NULL = "the system has dim stochastic trends: its rank is the number of variables less dim"

_REFERENCES = ("Johansen (1988)", "Johansen (1991)", "Johansen, Mosconi and Nielsen (2000)")

# `make sizes` checks the rank tests' own corrected limits from these on.
LONG_SYSTEM, _ROWS_PER_SEARCHED_SLOPE = 2000, 5

TRENDS = integer("dim", 1)
RANK = integer("rank", 0, 0)
_EXOG = integer("exog", 0, 0)
DRIFT = choice("drift", (True, False), True)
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
    reason = as_keywords(params, "dim", "trend", "lags", "exog", "period", "break_dates")
    require_nobs(params, _columns(params) + (dim + exog) * lags + dim, reason + fixed_in_words(params))


def _columns(params: Params) -> int:
    """Count the regressors beside the lagged differences."""
    return int(Terms.of(params).size + params["dim"] + 2 * params["exog"])


class SystemTest(Test):
    """A test in the error-correction model of all the series, at the rank of its option `rank`."""

    joint = True
    auto_rule: str | None = "aic"

    def estimates(self, fit: Fit, names: Names) -> Params:
        own = fit.settings
        return vectors_of(fit.observed, Terms.of(own), fit.lags, own["rank"], own.get("exog", 0), names)

    def autoregression(self, fit: Fit) -> Autoregression:
        return vector_autoregression(fit.data, fit.settings)

    def cure(self, fit: Fit, needed: int) -> str:
        return f"lags={needed}"


class RankTest(SystemTest):
    """A test of that rank itself."""

    procedure = "select_rank"

    def null_in_words(self, settings: Params) -> str:
        return f"the cointegrating rank is {settings['rank']}"

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        return rough_above_rank_0(fit, scheme)

    def kernel(self, fit: Fit) -> Params | None:
        """A law has only the stochastic trends, while a bootstrap's kernel gets every series."""
        rank = fit.settings["rank"]
        return fit.law | {"dim": fit.settings["dim"] + rank, "rank": rank}


def _exogenous(data: np.ndarray, settings: Params) -> range:
    return range(data.shape[1] - settings["exog"], data.shape[1])


class _JohansenTest(RankTest):
    def derive(self, data: np.ndarray, options: Params) -> Params:
        exog, columns = options["exog"], data.shape[1]
        if exog >= columns:
            raise ValueError(f"exog={exog} is not allowed: it counts the last of the {columns} columns")
        return rows_after_lags(data, options["lags"]) | {
            "dim": stochastic_trends(columns - exog, options["rank"])
        }

    def regression(self, data: np.ndarray, settings: Params) -> np.ndarray:
        """Return the likelihood ratio of each root, which every rank shares."""
        return likelihood_ratios(data, Terms.of(settings), settings["lags"], _exogenous(data, settings))

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        yield from rank_drift_notes(fit, scheme)
        yield from super().cautions(fit, scheme)

    def null_model(self, fit: Fit) -> NullModel:
        settings, terms = fit.settings, Terms.of(fit.settings)
        terms = drifting_if_clear(fit.data, terms, fit.lags) if settings["drift"] else without_drift(terms)
        return model_at_rank(fit.data, terms, fit.lags, settings["rank"], _exogenous(fit.data, settings))

    def kernel(self, fit: Fit) -> Params | None:
        # The rebuilt series carry their own drift.
        return super().kernel(replace(fit, law=fit.law | {"drift": False}))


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


def _entry(suffix: str, summary: str, combine: Callable[[np.ndarray], float]) -> Statistic:
    """`combine` takes the likelihood ratios of the roots past the null rank."""

    def plain_form(ratios: np.ndarray, params: Params) -> Detailed:
        breaks_after = tuple(date - 1 for date in params.get("break_dates", ()))
        return Detailed(combine(ratios[params["rank"] :]), breaks_after)

    options = RANK, trend(*RANK_TRENDS), DRIFT, _EXOG, *var_lags(), *OWN_TERMS, silent(BREAK_DATES)
    return Statistic(
        f"johansen-{suffix}",
        About(f"Johansen's {summary} test", RANK_NULL, _REFERENCES),
        "right",
        (TRENDS, trend(*RANK_TRENDS), DRIFT, _EXOG, NOBS, *var_lags(), *OWN_TERMS, BREAK_DATES, BREAKS),
        _check,
        _JohansenTest(plain_form, options),
        simulation=Simulation(
            "johansen",
            lambda params: CHI_SQUARED_LIKE._replace(guarded=True),
            LOG,
            default_reps=FEWER_REPS,
            long=LongSeries(lambda params: "break_dates" not in params, _long_parts),
        ),
        tables=Tables("johansen", coarse=("johansen-lags", LARGE_SYSTEMS, "johansen-search")),
        against_root=True,
        lag_choice=var_search(vector_autoregression)._replace(
            columns=_columns,
            width=lambda params: params["dim"] + params["exog"],
            repeated=lambda settings: True,
            room=room_for_lags,
        ),
    )


TRACE = _entry("trace", "trace", np.sum)
LARGEST_ROOT = _entry("max", "largest-root", np.max)
STATISTICS = (TRACE, LARGEST_ROOT)
