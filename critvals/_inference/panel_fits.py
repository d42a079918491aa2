"""From the units of a panel to the fits of its tests: each unit is tested, and the units are pooled."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from critvals._data.units import Unit, for_each, in_words, require_balance, require_several
from critvals._distribution.distribution import Distribution
from critvals._lookup.convolved import unit_route
from critvals._numerics.panel_model import chained_mean, mean_of, steps_of
from critvals._spec.fit import Fit
from critvals._spec.panel import Panel, PanelFit, TestedUnit, of_units, one_or_each
from critvals._spec.parameters import Params

from .bootstrap import pointing_to_the_textbook
from .methods import Method
from .panel_bootstrap import require_shocks
from .textbook import Textbook

# The sum of the units must bend by this share of the most that one of them does.
_LEAST_MOVE = 0.01


def has_own_law(panel: Panel, options: Params, present: np.ndarray) -> bool:
    """Whether no law that is known by its parameters alone repeats what the test does."""
    return bool(options.get("demean") or (panel.entry.simulation and not present.all()))


def fit_panels(tests: Mapping[Panel, Params], units: Sequence[Unit], method: Method) -> list[PanelFit]:
    """Fit tests with their options, which agree on `demean`. One error names all units that fail any test."""
    labels, (first, its_options) = [in_words(unit.name) for unit in units], next(iter(tests.items()))
    if first.mixes_units(its_options) or len(units) < 2 or all(unit.fault for unit in units):
        # The checks of the whole need sound units.
        for_each(labels, lambda place: units[place].sound_values())
    require_several(units)
    levels, present = _on_one_clock(units)
    tables = _tables_of_units(first, its_options, levels, present)

    def fit_unit(place: int) -> list[Fit]:
        values, data = units[place].sound_values(), tables[place]
        # Several tests of a panel may rest on the same test of a unit.
        cases = [
            (panel.unit, tuple(panel.options_of_unit(data, own).items())) for panel, own in tests.items()
        ]
        # The regressions of all units would take many times the memory of the data.
        fits = {
            (unit, options): replace(unit.on_data.fit(data, dict(options)), regression=None)
            for unit, options in dict.fromkeys(cases)
        }
        if method.resampling:
            with pointing_to_the_textbook():
                require_shocks(values, 1 if first.alone else values.shape[1])
        return [fits[case] for case in cases]

    fits = zip(*for_each(labels, fit_unit), strict=True)
    for panel in (panel for panel in tests if panel.balanced):
        require_balance(units, panel.entry.name, panel.instead)
    return [
        _pooled(panel, options, own, labels, levels, present, method)
        for (panel, options), own in zip(tests.items(), fits, strict=True)
    ]


def _pooled(
    panel: Panel,
    options: Params,
    fits: Sequence[Fit],
    labels: Sequence[str],
    levels: np.ndarray,
    present: np.ndarray,
    method: Method,
) -> PanelFit:
    entry, textbook = panel.entry, method if isinstance(method, Textbook) else Textbook()
    cases = [fit.test.limit(fit) if textbook.in_the_limit else fit.law for fit in fits]
    if not entry.simulation:
        params = entry.parse(of_units(cases))
    elif present.all():
        # Where a search was cut in one unit, a law for equal units keeps that of the others.
        params = entry.parse(of_units([max(cases, key=lambda case: case.get("max_lags", 0))] * len(cases)))
    else:
        params = of_units(cases)
    is_drawn = method.resampling or has_own_law(panel, options, present)
    has_laws = panel.of_pvalues or (panel.tests_units and not is_drawn)
    laws = _unit_laws(panel, cases, textbook, bool(is_drawn)) if has_laws else [None] * len(fits)
    tested = list(map(TestedUnit, fits, laws, labels, present))
    settings = {
        "nobs": one_or_each([fit.nobs for fit in fits]),
        "lags": one_or_each([fit.lags for fit in fits]),
    }
    # A limit has no rows or lags, but the statistic keeps those of the sample.
    no_data, pooled = (
        np.empty((0, len(fits))),
        panel.evaluate(tested, fits[0].settings if panel.joint else params),
    )
    return PanelFit(
        panel, no_data, no_data, options, settings, params, None, None, *pooled, tested, levels, present
    )


def _on_one_clock(units: Sequence[Unit]) -> tuple[np.ndarray, np.ndarray]:
    """Return the values as [variable, unit, date], and where there are any as [unit, date]."""
    clock = np.unique(np.concatenate([unit.dates for unit in units]))
    present = np.zeros((len(units), len(clock)), bool)
    levels = np.zeros((max(unit.values.shape[1] for unit in units), *present.shape))
    for place, unit in enumerate(units):
        if not unit.fault:
            dates = clock.searchsorted(unit.dates)
            levels[:, place, dates], present[place, dates] = unit.values.T, True
    return levels, present


def _tables_of_units(
    panel: Panel, options: Params, levels: np.ndarray, present: np.ndarray
) -> list[np.ndarray]:
    """What each unit's test takes: its values, perhaps less the cross-section mean or beside it."""
    columns = list(levels)
    if options.get("demean"):
        columns = list(levels - mean_of(levels[..., None], present)[..., 0])
    elif panel.with_mean:
        (levels,) = levels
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


def _unit_laws(
    panel: Panel, cases: Sequence[Params], textbook: Textbook, is_drawn: bool
) -> list[Distribution]:
    """Where the panel's law rests on them, they take its route. Otherwise they serve the details alone."""
    keys, laws = [tuple(case.items()) for case in cases], {}
    route = "auto" if panel.of_pvalues and textbook.route == "exact" else textbook.route
    for key, copies in Counter(keys).items():
        if panel.with_mean:
            laws[key] = Textbook().look_up(panel.entry, dict(key, units=2))
        elif panel.entry.simulation:
            laws[key] = Textbook().look_up(panel.unit, dict(key))
        else:
            # Draws of the whole panel repeat any error in a unit's law, which then does not add up.
            own = unit_route(panel.unit, dict(key), 1 if is_drawn else copies, route, textbook.reps)
            laws[key] = Textbook(own["method"], own["reps"], textbook.seed).look_up(panel.unit, dict(key))
    return [laws[key] for key in keys]
