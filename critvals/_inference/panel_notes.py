"""Where a panel contradicts what its p-value assumes.

A fault that is too slight to see in one unit adds up over many, so these checks pool the units.
"""

import contextlib
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.dependence import Dependence, dependence_of, persistence_of
from critvals._numerics.designs import width_of
from critvals._numerics.lag_choice import short_bandwidth
from critvals._numerics.regression import mean_is_clear
from critvals._numerics.terms import Terms
from critvals._numerics.variance import common_variance_changes, unstable, variance_changes
from critvals._spec.fit import Fit
from critvals._spec.panel import Panel, PanelFit, SystemPanel, TestedUnit
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._spec.test import A_RULE, THE_BOOTSTRAP
from critvals._statistics.panels.means import NOISE_OF_UNIT
from critvals._statistics.unit_roots.dickey_fuller import ADF_T
from critvals._words import some_of

from .notes import autocorrelation_note, notes_on_search

_DEPENDENCE_LEVEL = 0.05
# For the mean t ratio of one more lag: its bias is below this times (powers of time + variables)/√rows, and
# chance adds so many standard errors.
_LAG_BIAS, _LAG_ERRORS = 1.1, 2.8
# A fault of fewer units than this share leaves the whole nearly unharmed.
_SOME_UNITS = 0.1
_CLEAR_DRIFT = 2.5
_VALUES_A_LAG = 8
# A test that weighs the units by their size gets a note if in effect it has less than this share of them.
_FEW_COUNT = 0.6
# Above this first autocorrelation of every variable, a law for noise makes a test reject too often.
_PERSISTENT = 0.4
_MEAN_JUMPS = Note(
    "low-power",
    "the mean at each date jumps where a unit enters or leaves, which costs the test power: "
    "try demean=False, as the bootstrap allows for common shocks",
)


def _with_moderate_lags(fit: Fit) -> Fit:
    """Cut the lags of a unit, if a search chose so many that their slopes and residuals are noise."""
    lags = min(fit.lags, len(fit.data) // _VALUES_A_LAG)
    return replace(fit, settings=fit.settings | {"lags": lags}) if fit.search else fit


def notes_on_panel(fit: PanelFit, resampled: bool) -> tuple[Dependence, list[Note]]:
    """Measure how the units move together, and note what the law does not allow for."""
    units, panel = fit.units, fit.test
    residuals = _residuals_by_date(fit)
    dependence, notes = dependence_of(residuals), list[Note]()
    if not (resampled or panel.mixes_units(fit.options)) and panel.tests_units:
        notes += _dependence_notes(panel, dependence)
    # The bootstrap of several variables copies their drifts, and a rank test has checks of its own.
    if not (panel.joint and (resampled or panel.of_pvalues)):
        notes += _drift_notes(units, fit.options)
    notes += _search_notes(panel.unit, units)
    if fit.options.get("demean") and not fit.present.all():
        notes.append(_MEAN_JUMPS)
    if not (resampled or any(one.fit.search for one in units)):
        notes += _autocorrelation_notes(panel, units, dependence)
    if not resampled:
        notes += _variance_notes(units, residuals)
    if isinstance(panel, SystemPanel):
        notes += _size_notes(units, resampled) if panel.by_size else ()
        notes += () if resampled else _system_notes(panel, units)
    return dependence, notes


def _regression_of(fit: Fit) -> Autoregression:
    regression = fit.test.autoregression(fit)
    assert regression
    return regression


def _residuals_by_date(fit: PanelFit) -> np.ndarray:
    """Return [unit, date], from each unit's values alone: the cross-section mean would bias CD."""
    residuals = np.full(fit.present.shape, np.nan)
    alone = (ADF_T if fit.test.with_mean else fit.test.unit).on_data
    for row, unit, levels in zip(residuals, fit.units, fit.levels.swapaxes(0, 1), strict=True):
        own = replace(
            _with_moderate_lags(unit.fit), test=alone, data=in_moderate_units(levels.T[unit.present])
        )
        found = _regression_of(own).fitted().residuals
        row[np.flatnonzero(unit.present)[-len(found) :]] = found
    return residuals


def _dependence_notes(panel: Panel, dependence: Dependence) -> Iterator[Note]:
    if dependence.pvalue <= _DEPENDENCE_LEVEL:
        cure = THE_BOOTSTRAP if panel.joint else "cips, or method='bootstrap'"
        if panel.unit is NOISE_OF_UNIT:
            cure = "method='bootstrap', or cips, whose null is a unit root"
        yield Note(
            "correlated-units", f"the units are correlated, which the p-value does not allow for: try {cure}"
        )


def _size_notes(units: Sequence[TestedUnit], resampled: bool) -> Iterator[Note]:
    deviations = np.array([np.abs(np.diff(unit.series)).mean() for unit in units])
    variances = np.square(deviations / deviations.max())
    if (count := variances.sum() ** 2 / np.square(variances).sum()) < _FEW_COUNT * len(units):
        tests = "kao-adf, westerlund-pt and westerlund-pa"
        text = f"the units differ so much in size that {tests} in effect see {count:.0f} of the {len(units)}"
        harm = "" if resampled else ", which the p-value does not allow for"
        yield Note("unequal-units", f"{text}{harm}: try logarithms, or a group mean")


def _system_notes(panel: Panel, units: Sequence[TestedUnit]) -> Iterator[Note]:
    """Note what most units' own tests do, and persistence where the textbook's law is that of noise."""
    counts = Counter(note for unit in units for note in unit.fit.test.cautions(unit.fit, None))
    yield from (
        Note(note.code, f"in most units, {note}") for note, count in counts.items() if 2 * count > len(units)
    )
    if panel.directed:
        centred = (unit.fit.data - unit.fit.data.mean(axis=0) for unit in units)
        roots = np.mean([persistence_of(one.T) for one in centred], axis=0)
        if roots.min() > _PERSISTENT:
            yield Note(
                "autocorrelation",
                f"the series are persistent, but the law is that of noise: try {THE_BOOTSTRAP}",
            )


def _autocorrelation_notes(
    panel: Panel, units: Sequence[TestedUnit], dependence: Dependence
) -> Iterator[Note]:
    ratios, biases = [], []
    for fit in (unit.fit for unit in units):
        regression = _regression_of(fit)
        # Data that allow the test may yet be too short or too regular for a longer regression.
        with contextlib.suppress(ValueError):
            longer = regression.fitted(more=1)
            if (rows := len(longer.residuals)) - len(longer.slopes) > 4:
                ratios.append(longer.t_ratios[-width_of([regression.lagged])])
                biases.append(
                    _LAG_BIAS * (Terms.of(fit.settings).powers + fit.settings.get("dim", 1)) / math.sqrt(rows)
                )
    if not ratios:
        return
    # The t ratios of two units are correlated by the square of their shocks' correlation.
    error = math.sqrt(1 / len(ratios) + np.nan_to_num(dependence.mean_correlation) ** 2)
    if abs(np.mean(ratios)) > np.mean(biases) + _LAG_ERRORS * error:
        yield autocorrelation_note(THE_BOOTSTRAP if panel.joint else _cure(panel.unit, units[0].fit.lags))


def _cure(statistic: Statistic, lags: int) -> str:
    if statistic is not NOISE_OF_UNIT:
        return f"lags={lags + 1}, or {A_RULE}"
    window = "" if lags else "lags='auto' and "
    return f"{window}method='bootstrap'; over many units even a window leaves the test rejecting too often"


def _variance_notes(units: Sequence[TestedUnit], residuals: np.ndarray) -> Iterator[Note]:
    if where := "across the units" if common_variance_changes(residuals) else _unstable_units(units):
        text = f"the residuals' variance is unstable {where}, which the p-value does not allow for"
        yield Note("unstable-variance", f"{text}: try method='bootstrap'")


def _unstable_units(units: Sequence[TestedUnit]) -> str:
    by_length = defaultdict(list)
    for place, unit in enumerate(units):
        by_length[len(unit.series)].append(place)
    scores = np.empty(len(units))
    for places in by_length.values():
        scores[places] = variance_changes(np.array([units[at].fit.data[:, 0] for at in places]))
    names = [unit.label for unit, flagged in zip(units, unstable(scores[:, None]), strict=True) if flagged]
    return f"in {some_of(names, 3)}" if unstable(scores) and len(names) >= _SOME_UNITS * len(units) else ""


def _drift_notes(units: Sequence[TestedUnit], options: Params) -> Iterator[Note]:
    if Terms.of(options).powers > 1:
        return
    changes = (np.diff(unit.fit.data[:, : unit.fit.settings.get("dim", 1)].T) for unit in units)
    count = sum(any(mean_is_clear(one, short_bandwidth(one), _CLEAR_DRIFT) for one in own) for own in changes)
    if 2 * count > len(units):
        text = f"{count} of the {len(units)} units drift, which trend={options['trend']!r} does not allow for"
        yield Note("drift", f"{text}: try trend='ct'")


def _search_notes(statistic: Statistic, units: Sequence[TestedUnit]) -> Iterator[Note]:
    if cut := [unit.label for unit in units if unit.fit.search and unit.fit.search.was_cut]:
        yield Note(
            "search-cut", f"max_lags was cut for {some_of(cut, 3)}, as longer lags are collinear there"
        )
    shortest = min(units, key=lambda unit: len(unit.series))
    is_unbalanced = any(len(unit.series) > len(shortest.series) for unit in units)
    for note in notes_on_search(statistic, shortest.fit.law):
        yield Note(note.code, f"in unit {shortest.label}, {note}") if is_unbalanced else note
