"""Bootstraps of many series at once: of separate samples that share a kernel, and of the units of a panel."""

import itertools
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
# A thread takes a lot of samples at a time, whose models are fitted together.
_BLOCKS_A_LOT, _LEAST_LOTS, _SECONDS_A_MODEL = 4, 4, 2e-4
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


def of_each(
    statistic: Statistic,
    params: Params,
    samples: np.ndarray,
    models_of: Callable[[np.ndarray], dict[int, NullModel]],
    reps: int,
    seed: int,
) -> np.ndarray:
    """The wild draws of `resample.bootstrap` for each of the samples [sample, series, time], as rows.

    `models_of` gives the models of some samples by their places. A sample without one has a row of NaN.
    """
    layout, size, groups = Layout(*samples.shape[:0:-1]), samples[0].size, math.ceil(reps / LANES)
    in_a_block = max(2 * _VALUES_AT_ONCE // (size * groups), 1)
    in_a_lot = min(_BLOCKS_A_LOT * in_a_block, math.ceil(len(samples) / _LEAST_LOTS))

    def compute(lot: int) -> np.ndarray:
        models = models_of(samples[lot * in_a_lot :][:in_a_lot])
        values, places = np.full((in_a_lot, groups, LANES), np.nan), list(models)
        for first, done in itertools.product(
            range(0, len(places), in_a_block), range(0, groups, CHUNK_GROUPS)
        ):
            stop_if_abandoned()
            some, count = places[first : first + in_a_block], min(groups - done, CHUNK_GROUPS)
            block = aligned_blocks(len(some) * count, size)
            for place, own in zip(some, block.reshape(len(some), count, size, LANES), strict=True):
                Resampled(models[place], "wild").stream(layout, [seed, done // CHUNK_GROUPS])(own)
            found = run_kernel(statistic, params, block.reshape(len(block), layout.series, -1, LANES))
            values[some, done : done + count] = found.reshape(len(some), count, LANES)
        return values.reshape(in_a_lot, -1)

    seconds = len(samples) * (_SECONDS_A_MODEL + reps * seconds_a_draw(statistic, params))
    work = _Chunks(compute, math.ceil(len(samples) / in_a_lot), seconds)
    return np.concatenate(chunks_of(work, f"the bootstraps of {statistic.name}"))[: len(samples), :reps]


def of_panel(
    tested: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]],
    parts: Sequence[PanelModel],
    tests: int,
    normal: bool,
    reps: int,
    seed: int,
    seconds_each: float,
    label: str,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the draws of a panel's `tests` as [test, draw], and the count of marked draws as [test, unit].

    `tested` takes steps [group, unit, part, date, lane], and gives the statistics [test, group, lane] and the
    marks [test, group, unit, lane]. For `normal` draws, the parts' residuals are the shocks' deviations.
    """
    deviations = np.stack([part.residuals for part in parts], axis=1)[..., None]
    offsets = np.stack([part.offsets for part in parts], axis=1)[..., None]
    units, size = len(deviations), deviations.size
    check_bytes(8 * LANES * _COPIES * size, label, "use fewer units or dates")
    check_draws(reps, seconds_each, label)
    at_once = max(_VALUES_AT_ONCE // size, 1)

    def compute(chunk: int) -> np.ndarray:
        fill = (NORMAL if normal else PanelSigns(parts)).stream(Layout(size), [seed, chunk])
        values, counts = np.zeros((tests, CHUNK_GROUPS, LANES)), np.zeros((tests, units))
        wanted = (np.arange(values[0].size) < reps - chunk * values[0].size).reshape(CHUNK_GROUPS, 1, LANES)
        groups = min(math.ceil(reps / LANES) - chunk * CHUNK_GROUPS, CHUNK_GROUPS)
        for first in range(0, groups, at_once):
            stop_if_abandoned()
            some = slice(first, min(first + at_once, groups))
            # Normals come in pairs.
            fill(block := aligned_blocks(some.stop - first, size + size % 2))
            steps = block[:, :size].reshape(len(block), *deviations.shape[:3], LANES)
            values[:, some], marks = tested(steps * deviations + offsets if normal else steps)
            counts += (marks & wanted[some]).sum(axis=(1, 3))
        return np.hstack([values.reshape(tests, -1), counts])

    found = chunks_of(_Chunks(compute, math.ceil(reps / (CHUNK_GROUPS * LANES)), reps * seconds_each), label)
    return np.concatenate(found[..., :-units], axis=1)[:, :reps], found[..., -units:].sum(axis=0)
