"""From a statistic and its parameters to a law, by the first route that applies."""

import contextlib
from collections.abc import Hashable
from functools import lru_cache
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from critvals._laws.law import Law
from critvals._laws.pointwise import Tail
from critvals._numerics.arrays import brief
from critvals._spec.parameters import Params, bounded, choice, optional
from critvals._spec.statistic import Statistic
from critvals._statistics import find
from critvals._storage.tables import chosen_folder
from critvals._surface import point_of
from critvals.exact.limits import OutOfReach

from .convolved import convolved_law, unit_route
from .long_series import corrected_limit
from .simulated import simulated_surface
from .tabulated import tabulated_law, with_tails

Method: TypeAlias = Literal["auto", "exact", "table", "limit", "simulate"]

DEFAULT_SEED = 0

METHOD = choice("method", get_args(Method))
REPS = bounded("reps", 1_000, 10**10)
SEED = bounded("seed", 0, 2**64 - 1)
TAIL = optional(choice("tail", ("left", "right", "both")))
ROUTE_OPTIONS = {option.name: option for option in (METHOD, REPS, SEED)}


class Found(NamedTuple):
    """A law, with all that a `Distribution` says about it."""

    name: str
    params: Params
    tail: Tail
    method: str
    law: Law
    # None if the entry was made at run time, by another process.
    statistic: Statistic | None


def _build_exact(statistic: Statistic, /, **params: Any) -> Law:
    assert statistic.exact
    return statistic.exact.law(params)


# An exact law may hold large matrices, so few are kept.
_remembered_exact = lru_cache(maxsize=8)(_build_exact)


class ExactRoute(NamedTuple):
    """Checked parameters, which are small enough to keep in place of their law."""

    statistic: Statistic
    params: Params

    def found(self) -> Found:
        statistic, params = self
        hashable = all(isinstance(value, Hashable) for value in params.values())
        law = (_remembered_exact if hashable else _build_exact)(statistic, **params)
        return Found(statistic.name, params, statistic.tail, "exact", law, statistic)


def find_law(name: str | Statistic, /, *route: Any, **given: Any) -> Found:
    chosen = choose_route(name, *route, **given)
    return chosen if isinstance(chosen, Found) else chosen.found()


def choose_route(
    name: str | Statistic, /, method: Any = "auto", reps: Any = None, seed: Any = None, **given: Any
) -> Found | ExactRoute:
    statistic = find(name)
    params = statistic.parse(given)
    if statistic.same_law_as:
        return choose_route(statistic.same_law_as, method, reps, seed, **params)
    if isinstance(method, str) and method == "bootstrap":
        raise ValueError("method='bootstrap' draws from the data: use run_test, or `critvals test`")
    method = METHOD.parse(method)
    reps = None if reps is None else REPS.parse(reps)
    seed = DEFAULT_SEED if seed is None else SEED.parse(seed)

    def found(route: str, law: Law) -> Found:
        return Found(statistic.name, params, statistic.tail, route, law, statistic)

    def law_of(other: str | Statistic, own: Params) -> Law:
        return find_law(other, "auto", reps, seed, **own).law

    def of_unit(own: Params, copies: int) -> tuple[str, Law]:
        assert statistic.panel
        unit = statistic.panel.unit
        one = find_law(unit, **unit_route(unit, unit.parse(own), copies, method, reps), seed=seed, **own)
        return one.method, one.law

    if statistic.panel and statistic.panel.of_mean:
        return found("convolution", convolved_law(statistic, params, of_unit))
    if statistic.custom:
        return found(*statistic.custom.law(params, method, reps, seed))
    exact = statistic.exact_at(params)
    if exact and (method == "exact" or (method == "auto" and not exact.slow(params))):
        return ExactRoute(statistic, params)
    if method in ("auto", "table") and (law := tabulated_law(statistic, params, chosen_folder())):
        return found("table", law)
    if exact and method == "auto":
        # Only building the law shows whether it is within reach.
        with contextlib.suppress(OutOfReach):
            ExactRoute(statistic, params).found()
            return ExactRoute(statistic, params)
    if method in ("auto", "limit") and (body := corrected_limit(statistic, params, reps, seed, law_of)):
        return found("limit", with_tails(statistic, params, body))
    if method in ("auto", "simulate") and statistic.simulation:
        body = simulated_surface(statistic, params, reps, seed).law(*point_of(params))
        return found("simulate", with_tails(statistic, params, body))
    shown = ", ".join(f"{key}={brief(value)}" for key, value in params.items())
    cure = "use method='auto'"
    if method == "limit":
        cure += ", and nobs=None for the limit without a correction"
    raise ValueError(f"method={method!r} does not cover {statistic.name} with {shown}: {cure}")
