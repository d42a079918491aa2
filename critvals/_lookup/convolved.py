"""The law of a panel's mean, from those of its units."""

import math
from collections.abc import Callable

from critvals._laws.law import Law
from critvals._laws.means import Term, interpolated, law_of_mean
from critvals._spec.panel import draws_for, unit_cases
from critvals._spec.parameters import Params
from critvals._spec.statistic import SHORT_ADF, SHORT_ADF_REPS, Statistic
from critvals._storage.tables import chosen_folder, open_table

from .tabulated import uncorrected_law

# Tables and simulations reach this tail probability, less rounding error.
_MEASURED = 0.9999e-4
_SHORT_SYSTEM = 100


def unit_route(unit: Statistic, params: Params, copies: int, method: str, reps: int | None) -> Params:
    """For the law that so many units share. A fine table comes first, as exact laws are slow for many."""
    assert unit.simulation
    if method == "auto" and unit.exact_at(params) and uncorrected_law(unit, params, chosen_folder()):
        method = "table"
    many = draws_for(copies)
    if method == "auto" and many > SHORT_ADF_REPS and _has_rough_table(unit, params):
        method = "simulate"
    return {"method": method, "reps": reps or (many if many > unit.simulation.default_reps else None)}


def _has_rough_table(unit: Statistic, params: Params) -> bool:
    """Whether any table of this short unit has errors in its mean that very many units would show."""
    if "dim" not in params:
        return bool(open_table(SHORT_ADF, chosen_folder()).find(unit.name, params))
    return (params["nobs"] or math.inf) <= _SHORT_SYSTEM and not uncorrected_law(
        unit, params, chosen_folder()
    )


def convolved_law(
    statistic: Statistic, params: Params, find_unit: Callable[[Params, int], tuple[str, Law]]
) -> Law:
    """`find_unit` gives the route and the law for a unit's parameters, and the number of such units."""
    assert statistic.panel
    assert statistic.panel.of_mean
    terms, evidence = [], 0.0
    for copies, own in unit_cases(params):
        route, law = find_unit(own, copies)
        terms.append(Term(copies, interpolated(law) if route == "exact" else law))
        evidence = evidence if route == "exact" else _MEASURED
    return law_of_mean(terms, *statistic.panel.of_mean(params), evidence)
