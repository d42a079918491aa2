"""Bounds tests for a relation in levels, in an autoregressive distributed lag model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from critvals._laws.pointwise import Tail
from critvals._laws.scales import IDENTITY, LOG
from critvals._laws.shape import TailShape, f_like, t_like
from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.error_correction import drifting_if_clear, model_without_adjustment
from critvals._numerics.estimates import (
    Columns,
    Names,
    as_matrix,
    by_name,
    named_lags,
    named_restricted,
    named_terms,
    regression_of,
    relation_of,
)
from critvals._numerics.lag_choice import best_orders
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import f_ratio, least_squares
from critvals._numerics.terms import RANK_TRENDS, Terms
from critvals._spec.bootstrap import Bootstrap
from critvals._spec.fixed import FIXED, fixed_in_words, settle_fixed
from critvals._spec.lag_rules import CRITERIA, LagChoice, rule_named, rules_in_words
from critvals._spec.parameters import (
    NOBS,
    Parameter,
    Params,
    choice,
    integer,
    listed,
    optional,
    require_nobs,
    trend,
    whole_number,
)
from critvals._spec.short_run import ShortRun
from critvals._spec.statistic import FEWER_REPS, About, OnData, Simulation, Statistic, Tables, compiled_kernel

_DEFAULT_MAX_ORDER = 4
# Enough for seven regressors at the default maximum.
_MOST_MODELS = 400_000


def _order(value: Any) -> int | str | tuple[int, ...]:
    if isinstance(value, str):
        return rule_named(value, CRITERIA)
    if not np.ndim(value):
        return whole_number(value, 0)
    own, *others = listed(value)
    return whole_number(own, 1), *(whole_number(order, 0) for order in others)


_ORDER = Parameter(
    "order",
    "an integer of 0 or more; or (p, q1, …), with p from 1 for y and q from 0 for each regressor; "
    f"or {rules_in_words(CRITERIA)}",
    _order,
    0,
)
_MAX_ORDER = replace(
    optional(integer("max_order", 1)),
    allowed=f"an integer of 1 or more: the most that a rule may choose; None is {_DEFAULT_MAX_ORDER}",
)


def _each_order(order: int | tuple[int, ...], variables: int) -> tuple[int, ...]:
    """Order 0 has the columns of (1, 0, …, 0), but with the regressors' levels a period earlier."""
    return order if isinstance(order, tuple) else (max(order, 1), *[order] * (variables - 1))


def _columns(
    data: np.ndarray, params: Params, names: Names | None = None
) -> tuple[Columns, list[Columns], Columns]:
    """The unrestricted terms, each series' differences, and the levels with any restricted term last."""
    names = names or Names.of(
        ("",) * data.shape[1], ("",) * (params["fixed"].shape[1] if "fixed" in params else 0)
    )
    rows, terms, orders = params["nobs"], Terms.of(params), _each_order(params["order"], data.shape[1])
    changes, levels = [], []
    for place, (name, series, order) in enumerate(zip(names.series, data.T, orders, strict=True)):
        changes.append(named_lags(f"Δ{name}", np.diff(series), range(place == 0, order), rows))
        levels += named_lags(name, series, [1 if order or params["order"] == 0 else 0], rows)
    return named_terms(terms, rows, len(data), names), changes, levels + named_restricted(terms, rows)


def _regression(data: np.ndarray, params: Params) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Δy, the untested regressors, and the tested ones with y[t−1] first."""
    require_variation(data)
    (terms, changes, levels), rows = _columns(data, params), params["nobs"]
    return np.diff(data[:, 0])[-rows:], as_matrix(sum(changes, terms), rows), as_matrix(levels, rows)


def _f_ratio(data: np.ndarray, params: Params) -> float:
    return f_ratio(*_regression(data, params))


def _f_of_regressors(data: np.ndarray, params: Params) -> float:
    (target, untested, levels), regressors = _regression(data, params), range(1, data.shape[1])
    kept = np.column_stack([untested, np.delete(levels, regressors, axis=1)])
    return f_ratio(target, kept, levels[:, regressors])


def _t_ratio(data: np.ndarray, params: Params) -> float:
    target, untested, tested = _regression(data, params)
    return least_squares(target, np.column_stack([untested, tested])).t_ratios[untested.shape[1]]


def _chosen_orders(data: np.ndarray, settings: Params) -> tuple[int, ...]:
    require_variation(data)
    rows, longest = settings["nobs"], settings | {"order": settings["max_order"]}
    terms, changes, levels = _columns(data, longest)
    # With x[t] as the level, q = 0 is nested in the longer orders.
    base = np.column_stack([as_matrix([*terms, levels[0], *levels[data.shape[1] :]], rows), data[-rows:, 1:]])
    blocks = [as_matrix(own, rows) for own in changes]
    own, *others = best_orders(np.diff(data[:, 0])[-rows:], base, blocks, settings["order"])
    return own + 1, *others


def _estimates(data: np.ndarray, settings: Params, names: Names) -> Params:
    terms, changes, levels = _columns(data, settings, names)
    fit = regression_of(np.diff(data[:, 0])[-settings["nobs"] :], sum(changes, levels + terms))
    adjustment, *slopes = list(fit["coefficients"].values())[: len(levels)]
    others = [*names.series[1:], *(name for name, _ in levels[data.shape[1] :])]
    relation = relation_of(names.series[0], by_name(others, np.array(slopes)), -adjustment)
    orders = {"order": _each_order(settings["order"], data.shape[1])} if settings["order"] else {}
    return fit | {"cointegrating_vector": relation} | orders


def _autoregression(data: np.ndarray, settings: Params) -> Autoregression:
    changes, order = np.diff(data, axis=0), settings["order"]
    if isinstance(order, tuple):
        # Further lags of y alone are tried, since the others' orders are the user's own choice.
        (free, (_, *others), levels), rows = _columns(data, settings), settings["nobs"]
        return Autoregression(
            changes[:, 0], as_matrix(sum(others, free + levels), rows), changes[:, 0], order[0] - 1
        )
    terms, rows = Terms.of(settings), len(changes)
    fixed = [terms.columns(rows, len(data)), terms.restricted_columns(rows), data[:-1]]
    fixed += [changes[:, 1:]] * (order > 0)
    return Autoregression(changes[:, 0], np.column_stack(fixed), changes, max(order - 1, 0))


def _longer_order(data: np.ndarray, settings: Params, needed: int) -> str:
    order = settings["order"]
    return f"order={(needed + 1, *order[1:]) if isinstance(order, tuple) else needed + 1}"


def _null_model(data: np.ndarray, settings: Params) -> NullModel:
    """For each test that of F: the regressors' levels, if kept, would add up to a second unit root in y."""
    lags = max(_each_order(settings["order"], data.shape[1])) - 1
    terms = drifting_if_clear(data, Terms.of(settings), lags)
    return model_without_adjustment(data, terms, lags, conditional=settings["order"] != 0)


def _without_differences(params: Params) -> int:
    return int(Terms.of(params).size + params["regressors"] + 1)


def _check(params: Params) -> None:
    k, order = params["regressors"], params["order"]
    if isinstance(order, tuple):
        if len(order) != k + 1:
            raise ValueError(f"order={order} is not allowed: give {k + 1} orders, for y and each regressor")
        # Equal orders are one case, which the tables know by its integer.
        params["order"] = order[0] if len(set(order)) == 1 else order
    orders = _each_order(order, k + 1)
    settle_fixed(params, max(orders))
    if params["nobs"] is None:
        params["order"] = 0
    reason = f"regressors={k}, trend={params['trend']!r}, order={order}{fixed_in_words(params)}"
    require_nobs(params, _without_differences(params) + sum(orders), reason)


def _check_search(params: Params) -> None:
    k, most = params["regressors"], params["max_order"]
    if most * (most + 1) ** k > _MOST_MODELS:
        fits = [order for order in range(1, min(most, 1000)) if order * (order + 1) ** k <= _MOST_MODELS]
        cure = f"use max_order={fits[-1]} or less" if fits else "give the orders"
        raise ValueError(f"max_order={most} with {k} regressors is more than {_MOST_MODELS:,} models: {cure}")


def _sample(data: np.ndarray, options: Params) -> Params:
    largest = max(_each_order(options["order"], data.shape[1]))
    return {"nobs": max(len(data) - largest, 1), "regressors": data.shape[1] - 1}


def _t_shape(params: Params) -> TailShape:
    order, variables = params.get("max_order", params["order"]), params["regressors"] + 1
    return t_like(
        _without_differences(params) + (sum(order) if isinstance(order, tuple) else variables * order)
    )


def _f_shape(params: Params) -> TailShape:
    restrictions = params["regressors"] + 1 + Terms.of(params).restricted
    return f_like(restrictions, _t_shape(params).lost_rows)


_SEARCH = LagChoice(
    _chosen_orders,
    lambda params: _without_differences(params) - 1,
    width=lambda params: params["regressors"] + 1,
    span=lambda params: 0,
    option="order",
    least=1,
    default=lambda length, series: _DEFAULT_MAX_ORDER,
    check=_check_search,
)


def _entry(
    suffix: str,
    about: About,
    tail: Tail,
    function: Callable[[np.ndarray, Params], float],
    shape: Callable[[Params], TailShape],
    trends: tuple[str, ...] = tuple(RANK_TRENDS),
    least_regressors: int = 0,
    tables: Tables | None = None,
) -> Statistic:
    bounds, own = ("lower", "upper"), (_ORDER, _MAX_ORDER, FIXED)
    scale = LOG if tail == "right" else IDENTITY
    return Statistic(
        f"ardl-{suffix}",
        about,
        tail,
        (integer("regressors", least_regressors), choice("bound", bounds), trend(*trends), NOBS, *own),
        _check,
        OnData(
            function,
            (choice("bound", bounds, "upper"), trend(*trends), *own),
            _sample,
            joint=True,
            procedure="bounds_test",
            short_run=ShortRun(_autoregression, _longer_order),
            # The upper bound's kernel cumulates every series, and so takes any.
            bootstrap=Bootstrap(_null_model, lambda settings: {"bound": "upper"}),
            estimates=_estimates,
        ),
        simulation=Simulation(compiled_kernel("ardl"), shape, scale, default_reps=FEWER_REPS),
        tables=tables,
        against_root=True,
        lag_choice=_SEARCH,
    )


def _about(letter: str) -> About:
    return About(
        f"Pesaran-Shin-Smith bounds {letter} test",
        "there is no relation between y and the regressors in levels",
        ("Pesaran, Shin and Smith (2001)",),
    )


STATISTICS = (
    _entry("f", _about("F"), "right", _f_ratio, _f_shape, tables=Tables("ardl")),
    _entry("t", _about("t"), "left", _t_ratio, _t_shape, ("n", "c", "ct"), tables=Tables("ardl")),
    _entry(
        "f-regressors",
        About(
            "McNown-Sam-Goh bounds F test on the regressors",
            "the regressors' levels do not enter the equation of y",
            ("McNown, Sam and Goh (2018)",),
        ),
        "right",
        _f_of_regressors,
        lambda params: f_like(params["regressors"], _t_shape(params).lost_rows),
        least_regressors=1,
    ),
)
