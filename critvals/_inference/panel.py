"""A panel takes the road of one series: its units are fitted and pooled, and a method gives the law."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from critvals._data.units import Unit, for_each, in_words, require_balance, require_several
from critvals._distribution.distribution import Distribution
from critvals._laws.empirical import EmpiricalLaw
from critvals._lookup.convolved import unit_route
from critvals._lookup.routes import DEFAULT_SEED
from critvals._notes import Note
from critvals._numerics.panel_model import chained_mean, mean_of, steps_of
from critvals._report.result import Result
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import has_rule
from critvals._spec.panel import Panel, PanelFit, TestedUnit, of_units, one_or_each
from critvals._spec.parameters import Params

from .bootstrap import Bootstrap, pointing_to_the_textbook
from .methods import Method, method_for, options_under
from .panel_bootstrap import PanelDraws
from .panel_notes import notes_on_panel
from .request import Request
from .results import result_from
from .textbook import Textbook

# The sum of the units must bend by this share of the most that one of them does.
_LEAST_MOVE = 0.01
# The draws of a textbook law that only this panel has.
_OWN_REPS = 49_999


def panel_result(
    panel: Panel, units: Sequence[Unit], notes: Sequence[Note], given: Params, request: Request
) -> Result:
    method = method_for(panel, request, given)
    fit = fit_panel(panel, units, options_under(method, panel, given), method)
    law, method, pvalues, on_law = _law_of(fit, method)
    dependence, on_data = notes_on_panel(fit, bool(method.resampling))
    details = {
        "units": list(map(_about_unit, units, fit.units, pvalues)),
        "cd": dependence.cd,
        "cd_pvalue": dependence.pvalue,
        "mean_correlation": dependence.mean_correlation,
        **fit.details,
    }
    settings = {key: value for key, value in fit.options.items() if key != "max_lags"}
    if searches := [unit.fit.search.maximum for unit in fit.units if unit.fit.search]:
        settings["max_lags"] = max(searches)
    elif has_rule(settings):
        settings["lags"] = 0
    notes, has_textbook = (*notes, *on_data, *on_law), not panel.with_mean or bool(fit.present.all())
    return result_from(fit, law, method, request.level, settings, details, notes, has_textbook)


def _law_of(fit: PanelFit, method: Method) -> tuple[Distribution, Method, Sequence[float], list[Note]]:
    """Return the law, the method as it was used, each unit's p-value, and notes."""
    entry = fit.test.entry
    if isinstance(method, Bootstrap):
        with pointing_to_the_textbook():
            method = method.affordable((panels := PanelDraws(fit)).seconds_a_draw())
            draws, pvalues = panels.drawn(method.resampling.reps, method.resampling.seed)
            law, notes = method.law_of(fit, draws, [])
        return law, method, pvalues.tolist(), notes
    if _has_own_law(fit.test, fit.options, fit.present):
        if method.in_the_limit or method.route not in ("auto", "simulate"):
            raise ValueError(
                "this law depends on the units' own variances and dates, so it can only be drawn: "
                "use method='textbook', without nobs"
            )
        seed = DEFAULT_SEED if method.seed is None else method.seed
        draws, pvalues = PanelDraws(fit).drawn(method.reps or _OWN_REPS, seed, normal=True)
        law = Distribution(
            entry.name, fit.law, method.tail or entry.tail, "simulate", EmpiricalLaw(draws), entry
        )
        return law, method, pvalues.tolist(), []
    # The route was that of the units' p-values: their combination has one law.
    ((law, notes),) = (method._replace(route="auto") if fit.test.of_pvalues else method).laws([fit])
    return law, method, [unit.law.pvalue(unit.fit.statistic) for unit in fit.units], notes


def _has_own_law(panel: Panel, options: Params, present: np.ndarray) -> bool:
    """Whether no law that is known by its parameters alone repeats what the test does."""
    return bool(options.get("demean") or (panel.with_mean and not present.all()))


def fit_panel(panel: Panel, units: Sequence[Unit], options: Params, method: Method) -> PanelFit:
    """Test each unit, and pool them."""
    entry, test, labels = panel.entry, panel.unit.on_data, [in_words(unit.name) for unit in units]
    if panel.balanced or panel.mixes_units(options) or len(units) < 2:
        # The checks of the whole need sound units.
        for_each(labels, lambda place: units[place].sound_values())
    require_several(units)
    if panel.balanced:
        require_balance(units, entry.name)
    levels, present = _on_one_clock(units)
    tables = _tables_of_units(panel, options, levels, present)
    own = {key: value for key, value in options.items() if key != "demean"}

    def fit_unit(place: int) -> Fit:
        units[place].sound_values()
        # The regressions of all units would take many times the memory of the data.
        return replace(test.fit(tables[place], own), regression=None)

    fits = for_each(labels, fit_unit)
    textbook = method if isinstance(method, Textbook) else Textbook()
    cases = [test.limit(fit) if textbook.in_the_limit else fit.law for fit in fits]
    if panel.balanced or (panel.with_mean and present.all()):
        # Where a search was cut in one unit, a law for equal units keeps that of the others.
        params = entry.parse(of_units([max(cases, key=lambda case: case.get("max_lags", 0))] * len(cases)))
    else:
        params = of_units(cases) if panel.with_mean else entry.parse(of_units(cases))
    is_drawn = method.resampling or _has_own_law(panel, options, present)
    laws = [None] * len(fits) if is_drawn and not panel.of_pvalues else _unit_laws(panel, cases, textbook)
    tested = list(map(TestedUnit, fits, laws, labels))
    settings = {
        "nobs": one_or_each([fit.nobs for fit in fits]),
        "lags": one_or_each([fit.lags for fit in fits]),
    }
    no_data, pooled = np.empty((0, len(units))), panel.evaluate(tested, params)
    return PanelFit(
        panel, no_data, no_data, options, settings, params, None, None, *pooled, tested, levels, present
    )


def _on_one_clock(units: Sequence[Unit]) -> tuple[np.ndarray, np.ndarray]:
    """Return the values as [unit, date], and where there are any."""
    clock = np.unique(np.concatenate([unit.dates for unit in units]))
    levels, present = np.zeros((len(units), len(clock))), np.zeros((len(units), len(clock)), bool)
    for place, unit in enumerate(units):
        dates = clock.searchsorted(unit.dates)
        levels[place, dates], present[place, dates] = unit.values, True
    return levels, present


def _tables_of_units(
    panel: Panel, options: Params, levels: np.ndarray, present: np.ndarray
) -> list[np.ndarray]:
    """What each unit's test takes: its values, perhaps less the cross-section mean or beside it."""
    columns = [levels]
    if options.get("demean"):
        columns = [levels - mean_of(levels[..., None], present)[..., 0]]
    elif panel.with_mean:
        steps = steps_of(levels, present)
        mean = chained_mean(steps[..., None], present)[..., 0]
        # Shares, and data less their mean at each date, leave it nothing but the rounding of their digits.
        bends = (
            np.abs(np.diff(own[dates], 2)).max(initial=0) for own, dates in zip(levels, present, strict=True)
        )
        if np.abs(np.diff(mean, 2)).max(initial=0) < _LEAST_MOVE * max(bends) / len(levels):
            raise ValueError(
                "the cross-section mean is constant or a straight line, as it is for shares and for data "
                "that have had it removed, so it stands in for no factor: give the data as they were, "
                "or use ips-tbar"
            )
        columns.append(np.broadcast_to(mean, levels.shape))
    return [table[dates] for table, dates in zip(np.stack(columns, axis=2), present, strict=True)]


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


def _about_unit(unit: Unit, tested: TestedUnit, pvalue: float) -> Params:
    return {
        "unit": unit.name,
        "statistic": tested.fit.statistic,
        "pvalue": pvalue,
        "lags": tested.fit.lags,
        "nobs": tested.fit.nobs,
        "values": len(unit.values),
        "first": unit.first,
        "last": unit.last,
    }
