"""Run experiments in seeded chunks, in parallel, and resume from the chunks already on disk."""

import hashlib
import io
import math
import sys
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Protocol

import numpy as np
from joblib import delayed
from tqdm import tqdm

from critvals._storage.files import write_atomically

from .cells import Experiment
from .cluster import code_identity, require_same_code
from .draws import draw, prepare
from .kernel import Kernel
from .lanes import LANES
from .pools import pool
from .shocks import NORMAL, Source
from .tallies import Histogram, Tally
from .threads import stoppable

# Each chunk is also one of the independent batches behind the standard errors.
CHUNKS = 20
# What a normal costs in multiply-adds, and how many of those a core of 2026 does in a second.
_OPERATIONS_PER_SHOCK = 10
OPERATIONS_PER_SECOND = 12e9


def groups_per_chunk(reps: int) -> int:
    return math.ceil(reps / (CHUNKS * LANES))


def draws_made(reps: int) -> int:
    """Return `reps` rounded up to whole chunks of whole groups."""
    return groups_per_chunk(reps) * CHUNKS * LANES


def core_seconds(kernel: Kernel, reps: int) -> float:
    """Return a rough forecast of the time that `reps` draws take on one core."""
    return reps * (kernel.operations + _OPERATIONS_PER_SHOCK * kernel.shocks) / OPERATIONS_PER_SECOND


class Work(Protocol):
    """Chunks whose results depend on nothing but the work and the chunk's number."""

    @property
    def chunks(self) -> int: ...

    @property
    def core_seconds(self) -> float: ...

    def identity(self) -> bytes:
        """It differs whenever the results would."""

    def compute(self, chunk: int) -> np.ndarray: ...


@dataclass(frozen=True)
class Job:
    """An experiment's draws, counted as [cell, bin] in each chunk."""

    experiment: Experiment
    tally: Tally
    seed: int
    source: Source = NORMAL
    chunks: ClassVar[int] = CHUNKS

    @classmethod
    def histogram(cls, experiment: Experiment, seed: int, source: Source = NORMAL) -> "Job":
        kernel = prepare(experiment.cells)
        pilot_key = [seed, experiment.stream(), CHUNKS]
        return cls(experiment, Histogram.from_pilot(experiment, kernel, pilot_key, source), seed, source)

    @property
    def core_seconds(self) -> float:
        return core_seconds(prepare(self.experiment.cells), self.experiment.reps)

    def identity(self) -> bytes:
        text = f"{self.seed} {self.experiment.stream()} {self.experiment.reps}"
        text += "".join(f" {cell.simulation.revision}" for cell in self.experiment.cells)
        return text.encode() + self.tally.fingerprint() + self.source.fingerprint()

    def compute(self, chunk: int) -> np.ndarray:
        # Workers import the kernel, which reads Numba's cache; unpickling it would compile it again.
        kernel = prepare(self.experiment.cells)
        counts = self.tally.empty()
        key = [self.seed, self.experiment.stream(), chunk]
        for block in draw(kernel, key, groups_per_chunk(self.experiment.reps), self.source):
            self.tally.add(block, counts)
        return counts


def _compute(job: Work, chunk: int, identity: str) -> np.ndarray:
    # A worker may join a cluster after the build has checked the others.
    require_same_code(code_identity(), identity)
    return job.compute(chunk)


def _checkpoints(job: Work, folder: Path | None) -> Sequence[Path | None]:
    if folder is None:
        return [None] * job.chunks
    name = hashlib.sha256(job.identity()).hexdigest()[:20]
    return [folder / f"{name}-{chunk}.npz" for chunk in range(job.chunks)]


def _load(path: Path | None) -> np.ndarray | None:
    if path is None:
        return None
    try:
        with path.open("rb") as file:
            return np.load(file)["counts"]
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        return None


def save(path: Path, counts: np.ndarray) -> None:
    content = io.BytesIO()
    np.savez_compressed(content, counts=counts)
    write_atomically(path, content.getvalue())


def run(
    jobs: Sequence[Work], label: str, *, workers: int = -1, threads: bool = False, folder: Path | None = None
) -> Iterator[np.ndarray]:
    """Yield each job's results, stacked by chunk. They depend on the job alone, never on the workers.

    With a `folder`, each finished chunk is kept there, and an intact one is not drawn again.
    """
    paths = [_checkpoints(job, folder) for job in jobs]
    missing = [
        [chunk for chunk, path in enumerate(job_paths) if path is None or not path.exists()]
        for job_paths in paths
    ]
    seconds = [job.core_seconds / job.chunks for job in jobs]
    with (
        stoppable(_compute) as compute,
        tqdm(
            total=sum(cost * len(chunks) for cost, chunks in zip(seconds, missing, strict=True)) * (1 + 1e-9),
            desc=label,
            bar_format="{desc}: {percentage:3.0f}%|{bar}| {elapsed} spent, {remaining} left",
            smoothing=0,
            delay=0.5,
            leave=False,
            # None shows the bar on a terminal alone, and a notebook's stream is none.
            disable=False if type(sys.stderr).__module__.startswith("ipykernel") else None,
        ) as progress,
    ):
        results = pool(workers, threads)(
            delayed(compute)(job, chunk, code_identity())
            for job, chunks in zip(jobs, missing, strict=True)
            for chunk in chunks
        )
        for job, job_paths, chunks, cost in zip(jobs, paths, missing, seconds, strict=True):
            batches = []
            for chunk, path in enumerate(job_paths):
                counts = None if chunk in chunks else _load(path)
                if counts is None:
                    counts = next(results) if chunk in chunks else job.compute(chunk)
                    if path is not None:
                        save(path, counts)
                    progress.update(cost if chunk in chunks else 0)
                batches.append(counts)
            yield np.stack(batches)
    # Let joblib see the end of its work, or it warns of tasks left over.
    next(results, None)
