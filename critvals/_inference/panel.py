"""A panel takes the road of one series: its units are fitted and pooled, and a method gives the law."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from critvals._data.units import Unit, for_each, in_words, require_balance, require_several
from critvals._distribution.distribution import Distribution
from critvals._lookup.convolved import unit_route
from critvals._notes import Note
from critvals._report.result import Result
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import has_rule
from critvals._spec.panel import Panel, PanelFit, TestedUnit, of_units, one_or_each
from critvals._spec.parameters import Params

from .methods import method_for
from .panel_notes import notes_on_panel
from .request import Request
from .results import result_from
from .textbook import Textbook

# The sum of the units must bend by this share of the most that one of them does.
_LEAST_MOVE = 0.01


def panel_result(
    panel: Panel, units: Sequence[Unit], notes: Sequence[Note], given: Params, request: Request
) -> Result:
    method = method_for(panel, request, given)
    fit = _fit(panel, units, panel.parse(given), method if isinstance(method, Textbook) else Textbook())
    if isinstance(method, Textbook) and panel.of_pvalues:
        # The route was that of the units' p-values: their combination has one law.
        method = method._replace(route="auto")
    ((law, on_law),) = method.laws([fit])
    dependence, on_data = notes_on_panel(fit, bool(method.resampling))
    details = {
        "units": list(map(_about_unit, units, fit.units)),
        "cd": dependence.cd,
        "cd_pvalue": dependence.pvalue,
        "mean_correlation": dependence.mean_correlation,
        **fit.details,
    }
    settings = {key: fit.options[key] for key in ("trend", "lags")}
    if has_rule(settings):
        settings["max_lags"] = max(unit.fit.search.maximum if unit.fit.search else 0 for unit in fit.units)
    return result_from(fit, law, method, request.level, settings, details, (*notes, *on_data, *on_law))


def _fit(panel: Panel, units: Sequence[Unit], options: Params, textbook: Textbook) -> PanelFit:
    """Test each unit, and pool them. `textbook` gives the p-values of the units."""
    entry, test, labels = panel.entry, panel.unit.on_data, [in_words(unit.name) for unit in units]
    if panel.balanced or len(units) < 2:
        # The checks of the whole need sound units.
        for_each(labels, lambda place: units[place].sound_values())
    require_several(units)
    if panel.balanced:
        require_balance(units, entry.name)
    if entry.lag_choice and has_rule(options) and options["max_lags"] is None:
        options["max_lags"] = entry.lag_choice.default_maximum(len(units[0].values), 1, options)
    tables = _with_their_mean(units) if panel.with_mean else None

    def fit_unit(place: int) -> Fit:
        data = tables[place] if tables else units[place].sound_values()[:, None]
        # The regressions of all units would take many times the memory of the data.
        return replace(test.fit(data, options), regression=None)

    fits = for_each(labels, fit_unit)

    cases = [test.limit(fit) if textbook.in_the_limit else fit.law for fit in fits]
    # Where a search was cut in one unit, a law for equal units keeps that of the others.
    equal = [max(cases, key=lambda case: case.get("max_lags", 0))] * len(cases)
    params = entry.parse(of_units(equal if panel.balanced else cases))
    tested = [
        TestedUnit(fit, law, law.log_pvalue(fit.statistic), unit.dates, label)
        for fit, law, unit, label in zip(fits, _unit_laws(panel, cases, textbook), units, labels, strict=True)
    ]
    pooled = panel.evaluate(tested, params)
    settings = {
        "nobs": one_or_each([fit.nobs for fit in fits]),
        "lags": one_or_each([fit.lags for fit in fits]),
    }
    no_data = np.empty((0, len(units)))
    return PanelFit(panel, no_data, no_data, options, settings, params, None, None, *pooled, tested)


def _with_their_mean(units: Sequence[Unit]) -> list[np.ndarray]:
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


def _unit_laws(panel: Panel, cases: Sequence[Params], textbook: Textbook) -> list[Distribution]:
    """Where the panel's law rests on them, they take its route. Otherwise they serve the details alone."""
    keys, laws = [tuple(case.items()) for case in cases], {}
    route = "auto" if panel.of_pvalues and textbook.route == "exact" else textbook.route
    for key, copies in Counter(keys).items():
        if panel.with_mean:
            laws[key] = Textbook().look_up(panel.entry, dict(key, units=2))
        elif panel.entry.simulation:
            laws[key] = Textbook().look_up(panel.unit, dict(key))
        else:
            own = unit_route(panel.unit, dict(key), copies, route, textbook.reps)
            laws[key] = Textbook(own["method"], own["reps"], textbook.seed).look_up(panel.unit, dict(key))
    return [laws[key] for key in keys]


def _about_unit(unit: Unit, tested: TestedUnit) -> Params:
    return {
        "unit": unit.name,
        "statistic": tested.fit.statistic,
        "pvalue": float(np.exp(tested.log_pvalue)),
        "lags": tested.fit.lags,
        "nobs": tested.fit.nobs,
        "values": len(unit.values),
        "first": unit.first,
        "last": unit.last,
    }
