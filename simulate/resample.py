"""The draws themselves, and not their counts: for the bootstrap, for power, and for boundaries."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from critvals._laws.scales import HALF_ANGLE
from critvals._numerics.null_model import NullModel
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

from .engine.alternatives import OtherRoot
from .engine.cells import Cell
from .engine.draws import draw, prepare
from .engine.lanes import LANES
from .engine.limits import check_memory, check_time, fewer_reps
from .engine.resampling import Resampled, SharedSigns
from .engine.runner import core_seconds, run
from .engine.shocks import NORMAL, Source

# Each chunk has its own stream, so the draws depend on neither the workers nor `reps`.
_CHUNK_GROUPS = 64
# Shorter work is done before a pool of threads has started.
_LEAST_FOR_THREADS = 0.03
# From fewer rows, a draw with replacement may pick so few distinct ones that a regression fits exactly.
_FEW_ROWS = 100
# What the cheapest tests take for each value of a draw.
_SECONDS_A_VALUE = 4e-9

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
        return math.ceil(self.reps / (_CHUNK_GROUPS * LANES))

    @property
    def core_seconds(self) -> float:
        return core_seconds(_prepared(self.cells), self.reps)

    def identity(self) -> bytes:
        return f"{self.seed} {self.reps} {[*map(str, self.cells)]}".encode() + self.source.fingerprint()

    def compute(self, chunk: int) -> np.ndarray:
        kernel = _prepared(self.cells)
        groups = min(math.ceil(self.reps / LANES) - chunk * _CHUNK_GROUPS, _CHUNK_GROUPS)
        values, done = np.zeros((len(self.cells), _CHUNK_GROUPS, LANES)), 0
        for block in draw(kernel, [self.seed, chunk], groups, self.source):
            values[:, done : done + len(block)] = block[:, kernel.rows].swapaxes(0, 1)
            done += len(block)
        return values.reshape(len(values), -1)


def _statistics(work: _Draws, label: str) -> np.ndarray:
    seconds = work.core_seconds
    check_memory([_prepared(work.cells)], label, "use a shorter sample, or fewer lags or variables")
    check_time(seconds, label, fewer_reps(work.reps, seconds))
    if seconds < _LEAST_FOR_THREADS:
        chunks = np.stack([work.compute(chunk) for chunk in range(work.chunks)])
    else:
        (chunks,) = run([work], label, threads=True)
    values = chunks.swapaxes(0, 1).reshape(len(work.cells), -1)
    for cell, row in zip(work.cells, values, strict=True):
        if cell.simulation.scale == HALF_ANGLE:
            with np.errstate(divide="ignore", invalid="ignore"):
                row[:] = HALF_ANGLE.inverse(np.arcsinh(row))
    return values[:, : work.reps]


def bootstrap(
    requests: Sequence[tuple[Statistic, Params]], model: NullModel, scheme: str, reps: int, seed: int
) -> np.ndarray:
    """[request, draw], for statistics that share a kernel. A degenerate draw is not finite."""
    cells = tuple(Cell(statistic, params) for statistic, params in requests)

    def draws_from(one: NullModel) -> np.ndarray:
        return _statistics(
            _Draws(cells, Resampled(one, scheme), reps, seed), f"the bootstrap of {cells[0].name}"
        )

    draws = draws_from(model)
    if scheme == "iid" and len(model.residuals) < _FEW_ROWS:
        # Other units change nothing but the rounding, which is all that a degenerate draw's statistic holds.
        scaled = {part: 1.1 * getattr(model, part) for part in ("start", "drift", "residuals")}
        draws[~np.isclose(draws, draws_from(model._replace(**scaled)), rtol=1e-3, atol=0)] = np.nan
    return draws


def shared_signs(
    statistic: Statistic,
    params: Params,
    models: Sequence[NullModel],
    dates: Sequence[np.ndarray],
    count: int,
    reps: int,
    seed: int,
) -> np.ndarray:
    """The bootstrap of a panel with `count` dates, or of one of its units."""
    work = _Draws((Cell(statistic, params),), SharedSigns(models, dates, count), reps, seed)
    return _statistics(work, f"the bootstrap of {statistic.name}")[0]


def check_units(reps: int, values: int, name: str) -> None:
    """Each unit's own check does not see how many there are."""
    seconds = reps * values * _SECONDS_A_VALUE
    check_time(seconds, f"the bootstrap of {name}", fewer_reps(reps, seconds))


def under_the_null(requests: Sequence[tuple[Statistic, Params]], reps: int) -> np.ndarray:
    """[request, draw], for a few quantiles of many laws that share a kernel."""
    cells = tuple(Cell(statistic, params) for statistic, params in requests)
    return _statistics(_Draws(cells, NORMAL, reps, 0), f"the boundary of {cells[0].name}")


def check_screening(reps: int, tests: int, values: int) -> None:
    """Each test's own check does not see how many there are."""
    seconds = tests * reps * values * _SECONDS_A_VALUE
    check_time(seconds, f"{tests:,} bootstraps", f"screen fewer series, or {fewer_reps(reps, seconds)}")


def at_root(statistic: Statistic, params: Params, root: float, reps: int, seed: int) -> np.ndarray:
    """Every root gets the same normals, which keeps a power curve smooth."""
    work = _Draws((Cell(statistic, params),), OtherRoot(root), reps, seed)
    return _statistics(work, f"the power of {statistic.name}")[0]
