"""The p-values of the plain call on thousands of samples, at a fraction of the cost of `run_test`.

The samples of a case share one fit's settings. Each sample has its own null model and draws, and goes through
the test as one more of those draws. Cases with the same samples and the same kind of model share the models.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from critvals._data.options import Missing
from critvals._data.panel_variables import variables_of
from critvals._data.panels import units_of
from critvals._inference.bootstrap import TIE
from critvals._inference.methods import method_for, options_under
from critvals._inference.null_models import null_model_of
from critvals._inference.panel_bootstrap import PanelDraws
from critvals._inference.panel_fits import fit_panels
from critvals._inference.request import Request
from critvals._numerics.null_model import NullModel
from critvals._numerics.panel_model import steps_of
from critvals._procedures.multiplicity import joint_pvalue
from critvals._spec.fit import Fit
from critvals._spec.statistic import core
from critvals._statistics import find

from .case import Case
from .internals import fitted

# With 199 draws, or 99, a 5% test is as exact as with any other number; it only has a little less power.
DRAWS, FEWER_DRAWS = 199, 99
_LANES, _AT_ONCE = core("engine.lanes").LANES, 25
_blocks, _Layout = core("engine.lanes").aligned_blocks, core("engine.shocks").Layout
_resampling = core("engine.resampling")
_MOST_KEPT = 12
_kept: dict[Any, Any] = {}


def _remembered(key: Any, compute: Any) -> Any:
    if key not in _kept:
        if len(_kept) >= _MOST_KEPT:
            del _kept[next(iter(_kept))]
        _kept[key] = compute()
    return _kept[key]


def _samples_of(case: Case) -> tuple[Any, list[np.ndarray]]:
    shape = case.rows, case.columns, case.options.get("period"), case.options.get("rank", 0)
    identity = case.seed, case.model, case.shocks, case.reps, shape
    return identity, _remembered(
        identity, lambda: [np.reshape(one, (case.rows, -1)) for one in case.samples()]
    )


def _steps_of(fit: Fit, data: np.ndarray) -> np.ndarray:
    """Invert `data_from`, which leaves the steps as they are or sums them within seasons."""
    period = fit.settings.get("period", 1)
    if fit.test.data_from(fit, np.ones((period + 1, 1)))[-1, 0] == 2:
        return data - np.pad(data[:-period], ((period, 0), (0, 0)))
    return data


def _of_series(case: Case, draws: int) -> Iterator[np.ndarray]:
    """Yield [sample, lane]. The draws leave some lanes free, and the sample itself takes the last."""
    identity, samples = _samples_of(case)
    fit, groups = fitted(case.name, samples[0], case.options, "bootstrap"), draws // _LANES + 1
    test, params = fit.test, fit.test.kernel(fit)

    def model_of(sample: np.ndarray) -> NullModel:
        if case.columns > 1 and (test.procedure or test.takes("rank") or test.directed):
            # The relations of these models are estimated beside the lags that the sample chose.
            return null_model_of(test.fit(sample, fit.options))
        return null_model_of(replace(fit, observed=sample, data=sample))

    kind = tuple(_resampling.Resampled(model_of(one), "").fingerprint() for one in samples[:_AT_ONCE])
    models = _remembered((identity, kind), lambda: list(map(model_of, samples)))
    layout = _Layout(case.rows, case.columns)
    for first in range(0, len(samples), _AT_ONCE):
        places = range(first, min(first + _AT_ONCE, len(samples)))
        block = _blocks(groups * len(places), case.rows * case.columns)
        for place, own in zip(places, np.split(block, len(places)), strict=True):
            _resampling.Resampled(models[place], test.schemes[0]).stream(layout, [place, 0])(own)
            own[-1, :, -1] = _steps_of(fit, samples[place][:, : case.columns]).T.ravel()
        steps = block.reshape(len(block), case.columns, case.rows, _LANES)
        if params:
            yield core("resample").run_kernel(test.entry, params, steps).reshape(len(places), -1)
        else:
            steps = steps.transpose(2, 1, 0, 3).reshape(case.rows, case.columns, -1)
            yield test.statistics_of(fit, steps).reshape(len(places), -1)


def _of_panels(names: Sequence[str], case: Case, draws: int) -> Iterator[np.ndarray]:
    """Yield [test, lane] for tests that share their draws."""
    identity, samples = _samples_of(case)
    panels, groups = [panel for name in names if (panel := find(name).panel)], draws // _LANES + 1
    first, none = panels[0], Missing.of("none")
    shape = case.rows, -1, next(case.samples()).shape[2] if first.joint else 1
    samples = [np.reshape(one, shape) for one in samples]
    method, sample = (
        method_for(first, Request(), {}),
        variables_of(samples[0], None, none, alone=True)
        if first.joint
        else units_of(samples[0][..., 0], none),
    )
    tests = {panel: options_under(method, panel, case.options) for panel in panels}
    drawn = PanelDraws(fit_panels(tests, sample.units, method))
    tables, options = [np.nan_to_num(one.T) for one in samples], case.options
    kind = names[0] if first.joint else (first.margin, first.mixes_units(options))
    models = _remembered(
        (identity, kind, options.get("demean"), options.get("trend")), lambda: list(map(drawn.model, tables))
    )
    for place, (levels, model) in enumerate(zip(map(drawn.scaled, tables), models, strict=True)):
        block = _blocks(groups, len(model.parts) * drawn.present.size)
        _resampling.PanelSigns(model.parts).stream(None, [place, 0])(block)
        steps = model.steps_from(block.reshape(groups, len(drawn.present), len(model.parts), -1, _LANES))
        own = [steps_of(one, drawn.present) if drawn.are_walks else one for one in levels]
        steps[-1, ..., -1] = np.stack(own, axis=1)
        yield drawn.tested(steps)[0].reshape(len(names), -1)


def panel_pvalues(names: Sequence[str], case: Case, count: int = DRAWS) -> dict[str, np.ndarray]:
    """Do as `plain_pvalues` for panel tests with one null. "joint" is that of their table."""
    values = np.stack(list(_of_panels(names, case, count)), axis=1)
    tails = [find(name).tail for name in names]
    found = {name: _pvalues(own, count, tail) for name, own, tail in zip(names, values, tails, strict=True)}
    if len(of_y := [place for place, name in enumerate(names) if name != "fisher-johansen"]) > 1:
        samples, own_tails = values[of_y].swapaxes(0, 1), [tails[place] for place in of_y]
        found["joint"] = np.array([joint_pvalue(own[:, -1], own[:, :count], own_tails) for own in samples])
    return found


def plain_pvalues(case: Case, count: int = DRAWS) -> np.ndarray:
    """Those of `run_test` with reps=`count`, and the sample's number as its seed."""
    if (entry := find(case.name)).panel:
        return panel_pvalues([case.name], case, count)[case.name]
    return _pvalues(np.vstack(list(_of_series(case, count))), count, entry.tail)


def _pvalues(values: np.ndarray, count: int, tail: str) -> np.ndarray:
    draws, observed = values[:, :count], values[:, -1:]
    draws = np.where(np.abs(draws - observed) < TIE * np.abs(observed), observed, draws)
    total = 1 + np.isfinite(draws).sum(axis=1)
    left, right = ((1 + beyond.sum(axis=1)) / total for beyond in (draws <= observed, draws >= observed))
    return {"left": left, "right": right, "both": (2 * np.minimum(left, right)).clip(max=1)}[tail]
