"""The p-values of the plain call on thousands of samples, at a fraction of the cost of `run_test`.

The samples of a case share one fit's settings. Each sample has its own null model and draws, and goes through
the test as one more of those draws. Cases with the same samples and the same kind of model share the models.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from critvals._inference.bootstrap import TIE
from critvals._inference.null_models import null_model_of
from critvals._numerics.null_model import NullModel
from critvals._spec.fit import Fit
from critvals._spec.statistic import core

from .case import Case
from .internals import fitted

# With 199 draws a 5% test is as exact as with any other number; it only has a little less power.
DRAWS = 199
_LANES, _AT_ONCE = core("engine.lanes").LANES, 25
# The draws leave some lanes free, and the sample itself takes the last.
_GROUPS = DRAWS // _LANES + 1
_MOST_KEPT = 12
_kept: dict[Any, Any] = {}


def _remembered(key: Any, compute: Any) -> Any:
    if key not in _kept:
        if len(_kept) >= _MOST_KEPT:
            del _kept[next(iter(_kept))]
        _kept[key] = compute()
    return _kept[key]


def _steps_of(fit: Fit, y: np.ndarray) -> np.ndarray:
    """Invert `data_from`, which leaves the steps as they are or sums them within seasons."""
    period = fit.settings.get("period", 1)
    if fit.test.data_from(fit, np.ones((period + 1, 1)))[-1, 0] == 2:
        return y - np.pad(y[:-period], (period, 0))
    return y


def _statistics(fit: Fit, steps: np.ndarray, kernel: Any) -> np.ndarray:
    """From the steps [group, time, lane] to the statistic of each lane of each group."""
    if not kernel:
        return fit.test.statistics_of(fit, steps.swapaxes(0, 1).reshape(steps.shape[1], 1, -1))
    blocks, zeros = core("engine.lanes").aligned_blocks, kernel.layout.zeros
    shocks, out = blocks(len(steps), steps.shape[1] + 1), blocks(len(steps), kernel.outputs)
    shocks[:, : steps.shape[1] - zeros] = steps[:, zeros:]
    kernel.function(shocks, out, *kernel.arguments)
    assert fit.test.entry.simulation
    return core("resample").from_kernel_scale(fit.test.entry.simulation, out[:, kernel.rows[0]].ravel())


def plain_pvalues(case: Case) -> np.ndarray:
    """Those of `run_test` with reps=DRAWS, and the sample's number as its seed."""
    identity = case.seed, case.model, case.rows, case.shocks, case.reps, case.options.get("period")
    samples = _remembered(identity, lambda: [np.reshape(one, (case.rows, -1)) for one in case.samples()])
    fit = fitted(case.name, samples[0], case.options)

    def model_of(sample: np.ndarray) -> NullModel:
        return null_model_of(replace(fit, observed=sample, data=sample))

    resampled, scheme = core("engine.resampling").Resampled, fit.test.schemes[0]
    kind = tuple(resampled(model_of(sample), "").fingerprint() for sample in samples[:_AT_ONCE])
    models = _remembered((identity, kind), lambda: list(map(model_of, samples)))
    cells = [core("engine.cells").Cell(part.statistic, part.params) for part in fit.test.kernels(fit)]
    kernel = core("engine.draws").prepare(cells) if cells else None
    layout, found = core("engine.shocks").Layout(case.rows), []
    for first in range(0, len(samples), _AT_ONCE):
        places = range(first, min(first + _AT_ONCE, len(samples)))
        steps = core("engine.lanes").aligned_blocks(_GROUPS * len(places), case.rows)
        for place, own in zip(places, np.split(steps, len(places)), strict=True):
            resampled(models[place], scheme).stream(layout, [place, 0])(own)
            own[-1, :, -1] = _steps_of(fit, samples[place][:, 0])
        found.append(_statistics(fit, steps, kernel).reshape(len(places), -1))
    values = np.vstack(found)
    draws, observed = values[:, :DRAWS], values[:, -1:]
    draws = np.where(np.abs(draws - observed) < TIE * np.abs(observed), observed, draws)
    count = 1 + np.isfinite(draws).sum(axis=1)
    left, right = ((1 + beyond.sum(axis=1)) / count for beyond in (draws <= observed, draws >= observed))
    return {"left": left, "right": right, "both": (2 * np.minimum(left, right)).clip(max=1)}[
        fit.test.entry.tail
    ]
