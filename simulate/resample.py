"""The draws themselves, and not their counts: for the bootstrap, for power, and for boundaries."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from critvals._laws.scales import HALF_ANGLE
from critvals._numerics.null_model import NullModel
from critvals._spec.parameters import Params
from critvals._spec.statistic import Simulation, Statistic

from .engine.alternatives import OtherRoot
from .engine.cells import Cell
from .engine.draws import draw, prepare
from .engine.lanes import LANES, aligned_blocks
from .engine.limits import check_memory, check_time, fewer_reps
from .engine.resampling import Resampled
from .engine.runner import Work, core_seconds, run
from .engine.shocks import NORMAL, Layout, Source

# Each chunk has its own stream, so the draws depend on neither the workers nor `reps`.
CHUNK_GROUPS = 64
# Shorter work is done before a pool of threads has started.
_LEAST_FOR_THREADS = 0.03
# From fewer rows, a draw with replacement may pick so few distinct ones that a regression fits exactly.
_FEW_ROWS = 100
# A plain form gets as many groups of draws at once as hold about so many values in a lane.
_VALUES_AT_ONCE = 2**17

# In a user's loop, preparing a kernel for each lag would cost as much as the draws.
_prepared = lru_cache(maxsize=32)(prepare)


@dataclass(frozen=True)
class _Draws:
    """Work for the runner, whose chunks are the statistics themselves, as [cell, draw]."""

    cells: tuple[Cell, ...]
    source: Source
    reps: int
    seed: int

    @property
    def chunks(self) -> int:
        return math.ceil(self.reps / (CHUNK_GROUPS * LANES))

    @property
    def core_seconds(self) -> float:
        return core_seconds(_prepared(self.cells), self.reps)

    def identity(self) -> bytes:
        return f"{self.seed} {self.reps} {[*map(str, self.cells)]}".encode() + self.source.fingerprint()

    def compute(self, chunk: int) -> np.ndarray:
        kernel = _prepared(self.cells)
        groups = min(math.ceil(self.reps / LANES) - chunk * CHUNK_GROUPS, CHUNK_GROUPS)
        values, done = np.zeros((len(self.cells), CHUNK_GROUPS, LANES)), 0
        for block in draw(kernel, [self.seed, chunk], groups, self.source):
            values[:, done : done + len(block)] = block[:, kernel.rows].swapaxes(0, 1)
            done += len(block)
        return values.reshape(len(values), -1)


def chunks_of(work: Work, label: str) -> np.ndarray:
    if work.core_seconds < _LEAST_FOR_THREADS:
        return np.stack([work.compute(chunk) for chunk in range(work.chunks)])
    (chunks,) = run([work], label, threads=True)
    return chunks


def _statistics(work: _Draws, label: str) -> np.ndarray:
    seconds = work.core_seconds
    check_memory([_prepared(work.cells)], label, "use a shorter sample, or fewer lags or variables")
    check_time(seconds, label, fewer_reps(work.reps, seconds))
    values = chunks_of(work, label).swapaxes(0, 1).reshape(len(work.cells), -1)
    for cell, row in zip(work.cells, values, strict=True):
        row[:] = from_kernel_scale(cell.simulation, row)
    return values[:, : work.reps]


def from_kernel_scale(simulation: Simulation, outputs: np.ndarray) -> np.ndarray:
    """A kernel writes a statistic on the half-angle scale as tan(θ/2), and every other as itself."""
    if simulation.scale != HALF_ANGLE:
        return outputs
    with np.errstate(divide="ignore", invalid="ignore"):
        return HALF_ANGLE.inverse(np.arcsinh(outputs))


def bootstrap(
    requests: Sequence[tuple[Statistic, Params]], model: NullModel, scheme: str, reps: int, seed: int
) -> np.ndarray:
    """Return [request, draw], for statistics that share a kernel. A degenerate draw is not finite."""
    cells = tuple(Cell(statistic, params) for statistic, params in requests)
    label = f"the bootstrap of {cells[0].name}"
    return _sound_draws(lambda source: _statistics(_Draws(cells, source, reps, seed), label), model, scheme)


def run_kernel(statistic: Statistic, params: Params, steps: np.ndarray) -> np.ndarray:
    """From the steps [group, series, time, lane] of any samples, to their statistics as [group, lane]."""
    return run_together([statistic], params, steps)[0]


def run_together(statistics: Sequence[Statistic], params: Params, steps: np.ndarray) -> list[np.ndarray]:
    """Do the same for statistics that share their kernel and their parameters."""
    kernel = _prepared(cells := tuple(Cell(statistic, params) for statistic in statistics))
    steps = steps[:, :, kernel.layout.zeros :]
    if kernel.layout.first:
        steps = np.roll(steps, kernel.layout.first, axis=1)
    shocks = np.ascontiguousarray(steps).reshape(len(steps), -1, LANES)
    each = zip(cells, kernel.values(shocks), strict=True)
    return [from_kernel_scale(cell.simulation, values) for cell, values in each]


def seconds_a_draw(statistic: Statistic, params: Params) -> float:
    """A forecast for one core, which is the same on every machine."""
    return core_seconds(_prepared((Cell(statistic, params),)), 1)


def of_plain_form(
    statistics: Callable[[np.ndarray], np.ndarray],
    model: NullModel,
    scheme: str,
    reps: int,
    seed: int,
    scale_free: bool = True,
) -> np.ndarray:
    """Apply a function to the steps [time, series, draw] of the samples that a kernel would get.

    Unless it is `scale_free`, the function must itself give NaN for a degenerate draw.
    """

    def draws_from(source: Resampled) -> np.ndarray:
        return np.concatenate([statistics(steps) for steps in _rebuilt_steps(source, reps, seed)])

    return _sound_draws(draws_from, model, scheme) if scale_free else draws_from(Resampled(model, scheme))


def _rebuilt_steps(source: Resampled, reps: int, seed: int) -> Iterator[np.ndarray]:
    length, series = len(source.model.start) + len(source.model.residuals), source.model.residuals.shape[1]
    at_once = max(_VALUES_AT_ONCE // (length * series), 1) * LANES
    for chunk, first in enumerate(range(0, reps, CHUNK_GROUPS * LANES)):
        fill = source.stream(Layout(length, series), [seed, chunk])
        stop = min(first + CHUNK_GROUPS * LANES, reps)
        for done in range(first, stop, at_once):
            count = min(at_once, stop - done)
            block = aligned_blocks(math.ceil(count / LANES), length * series)
            fill(block)
            steps = block.reshape(-1, series, length, LANES).transpose(2, 1, 0, 3)
            yield steps.reshape(length, series, -1)[:, :, :count]


def _sound_draws(draws_from: Callable[[Resampled], np.ndarray], model: NullModel, scheme: str) -> np.ndarray:
    draws = draws_from(Resampled(model, scheme))
    if scheme == "iid" and len(model.residuals) < _FEW_ROWS:
        # Other units change nothing but the rounding, which is all that a degenerate draw's statistic holds.
        scaled = {part: 1.1 * getattr(model, part) for part in ("start", "drift", "residuals")}
        again = draws_from(Resampled(model._replace(**scaled), scheme))
        draws[~np.isclose(draws, again, rtol=1e-3, atol=0)] = np.nan
    return draws


def check_draws(reps: int, seconds_each: float, label: str, cure: str = "") -> None:
    """Announce or refuse so many draws."""
    check_time(reps * seconds_each, label, cure + fewer_reps(reps, reps * seconds_each))


def under_the_null(requests: Sequence[tuple[Statistic, Params]], reps: int) -> np.ndarray:
    """Return [request, draw], for a few quantiles of many laws that share a kernel."""
    cells = tuple(Cell(statistic, params) for statistic, params in requests)
    return _statistics(_Draws(cells, NORMAL, reps, 0), f"the boundary of {cells[0].name}")


def at_root(statistic: Statistic, params: Params, root: float, reps: int, seed: int) -> np.ndarray:
    """Every root gets the same normals, which keeps a power curve smooth."""
    work = _Draws((Cell(statistic, params),), OtherRoot(root), reps, seed)
    return _statistics(work, f"the power of {statistic.name}")[0]
