"""Simulate laws that no table covers."""

import math
import sys
from collections.abc import Sequence

import numpy as np
from joblib import cpu_count

from critvals._catalog.parameters import Params
from critvals._surface import Basis, Region, Surface, point_of

from . import kernels
from .cells import Cell, Experiment
from .fit import estimates, fit_surface
from .lanes import LANES
from .runner import Job, core_seconds, run

MOST_CORE_HOURS = 4
MOST_WORKER_BYTES = 10**9
_ANNOUNCE_SECONDS = 60
# A limit is extrapolated from these multiples of a sample size. Their weights in a quadratic are 0.02,
# −0.44 and 1.42, which makes its variance 2.2 times that of one sample size; with half powers it is 11 times.
_LIMIT_MULTIPLES = (1, 4, 16)


def simulate(requests: Sequence[tuple[str, Params]], reps: int, seed: int) -> list[Surface]:
    """The laws of statistics, given by name and parameters, that share their draws."""
    cells = [Cell.of(name, **params) for name, params in requests]
    statistic, params = cells[0].statistic, dict(cells[0].params)
    nobs, lags = point_of(params)
    smooth_from = getattr(kernels.module_of(statistic), "smooth_from", None) if nobs == math.inf else None
    sizes = (
        [{"nobs": smooth_from(params) * multiple} for multiple in _LIMIT_MULTIPLES] if smooth_from else [{}]
    )
    experiments = [Experiment(tuple(cell.changed(**size) for cell in cells), reps) for size in sizes]
    label = str(cells[0]) + f" and {len(cells) - 1} related laws" * (len(cells) > 1)
    _check_size(experiments, label)
    jobs = [Job.histogram(experiment, seed) for experiment in experiments]
    counts = list(run(jobs, label, threads=True))
    by_size = [estimates(job, batches) for job, batches in zip(jobs, counts, strict=True)]
    powers = np.array([(power, 0, 0) for power in kernels.limit_powers(statistic)[: len(sizes)]], dtype=float)
    basis = Basis(powers, unit=sizes[0].get("nobs", 1))
    return [fit_surface(data, Region(nobs, nobs, lags, lags), basis) for data in zip(*by_size, strict=True)]


def _check_size(experiments: list[Experiment], label: str) -> None:
    """Refuse work beyond the limits, and announce work that takes minutes."""
    prepared = [kernels.prepare(experiment.cells) for experiment in experiments]
    memory = max(8 * LANES * (kernel.shocks + kernel.scratch) for kernel in prepared)
    if memory > MOST_WORKER_BYTES:
        raise ValueError(
            f"simulating {label} needs {memory / 1e9:.1f} GB a core, and the limit is "
            f"{MOST_WORKER_BYTES / 1e9:.0f} GB: use fewer lags or variables, or nobs=None for the limit"
        )
    reps = experiments[0].reps
    seconds = sum(core_seconds(kernel, reps) for kernel in prepared)
    if seconds > MOST_CORE_HOURS * 3600:
        raise ValueError(
            f"simulating {label} takes about {seconds / 3600:.0f} core-hours, and the limit is "
            f"{MOST_CORE_HOURS}: use reps={int(reps * MOST_CORE_HOURS * 3600 / seconds)} or fewer"
        )
    if (wait := seconds / cpu_count()) > _ANNOUNCE_SECONDS:
        print(f"critvals: simulating {label} will take about {wait / 60:.0f} min", file=sys.stderr)
