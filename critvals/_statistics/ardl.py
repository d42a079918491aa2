"""Bounds tests for a relation in levels, in an autoregressive distributed lag model."""

from collections.abc import Callable

import numpy as np

from critvals._laws.pointwise import Tail
from critvals._laws.scales import IDENTITY, LOG, Scale
from critvals._laws.shape import TailShape, f_like, t_like
from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.error_correction import drifting_if_clear, model_without_adjustment
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import f_ratio, lagged_columns, least_squares
from critvals._numerics.terms import RANK_TRENDS, Terms
from critvals._spec.bootstrap import Bootstrap
from critvals._spec.parameters import NOBS, Params, choice, integer, require_nobs, trend
from critvals._spec.short_run import ShortRun, more
from critvals._spec.statistic import FEWER_REPS, About, OnData, Simulation, Statistic, Tables, compiled_kernel

_ORDER = integer("order", 0, 0)


def _regression(data: np.ndarray, params: Params) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Δy, the untested regressors, and the tested ones with y[t−1] first."""
    require_variation(data)
    nobs, order = params["nobs"], params["order"]
    changes = np.diff(data, axis=0)
    terms = Terms.of(params)
    own = lagged_columns(changes[:, 0], range(1, order), nobs)
    others = lagged_columns(changes[:, 1:], range(order), nobs)
    return (
        changes[-nobs:, 0],
        np.column_stack([terms.columns(nobs, len(data)), own, others]),
        np.column_stack([data[-nobs - 1 : -1], terms.restricted_columns(nobs)]),
    )


def _f_ratio(data: np.ndarray, params: Params) -> float:
    return f_ratio(*_regression(data, params))


def _t_ratio(data: np.ndarray, params: Params) -> float:
    target, untested, tested = _regression(data, params)
    return least_squares(target, np.column_stack([untested, tested])).t_ratios[untested.shape[1]]


def _autoregression(data: np.ndarray, settings: Params) -> Autoregression:
    changes, terms, order = np.diff(data, axis=0), Terms.of(settings), settings["order"]
    rows = len(changes)
    fixed = [terms.columns(rows, len(data)), terms.restricted_columns(rows), data[:-1]]
    fixed += [changes[:, 1:]] * (order > 0)
    return Autoregression(changes[:, 0], np.column_stack(fixed), changes, max(order - 1, 0))


def _null_model(data: np.ndarray, settings: Params) -> NullModel:
    """For t as for F: the regressors' levels, if kept, would add up to a second unit root in y."""
    lags = max(settings["order"] - 1, 0)
    terms = drifting_if_clear(data, Terms.of(settings), lags)
    return model_without_adjustment(data, terms, lags, conditional=settings["order"] > 0)


def _check(params: Params) -> None:
    if params["nobs"] is None:
        params["order"] = 0
    k, order = params["regressors"], params["order"]
    columns = Terms.of(params).size + (k + 1) * (order + 1) - (order > 0)
    require_nobs(params, columns + 1, f"regressors={k}, trend={params['trend']!r}, order={order}")


def _sample(data: np.ndarray, options: Params) -> Params:
    return {"nobs": max(len(data) - max(options["order"], 1), 1), "regressors": data.shape[1] - 1}


def _t_shape(params: Params) -> TailShape:
    return t_like(Terms.of(params).size + (params["regressors"] + 1) * (params["order"] + 1))


def _f_shape(params: Params) -> TailShape:
    restrictions = params["regressors"] + 1 + Terms.of(params).restricted
    return f_like(restrictions, _t_shape(params).lost_rows)


def _entry(
    letter: str,
    tail: Tail,
    trends: tuple[str, ...],
    function: Callable[[np.ndarray, Params], float],
    shape: Callable[[Params], TailShape],
    scale: Scale,
) -> Statistic:
    bounds = ("lower", "upper")
    options = (choice("bound", bounds, "upper"), trend(*trends), _ORDER)
    return Statistic(
        f"ardl-{letter.lower()}",
        About(
            f"Pesaran-Shin-Smith bounds {letter} test",
            "there is no relation between y and the regressors in levels",
            ("Pesaran, Shin and Smith (2001)",),
        ),
        tail,
        (integer("regressors", 0), choice("bound", bounds), trend(*trends), NOBS, _ORDER),
        _check,
        OnData(
            function,
            options,
            _sample,
            joint=True,
            procedure="bounds_test",
            short_run=ShortRun(_autoregression, more("order", lambda settings: 1)),
            # The upper bound's kernel cumulates every series, and so takes any.
            bootstrap=Bootstrap(_null_model, lambda settings: {"bound": "upper"}),
        ),
        simulation=Simulation(compiled_kernel("ardl"), shape, scale, default_reps=FEWER_REPS),
        tables=Tables("ardl"),
        against_root=True,
    )


STATISTICS = (
    _entry("F", "right", tuple(RANK_TRENDS), _f_ratio, _f_shape, LOG),
    _entry("t", "left", ("n", "c", "ct"), _t_ratio, _t_shape, IDENTITY),
)
