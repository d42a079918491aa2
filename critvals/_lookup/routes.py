"""From a statistic and its parameters to a law, by the first route that applies."""

import contextlib
from collections.abc import Hashable
from functools import lru_cache, partial
from typing import Any, Literal, NamedTuple, TypeAlias

from critvals._laws import guarded
from critvals._laws.corrected import CorrectedLaw
from critvals._laws.folded import FOLDED_ROWS_PER_LAG, FoldedLaw
from critvals._laws.law import Law
from critvals._laws.pointwise import Tail
from critvals._laws.scales import HALF_ANGLE
from critvals._laws.simulated import Quantiles
from critvals._laws.tailed import TailedLaw
from critvals._numerics.arrays import brief
from critvals._spec.parameters import Params, bounded, choice, optional
from critvals._spec.statistic import TAIL_CORRECTIONS, TAILS, Statistic
from critvals._statistics import find
from critvals._storage.tables import chosen_folder, open_table
from critvals._surface import Surface, point_of
from critvals.exact.limits import OutOfReach

from .simulated import simulated_surface

Method: TypeAlias = Literal["auto", "exact", "table", "simulate"]

DEFAULT_SEED = 0
_REJECTION_SIDES = {"left": (False,), "right": (True,), "both": (False, True)}

METHOD = choice("method", ("auto", "exact", "table", "simulate"))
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


def _with_tails(statistic: Statistic, params: Params, body: Surface, anchors: Surface | None = None) -> Law:
    assert statistic.simulation
    point = point_of(params)
    law = body.law(*point)
    if isinstance(law, FoldedLaw) and not anchors and point[0] <= FOLDED_ROWS_PER_LAG * point[1]:
        # Its own construction already gives it the tail of a ratio with a pole.
        return law
    shape = statistic.simulation.tail_shape(params)
    return TailedLaw(
        law,
        _REJECTION_SIDES[statistic.tail],
        shape.at(*point),
        shape.pole_power,
        partial(anchors.quantiles, *point) if anchors else None,
    )


def uncorrected_law(statistic: Statistic, params: Params, folder: str | None) -> Law | None:
    family = statistic.family_at(params)
    body = open_table(family, folder).find(statistic.name, params) if family else None
    if body is None:
        return None
    assert statistic.tables
    anchors = open_table(TAILS, folder).find(statistic.name, params) if statistic.tables.anchored else None
    return _with_tails(statistic, params, body, anchors)


def tail_correction(name: str, params: Params, folder: str | None) -> Quantiles | None:
    surface = open_table(TAIL_CORRECTIONS, folder).find(name, params)
    return surface.quantiles(*point_of(params))[0] if surface else None


def _from_table(statistic: Statistic, params: Params, folder: str | None) -> Law | None:
    law = uncorrected_law(statistic, params, folder)
    if law is None:
        return None
    levels = guarded.ANCHORED if isinstance(law, TailedLaw) and law.anchors else guarded.TABULATED
    if statistic.tables and statistic.tables.corrected:
        correction = partial(tail_correction, statistic.name, params, folder)
        law = CorrectedLaw(law, _REJECTION_SIDES[statistic.tail], correction)
    return _guarded(statistic, params, law, levels)


def _guarded(statistic: Statistic, params: Params, law: Law, levels: tuple[float, float]) -> Law:
    assert statistic.simulation
    shape = statistic.simulation.shape_at(params)
    if not shape.guarded:
        return law
    pole_power = -1 if statistic.simulation.scale == HALF_ANGLE else shape.pole_power
    guard = guarded.Guard.of(levels, pole_power, *point_of(params))
    return guarded.GuardedLaw(law, _REJECTION_SIDES[statistic.tail], guard)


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

    exact = statistic.exact_at(params)
    if exact and (method == "exact" or (method == "auto" and not exact.slow(params))):
        return ExactRoute(statistic, params)
    if method in ("auto", "table") and (law := _from_table(statistic, params, chosen_folder())):
        return found("table", law)
    if exact and method == "auto":
        # Only building the law shows whether it is within reach.
        with contextlib.suppress(OutOfReach):
            ExactRoute(statistic, params).found()
            return ExactRoute(statistic, params)
    if method in ("auto", "simulate") and statistic.simulation:
        law = _with_tails(statistic, params, simulated_surface(statistic, params, reps, seed))
        return found("simulate", _guarded(statistic, params, law, guarded.UNCHECKED))
    shown = ", ".join(f"{key}={brief(value)}" for key, value in params.items())
    raise ValueError(f"method={method!r} does not cover {statistic.name} with {shown}: use method='auto'")
