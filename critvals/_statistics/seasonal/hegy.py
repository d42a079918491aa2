"""Tests whose null is one random walk for each season."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from critvals._laws.law import Law
from critvals._laws.pointwise import Tail
from critvals._laws.scales import IDENTITY, LOG
from critvals._laws.shape import TailShape, f_like, t_like
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Design, Lags, condensed, dense
from critvals._numerics.estimates import Names, named_lags, named_terms, regression_of
from critvals._numerics.lag_choice import best_lag
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import f_ratio, least_squares
from critvals._numerics.seasons import seasonal_sums
from critvals._numerics.sieves import sieve_of_differences
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import LagChoice, lags_or_rule
from critvals._spec.parameters import (
    NOBS,
    SEASONS,
    Parameter,
    Params,
    as_keywords,
    choice,
    integer,
    require_nobs,
    trend,
)
from critvals._spec.statistic import FEWER_REPS, About, LongSeries, Simulation, Statistic, Tables
from critvals._spec.test import A_RULE, Test

from .hegy_limits import hegy_limit

_OPTIONS = (SEASONS, trend(*TREND_TERMS), choice("dummies", (True, False), False))
_HARMONIC = integer("harmonic", 1, 1)

# The moments of more filters would exceed the limit on memory, and only listing their laws takes long.
_MOST_SEASONS = 3000

_HEGY = ("Hylleberg, Engle, Granger and Yoo (1990)", "Beaulieu and Miron (1993)")
_PAIR = "the pair of unit roots at this harmonic"


def harmonic_pairs(period: int) -> range:
    """The harmonics that have both a cosine and a sine."""
    return range(1, (period + 1) // 2)


def hegy_statistics(period: int) -> list[tuple[str, Params]]:
    """Every HEGY statistic of a period, in order of frequency, with its harmonic if it takes one."""
    pairs = [(name, {"harmonic": j}) for j in harmonic_pairs(period) for name in ("t-cos", "t-sin", "f-pair")]
    nyquist: list[tuple[str, Params]] = [] if period % 2 else [("t-nyquist", {})]
    tests = [("t-zero", {}), *pairs, *nyquist, ("f-seasonal", {}), ("f-all", {})]
    return [(f"hegy-{name}", extra) for name, extra in tests]


def _filter_weights(period: int) -> np.ndarray:
    """One column a filter: frequency zero, each harmonic's cosine and sine, then any frequency π."""
    angles = 2 * np.pi / period * np.arange(1, period + 1)
    pairs = [wave for j in harmonic_pairs(period) for wave in (np.cos(j * angles), -np.sin(j * angles))]
    return np.column_stack([np.ones(period), *pairs, np.cos(period / 2 * angles)])[:, :period]


def _designs(data: np.ndarray, params: Params) -> tuple[np.ndarray, Lags, Design]:
    """The seasonal differences, the lags that the filters combine, and the other regressors."""
    y, period, nobs = one_series(data), params["period"], params["nobs"]
    changes = y[period:] - y[:-period]
    # Centring keeps a large mean out of the seasonal filters, whose weights sum to 0 but for rounding.
    centred = y - y.mean() * (params["trend"] != "n")
    others = (*Terms.of(params).design(nobs, len(y)), Lags(changes, range(1, params["lags"] + 1)))
    return changes, Lags(centred, range(1, period + 1)), others


class _HegyRegression:
    """The statistics of one table share it. In a long series its columns are condensed."""

    def __init__(self, data: np.ndarray, params: Params) -> None:
        (changes, cycle, others), self.rows = _designs(data, params), params["nobs"]
        target, levels, self.others = condensed(self.rows, [changes], [cycle], others)
        self.target, self.filters = target[:, 0], levels @ _filter_weights(params["period"])

    @cached_property
    def t_ratios(self) -> np.ndarray:
        """The t ratio of each filter."""
        fit = least_squares(self.target, np.column_stack([self.others, self.filters]), self.rows)
        return fit.t_ratios[self.others.shape[1] :]

    def f_ratio(self, places: Sequence[int]) -> float:
        kept = np.column_stack([self.others, np.delete(self.filters, places, axis=1)])
        return f_ratio(self.target, kept, self.filters[:, places], self.rows)


def _chosen_lag(data: np.ndarray, options: Params) -> int:
    regression = _HegyRegression(data, options | {"lags": options["max_lags"]})
    design = np.column_stack([regression.filters, regression.others])
    return best_lag(regression.target, design, regression.rows, options["lags"], options["max_lags"])


class _SeasonalTest(Test):
    def derive(self, data: np.ndarray, options: Params) -> Params:
        return {"nobs": max(len(data) - options["period"] - options.get("lags", 0), 1)}

    def null_model(self, fit: Fit) -> NullModel:
        return sieve_of_differences(fit.data, Terms.of(fit.settings), period=fit.settings["period"])

    def data_from(self, fit: Fit, steps: np.ndarray) -> np.ndarray:
        return seasonal_sums(steps, fit.settings["period"])


class _HegyTest(_SeasonalTest):
    auto_rule = "aic"

    def auto_maximum(self, data: np.ndarray, options: Params) -> int:
        """It reaches back a whole cycle, if the sample has room for that."""
        return max(super().auto_maximum(data, options), min(options["period"], len(data) // 10))

    def regression(self, data: np.ndarray, settings: Params) -> _HegyRegression:
        return _HegyRegression(data, settings)

    def estimates(self, fit: Fit, names: Names) -> Params:
        y, period, rows = fit.observed[:, 0], fit.settings["period"], fit.nobs
        pairs = [f"{wave} {j}" for j in harmonic_pairs(period) for wave in ("cos", "sin")]
        # This view of the lags spares a copy that is as large as the filters themselves.
        cycles = sliding_window_view(y[:-1], period)[-rows:, ::-1]
        filters = np.einsum("tl,lf->tf", cycles, _filter_weights(period))
        changes = y[period:] - y[:-period]
        columns = named_terms(Terms.of(fit.settings), rows, len(y), names)
        columns += zip(["zero", *pairs, "nyquist"], filters.T, strict=False)
        columns += named_lags(f"Δ{period} {names.series[0]}", changes, range(1, fit.lags + 1))
        return regression_of(changes[-rows:], columns)

    def autoregression(self, fit: Fit) -> Autoregression:
        unlagged = fit.settings | {"lags": 0, "nobs": len(fit.data) - fit.settings["period"]}
        changes, cycle, others = _designs(fit.data, unlagged)
        return Autoregression(changes, [*others, cycle], changes, fit.lags)


class _DickeyHaszaFullerTest(_SeasonalTest):
    def autoregression(self, fit: Fit) -> Autoregression:
        return _seasonal_lag_alone(fit.data, fit.settings)

    def cure(self, fit: Fit, needed: int) -> str:
        return f"hegy-f-all with {A_RULE}"


def _seasonal_lag_alone(data: np.ndarray, settings: Params) -> Autoregression:
    y, period = one_series(data), settings["period"]
    changes, terms = y[period:] - y[:-period], Terms.of(settings).columns(settings["nobs"], len(y))
    return Autoregression(changes, [terms, y[:-period]], changes, 0)


def _dickey_hasza_fuller(data: np.ndarray, params: Params) -> float:
    changes, design, *_ = _seasonal_lag_alone(data, params)
    return least_squares(changes, dense(design, len(changes))).t_ratios[-1]


def _check_regression(params: Params, stochastic: int) -> None:
    period = params["period"]
    if params["dummies"] and params["trend"] == "n":
        raise ValueError("dummies=True needs a constant, and trend='n' has none: use trend='c' or 'ct'")
    columns = Terms.of(params).size + stochastic
    shown = as_keywords(params, "period", "trend", "dummies", "lags")
    # With dummies a season tells nothing until its second row.
    least = max(columns, period * (1 + params["dummies"]) - 1) + 1
    require_nobs(params, least, f"the {columns} regressors of {shown}")


def _check_hegy(params: Params) -> None:
    _check_regression(params, params["period"] + params["lags"])


def _check_nyquist(params: Params) -> None:
    if params["period"] % 2:
        raise ValueError(f"period={params['period']} is odd, so it has no Nyquist frequency to test")
    _check_hegy(params)


def _check_pair(params: Params) -> None:
    pairs = harmonic_pairs(params["period"])
    if params["harmonic"] not in pairs:
        has = f"pairs of roots at harmonics 1 to {pairs[-1]}" if pairs else "no pair of roots"
        raise ValueError(f"harmonic={params['harmonic']} is not allowed: period={params['period']} has {has}")
    _check_hegy(params)


def _require_few_seasons(params: Params) -> None:
    if params["period"] > _MOST_SEASONS:
        raise ValueError(
            f"period={params['period']:,} is beyond the limit of {_MOST_SEASONS:,} for a HEGY law"
        )


def _limit(name: str, params: Params, limit_of: Callable[[str, Params], Law]) -> Law:
    _require_few_seasons(params)
    return hegy_limit(name, params, limit_of)


def _of_the_same_regression(params: Params) -> list[tuple[Statistic, Params]]:
    _require_few_seasons(params)
    common = {key: value for key, value in params.items() if key != "harmonic"}
    entries = {entry.name: entry for entry in STATISTICS}
    return [(entries[name], common | extra) for name, extra in hegy_statistics(params["period"])]


def _hegy_columns(params: Params) -> int:
    return int(params["period"] + Terms.of(params).size)


def _hegy(
    suffix: str,
    summary: str,
    roots: str,
    tail: Tail,
    filters: Callable[[int, int], Sequence[int]],
    check: Callable[[Params], None] = _check_hegy,
) -> Statistic:
    """`filters(period, harmonic)` gives the places of the tested filters. An F rejects on the right."""
    options: tuple[Parameter, ...] = (*_OPTIONS, _HARMONIC) if check is _check_pair else _OPTIONS

    def tested(params: Params) -> Sequence[int]:
        return filters(params["period"], params.get("harmonic", 0))

    def plain_form(regression: _HegyRegression, params: Params) -> float:
        places = tested(params)
        return regression.f_ratio(places) if tail == "right" else regression.t_ratios[places[0]]

    def shape(params: Params) -> TailShape:
        columns = _hegy_columns(params)
        return f_like(len(tested(params)), columns) if tail == "right" else t_like(columns)

    return Statistic(
        f"hegy-{suffix}",
        About(f"HEGY {summary}", f"the series has {roots}", _HEGY),
        tail,
        (*options, NOBS, *lags_or_rule()),
        check,
        _HegyTest(plain_form),
        simulation=Simulation(
            "hegy",
            shape,
            LOG if tail == "right" else IDENTITY,
            default_reps=FEWER_REPS,
            companions=_of_the_same_regression,
            long=LongSeries(limit=_limit),
        ),
        tables=Tables("seasonal", coarse=("seasonal-searches",)),
        against_root=True,
        lag_choice=LagChoice(_chosen_lag, _hegy_columns, span=lambda params: params["period"]),
    )


STATISTICS: tuple[Statistic, ...] = (
    _hegy("t-zero", "t ratio at frequency zero", "a unit root at frequency zero", "left", lambda s, j: [0]),
    _hegy(
        "t-nyquist",
        "t ratio at frequency π",
        "a unit root at frequency π",
        "left",
        lambda s, j: [s - 1],
        _check_nyquist,
    ),
    _hegy(
        "t-cos", "t ratio of a harmonic's cosine filter", _PAIR, "left", lambda s, j: [2 * j - 1], _check_pair
    ),
    _hegy("t-sin", "t ratio of a harmonic's sine filter", _PAIR, "both", lambda s, j: [2 * j], _check_pair),
    _hegy("f-pair", "F for one harmonic", _PAIR, "right", lambda s, j: [2 * j - 1, 2 * j], _check_pair),
    _hegy(
        "f-seasonal",
        "F for all seasonal frequencies",
        "every seasonal unit root",
        "right",
        lambda s, j: range(1, s),
    ),
    _hegy(
        "f-all",
        "F for all frequencies",
        "a unit root at every frequency of its period",
        "right",
        lambda s, j: range(s),
    ),
    Statistic(
        "dickey-hasza-fuller",
        About(
            "Dickey, Hasza and Fuller's seasonal t ratio",
            "the series is a seasonal random walk",
            ("Dickey, Hasza and Fuller (1984)",),
        ),
        "left",
        (*_OPTIONS, NOBS),
        lambda params: _check_regression(params, 1),
        _DickeyHaszaFullerTest(_dickey_hasza_fuller),
        simulation=Simulation("dickey_hasza_fuller", lambda params: t_like(1 + Terms.of(params).size)),
        tables=Tables("seasonal"),
        against_root=True,
    ),
)
