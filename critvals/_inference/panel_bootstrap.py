"""The draws of a whole panel: its model under the null, and its tests on each rebuilt panel."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.null_model import require_movement, require_residuals
from critvals._numerics.panel_model import by_length, chained_mean, indices_of, mean_of, panel_model, steps_of
from critvals._numerics.panel_system import SystemModel
from critvals._numerics.terms import Terms
from critvals._spec.identity import spelled
from critvals._spec.panel import PanelFit, SystemPanel
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic, core

# What the steps around the kernels take for each value of a draw.
_SECONDS_A_VALUE = 4e-9


class _Lot(NamedTuple):
    """Units that share a kernel, and the statistics that it gives. Without `units` it takes whole panels."""

    statistics: list[Statistic]
    params: Params
    units: tuple[int, ...]


class _Plan(NamedTuple):
    """Where a test finds its statistics. Each place is that of a lot, and of a statistic in it."""

    of_units: list[tuple[list[int], tuple[int, int]]]
    whole: tuple[int, int] | None


class PanelDraws:
    """Repeats some tests on other panels with their dates. They have the same data and the same null."""

    def __init__(self, fits: Sequence[PanelFit]) -> None:
        self.fits, self.first, self.present = fits, fits[0], fits[0].present
        self.demean, self.are_walks = self.first.options.get("demean"), self.first.test.margin is None
        self._lots: dict[tuple[object, ...], _Lot] = {}
        self._plans = list(map(self._plan, fits))

    def _lot(self, statistic: Statistic, params: Params, units: tuple[int, ...]) -> tuple[int, int]:
        """Add the statistic to the lot of its kernel, and return its place."""
        assert statistic.simulation
        key = statistic.simulation.kernel, *spelled(params, params), units
        lot = self._lots.setdefault(key, _Lot([], params, units))
        if statistic not in lot.statistics:
            lot.statistics.append(statistic)
        return list(self._lots).index(key), lot.statistics.index(statistic)

    def _plan(self, fit: PanelFit) -> _Plan:
        panel, alike = fit.test, defaultdict(list)
        for place, unit in enumerate(fit.units if panel.tests_units else ()):
            # The two units of a panel have the same ratio, so such a panel gives that of any unit.
            params = unit.fit.law | {"units": 2} if panel.with_mean else unit.fit.test.kernel(unit.fit)
            assert params
            alike[tuple(params.items())].append(place)
        statistic = panel.entry if panel.with_mean else panel.unit
        of_units = [(units, self._lot(statistic, dict(key), tuple(units))) for key, units in alike.items()]
        whole = None if panel.is_a_sum else self._lot(panel.entry, panel.kernel(fit) or {}, ())
        return _Plan(of_units, whole)

    def seconds_a_draw(self) -> float:
        each = core("resample").seconds_a_draw
        seconds = sum(
            max(len(lot.units), 1) * each(lot.statistics[0], lot.params) for lot in self._lots.values()
        )
        return float(seconds + _SECONDS_A_VALUE * self.first.levels.size)

    def scaled(self, levels: np.ndarray) -> np.ndarray:
        """The levels without the origins and the units of measure that the tests ignore."""
        panel, options, present = self.first.test, self.first.options, self.present
        if (terms := Terms.of(options)).powers + terms.restricted and (present.all() or not self.demean):
            levels = (levels - levels[:, np.arange(len(present)), present.argmax(axis=1), None]) * present
        together = panel.joint or panel.mixes_units(options)
        return levels / np.abs(levels).max(axis=(1, 2) if together else 2, keepdims=True)

    def model(self, levels: np.ndarray, dynamics: bool = True) -> SystemModel:
        """A time effect that the tests remove must not shape the model."""
        panel, options, present = self.first.test, self.first.options, self.present
        levels = self.scaled(levels)
        if self.demean:
            steps = np.array([steps_of(one, present) for one in levels])
            levels = levels - chained_mean(steps[..., None], present)[..., 0]
        if isinstance(panel, SystemPanel):
            return panel.model(levels * present, present, options, dynamics)
        return SystemModel(
            [panel_model(levels[0], present, Terms.of(options).powers, panel.margin, dynamics)]
        )

    def tested(self, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From steps [group, unit, variable, date, lane] to the statistics of the panels and of their units.

        They are [test, group, lane] and [test, group, unit, lane].
        """
        mean = chained_mean(steps[:, :, 0], self.present)[:, 0] if self.first.test.with_mean else None
        steps = self._less_their_mean(steps) if self.demean else steps
        found = [self._run(lot, steps, mean) for lot in self._lots.values()]
        each = np.full((len(self.fits), *steps.shape[:2], steps.shape[4]), np.nan)
        pooled = np.empty(each[:, :, 0].shape)
        for fit, (of_units, whole), own, out in zip(self.fits, self._plans, each, pooled, strict=True):
            for units, (lot, row) in of_units:
                own[:, units] = found[lot][row].reshape(len(steps), len(units), -1)
            lots = [units for units, _ in of_units]
            out[:] = found[whole[0]][whole[1]] if whole else _from_sums(fit, own, lots)
        return pooled, each

    def _run(self, lot: _Lot, steps: np.ndarray, mean: np.ndarray | None) -> list[np.ndarray]:
        if not lot.units:
            series = steps.reshape(len(steps), -1, *steps.shape[3:])
        else:
            units, dates = indices_of(np.array(lot.units), self.present)
            if dates.size < self.present.size:
                steps = steps[:, units[..., None], np.arange(steps.shape[2])[:, None], dates[:, None]]
            if mean is not None:
                others = np.diff(mean[:, dates], axis=2, prepend=0)[:, :, None] - steps
                steps = np.concatenate([steps, others], axis=2)
            series = steps.reshape(-1, *steps.shape[2:])
        return core("resample").run_together(lot.statistics, lot.params, series)

    def _less_their_mean(self, steps: np.ndarray) -> np.ndarray:
        levels = steps.cumsum(axis=3) if self.are_walks else steps.copy()
        by_variable = levels.swapaxes(1, 2)
        by_variable -= mean_of(by_variable, self.present)
        for units, dates in by_length(self.present) if self.are_walks else ():
            by_variable[:, :, units, dates] = np.diff(by_variable[:, :, units, dates], axis=3, prepend=0)
        return levels

    def drawn(self, reps: int, seed: int, normal: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """Return the draws as [test, draw], and the units' own p-values as [test, unit]."""
        model = self.model(self.first.levels, dynamics=not normal)
        signs = np.reshape([-1 if fit.test.unit.tail == "left" else 1 for fit in self.fits], (-1, 1, 1, 1))
        observed = np.array([[[[unit.fit.statistic] for unit in fit.units]] for fit in self.fits])

        def marked(parts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            pooled, each = self.tested(model.steps_from(parts))
            return pooled, signs * each >= signs * observed

        names = "the panel's tests" if self.fits[1:] else self.first.test.entry.name
        label, seconds = f"the {'law' if normal else 'bootstrap'} of {names}", self.seconds_a_draw()
        draws, counts = core("many").of_panel(
            marked, model.parts, len(self.fits), normal, reps, seed, seconds, label
        )
        return draws, (1 + counts) / (1 + reps)


def _from_sums(fit: PanelFit, each: np.ndarray, lots: Sequence[list[int]]) -> np.ndarray:
    """From the units' statistics [group, unit, lane] to the panel's. The units of a lot have one law."""
    if not fit.test.of_pvalues:
        shift, factor = fit.test.of_mean(fit.law) if fit.test.of_mean else (0, 1)
        return shift + factor * each.mean(axis=1)
    logs = (fit.units[units[0]].law.log_pvalue(np.nan_to_num(each[:, units])).sum(axis=1) for units in lots)
    return np.where(np.isnan(each).any(axis=1), np.nan, -2 * sum(logs))


def require_shocks(values: np.ndarray, moving: int) -> None:
    """Require of a unit's values [date, variable] what a model of its first `moving` variables needs."""
    require_residuals(len(values) - values.shape[1])
    require_movement(in_moderate_units(values[:, :moving]))
