"""Where a panel contradicts what its p-value assumes.

A fault that is too slight to see in one unit adds up over many, so these checks pool the units.
"""

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from critvals._data.units import Unit, in_words
from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.dependence import Dependence
from critvals._numerics.designs import Lags, dense, width_of
from critvals._numerics.regression import Fit, least_squares, mean_is_clear
from critvals._numerics.terms import Terms
from critvals._numerics.variance import common_variance_changes, unstable, variance_changes
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._spec.short_run import A_RULE, short_bandwidth
from critvals._spec.statistic import Statistic
from critvals._statistics.panels.means import NOISE_OF_UNIT
from critvals._statistics.unit_roots.dickey_fuller import ADF_T
from critvals._words import some_of

from .compute import Computed, on_data
from .notes import autocorrelation_note, notes_on_search

_DEPENDENCE_LEVEL = 0.05
# For the mean t ratio of one more lag: its bias is below this times (powers of time + 1)/√rows, and chance
# adds so many standard errors.
_LAG_BIAS, _LAG_ERRORS = 1.1, 2.8
# A fault of fewer units than this share leaves the whole nearly unharmed.
SOME_UNITS = 0.1
_CLEAR_DRIFT = 2.5
_VALUES_A_LAG = 8


def sparing(unit: Unit, found: Computed) -> Params:
    """Its settings, with fewer lags if a search chose so many that their slopes and residuals are noise."""
    lags = min(found.settings["lags"], len(unit.values) // _VALUES_A_LAG)
    return found.settings | ({"lags": lags} if "rule" in found.settings else {})


def _regression(test: Statistic, data: np.ndarray, settings: Params) -> Autoregression:
    short_run = on_data(test).short_run
    assert short_run
    return short_run.regression(in_moderate_units(data), settings)


def _fit(regression: Autoregression, more: int = 0) -> Fit:
    target, fixed, lagged, lags = regression
    rows = len(target) - lags - more
    return least_squares(target[-rows:], dense([*fixed, Lags(lagged, range(1, lags + more + 1))], rows))


def residuals_by_date(test: Statistic, units: Sequence[Unit], found: Sequence[Computed]) -> np.ndarray:
    """[unit, date], of each unit's own regression: the cross-section mean would bias CD."""
    dates = np.unique(np.concatenate([unit.dates for unit in units]))
    residuals, alone = np.full((len(units), len(dates)), np.nan), test if test is NOISE_OF_UNIT else ADF_T
    for row, unit, one in zip(residuals, units, found, strict=True):
        own = _fit(_regression(alone, unit.values[:, None], sparing(unit, one))).residuals
        row[dates.searchsorted(unit.dates[-len(own) :])] = own
    return residuals


def dependence_notes(test: Statistic, dependence: Dependence) -> Iterator[str]:
    if dependence.pvalue <= _DEPENDENCE_LEVEL:
        cure = (
            "method='bootstrap', or cips, whose null is a unit root"
            if test is NOISE_OF_UNIT
            else "cips, or method='bootstrap'"
        )
        yield f"the units are correlated, which the p-value does not allow for: try {cure}"


def autocorrelation_notes(
    test: Statistic, tables: Sequence[np.ndarray], found: Sequence[Computed], dependence: Dependence
) -> Iterator[str]:
    ratios, biases = [], []
    for data, one in zip(tables, found, strict=True):
        regression = _regression(test, data, one.settings)
        # Data that allow the test may yet be too short or too regular for a longer regression.
        with contextlib.suppress(ValueError):
            fit = _fit(regression, more=1)
            if len(fit.residuals) - len(fit.slopes) > 4:
                ratios.append(fit.t_ratios[-width_of([regression.lagged])])
                biases.append(_LAG_BIAS * (Terms.of(one.settings).powers + 1) / math.sqrt(len(fit.residuals)))
    if not ratios:
        return
    # The t ratios of two units are correlated by the square of their shocks' correlation.
    error = math.sqrt(1 / len(ratios) + np.nan_to_num(dependence.mean_correlation) ** 2)
    if abs(np.mean(ratios)) > np.mean(biases) + _LAG_ERRORS * error:
        yield autocorrelation_note(_cure(test, found[0].settings))


def _cure(test: Statistic, settings: Params) -> str:
    if test is not NOISE_OF_UNIT:
        return f"lags={settings['lags'] + 1}, or {A_RULE}"
    window = "" if settings["lags"] else "lags='auto' and "
    return f"{window}method='bootstrap'; over many units even a window leaves the test rejecting too often"


def variance_notes(units: Sequence[Unit], residuals: np.ndarray) -> Iterator[str]:
    if where := "across the units" if common_variance_changes(residuals) else _unstable_units(units):
        yield (
            f"the residuals' variance is unstable {where}, which the p-value does not allow for: "
            "try method='bootstrap'"
        )


def _unstable_units(units: Sequence[Unit]) -> str:
    by_length = defaultdict(list)
    for place, unit in enumerate(units):
        by_length[len(unit.values)].append(place)
    scores = np.empty(len(units))
    for places in by_length.values():
        scores[places] = variance_changes(
            in_moderate_units(np.column_stack([units[at].values for at in places])).T
        )
    names = [
        in_words(unit.name) for unit, flagged in zip(units, unstable(scores[:, None]), strict=True) if flagged
    ]
    return f"in {some_of(names, 3)}" if unstable(scores) and len(names) >= SOME_UNITS * len(units) else ""


def drift_notes(units: Sequence[Unit], options: Params) -> Iterator[str]:
    if Terms.of(options).powers > 1:
        return
    changes = (np.diff(in_moderate_units(unit.values[:, None])[:, 0]) for unit in units)
    count = sum(mean_is_clear(own, short_bandwidth(own, options), _CLEAR_DRIFT) for own in changes)
    if 2 * count > len(units):
        yield (
            f"{count} of the {len(units)} units drift, which trend={options['trend']!r} does not allow for: "
            "try trend='ct'"
        )


def search_notes(test: Statistic, units: Sequence[Unit], found: Sequence[Computed]) -> Iterator[str]:
    each = list(zip(units, found, strict=True))
    cut = [
        unit for unit, one in each if one.settings.get("maximum", 0) < one.settings.get("asked_maximum", 0)
    ]
    if cut:
        names = some_of([in_words(unit.name) for unit in cut], 3)
        yield f"max_lags was cut for {names}, as longer lags are collinear there"
    shortest, one = min(each, key=lambda pair: len(pair[0].values))
    where = f"in unit {in_words(shortest.name)}, " * any(
        len(unit.values) > len(shortest.values) for unit in units
    )
    yield from (where + note for note in notes_on_search(test, one.params) if has_rule(one.params))
