"""The regression of the bounds tests on data: its statistics, its orders, its estimates and its null."""

import contextlib
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Design, condensed
from critvals._numerics.error_correction import drifting_if_clear, model_without_adjustment
from critvals._numerics.estimates import (
    Columns,
    Names,
    by_name,
    design_of,
    named_lags,
    named_restricted,
    named_terms,
    regression_of,
    relation_of,
)
from critvals._numerics.lag_choice import best_orders, roomy_lags
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import f_ratio, least_squares
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.parameters import Params
from critvals._spec.test import Test

from .asymmetry import parts_of, split_columns, split_fit, split_names, split_settings

_CLEARLY_MATTERS = 0.005
# The most models that order="auto" compares.
_MODELS = 5000


def each_order(order: int | tuple[int, ...], variables: int) -> tuple[int, ...]:
    """Order 0 has the columns of (1, 0, …, 0), but with the regressors' levels a period earlier."""
    return order if isinstance(order, tuple) else (max(order, 1), *[order] * (variables - 1))


def ardl_columns(
    data: np.ndarray, params: Params, names: Names | None = None
) -> tuple[Columns, list[Columns], Columns]:
    """The unrestricted terms, each series' differences, and the levels with any restricted term last."""
    names = names or Names.of(
        ("",) * data.shape[1], ("",) * (params["fixed"].shape[1] if "fixed" in params else 0)
    )
    rows, terms, orders = params["nobs"], Terms.of(params), each_order(params["order"], data.shape[1])
    changes, levels = [], []
    for place, (name, series, order) in enumerate(zip(names.series, data.T, orders, strict=True)):
        changes.append(named_lags(f"Δ{name}", np.diff(series), range(place == 0, order)))
        levels += named_lags(name, series, [1 if order or params["order"] == 0 else 0])
    return (
        named_terms(terms, rows, len(data), names),
        changes,
        levels + named_restricted(terms, rows, len(data)),
    )


def _regression(data: np.ndarray, params: Params, *further: Design) -> list[np.ndarray]:
    """Δy, the untested regressors, the tested ones with y[t−1] first, and any further ones; all condensed."""
    require_variation(data)
    terms, changes, levels = ardl_columns(split_columns(data, params), split_settings(params))
    designs = design_of(sum(changes, terms)), design_of(levels), *further
    target, *others = condensed(params["nobs"], [np.diff(data[:, 0])], *designs)
    return [target[:, 0], *others]


def f_of_levels(data: np.ndarray, params: Params) -> float:
    target, untested, levels = _regression(data, params)
    return f_ratio(target, untested, levels, params["nobs"])


def f_of_regressors(data: np.ndarray, params: Params) -> float:
    (target, untested, levels), regressors = _regression(data, params), range(1, sum(parts_of(params)))
    kept = np.column_stack([untested, np.delete(levels, regressors, axis=1)])
    return f_ratio(target, kept, levels[:, regressors], params["nobs"])


def t_of_level(data: np.ndarray, params: Params) -> float:
    target, untested, tested = _regression(data, params)
    fit = least_squares(target, np.column_stack([untested, tested]), params["nobs"])
    return fit.t_ratios[untested.shape[1]]


def chosen_orders(data: np.ndarray, settings: Params) -> tuple[int, ...]:
    require_variation(data)
    rows, parts, data = settings["nobs"], parts_of(settings), split_columns(data, settings)
    terms, changes, levels = ardl_columns(data, split_settings(settings | {"order": settings["max_order"]}))
    # With x[t] as the level, q = 0 is nested in the longer orders.
    always = [*design_of([*terms, levels[0], *levels[data.shape[1] :]]), data[:, 1:]]
    least = settings.get("min_order", 0)
    always += [column for block in changes[1:] for column in design_of(block[:least])]
    each = iter([changes[0], *(block[least:] for block in changes[1:])])
    # The parts of a series take turns, lag by lag.
    optional = [list(chain(*zip(*islice(each, count), strict=True))) for count in parts]
    target, base, *blocks = condensed(rows, [np.diff(data[:, 0])], always, *map(design_of, optional))
    own, *others = best_orders(target, base, blocks, rows, settings["order"], parts)
    return own + 1, *(least + order for order in others)


class ArdlTest(Test):
    joint, procedure = True, "bounds_test"
    auto_rule, auto_option = "aic", "order"

    def parse(self, given: Params) -> Params:
        """ "auto" keeps today's change of every regressor: x[t] alone would stand in for it."""
        options = super().parse(given)
        is_auto = str(given.get("order", "auto")).lower() == "auto"
        return {"min_order": 1} | options if is_auto and "min_order" not in given else options

    def auto_maximum(self, data: np.ndarray, options: Params) -> int:
        """Each draw repeats the search, whose models multiply with the regressors."""
        orders = range(1, roomy_lags(len(data), data.shape[1] + len(options.get("asymmetric", ()))) + 2)
        return max(
            most for most in orders if most == 1 or most * (most + 1) ** (data.shape[1] - 1) <= _MODELS
        )

    def derive(self, data: np.ndarray, options: Params) -> Params:
        largest = max(each_order(options["order"], data.shape[1]))
        sizes = {"nobs": max(len(data) - largest, 1), "regressors": data.shape[1] - 1}
        return sizes | {"bound": options["bound"] or "upper"}

    def only_for_law(self, options: Params, settings: Params) -> Params:
        """The law may renumber the split regressors, while the settings keep their places."""
        return {key: options[key] for key in options.keys() & {"asymmetric"}}

    def printed_limit(self, fit: Fit) -> Params:
        """Users of printed tables count each part as one more regressor."""
        return self.entry.in_the_limit(split_settings(fit.law))

    def estimates(self, fit: Fit, names: Names) -> Params:
        order = fit.settings["order"]
        orders = {"order": each_order(order, fit.data.shape[1])} if order else {}
        fit, names = split_fit(fit), names._replace(series=split_names(names.series, fit.settings))
        data = fit.observed
        terms, changes, levels = ardl_columns(data, fit.settings, names)
        found = regression_of(np.diff(data[:, 0])[-fit.nobs :], sum(changes, levels + terms))
        adjustment, *slopes = list(found["coefficients"].values())[: len(levels)]
        others = [*names.series[1:], *(name for name, _ in levels[data.shape[1] :])]
        relation = relation_of(names.series[0], by_name(others, np.array(slopes)), -adjustment)
        return found | {"cointegrating_vector": relation} | orders

    def autoregression(self, fit: Fit) -> Autoregression:
        fit = split_fit(fit)
        data, changes, order = fit.data, np.diff(fit.data, axis=0), fit.settings["order"]
        if isinstance(order, tuple):
            # Further lags of y alone are tried, since the others' orders are the user's own choice.
            free, (_, *others), levels = ardl_columns(data, fit.settings)
            own = changes[:, 0]
            return Autoregression(own[-fit.nobs :], design_of(sum(others, free + levels)), own, order[0] - 1)
        terms, rows = Terms.of(fit.settings), len(changes)
        fixed = [terms.columns(rows, len(data)), terms.restricted_columns(rows), data[:-1]]
        if order:
            fixed.append(changes[:, 1:])
        return Autoregression(changes[:, 0], fixed, changes, max(order - 1, 0))

    def cure(self, fit: Fit, needed: int) -> str:
        order = fit.settings["order"]
        return f"order={(needed + 1, *order[1:]) if isinstance(order, tuple) else needed + 1}"

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        """x[t] alone would stand in for its own change, and so look like a relation in levels."""
        from scipy.special import fdtrc

        order = fit.settings["order"]
        if not isinstance(order, tuple) or all(order) or fit.search or scheme:
            return
        today = np.diff(fit.data, axis=0)[:, np.equal(order, 0)]
        target, *regressors, left_out = _regression(fit.data, fit.settings, [today])
        kept, count = np.hstack(regressors), left_out.shape[1]
        # The sample may be too short for the further columns.
        with contextlib.suppress(ValueError):
            ratio = f_ratio(target, kept, left_out, fit.nobs)
            if fdtrc(count, fit.nobs - kept.shape[1] - count, ratio) < _CLEARLY_MATTERS:
                yield Note(
                    "omitted-change",
                    "today's change of a regressor with order 0 matters, so its level looks significant too "
                    f"often: try order={tuple(max(own, 1) for own in order)}",
                )

    def null_model(self, fit: Fit) -> NullModel:
        """It is that of the F test: the regressors' levels, if kept, would add a second unit root to y."""
        order = fit.settings["order"]
        lags = max(each_order(order, fit.data.shape[1])) - 1
        terms = drifting_if_clear(fit.data, Terms.of(fit.settings), lags)
        return model_without_adjustment(fit.data, terms, lags, conditional=order != 0)

    def kernel(self, fit: Fit) -> Params:
        # The upper bound's kernel cumulates every series, and so takes any.
        return fit.law | {"bound": "upper"} | self.only_for_law(fit.options, fit.settings)
