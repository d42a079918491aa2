"""From counts to quantiles, and from the quantiles of many cells to a response surface."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._laws import normal
from critvals._laws.scales import Scale
from critvals._surface import COARSE_LEVELS, ERROR_LEVELS, Basis, Region, Surface, case_of, point_of

from ..engine.cells import Cell
from ..engine.runner import Job
from ..engine.tallies import BINS, UNDEFINED, Histogram

# MacKinnon's 221 probabilities.
_LOWER_HALF = np.concatenate([[1, 2, 5], np.arange(10, 100, 10), np.arange(100, 5000, 50)])
LEVELS = np.concatenate([_LOWER_HALF, [5000], 10_000 - _LOWER_HALF[::-1]]) / 10_000

# A quantile needs this many draws beyond it.
_LEAST_TAIL_DRAWS = 10
# With one degree of freedom, rounding can make a sum of squares negative about once in 10⁷ draws.
MOST_UNDEFINED = 1e-5
# Densities are averaged over this many probits either side of a level.
_DENSITY_WINDOW = 0.2
# Coefficients are rounded to multiples of this, far below their errors, so that they compress.
_RESOLUTION, _COARSE_RESOLUTION = 2.0**-22, 2.0**-15


class Estimate(NamedTuple):
    """An estimate is what the draws of one cell say, on its statistic's scale."""

    cell: Cell
    reps: int
    levels: np.ndarray
    quantiles: np.ndarray
    standard_errors: np.ndarray
    # [error level, batch], scaled as Surface.deviations.
    deviations: np.ndarray


def estimates(job: Job, counts: np.ndarray) -> list[Estimate]:
    """Return an estimate for each of a histogram job's cells, from its counts [batch, cell, bin]."""
    assert isinstance(job.tally, Histogram)
    return [
        _estimate(cell, job.tally, place, counts[:, place]) for place, cell in enumerate(job.experiment.cells)
    ]


def measured_levels(reps: int) -> np.ndarray:
    return LEVELS[np.minimum(LEVELS, 1 - LEVELS) * reps >= _LEAST_TAIL_DRAWS * (1 - 1e-9)]


def _estimate(cell: Cell, histogram: Histogram, place: int, batches: np.ndarray) -> Estimate:
    total = batches.sum(axis=0, dtype=np.int64)
    reps = int(total.sum())
    levels = measured_levels(reps)
    if total[UNDEFINED] > MOST_UNDEFINED * reps or max(total[0], total[BINS - 1]) >= levels[0] * reps:
        raise ValueError(f"the law of {cell.label} is too close to degenerate to simulate: use a larger nobs")
    shares = (
        np.cumsum(batches[:, :BINS], axis=1)[:, np.cumsum(total).searchsorted(ERROR_LEVELS * reps)] / reps
    )
    return estimate_from(cell, reps, levels, histogram.quantiles(place, total, levels), shares)


def estimate_from(
    cell: Cell, reps: int, levels: np.ndarray, quantiles: np.ndarray, shares: np.ndarray
) -> Estimate:
    """`shares` is [batch, error level]: the batch's draws below that quantile, as a share of all draws."""
    z = normal.ppf(levels)
    below, above = np.maximum(z - _DENSITY_WINDOW, z[0]), np.minimum(z + _DENSITY_WINDOW, z[-1])
    per_probability = (
        (np.interp(above, z, quantiles) - np.interp(below, z, quantiles)) / (above - below) / normal.pdf(z)
    )

    # A batch's quantile departs from the pooled one by its surplus of draws below it, over the density.
    error_places = levels.searchsorted(ERROR_LEVELS)
    surplus = (shares - shares.mean(axis=0)).T * np.sqrt(len(shares) / (len(shares) - 1))
    deviations = -surplus * per_probability[error_places, None]
    if cell.simulation.symmetric:
        quantiles, deviations = (quantiles - quantiles[::-1]) / 2, (deviations - deviations[::-1]) / 2
        per_probability = (per_probability + per_probability[::-1]) / 2
    return Estimate(
        cell, reps, levels, quantiles, per_probability * np.sqrt(levels * (1 - levels) / reps), deviations
    )


def thinned(estimate: Estimate) -> Estimate:
    kept = np.isin(estimate.levels, COARSE_LEVELS)
    return estimate._replace(
        levels=estimate.levels[kept],
        quantiles=estimate.quantiles[kept],
        standard_errors=estimate.standard_errors[kept],
    )


def _on_scale(estimate: Estimate, scale: Scale) -> Estimate:
    own = estimate.cell.simulation.scale
    if scale == own:
        return estimate
    quantiles, step = scale.forward(own.inverse(estimate.quantiles)), 1e-7
    stretch = (scale.forward(own.inverse(estimate.quantiles + step)) - quantiles) / step
    return estimate._replace(
        quantiles=quantiles,
        standard_errors=estimate.standard_errors * stretch,
        deviations=estimate.deviations * stretch[estimate.levels.searchsorted(ERROR_LEVELS), None],
    )


def fit_surface(data: Sequence[Estimate], region: Region, basis: Basis, compact: bool = False) -> Surface:
    scale = data[0].cell.simulation.stored_scale(has_lags=region.lags_max > 0)
    return regress(
        [_on_scale(estimate, scale) for estimate in data], region, basis, scale, ERROR_LEVELS, compact=compact
    )


def _triangular(deviations: np.ndarray) -> np.ndarray:
    """Rotate the batches so that many entries are zeros, which compress. No standard error changes."""
    factors = np.linalg.qr(deviations.transpose(1, 2, 0)).R.transpose(2, 0, 1)
    return np.pad(factors, ((0, 0), (0, 0), (0, deviations.shape[2] - factors.shape[2])))


def regress(
    data: Sequence[Estimate],
    region: Region,
    basis: Basis,
    scale: Scale,
    error_levels: np.ndarray,
    resolution: float | None = None,
    compact: bool = False,
) -> Surface:
    """Regress each quantile, already on `scale`, on the basis, weighting the cells by their precision."""
    first = data[0]
    points = [point_of(estimate.cell.params) for estimate in data]
    design = np.array([basis.terms(*point) for point in points])
    targets = np.array(
        [one.quantiles - basis.known_part(nobs) for one, (nobs, _) in zip(data, points, strict=True)]
    )
    weights = 1 / np.array([estimate.standard_errors for estimate in data]).T
    # [level, term, cell]: the linear map from the cells' quantiles to the coefficients.
    solvers = np.linalg.pinv(weights[:, :, None] * design, rcond=1e-12) * weights[:, None, :]
    coefficients = np.einsum("ltc,cl->tl", solvers, targets)
    # Cells that share draws share batches, so fitting each batch carries their correlation into the errors.
    deviations = np.einsum(
        "ltc,clb->tlb",
        solvers[first.levels.searchsorted(error_levels)],
        np.array([one.deviations for one in data]),
    )
    if compact:
        deviations = _triangular(deviations)
    if resolution is None:
        resolution = _COARSE_RESOLUTION if np.array_equal(first.levels, COARSE_LEVELS) else _RESOLUTION
        resolution *= 2.0 ** np.round(np.log2(np.min([np.ptp(one.quantiles) for one in data]) / 8))
    return Surface(
        name=first.cell.name,
        case=case_of(first.cell.params),
        region=region,
        basis=basis,
        scale=scale.name,
        levels=tuple(first.levels.tolist()),
        coefficients=np.round(coefficients / resolution) * resolution,
        error_levels=tuple(error_levels.tolist()),
        deviations=np.round(deviations / resolution) * resolution,
        replications=sum(estimate.reps for estimate in data),
    )
