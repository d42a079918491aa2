"""Bootstraps of many series at once: of separate samples that share a kernel, and of the units of a panel."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from critvals._numerics.null_model import NullModel
from critvals._numerics.panel_model import PanelModel
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

from .engine.lanes import LANES, aligned_blocks
from .engine.limits import check_bytes
from .engine.resampling import PanelSigns, Resampled
from .engine.shocks import NORMAL, Layout
from .engine.threads import stop_if_abandoned
from .resample import CHUNK_GROUPS, check_draws, chunks_of, run_kernel, seconds_a_draw

# A block has about so many values in each lane, which spreads the cost of a call from Python.
_VALUES_AT_ONCE = 2**14
# The arrays of the size of its steps that a panel's draw needs at one time.
_COPIES = 5


@dataclass(frozen=True)
class _Chunks:
    """Work for the runner that is never kept on disk."""

    compute: Callable[[int], np.ndarray]
    chunks: int
    core_seconds: float

    def identity(self) -> bytes:
        raise NotImplementedError


def _groups(reps: int, chunk: int) -> int:
    return min(math.ceil(reps / LANES) - chunk * CHUNK_GROUPS, CHUNK_GROUPS)


def of_each(
    statistic: Statistic, params: Params, models: Sequence[NullModel], scheme: str, reps: int, seed: int
) -> np.ndarray:
    """Return [model, draw]. Each row has the draws of `resample.bootstrap`."""
    layout = Layout(len(models[0].start) + len(models[0].residuals), models[0].residuals.shape[1])
    streams, size = range(math.ceil(reps / (CHUNK_GROUPS * LANES))), layout.length * layout.series
    at_once = max(4 * _VALUES_AT_ONCE // (size * math.ceil(reps / LANES)), 1)

    def compute(lot: int) -> np.ndarray:
        some = models[lot * at_once : (lot + 1) * at_once]
        values = np.zeros((at_once, math.ceil(reps / LANES), LANES))
        for chunk in streams:
            stop_if_abandoned()
            block = aligned_blocks(len(some) * (groups := _groups(reps, chunk)), size)
            for model, own in zip(some, block.reshape(len(some), groups, size, LANES), strict=True):
                Resampled(model, scheme).stream(layout, [seed, chunk])(own)
            found = run_kernel(statistic, params, block.reshape(len(block), layout.series, -1, LANES))
            values[: len(some), chunk * CHUNK_GROUPS :][:, :groups] = found.reshape(len(some), groups, LANES)
        return values.reshape(at_once, -1)

    seconds = len(models) * reps * seconds_a_draw(statistic, params)
    work = _Chunks(compute, math.ceil(len(models) / at_once), seconds)
    return np.concatenate(chunks_of(work, f"the bootstraps of {statistic.name}"))[: len(models), :reps]


def of_panel(
    tested: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]],
    model: PanelModel,
    normal: bool,
    reps: int,
    seed: int,
    seconds_each: float,
    label: str,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the draws of a panel's statistic, and for each unit the number of draws that `tested` marks.

    It takes steps [group, unit, date, lane], and gives the statistics [group, lane] and marks [group, unit,
    lane]. If the draws are `normal`, the model's residuals are the deviations of independent normal shocks.
    """
    (units, dates), size = model.residuals.shape, model.residuals.size
    check_bytes(8 * LANES * _COPIES * size, label, "use fewer units or dates")
    check_draws(reps, seconds_each, label)
    at_once = max(_VALUES_AT_ONCE // size, 1)

    def compute(chunk: int) -> np.ndarray:
        fill = (NORMAL if normal else PanelSigns(model)).stream(Layout(dates, units), [seed, chunk])
        values, counts = np.zeros((CHUNK_GROUPS, LANES)), np.zeros(units)
        wanted = (np.arange(values.size) < reps - chunk * values.size).reshape(CHUNK_GROUPS, 1, LANES)
        for first in range(0, groups := _groups(reps, chunk), at_once):
            stop_if_abandoned()
            part = slice(first, min(first + at_once, groups))
            # Normals come in pairs.
            fill(block := aligned_blocks(part.stop - first, size + size % 2))
            steps = block[:, :size].reshape(len(block), units, dates, LANES)
            if normal:
                steps = steps * model.residuals[..., None] + model.offsets[..., None]
            values[part], marks = tested(steps)
            counts += (marks & wanted[part]).sum(axis=(0, 2))
        return np.append(values, counts)

    found = chunks_of(_Chunks(compute, math.ceil(reps / (CHUNK_GROUPS * LANES)), reps * seconds_each), label)
    return found[:, :-units].ravel()[:reps], found[:, -units:].sum(axis=0)
