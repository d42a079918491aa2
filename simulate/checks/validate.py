"""Check a table against fresh draws: how often do its critical values really reject?"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import critvals
from critvals._distribution.queries import distribution_of
from critvals._lookup.routes import Method

from ..designs import MILLION, Design
from ..engine.cells import Cell, Experiment
from ..engine.draws import prepare
from ..engine.runner import Job, draws_made, run
from ..engine.tallies import Thresholds

SEED = 1987
ON_DEMAND_TOLERANCE = 0.0015
_ON_DEMAND_CHECK_REPS = 4 * MILLION
_LOWER = [0.001, 0.0025, 0.01, 0.025, 0.05, 0.1, 0.25]
PROBABILITIES = np.array([*_LOWER, 0.5, *(1 - p for p in reversed(_LOWER))])


class Finding(NamedTuple):
    """A measured error as a share of the error allowed: above 1 fails."""

    group: str
    share: float
    detail: str


def law_of(cell: Cell, method: Method) -> critvals.Distribution:
    return distribution_of(cell.statistic, method=method, **cell.params)


def compare(
    group: str, cell: Cell, rates: np.ndarray, tolerance: float, elsewhere: float | None = None
) -> Iterator[Finding]:
    """Findings from the true cumulative probabilities of the quantiles at PROBABILITIES.

    `elsewhere` replaces the tolerance at all levels but that of the 5% test.
    """
    nominal = PROBABILITIES
    labels = [f"cdf {p:g}" for p in nominal]
    if cell.statistic.tail == "both":
        rates = np.append(rates, rates[_LOWER.index(0.025)] + 1 - rates[-1 - _LOWER.index(0.025)])
        nominal, labels = np.append(nominal, 0.05), [*labels, "two-sided 0.05"]
    test = {"left": _LOWER.index(0.05), "right": -1 - _LOWER.index(0.05), "both": -1}[cell.statistic.tail]
    allowed = (elsewhere or tolerance) * np.sqrt(nominal * (1 - nominal) / (0.05 * 0.95))
    allowed[test] = tolerance
    shares = np.abs(rates - nominal) / allowed
    for kind, at in ("5% test", test), ("all levels", shares.argmax()):
        detail = f"{cell}: {labels[at]} is {rates[at]:.6f}, allowed ± {allowed[at]:.6f}"
        yield Finding(f"{group}, {kind}", float(shares[at]), detail)


def fresh_draws(
    experiments: Sequence[Experiment],
    method: Method,
    tolerance: float,
    workers: int = -1,
    folder: Path | None = None,
    elsewhere: float | None = None,
) -> Iterator[Finding]:
    jobs = []
    for experiment in experiments:
        quantiles = np.array([law_of(cell, method).ppf(PROBABILITIES) for cell in experiment.cells])
        jobs.append(Job(experiment, Thresholds.at(experiment, prepare(experiment.cells), quantiles), SEED))
    for job, counts in zip(
        jobs, run(jobs, f"checking {method}", workers=workers, folder=folder), strict=True
    ):
        rates = counts.sum(axis=0) / draws_made(job.experiment.reps)
        for cell, cell_rates in zip(job.experiment.cells, rates, strict=True):
            yield from compare(f"{cell.name} by {method}", cell, cell_rates, tolerance, elsewhere)


def _against_exact(cells: Sequence[Cell], method: Method, tolerance: float) -> Iterator[Finding]:
    for cell in cells:
        rates = law_of(cell, "exact").cdf(law_of(cell, method).ppf(PROBABILITIES))
        yield from compare(f"{cell.name} by {method} against the exact law", cell, rates, tolerance)


def _against_fresh_limits(design: Design) -> Iterator[Finding]:
    """An extrapolation is noisier than a count, so its other levels get the allowance of a law on demand."""
    for cell, reps in design.limit_checks:
        fresh = distribution_of(cell.statistic, method="simulate", reps=reps, seed=SEED, **cell.params)
        rates = fresh.cdf(law_of(cell, "table").ppf(PROBABILITIES))
        group = f"{cell.name} by table against a fresh limit"
        yield from compare(group, cell, rates, design.tolerance, ON_DEMAND_TOLERANCE)


def findings(design: Design, workers: int = -1, checkpoints: Path | None = None) -> Iterator[Finding]:
    # A coarse table has fewer draws for each law, and so many laws that some level of one would stray.
    elsewhere = 1.5 * design.tolerance if design.coarse else None
    yield from fresh_draws(design.checks, "table", design.tolerance, workers, checkpoints, elsewhere)
    yield from _against_exact(design.exact_checks, "table", design.tolerance)
    yield from _against_fresh_limits(design)
    known = [cell for cell in design.on_demand_checks if cell.statistic.exact_at(cell.params)]
    yield from _against_exact(known, "simulate", ON_DEMAND_TOLERANCE)
    unknown = [
        Experiment((cell,), _ON_DEMAND_CHECK_REPS) for cell in design.on_demand_checks if cell not in known
    ]
    yield from fresh_draws(unknown, "simulate", ON_DEMAND_TOLERANCE, workers, checkpoints)
    for cell, most in design.precision:
        error = law_of(cell, "table").stderr(0.05)
        yield Finding(
            f"{cell.name}, standard error", error / most, f"{cell}: {error:.6f} at 5%, allowed {most}"
        )


def report(found: Sequence[Finding]) -> bool:
    """Print the worst finding of each group, and say whether all pass."""
    for group in dict.fromkeys(finding.group for finding in found):
        members = [finding for finding in found if finding.group == group]
        worst = max(members, key=lambda finding: np.nan_to_num(finding.share, nan=np.inf))
        verdict = "ok  " if worst.share <= 1 else "FAIL"
        print(f"{verdict} {group}: worst of {len(members)} uses {worst.share:.0%} of its allowance")
        print(f"       {worst.detail}")
    return all(finding.share <= 1 for finding in found)
