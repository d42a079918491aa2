"""Check the sampler against known answers, and the far tails of every table against the sampler."""

import math
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import stats

from critvals._extras import require
from critvals._laws.scales import ARSINH, LOG
from critvals._spec.statistic import TAILS
from critvals._storage.tables import chosen_folder, open_table

from ..designs import FAMILIES, design_of, tail_corrections, tails
from ..engine.cells import Cell
from ..engine.runner import CHUNKS, run
from ..tails.far_quantiles import TailJob, far_estimate
from .validate import SEED, Finding, law_of

# The least and the most that a lookup may be, over the truth. A p-value that is too large does less harm.
ANCHORED_RANGE, EXTRAPOLATED_RANGE = (1 / 1.25, 1.25), (1 / 4, 10.0)
_ANCHORED_LEVELS = 10 ** np.arange(-12, -4, 0.25)
_EXTRAPOLATED_LEVELS = 10 ** np.arange(-7, -4, 0.25)
# Each statistic is checked on some of its design's check cells: those cheap enough to sample.
_CELLS_EACH, _MOST_SECONDS = 20, 1.5
_CORRECTED_CELLS_EACH, _WIDE_CELLS_EACH = 20, 8
_KNOWN_LEVEL, _COVERAGE_SEEDS = 1e-12, 60
_KNOWN = (
    Cell.of("adf-rho", trend="ct", nobs=40),
    Cell.of("kpss", nobs=60, lags=1),
    Cell.of("johansen-trace", dim=1, trend="c"),
)


class Curve(NamedTuple):
    """The table's p-values over the true ones, at these true ones."""

    cell: Cell
    levels: np.ndarray
    ratios: np.ndarray


def true_tail(cell: Cell, x: float) -> float:
    """Johansen's statistic of one trend with drift is χ²(1) in the limit."""
    return float(law_of(cell, "exact").pvalue(x) if cell.statistic.exact else stats.chi2.sf(x, 1))


def _known_answers(workers: int, folder: Path | None) -> Iterator[Finding]:
    for cell in _KNOWN:
        jobs = [TailJob(cell, _KNOWN_LEVEL, 2, SEED + seed) for seed in range(_COVERAGE_SEEDS)]
        # Each seed's estimate and standard error at its last threshold, in units of the truth there.
        runs = np.array(
            [
                result[0, 1:, -1] / true_tail(cell, result[0, 0, -1])
                for result in run(jobs, "known answers", workers=workers, folder=folder)
            ]
        )
        means, errors = runs.mean(axis=1), runs.std(axis=1, ddof=1) / math.sqrt(CHUNKS)
        pooled = means.std(ddof=1) / math.sqrt(len(means))
        detail = f"{cell}: {means.mean():.3f} ± {pooled:.3f} times the truth, past {_KNOWN_LEVEL:g}"
        yield Finding(f"sampler on {cell.name}, bias", abs(means.mean() - 1) / (4 * pooled), detail)
        for claim in 0.68, 0.95:
            covered = np.mean(np.abs(means - 1) <= stats.t.ppf((1 + claim) / 2, CHUNKS - 1) * errors)
            allowed = 3 * math.sqrt(claim * (1 - claim) / len(means))
            detail = f"{cell}: {covered:.0%} of {len(means)} intervals cover, allowed ± {allowed:.0%}"
            yield Finding(
                f"sampler on {cell.name}, {claim:.0%} intervals", abs(covered - claim) / allowed, detail
            )


def _is_anchored(cell: Cell) -> bool:
    return TAILS in cell.statistic.families() and bool(
        open_table(TAILS, chosen_folder()).find(cell.name, cell.params)
    )


def _unanchored_cells() -> list[Cell]:
    """The wide tables have so many cells that they are sampled apart, lest they crowd out the others."""
    by_name = defaultdict(list)
    for design in map(design_of, FAMILIES):
        for cell in [
            *(cell for experiment in design.checks for cell in experiment.cells),
            *design.exact_checks,
        ]:
            count = _WIDE_CELLS_EACH if design.wide else _CELLS_EACH
            by_name[cell.name, count].append(cell)
    chosen = list[Cell]()
    for (name, count), cells in by_name.items():
        random.Random(name).shuffle(cells)
        usable = (cell for cell in cells if not _is_anchored(cell) and (_is_exact(cell) or _is_cheap(cell)))
        chosen += [cell for cell, _ in zip(usable, range(count), strict=False)]
    return chosen


def _is_exact(cell: Cell) -> bool:
    return bool(cell.statistic.exact_at(cell.params)) and (cell["nobs"] or 0) < 1500


def _is_cheap(cell: Cell) -> bool:
    return TailJob(cell, _EXTRAPOLATED_LEVELS[0], 1, SEED).core_seconds < _MOST_SECONDS


def _curves(
    samples: Sequence[tuple[Cell, int]], levels: np.ndarray, workers: int, folder: Path | None
) -> list[Curve]:
    """Against the exact law where there is one, and otherwise against so many groups of chains."""
    jobs = [TailJob(cell, float(levels[0]), groups, SEED) for cell, groups in samples if not _is_exact(cell)]
    curves = []
    for job, result in zip(jobs, run(jobs, "checking tails", workers=workers, folder=folder), strict=True):
        scale = LOG if job.cell.simulation.scale == LOG else ARSINH
        x = scale.inverse(far_estimate(job, result, levels, scale, levels).quantiles)
        found = law_of(job.cell, "table").pvalue(x, "right" if job.upper else "left")
        curves.append(Curve(job.cell, levels, found / levels))
    for cell in (cell for cell, _ in samples if _is_exact(cell)):
        # Starting from the table's quantiles spares the exact law a slow search for its own.
        claimed = np.concatenate([levels[0] / np.array([1000, 30]), levels, [1e-4, 1e-3]])
        log_truth = law_of(cell, "exact").log_pvalue(law_of(cell, "table").critical_value(claimed))
        found = np.exp(np.interp(np.log(levels), log_truth, np.log(claimed)))
        curves.append(Curve(cell, levels, found / levels))
    return curves


def _misses(ratios: np.ndarray, allowed: tuple[float, float]) -> np.ndarray:
    """Return each error as a share of that which is allowed on its side."""
    return np.log(ratios) / np.log(np.where(ratios < 1, *allowed))


def _judge(curves: Sequence[Curve], kind: str, allowed: tuple[float, float]) -> Iterator[Finding]:
    for cell, levels, ratios in curves:
        misses = _misses(ratios, allowed)
        at = misses.argmax()
        detail = f"{cell}: {ratios[at]:.3g} times the true {levels[at]:.1e}, allowed {allowed}"
        yield Finding(f"{cell.name}, {kind} tail", float(misses[at]), detail)


def _draw(curves: Sequence[Curve], path: Path) -> None:
    figure = require("matplotlib.figure", "the figure of the tails").Figure((7, 4), layout="constrained")
    axes, (least, most) = figure.subplots(), EXTRAPOLATED_RANGE
    axes.axhspan(least, most, color="0.88")
    inside = [_misses(curve.ratios, EXTRAPOLATED_RANGE).max() <= 1 for curve in curves]
    for (_, levels, ratios), within in zip(curves, inside, strict=True):
        axes.loglog(levels, ratios, color="C0" if within else "C3", linewidth=0.8, alpha=0.6)
    axes.set(ylim=(least / 2, most * 2), xlabel="true tail probability", ylabel="lookup / truth")
    axes.set_title(f"{sum(inside)} of {len(curves)} extrapolated tails are within the allowance")
    axes.set_yticks([least, 1, most], [f"{least:g}", "1", f"{most:g}"])
    axes.set_yticks([], minor=True)
    axes.invert_xaxis()
    figure.savefig(path, dpi=100)


def corrected_findings(workers: int = -1, checkpoints: Path | None = None) -> Iterator[Finding]:
    """Corrections are checked between the sample sizes that they were fitted on, where they are weakest."""
    by_name = defaultdict(list)
    for patch in tail_corrections.patches():
        for cell in patch.checks:
            by_name[cell.name].append(cell)
    samples = [
        (cell, 1)
        for name, cells in by_name.items()
        for cell in random.Random(name).sample(cells, min(len(cells), _CORRECTED_CELLS_EACH))
    ]
    curves = _curves(samples, _EXTRAPOLATED_LEVELS, workers, checkpoints)
    yield from _judge(curves, "corrected", EXTRAPOLATED_RANGE)


def extrapolated_findings(workers: int, checkpoints: Path | None, figure: Path | None) -> Iterator[Finding]:
    curves = _curves([(cell, 1) for cell in _unanchored_cells()], _EXTRAPOLATED_LEVELS, workers, checkpoints)
    yield from _judge(curves, "extrapolated", EXTRAPOLATED_RANGE)
    if figure:
        _draw(curves, figure)


def findings(
    workers: int = -1, checkpoints: Path | None = None, figure: Path | None = None
) -> Iterator[Finding]:
    yield from _known_answers(workers, checkpoints)
    anchored = _curves(tails.CHECKS, _ANCHORED_LEVELS, workers, checkpoints)
    yield from _judge(anchored, "anchored", ANCHORED_RANGE)
    yield from extrapolated_findings(workers, checkpoints, figure)
