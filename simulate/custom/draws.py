"""Draws of a user's statistic, under its null or from a bootstrap, as work for the runner."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from critvals._custom.probe import Probe, label_of, require_continuous, require_finite
from critvals._custom.recipe import Recipe, quietly
from critvals._numerics.null_model import NullModel

from ..engine.lanes import LANES, aligned_blocks
from ..engine.limits import check_time, fewer_reps
from ..engine.normals import fill_normal, seeded_state
from ..engine.resampling import Resampled
from ..engine.runner import CHUNKS
from ..engine.shocks import Layout
from ..kernels.batches import fill_walks
from .kernel import as_batch
from .sketch import sketch_of
from .workers import Lent, run_all

# So many values are sorted at a time.
_PIECE, _SEARCHED_FOR_TIES = 2**16, 2**12
# A chunk gives up at this share of values that are not finite. The whole is held to a smaller one.
_HOPELESS = 1e-3
_SECONDS_A_SHOCK = 1.5e-9


def seconds_for(probe: Probe, reps: int) -> float:
    return reps * (probe.seconds_a_draw + probe.nobs * probe.recipe.dim * _SECONDS_A_SHOCK)


def _batches(recipe: Recipe, nobs: int, key: list[int], size: int) -> Iterator[np.ndarray]:
    """Of series under the null, without end. Each overwrites the last."""
    state, width = seeded_state(key), nobs * recipe.dim
    # Walks are summed in fours, and normals come in pairs of rows.
    normals = aligned_blocks(1, 2 * math.ceil(4 * math.ceil(size / 4) * width / (2 * LANES)))[0]
    batch = normals.reshape(-1)[: size * width].reshape(recipe.shape(size, nobs))
    while True:
        if recipe.null == "walk":
            fill_walks(state, normals, width, recipe.dim)
            yield batch
        else:
            fill_normal(state, normals)
            yield recipe.series(batch)


def _sorted_pieces(recipe: Recipe, nobs: int, key: list[int], draws: int) -> Iterator[np.ndarray]:
    """Of the finite values. Each overwrites the last."""
    size, label = min(recipe.batch(nobs), draws), label_of(recipe, nobs)
    batches, values = _batches(recipe, nobs, key, size), np.empty(max(_PIECE // size, 1) * size)
    for done in range(0, draws, len(values)):
        piece = values[: draws - done]
        for start in range(0, len(piece), size):
            piece[start : start + size] = recipe.values(next(batches)[: len(piece) - start])
        piece.sort()
        finite = piece[piece.searchsorted(-np.inf, "right") : piece.searchsorted(np.inf)]
        require_finite(len(piece) - len(finite), len(piece), label, _HOPELESS * len(piece))
        if not done:
            require_continuous(finite[:: len(finite) // _SEARCHED_FOR_TIES + 1], label)
        yield finite


@dataclass(frozen=True)
class NullDraws:
    """Each chunk is a sketch. All parameters of a statistic get the same series."""

    lent: Lent
    nobs: int
    fingerprint: str
    draws_a_chunk: int
    key: tuple[int, ...]
    core_seconds: float
    chunks: ClassVar[int] = CHUNKS

    @classmethod
    def of(cls, probe: Probe, reps: int, seed: int, stream: int, lent: Lent) -> "NullDraws":
        key = seed, probe.nobs, stream
        return cls(
            lent, probe.nobs, probe.fingerprint, math.ceil(reps / CHUNKS), key, seconds_for(probe, reps)
        )

    def identity(self) -> bytes:
        return f"{self.fingerprint} {self.draws_a_chunk} {self.key}".encode()

    @quietly()
    def compute(self, chunk: int) -> np.ndarray:
        return sketch_of(_sorted_pieces(self.lent.recipe, self.nobs, [*self.key, chunk], self.draws_a_chunk))


@dataclass(frozen=True)
class _BootstrapDraws:
    """Each chunk holds the values themselves."""

    nobs: int
    source: Resampled
    units: np.ndarray
    reps: int
    seed: int
    core_seconds: float
    lent: Lent
    # Each chunk has its own stream, so the draws do not depend on the workers.
    draws_a_chunk: ClassVar[int] = 512

    @property
    def chunks(self) -> int:
        return math.ceil(self.reps / self.draws_a_chunk)

    def identity(self) -> bytes:
        return f"{self.seed} {self.reps}".encode() + self.units.tobytes() + self.source.fingerprint()

    @quietly()
    def compute(self, chunk: int) -> np.ndarray:
        recipe, nobs, values = self.lent.recipe, self.nobs, np.zeros(self.draws_a_chunk)
        wanted = values[: self.reps - chunk * self.draws_a_chunk]
        fill = self.source.stream(Layout(nobs, recipe.dim), [self.seed, chunk])
        block = aligned_blocks(math.ceil(min(recipe.batch(nobs), len(wanted)) / LANES), nobs * recipe.dim)
        for start in range(0, len(wanted), len(block) * LANES):
            fill(block)
            steps = as_batch(block, recipe, nobs)[: len(wanted) - start] * self.units
            wanted[start : start + len(steps)] = recipe.values(recipe.series(steps))
        return values


def require_time(probe: Probe, reps: int, label: str) -> None:
    seconds = seconds_for(probe, reps)
    check_time(seconds, label, fewer_reps(reps, seconds))


def bootstrap(
    probe: Probe, model: NullModel, units: np.ndarray, scheme: str, reps: int, seed: int
) -> np.ndarray:
    """The model's series, times `units`, are in the units of the data."""
    label = f"the bootstrap of {probe.recipe.name}"
    require_time(probe, reps, label)
    source = Resampled(model, scheme)
    work = partial(_BootstrapDraws, probe.nobs, source, units, reps, seed, seconds_for(probe, reps))
    ((_, chunks),) = run_all([(probe, work)], label)
    return chunks.ravel()[:reps]
