"""The draws of a whole panel: its model under the null, and its test on each rebuilt panel."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from critvals._data.units import for_each
from critvals._numerics.arrays import column_sizes, in_moderate_units
from critvals._numerics.null_model import require_movement, require_residuals
from critvals._numerics.panel_model import (
    PanelModel,
    chained_mean,
    indices_of,
    mean_of,
    panel_model,
    steps_of,
)
from critvals._numerics.terms import Terms
from critvals._spec.panel import PanelFit
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic, core

# What the steps around the kernels take for each value of a draw.
_SECONDS_A_VALUE = 4e-9


class _Lot(NamedTuple):
    """Units that share a kernel. `units` [unit, 1] and `dates` [unit, value] pick them from a table."""

    statistic: Statistic
    params: Params
    units: np.ndarray
    dates: np.ndarray


class PanelDraws:
    """Repeats the test of a fitted panel on other panels with its dates."""

    def __init__(self, fit: PanelFit) -> None:
        panel, alike = fit.test, defaultdict(list)
        self.fit, self.demean, self.are_walks = fit, fit.options.get("demean"), panel.margin is None
        for place, unit in enumerate(fit.units):
            # The two units of a panel have the same ratio, so such a panel gives that of any unit.
            params = unit.fit.law | {"units": 2} if panel.with_mean else unit.fit.test.kernel(unit.fit)
            assert params
            alike[tuple(params.items())].append(place)
        statistic = panel.entry if panel.with_mean else panel.unit
        self.lots = [
            _Lot(statistic, dict(key), *indices_of(np.array(units), fit.present))
            for key, units in alike.items()
        ]

    def seconds_a_draw(self) -> float:
        each = core("resample").seconds_a_draw
        seconds = sum(len(lot.units) * each(lot.statistic, lot.params) for lot in self.lots)
        return float(seconds * (1 + self.fit.test.balanced) + _SECONDS_A_VALUE * self.fit.present.size)

    def scaled(self, levels: np.ndarray) -> np.ndarray:
        """The levels without the origins and the units of measure that the test ignores."""
        fit, present = self.fit, self.fit.present
        if Terms.of(fit.options).powers and (present.all() or not self.demean):
            levels = (levels - levels[np.arange(len(levels)), present.argmax(axis=1), None]) * present
        sizes = column_sizes(levels.T)[:, None]
        return levels / (sizes.max() if fit.test.mixes_units(fit.options) else sizes)

    def model(self, levels: np.ndarray, dynamics: bool = True) -> PanelModel:
        """A time effect that the test removes must not shape the model."""
        fit, levels = self.fit, self.scaled(levels)
        if self.demean:
            levels = levels - chained_mean(steps_of(levels, fit.present)[..., None], fit.present)[..., 0]
        return panel_model(levels, fit.present, Terms.of(fit.options).powers, fit.test.margin, dynamics)

    def tested(self, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From steps [group, unit, date, lane] to the statistics of the panels, and those of their units."""
        panel, present, run = self.fit.test, self.fit.present, core("resample").run_kernel
        mean = chained_mean(steps, present)[:, 0] if panel.with_mean else None
        steps = self._less_their_mean(steps) if self.demean else steps
        each, pooled = np.empty((*steps.shape[:2], steps.shape[3])), np.zeros(steps[:, 0, 0].shape)
        for statistic, params, units, dates in self.lots:
            own = steps if dates.size == present.size else steps[:, units, dates]
            series = own[:, :, None]
            if mean is not None:
                series = np.stack([own, np.diff(mean[:, dates], axis=2, prepend=0) - own], axis=2)
            found = run(statistic, params, series.reshape(-1, *series.shape[2:]))
            each[:, units[:, 0]] = found = found.reshape(len(steps), len(units), -1)
            if panel.of_pvalues:
                logs = self.fit.units[units[0, 0]].law.log_pvalue(np.nan_to_num(found))
                found = np.where(np.isnan(found), np.nan, -2 * logs)
            pooled += found.sum(axis=1)
        if panel.balanced:
            # Its statistic is no sum over the units, so its own kernel takes the whole panel.
            return run(panel.entry, self.fit.law, steps), each
        shift, factor = panel.of_mean(self.fit.law) if panel.of_mean else (0, 1)
        return pooled if panel.of_pvalues else shift + factor * pooled / len(present), each

    def _less_their_mean(self, steps: np.ndarray) -> np.ndarray:
        levels = steps.cumsum(axis=2) if self.are_walks else steps.copy()
        levels -= mean_of(levels, self.fit.present)
        for _, _, units, dates in self.lots if self.are_walks else ():
            levels[:, units, dates] = np.diff(levels[:, units, dates], axis=2, prepend=0)
        return levels

    def drawn(self, reps: int, seed: int, normal: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Return the draws of the panel's statistic, and each unit's own p-value."""
        fit, units = self.fit, self.fit.units
        if not normal:
            for_each([unit.label for unit in units], lambda place: _require_shocks(units[place].series))
        model = self.model(fit.levels, dynamics=not normal)
        observed = np.array([[unit.fit.statistic] for unit in units])

        def marked(steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            pooled, each = self.tested(steps)
            return pooled, each <= observed if fit.test.unit.tail == "left" else each >= observed

        label = f"the {'law' if normal else 'bootstrap'} of {fit.test.entry.name}"
        draws, counts = core("many").of_panel(marked, model, normal, reps, seed, self.seconds_a_draw(), label)
        return draws, (1 + counts) / (1 + reps)


def _require_shocks(series: np.ndarray) -> None:
    require_residuals(len(series) - 1)
    require_movement(in_moderate_units(series[:, None]))
