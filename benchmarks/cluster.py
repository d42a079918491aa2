"""What a build of every table would take on a cluster, from the measured costs of its parts.

Chunks run anywhere. Pilots, merging and fitting run in the one process that drives the build.
"""

import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from distributed import LocalCluster

from critvals.simulate.building.build import fit_design
from critvals.simulate.building.computed import ExactJob
from critvals.simulate.building.fit import estimates
from critvals.simulate.designs import FAMILIES, design_of
from critvals.simulate.engine import runner
from critvals.simulate.engine.cells import Cell, Experiment
from critvals.simulate.engine.cluster import on_cluster
from critvals.simulate.tails import anchors, corrections
from critvals.simulate.tails.far_quantiles import TailJob

from .measure import Figure

# Each experiment is timed on this many draws a chunk, and scaled.
_DRAWS = 2048


def _timed(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def _dispatch_seconds() -> float:
    """What the driver spends on a chunk that takes no time."""
    job = runner.Job.histogram(Experiment((Cell.of("adf-t", nobs=20),), 320), 0)
    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 1, "threads_per_worker": 8}
    with LocalCluster(**options) as cluster, on_cluster(cluster.scheduler_address) as threads:
        list(runner.run([job], "", workers=threads))
        return _timed(list, runner.run([job] * 20, "", workers=threads))[0] / (20 * runner.CHUNKS)


def _costs(family: str, folder: Path) -> tuple[list[float], float]:
    """The seconds of each chunk, and those of the driver."""
    design, chunks, driver, data = design_of(family), [], 0.0, []
    if design.exact_cells:
        return _sampled_chunks([ExactJob(cell) for cell in design.exact_cells]), 0.0
    runner.Job.histogram(design.experiments[0], 0)
    for experiment in design.experiments:
        pilot, job = _timed(runner.Job.histogram, replace(experiment, reps=_DRAWS * runner.CHUNKS), 0)
        seconds, counts = _timed(job.compute, 0)
        chunks += [seconds * experiment.reps / job.experiment.reps] * runner.CHUNKS
        saving, _ = _timed(runner.save, folder / "chunk.npz", counts)
        merging, found = _timed(estimates, job, (counts * 50)[None].repeat(runner.CHUNKS, axis=0))
        driver += pilot + runner.CHUNKS * saving + merging
        data += found
    return chunks, driver + _timed(fit_design, design, data)[0]


def _sampled_chunks(jobs: list[TailJob] | list[ExactJob]) -> list[float]:
    """Forecasts, scaled by the measured cost of a few."""
    sample = jobs[7::100]
    scale = sum(_timed(job.compute, 0)[0] for job in sample) / sum(job.core_seconds for job in sample)
    return [scale * job.core_seconds for job in jobs]


def figures() -> Iterator[Figure]:
    dispatch = _dispatch_seconds()
    with tempfile.TemporaryDirectory() as folder:
        costs = [_costs(family, Path(folder)) for family in FAMILIES]
    costs += [(_sampled_chunks(jobs), 0.0) for jobs in (anchors.jobs(), corrections.jobs())]
    every = sorted(seconds for chunks, _ in costs for seconds in chunks)
    note = f"{len(every):,} chunks; median {every[len(every) // 2]:.2f} s, longest {every[-1]:.0f} s"
    yield Figure("all chunks on one core", sum(every) / 60, "min", note=note)
    yield Figure("dispatching a chunk", dispatch * 1000, "ms")
    yield Figure(
        "the driver's pilots, checkpoints, merging and fitting",
        sum(driver for _, driver in costs) / 60,
        "min",
    )
    for cores in 100, 1000:
        # Families follow each other, and none ends before its longest chunk or its dispatching.
        total = sum(
            driver + max(sum(chunks) / cores, max(chunks), dispatch * len(chunks)) for chunks, driver in costs
        )
        yield Figure(f"forecast for {cores:,} cores", total / 60, "min")
