"""Surfaces as the plain data that evaluators read. docs/exports.md describes it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from critvals._custom.laws import tail_shape
from critvals._spec.lag_rules import steps_of_default
from critvals._spec.parameters import REQUIRED, Params, listed, spelled_for_exports
from critvals._spec.statistic import Statistic
from critvals._storage.layout import five_columns
from critvals._surface import probits_of
from critvals._version import __version__

from .formulas import formula_of
from .selection import Chosen

# Stands for an infinite sample size, which JSON cannot write.
LIMIT = 1e300
# For a longer series, an evaluator must be told a rule's maximum.
_LONGEST_WITH_DEFAULT = 100_000


def as_text(case: Params, statistic: Statistic) -> dict[str, str]:
    """Spell a case as the data do. They call a lag rule `rule`, and its maximum is their axis of lags."""
    if statistic.custom:
        return {key: spelled_for_exports(value) for key, value in sorted(case.items())}
    has_rules = statistic.lag_choice and statistic.lag_choice.option == "lags"
    params = {"rule": case.get("lags", "none")} if has_rules else {}
    params |= {key: value for key, value in case.items() if key != "lags" and value != ()}
    return {key: " ".join(map(str, listed(value))).lower() for key, value in sorted(params.items())}


def make_bundle(surfaces: Mapping[Statistic, Sequence[Chosen]]) -> Params:
    statistics = {one.name: _statistic(one, chosen) for one, chosen in surfaces.items()}
    return {"bundle_format": 1, "critvals_version": __version__, "statistics": statistics}


def _statistic(statistic: Statistic, chosen: Sequence[Chosen]) -> Params:
    probits = {one.role: probits_of(one.surface.levels).tolist() for one in chosen}
    formula = formula_of(statistic)
    defaults = (
        formula.defaults if formula and not chosen else as_text(_defaults(statistic, chosen), statistic)
    )
    return {
        "tail": statistic.tail,
        "formula": formula.name if formula else "",
        "defaults": defaults,
        "default_maxima": _default_maxima(statistic, chosen),
        "probits": probits.get("body", []),
        "coarse_probits": probits.get("coarse", []),
        "anchor_probits": probits.get("anchors", []),
        "correction_probits": probits.get("correction", []),
        "surfaces": [_surface(statistic, one) for one in chosen],
    }


def _defaults(statistic: Statistic, chosen: Sequence[Chosen]) -> Params:
    names = chosen[0].case.keys() - {"lags", "max_order"}
    return {
        one.name: one.default
        for one in statistic.parameters
        if one.name in names and one.default is not REQUIRED
    }


def _default_maxima(statistic: Statistic, chosen: Sequence[Chosen]) -> list[Params]:
    if not (choice := statistic.lag_choice):
        return []
    found, steps = [], dict[str, list[int]]()
    for case in {str(one.case): one.case for one in chosen if "lags" in one.case}.values():
        if (without_rule := str(case | {"lags": 0})) not in steps:
            params = statistic.parse(case | {"nobs": _LONGEST_WITH_DEFAULT})
            steps[without_rule] = steps_of_default(params, choice, _LONGEST_WITH_DEFAULT)
        found.append({"case": as_text(case, statistic), "sizes": steps[without_rule]})
    return found


def _surface(statistic: Statistic, chosen: Chosen) -> Params:
    surface, region = chosen.surface, chosen.surface.region
    if surface.basis.log_slope:
        # A law that shrinks with the sample has no limit.
        region = region._replace(nobs_max=min(region.nobs_max, LIMIT / 10))
    if statistic.simulation:
        nobs = int(region.nobs_min) if math.isfinite(region.nobs_min) else None
        shape = statistic.simulation.shape_at({"nobs": nobs, "lags": region.lags_min} | chosen.case)
    else:
        shape = tail_shape(statistic.tail, surface.scale)
    shape = shape.in_coarse_table() if chosen.role == "coarse" else shape
    numbers: dict[str, Any] = region._asdict() | surface.basis._asdict() | shape._asdict()
    numbers["adapts"] = bool(statistic.custom)
    del numbers["strict"]
    powers = five_columns(numbers.pop("powers")).tolist()
    resolution = _resolution(surface.coefficients)
    return {
        "case": as_text(chosen.case, statistic),
        "role": chosen.role,
        "scale": surface.scale,
        **{key: min(float(value), LIMIT) for key, value in numbers.items()},
        "resolution": resolution,
        "powers": powers,
        "coefficients": [list(map(_as_integer, row)) for row in (surface.coefficients / resolution).tolist()],
    }


def _as_integer(number: float) -> int | float:
    """C has no literal for a longer integer."""
    return int(number) if abs(number) < 2**63 else number


def _resolution(coefficients: np.ndarray) -> float:
    """Return the largest power of two that divides them all. Integers are exact, and half as long."""
    unit = math.ldexp(1, math.frexp(np.abs(coefficients).max())[1])
    while np.fmod(coefficients, unit).any():
        unit = math.ldexp(unit, -1)
    return unit
