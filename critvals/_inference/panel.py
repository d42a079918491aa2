"""From the units of a panel to the result of its test."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from critvals._data.units import Unit, for_each, require_balance, require_several
from critvals._distribution.distribution import Distribution
from critvals._lookup.convolved import unit_route
from critvals._lookup.routes import METHOD, REPS, TAIL
from critvals._numerics.dependence import Dependence, dependence_of
from critvals._report.result import Result
from critvals._spec.lag_rules import has_rule
from critvals._spec.panel import Panel, TestedUnit, of_units, one_or_each
from critvals._spec.parameters import Params
from critvals._spec.statistic import Detailed, Statistic

from . import panel_notes as checks
from .asked_limit import asks_for_limit, check_limit, limit_notes, without_nobs
from .bootstrap import bootstrap_of, law_of_draws, resampling_of
from .compute import Computed, compute, parse_options
from .laws import critical_values, law_on
from .panel_bootstrap import null_models, panel_draws

# The sum of the units must bend by this share of the most that one of them does.
_LEAST_MOVE = 0.01


def panel_result(
    statistic: Statistic,
    units: Sequence[Unit],
    notes: Sequence[str],
    given: Params,
    route: Params,
    level: float,
) -> Result:
    panel = statistic.panel
    assert panel
    check_limit(statistic, route, False)
    resampling, options = resampling_of(statistic, route), parse_options(statistic, given)
    if panel.balanced or len(units) < 2:
        # The checks of the whole need sound units.
        for_each(units, lambda place: None)
    require_several(units)
    if panel.balanced:
        require_balance(units, statistic.name)
    if statistic.lag_choice and has_rule(options) and options["max_lags"] is None:
        options["max_lags"] = statistic.lag_choice.default_maximum(len(units[0].values), 1, options)
    tables = _tables(panel, units)
    found = for_each(units, lambda place: compute(panel.unit, tables[place], options))

    cases = [without_nobs(panel.unit, one.params) if asks_for_limit(route) else one.params for one in found]
    # Where a search was cut in one unit, a law for equal units keeps that of the others.
    equal = [max(cases, key=lambda case: case.get("max_lags", 0))] * len(cases)
    params = statistic.parse(of_units(equal if panel.balanced else cases))
    laws = _unit_laws(statistic, cases, {} if resampling else route)
    tested = [
        TestedUnit(unit.values, one.statistic, law.log_pvalue(one.statistic), one.settings["lags"])
        for unit, one, law in zip(units, found, laws, strict=True)
    ]
    pooled = panel.pooled(tested, params)
    value, details = pooled if isinstance(pooled, Detailed) else (pooled, {})

    if resampling:
        models, on_roots = null_models(statistic, units, found)
        draws = panel_draws(statistic, params, units, found, laws, models, resampling)
        law, on_draws = law_of_draws(statistic, params, draws, TAIL.parse(route.get("tail")), level)
        on_law = on_roots + on_draws
    else:
        # The method was that of the units' p-values: their combination has one law.
        law = law_on(statistic, params, route | {"method": "auto"} if panel.of_pvalues else route)
        on_law = limit_notes(route, options)
    dependence, on_data = _checked(statistic, units, tables, found, options, bool(resampling))
    return Result(
        float(value),
        law.pvalue(float(value)),
        critical_values(law),
        one_or_each([one.settings["nobs"] for one in found]),
        one_or_each([one.lags for one in tested]),
        law,
        _settings(options, found),
        name=statistic.name,
        level=level,
        notes=(*notes, *on_data, *on_law),
        details={
            "units": list(map(_about_unit, units, found, tested)),
            "cd": dependence.cd,
            "cd_pvalue": dependence.pvalue,
            "mean_correlation": dependence.mean_correlation,
            **details,
            **(resampling._asdict() if resampling else {}),
        },
    )


def _tables(panel: Panel, units: Sequence[Unit]) -> list[np.ndarray]:
    """The data of each unit's test."""
    if not panel.with_mean:
        return [unit.values[:, None] for unit in units]
    values = np.array([unit.values for unit in units])
    mean = (values / len(units)).sum(axis=0)
    # Shares, and data less their mean at each date, leave it nothing but the rounding of their digits.
    least = _LEAST_MOVE * np.abs(np.diff(values, 2)).max(initial=0) / len(units)
    if np.abs(np.diff(mean, 2)).max(initial=0) < least:
        raise ValueError(
            "the cross-section mean is constant or a straight line, as it is for shares and for data that "
            "have had it removed, so it stands in for no factor: give the data as they were, or use ips-tbar"
        )
    return [np.column_stack([own, mean]) for own in values]


def _unit_laws(statistic: Statistic, cases: Sequence[Params], route: Params) -> list[Distribution]:
    """Where the panel's law rests on them, they take its route. Otherwise they serve the details alone."""
    panel = statistic.panel
    assert panel
    keys, laws = [tuple(case.items()) for case in cases], {}
    method, reps = METHOD.parse(route.get("method", "auto")), route.get("reps")
    for key, copies in Counter(keys).items():
        if panel.with_mean:
            laws[key] = law_on(statistic, dict(key, units=2), {})
        elif statistic.simulation:
            laws[key] = law_on(panel.unit, dict(key), {})
        else:
            own = "auto" if panel.of_pvalues and method == "exact" else method
            chosen = unit_route(
                panel.unit, dict(key), copies, own, None if reps is None else REPS.parse(reps)
            )
            laws[key] = law_on(panel.unit, dict(key), chosen | {"seed": route.get("seed")})
    return [laws[key] for key in keys]


def _settings(options: Params, found: Sequence[Computed]) -> Params:
    """As they were asked for, with the longest search of any unit."""
    longest = {"max_lags": max(one.settings.get("maximum", 0) for one in found)} if has_rule(options) else {}
    return {"trend": options["trend"], "lags": options["lags"], **longest}


def _about_unit(unit: Unit, found: Computed, tested: TestedUnit) -> Params:
    return {
        "unit": unit.name,
        "statistic": found.statistic,
        "pvalue": float(np.exp(tested.log_pvalue)),
        "lags": tested.lags,
        "nobs": found.settings["nobs"],
        "values": len(unit.values),
        "first": unit.first,
        "last": unit.last,
    }


def _checked(
    statistic: Statistic,
    units: Sequence[Unit],
    tables: Sequence[np.ndarray],
    found: Sequence[Computed],
    options: Params,
    resampled: bool,
) -> tuple[Dependence, list[str]]:
    """How the units move together, and the notes on what the law does not allow for."""
    panel, recipe = statistic.panel, bootstrap_of(statistic)
    assert panel
    assert recipe
    residuals = checks.residuals_by_date(panel.unit, units, found)
    dependence = dependence_of(residuals)
    notes = [] if resampled or panel.with_mean else [*checks.dependence_notes(panel.unit, dependence)]
    notes += [*checks.drift_notes(units, options), *checks.search_notes(panel.unit, units, found)]
    if not (has_rule(options) or (resampled and recipe.own_lags)):
        notes += checks.autocorrelation_notes(panel.unit, tables, found, dependence)
    return dependence, notes if resampled else [*notes, *checks.variance_notes(units, residuals)]
