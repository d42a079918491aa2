"""Build the table that corrects extrapolated tails. It rests on the tables that lookups use."""

from pathlib import Path

import numpy as np

from critvals._laws.scales import LOG
from critvals._lookup.tabulated import uncorrected_law
from critvals._storage.table_file import write_table
from critvals._storage.tables import chosen_folder

from ..building.build import SEED
from ..building.fit import Estimate, regress
from ..designs import tail_corrections
from ..designs.tail_corrections import ERROR_LEVELS, LEVELS
from ..engine.runner import run
from .far_quantiles import TailJob, far_estimate


def _guessed_quantiles(job: TailJob, result: np.ndarray) -> Estimate:
    """Return quantiles of log p, where p is the statistic's extrapolated tail probability."""
    law = uncorrected_law(job.cell.statistic, job.cell.params, chosen_folder())
    assert law
    scale = LOG._replace(forward=lambda x: law.log_probability(x, job.upper))
    return far_estimate(job, result, LEVELS, scale, ERROR_LEVELS)


def jobs() -> list[TailJob]:
    cells = dict.fromkeys(cell for patch in tail_corrections.patches() for cell in patch.cells)
    return [TailJob(cell, float(LEVELS[0]), 1, SEED) for cell in cells]


def build_corrections(path: Path, workers: int = -1, checkpoints: Path | None = None) -> None:
    work = jobs()
    sampled = zip(work, run(work, path.stem, workers=workers, folder=checkpoints), strict=True)
    data = {job.cell: _guessed_quantiles(job, result) for job, result in sampled}
    surfaces = [
        regress([data[cell] for cell in patch.cells], patch.region, patch.basis, LOG, ERROR_LEVELS)
        for patch in tail_corrections.patches()
    ]
    # Corrections widen no table's coverage.
    write_table(path, surfaces, SEED, {cell.name: "" for cell in data})
