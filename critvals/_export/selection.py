"""Which laws and surfaces the options of an export select."""

import ast
import contextlib
import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from critvals._custom.table_file import Tabulated
from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution
from critvals._lookup.routes import ROUTE_OPTIONS
from critvals._spec.identity import spelled
from critvals._spec.parameters import Params, parse_each
from critvals._spec.statistic import TAIL_CORRECTIONS, TAILS, Statistic
from critvals._statistics import COARSE
from critvals._statistics.cointegration.ardl import alike_orders
from critvals._storage.tables import chosen_folder, open_table
from critvals._surface import ANY_LAGS, Surface

from . import custom

# The values given for each parameter.
Choices: TypeAlias = Mapping[str, Sequence[Any]]

_ROLES = {TAILS: "anchors", TAIL_CORRECTIONS: "correction"}
_USUAL_SIZES = (25, 50, 100, 250, 500, 1000, None)


class Chosen(NamedTuple):
    surface: Surface
    # The parameters that pick it. `lags` is among them only as a rule.
    case: Params
    role: str


def require_known(statistics: Sequence[Statistic], choices: Choices) -> None:
    known = {parameter.name for statistic in statistics for parameter in statistic.parameters}
    for key in choices.keys() - known - set(ROUTE_OPTIONS):
        parse_each(statistics[0].name, statistics[0].parameters, {key: None})


def _parsed(statistic: Statistic, choices: Choices) -> dict[str, list[Any]]:
    """Return the choices that this statistic takes, in canonical form."""
    return {
        one.name: list(map(one.parse, choices[one.name]))
        for one in statistic.parameters
        if one.name in choices
    }


def choices_for(statistic: Statistic, statistics: Sequence[Statistic], choices: Choices) -> Choices:
    """A choice that narrows another's table, as `period` does HEGY's, leaves this one's model as it is."""
    narrowing = {one.name for other in statistics for one in other.parameters if not one.silent}
    others = {one.name for one in statistic.parameters if one.silent} & narrowing
    return {key: values for key, values in choices.items() if key not in others}


def _parse_case(case: str) -> Params:
    def value(text: str) -> Any:
        return text if text[0].islower() else ast.literal_eval(text)

    return {key: value(text) for key, text in re.findall(r"(\w+)=(\([^)]*\)|[^,]+)", case)}


def _has_lags(chosen: Chosen, lags: int | str) -> bool:
    if isinstance(lags, str) or "lags" in chosen.case:
        return chosen.case.get("lags") == lags
    region = chosen.surface.region
    return region.lags_min <= lags and (lags <= region.lags_max or region.long_factor > 0)


def _narrowed(chosen: Chosen, lags: Sequence[int | str]) -> Chosen:
    """Where each number of lags has terms of its own alone, keep those from the first wanted to the last."""
    surface, numbers = chosen.surface, [lag for lag in lags if isinstance(lag, int)]
    own = surface.basis.powers[:, -1]
    if "lags" in chosen.case or chosen.role != "coarse" or (own == ANY_LAGS).any():
        return chosen
    kept = (own >= min(numbers)) & (own <= max(numbers))
    region = surface.region._replace(lags_min=int(own[kept].min()), lags_max=int(own[kept].max()))
    basis = surface.basis._replace(powers=surface.basis.powers[kept])
    return chosen._replace(
        surface=replace(surface, region=region, basis=basis, coefficients=surface.coefficients[kept])
    )


def _orders_behind(order: Any) -> list[Any]:
    return [alike_orders(order, own) for own in order[1:]] if isinstance(order, tuple) else []


def chosen_surfaces(statistic: Statistic, choices: Choices) -> list[Chosen]:
    wanted, found = _parsed(statistic, choices), list[Chosen]()
    if isinstance(statistic, Tabulated):
        return [Chosen(*one, "body") for one in custom.surfaces_of(statistic, wanted)]
    lags = wanted.pop("lags", None)
    if "order" in wanted and statistic.tables:
        wanted["order"] += (one for order in list(wanted["order"]) for one in _orders_behind(order))
    # A case leaves these out while they have their defaults.
    silent = {one.name: one.default for one in statistic.parameters if one.silent}
    for family in statistic.families():
        table = open_table(family, chosen_folder())
        for text in table.cases(statistic.name):
            case = _parse_case(text)
            if all(value in wanted[key] for key, value in (silent | case).items() if key in wanted):
                role = "coarse" if family in COARSE else _ROLES.get(family, "body")
                found += [Chosen(surface, case, role) for surface in table.surfaces(statistic.name, text)]
    if lags is None:
        return found
    return [_narrowed(one, lags) for one in found if any(_has_lags(one, lag) for lag in lags)]


def grid_of(statistic: Statistic, choices: Choices) -> list[Distribution]:
    """Combine the choices in every way. A parameter without any takes the values that the table has."""
    given = _parsed(statistic, choices) | {key: choices[key] for key in ROUTE_OPTIONS if key in choices}
    if isinstance(statistic, Tabulated):
        return custom.grid_of(statistic, given, _USUAL_SIZES)
    has_nobs = any(parameter.name == "nobs" for parameter in statistic.parameters)
    laws = []
    for values in itertools.product(*given.values()):
        fixed = dict(zip(given, values, strict=True))
        for case in _usual_cases(statistic, fixed) or [{}]:
            params = case | fixed
            if has_nobs and "nobs" not in fixed:
                laws += _at_usual_sizes(statistic, params)
            else:
                laws.append(distribution(statistic.name, **params))
    # In the limit several combinations may be one law.
    return list({(law.method, *spelled(law.params, law.params)): law for law in laws}.values())


def _usual_cases(statistic: Statistic, fixed: Params) -> list[Params]:
    """The cases have no lags, unless those are fixed. A coarse table counts only where there is no other."""
    choices = {"lags": [0], "order": [0]} if statistic.lag_choice else {"lags": [0]}
    surfaces = chosen_surfaces(statistic, choices | {key: [value] for key, value in fixed.items()})
    has_own = bool(statistic.tables and statistic.tables.family)
    return list(
        {str(one.case): one.case for one in surfaces if not (has_own and one.role == "coarse")}.values()
    )


def _at_usual_sizes(statistic: Statistic, params: Params) -> list[Distribution]:
    """Return the laws at the sizes that need no simulation, or else the limit."""
    laws, own = [], {key: value for key, value in params.items() if key not in ROUTE_OPTIONS}
    for nobs in _USUAL_SIZES:
        with contextlib.suppress(ValueError):
            at_hand = statistic.exact_at(statistic.parse(own | {"nobs": nobs}))
            method = "auto" if at_hand or not (statistic.tables or statistic.exact) else "table"
            laws.append(distribution(statistic.name, **Params(method=method) | params, nobs=nobs))
    return laws or [distribution(statistic.name, **params)]
