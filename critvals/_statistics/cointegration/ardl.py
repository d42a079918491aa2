"""Bounds tests for a relation in levels, in an autoregressive distributed lag model."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from critvals._laws.pointwise import Tail
from critvals._laws.scales import IDENTITY, LOG
from critvals._laws.shape import TailShape, f_like, t_like
from critvals._numerics.terms import RANK_TRENDS, Terms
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
    silent,
    trend,
    whole_number,
)
from critvals._spec.statistic import (
    FEWER_REPS,
    LARGE_SYSTEMS,
    About,
    LongSeries,
    Simulation,
    Statistic,
    Tables,
)

from . import ardl_model as model
from .ardl_model import each_order
from .asymmetry import ASYMMETRIC, NAMED_ASYMMETRIC, check_asymmetric, parts_of, split_settings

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
# Whether a rule must give each regressor an order of 1 or more, which holds its change of today.
_MIN_ORDER = silent(choice("min_order", (0, 1), 0))


def _without_differences(params: Params) -> int:
    return int(Terms.of(params).size + sum(parts_of(params)))


def _check(params: Params) -> None:
    k, order = params["regressors"], params["order"]
    if isinstance(order, tuple):
        if len(order) != k + 1:
            raise ValueError(f"order={order} is not allowed: give {k + 1} orders, for y and each regressor")
        # Equal orders are one case, which the tables know by its integer.
        params["order"] = order[0] if len(set(order)) == 1 else order
    orders = each_order(order, k + 1)
    settle_fixed(params, max(orders))
    check_asymmetric(params)
    if params["nobs"] is None:
        params["order"] = 0
    reason = f"regressors={k}, trend={params['trend']!r}, order={order}"
    reason += (", asymmetric" if "asymmetric" in params else "") + fixed_in_words(params)
    require_nobs(params, _without_differences(params) + int(np.dot(orders, parts_of(params))), reason)


def _check_search(params: Params) -> None:
    k, most = params["regressors"], params["max_order"]
    if most * (most + 1) ** k > _MOST_MODELS:
        fits = [order for order in range(1, min(most, 1000)) if order * (order + 1) ** k <= _MOST_MODELS]
        cure = f"use max_order={fits[-1]} or less" if fits else "give the orders"
        raise ValueError(f"max_order={most} with {k} regressors is more than {_MOST_MODELS:,} models: {cure}")


def _t_shape(params: Params) -> TailShape:
    params = split_settings(params)
    order, variables = params.get("max_order", params["order"]), params["regressors"] + 1
    return t_like(
        _without_differences(params) + (sum(order) if isinstance(order, tuple) else variables * order)
    )


def _f_shape(params: Params) -> TailShape:
    restrictions = sum(parts_of(params)) + Terms.of(params).restricted
    return f_like(restrictions, _t_shape(params).lost_rows)


def alike_orders(orders: tuple[int, ...], order: int) -> int | tuple[int, ...]:
    """Keep the order of y, and give every regressor this one."""
    return order if order == orders[0] else (orders[0], *[order] * (len(orders) - 1))


def _between(params: Params) -> list[tuple[float, Params]]:
    """Each regressor gives a law in which all regressors have its order, at the same degrees of freedom."""
    orders, k = params["order"], params["regressors"]
    if not isinstance(orders, tuple):
        return []
    rows, scatter = (
        params["nobs"] - sum(orders[1:]),
        k * sum(q * q for q in orders[1:]) - sum(orders[1:]) ** 2,
    )
    # At the lower bound, orders that lie far apart need more rows. The rule is empirical.
    if params["bound"] == "lower" and 36 * k**3 * (rows - orders[0] - k - 7) < scatter**3:
        return []
    return [
        (count / k, params | {"order": alike_orders(orders, order), "nobs": rows + k * order})
        for order, count in Counter(orders[1:]).items()
    ]


_AT_EQUAL_ORDERS = Tables(coarse=("ardl-lags", LARGE_SYSTEMS))
_TABLES = Tables(
    "ardl", coarse=(*_AT_EQUAL_ORDERS.coarse, "ardl-orders", "ardl-search", "ardl-split"), between=_between
)


def search_fades(params: Params) -> bool:
    """A stationary level is correlated with its own change, so AIC's choice matters at any length."""
    return (params.get("bound"), params["order"]) != ("lower", "aic")


def _shortens(params: Params) -> bool:
    """Hannan and Quinn's penalty grows too slowly for a shorter series to stand in."""
    return search_fades(params) and (params["bound"], params["order"]) != ("lower", "hqic")


_SEARCH = LagChoice(
    model.chosen_orders,
    lambda params: _without_differences(params) - 1,
    width=lambda params: sum(parts_of(params)),
    span=lambda params: 0,
    option="order",
    least=1,
    floor="min_order",
    default=lambda length, series: _DEFAULT_MAX_ORDER,
    fades=search_fades,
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
    bounds, own = ("lower", "upper"), (_ORDER, _MAX_ORDER, _MIN_ORDER, FIXED)
    scale = LOG if tail == "right" else IDENTITY
    return Statistic(
        f"ardl-{suffix}",
        about,
        tail,
        (
            integer("regressors", least_regressors),
            choice("bound", bounds),
            trend(*trends),
            NOBS,
            *own,
            ASYMMETRIC,
        ),
        _check,
        model.ArdlTest(function, (optional(choice("bound", bounds)), trend(*trends), *own, NAMED_ASYMMETRIC)),
        simulation=Simulation("ardl", shape, scale, default_reps=FEWER_REPS, long=LongSeries(_shortens)),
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


STATISTICS = ARDL_F, ARDL_T, _ = (
    _entry("f", _about("F"), "right", model.f_of_levels, _f_shape, tables=_TABLES),
    _entry("t", _about("t"), "left", model.t_of_level, _t_shape, ("n", "c", "ct"), tables=_TABLES),
    _entry(
        "f-regressors",
        About(
            "McNown-Sam-Goh bounds F test on the regressors",
            "the regressors' levels do not enter the equation of y",
            ("McNown, Sam and Goh (2018)",),
        ),
        "right",
        model.f_of_regressors,
        lambda params: f_like(sum(parts_of(params)) - 1, _t_shape(params).lost_rows),
        least_regressors=1,
        tables=_AT_EQUAL_ORDERS,
    ),
)
