"""Build one family's table from its design."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from critvals._distribution.queries import distribution_of
from critvals._lookup.tabulated import uncorrected_law
from critvals._storage.table_file import write_table
from critvals._storage.tables import chosen_folder
from critvals._surface import ERROR_LEVELS, Surface, case_of

from ..designs import Design
from ..engine.cells import Cell
from ..engine.runner import Job, run
from .computed import ExactJob
from .fit import Estimate, estimates, fit_surface, thinned

SEED = 1979
# The share of a design's replications that each preset draws.
PRESETS = {"full": 1.0, "quick": 0.02}
# Fewer could not measure the outermost quantiles.
_LEAST_REPS = 100_000


def simulate_design(
    design: Design, effort: float, label: str, workers: int, folder: Path | None
) -> list[Estimate]:
    jobs = [
        Job.histogram(replace(experiment, reps=max(round(experiment.reps * effort), _LEAST_REPS)), SEED)
        for experiment in design.experiments
    ]
    counts = run(jobs, label, workers=workers, folder=folder)
    drawn = (one for job, batches in zip(jobs, counts, strict=True) for one in estimates(job, batches))
    return list(map(thinned, drawn) if design.coarse else drawn)


def compute_design(design: Design, label: str, workers: int, folder: Path | None) -> list[Estimate]:
    jobs = [ExactJob(cell) for cell in design.exact_cells]
    results = run(jobs, label, workers=workers, folder=folder)
    return [job.estimate(result) for job, result in zip(jobs, results, strict=True)]


def _tabulated(like: Estimate, cell: Cell, with_error: bool) -> Estimate:
    law, scale = distribution_of(cell.statistic, **cell.params, method="table"), cell.simulation.scale
    quantiles = scale.forward(np.asarray(law.ppf(like.levels)))
    errors = np.asarray(law.stderr(like.levels, "left")) / scale.stretch(quantiles)
    # A symmetric law knows its median exactly, and a weight must be finite.
    errors = np.where(errors > 0, errors, like.standard_errors)
    # Its own batches have nothing to do with these, so any pattern of the right size will do.
    pattern = np.resize([1.0, -1.0], like.deviations.shape[1]) / np.sqrt(like.deviations.shape[1])
    deviations = np.outer(errors[like.levels.searchsorted(ERROR_LEVELS)], pattern)
    return like._replace(
        cell=cell, reps=0, quantiles=quantiles, standard_errors=errors, deviations=deviations * with_error
    )


def _borrowed_limit(like: Estimate, simulated: Mapping[Cell, Estimate], design: Design) -> list[Estimate]:
    """Return the limit, which neither lags nor their rule can change, as one more cell of the same case."""
    statistic = like.cell.statistic
    limit = Cell.of(statistic, **statistic.in_the_limit(like.cell.params))
    in_case = Cell(limit.statistic, like.cell.params | {"nobs": None})
    if uncorrected_law(limit.statistic, limit.params, chosen_folder()):
        return [_tabulated(like, limit, with_error=design.coarse)._replace(cell=in_case)]
    return (
        [simulated[limit]._replace(cell=in_case, reps=0)] if limit in simulated and limit != in_case else []
    )


def _borrowed_sizes(like: Estimate, design: Design) -> list[Estimate]:
    return [_tabulated(like, like.cell.changed(nobs=nobs, lags=0), True) for nobs in design.borrowed_sizes]


def by_case(design: Design, data: list[Estimate]) -> list[list[Estimate]]:
    cases, limits = defaultdict(list), {}
    for estimate in data:
        cases[estimate.cell.name, case_of(estimate.cell.params)].append(estimate)
        if not estimate.cell.get("nobs", None):
            limits[estimate.cell] = estimate
    if not design.borrows_limit:
        return list(cases.values())
    return [
        case + _borrowed_sizes(case[-1], design) + _borrowed_limit(case[-1], limits, design)
        for case in cases.values()
    ]


def fit_design(design: Design, data: list[Estimate]) -> list[Surface]:
    surfaces = []
    for case in by_case(design, data):
        for piece in design.pieces(case[0].cell):
            used = [one for one in case if piece.takes(one.cell)]
            surfaces.append(fit_surface(used, piece.region, piece.basis, design.wide))
    return surfaces


def build(
    design: Design, path: Path, effort: float = 1.0, workers: int = -1, checkpoints: Path | None = None
) -> None:
    """Write the table to `path`, which keeps its old content until the new one is complete."""
    data = simulate_design(design, effort, path.stem, workers, checkpoints)
    data += compute_design(design, path.stem, workers, checkpoints)
    write_table(path, fit_design(design, data), SEED, design.coverage)
