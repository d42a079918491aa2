"""A panel's law from its own data. Each unit has its own sieve, and all share the random sign of a date."""

from collections.abc import Sequence

import numpy as np

from critvals._data.units import Unit, for_each, in_words
from critvals._distribution.distribution import Distribution
from critvals._numerics.arrays import column_sizes
from critvals._numerics.null_model import NullModel
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic, core
from critvals._words import some_of

from .bootstrap import Resampling, bootstrap_of, fitted_model, notes_on_roots
from .compute import Computed
from .panel_notes import SOME_UNITS, sparing


def null_models(
    statistic: Statistic, units: Sequence[Unit], found: Sequence[Computed]
) -> tuple[list[NullModel], list[str]]:
    """With a note if too many are explosive."""
    recipe = bootstrap_of(statistic)
    assert recipe
    models = for_each(
        units, lambda at: fitted_model(recipe, units[at].values[:, None], sparing(units[at], found[at]))
    )
    explosive = [
        in_words(unit.name) for unit, model in zip(units, models, strict=True) if notes_on_roots(model)
    ]
    note = (
        f"under the null the model of {some_of(explosive, 3)} is explosive, so the bootstrap is not "
        "reliable: try logarithms or fewer lags"
    )
    return models, [note] * (len(explosive) >= SOME_UNITS * len(units))


def panel_draws(
    statistic: Statistic,
    params: Params,
    units: Sequence[Unit],
    found: Sequence[Computed],
    laws: Sequence[Distribution],
    models: Sequence[NullModel],
    resampling: Resampling,
) -> np.ndarray:
    """`laws` are the units' own, which turn their draws into p-values."""
    panel, recipe, resample = statistic.panel, bootstrap_of(statistic), core("resample")
    assert panel
    assert recipe
    clock = np.unique(np.concatenate([unit.dates for unit in units]))
    dates = [clock.searchsorted(unit.dates) for unit in units]
    _, reps, seed = resampling
    if statistic.simulation:
        models = _in_common_units(units, models) if panel.with_mean else models
        draws: np.ndarray = resample.shared_signs(statistic, params, models, dates, len(clock), reps, seed)
        return draws
    resample.check_units(reps, sum(map(len, dates)), statistic.name)
    total = np.zeros(reps)
    for one, law, model, own in zip(found, laws, models, dates, strict=True):
        kernel = one.params | recipe.kernel(one.settings)
        draws = resample.shared_signs(panel.unit, kernel, [model], [own], len(clock), reps, seed)
        total += -2 * law.log_pvalue(draws) if panel.of_pvalues else draws
    if not panel.of_mean:
        return total
    shift, factor = panel.of_mean(params)
    return shift + factor * total / len(units)


def _in_common_units(units: Sequence[Unit], models: Sequence[NullModel]) -> list[NullModel]:
    """A sieve is in the deviation of its own steps, but the cross-section mean weighs the units by theirs."""
    steps = np.diff([unit.values for unit in units]).T
    sizes = (steps / column_sizes(steps).max()).std(axis=0)
    return [
        model._replace(start=model.start * size, residuals=model.residuals * size)
        for model, size in zip(models, sizes / sizes.max(), strict=True)
    ]
