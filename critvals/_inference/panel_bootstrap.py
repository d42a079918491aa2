"""A panel's draws. Each unit has its own sieve, and all share the random sign of a date."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from critvals._data.units import for_each
from critvals._notes import Note
from critvals._numerics.arrays import column_sizes
from critvals._numerics.null_model import NullModel
from critvals._spec.fit import Fit
from critvals._spec.panel import PanelFit, TestedUnit
from critvals._spec.statistic import core
from critvals._spec.test import Resampling
from critvals._words import some_of

from .null_models import notes_on_roots, null_model_of
from .panel_notes import SOME_UNITS, with_moderate_lags


def panel_draws(fit: PanelFit, resampling: Resampling) -> tuple[np.ndarray, list[Note]]:
    """Return the draws, and a note if the models of too many units are explosive."""
    units = fit.units
    models = for_each(
        [unit.label for unit in units],
        lambda place: null_model_of(_own_series(units[place]), in_a_panel=True),
    )
    explosive = [unit.label for unit, model in zip(units, models, strict=True) if notes_on_roots(model)]
    draws = _draws(fit, models, resampling.reps, resampling.seed)
    if len(explosive) < SOME_UNITS * len(units):
        return draws, []
    text = (
        f"under the null the model of {some_of(explosive, 3)} is explosive, so the bootstrap is not reliable"
    )
    return draws, [Note("explosive", f"{text}: try logarithms or fewer lags")]


def _own_series(unit: TestedUnit) -> Fit:
    return replace(with_moderate_lags(unit.fit), observed=unit.fit.observed[:, :1])


def _draws(fit: PanelFit, models: Sequence[NullModel], reps: int, seed: int) -> np.ndarray:
    panel, entry, units, resample = fit.test, fit.test.entry, fit.units, core("resample")
    clock = np.unique(np.concatenate([unit.dates for unit in units]))
    dates = [clock.searchsorted(unit.dates) for unit in units]
    if entry.simulation:
        models = _in_common_units(units, models) if panel.with_mean else models
        return resample.shared_signs(entry, fit.law, models, dates, len(clock), reps, seed)
    resample.check_bootstraps(reps, sum(map(len, dates)), f"the bootstrap of {entry.name}")
    total = np.zeros(reps)
    for unit, model, own in zip(units, models, dates, strict=True):
        (kernel,) = unit.fit.test.kernels(unit.fit)
        draws = resample.shared_signs(kernel.statistic, kernel.params, [model], [own], len(clock), reps, seed)
        total += -2 * unit.law.log_pvalue(draws) if panel.of_pvalues else draws
    if not panel.of_mean:
        return total
    shift, factor = panel.of_mean(fit.law)
    return shift + factor * total / len(units)


def _in_common_units(units: Sequence[TestedUnit], models: Sequence[NullModel]) -> list[NullModel]:
    """A sieve is in the deviation of its own steps, but the cross-section mean weighs the units by theirs."""
    steps = np.diff([unit.series for unit in units]).T
    sizes = (steps / column_sizes(steps).max()).std(axis=0)
    return [
        model._replace(start=model.start * size, residuals=model.residuals * size)
        for model, size in zip(models, sizes / sizes.max(), strict=True)
    ]
