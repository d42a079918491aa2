"""A law's quantiles far out in its rejection tail, by splitting: for tail anchors, and to check them."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.interpolate import PchipInterpolator

from critvals._laws import normal
from critvals._laws.scales import Scale

from ..building.fit import Estimate
from ..engine.cells import Cell, Experiment
from ..engine.draws import first_outputs, prepare
from ..engine.lanes import LANES
from ..engine.runner import CHUNKS, core_seconds
from . import splitting

# The pilot's own estimate is rough, so it goes this much further than the runs need to.
_OVERSHOOT = 0.25


@dataclass(frozen=True)
class TailJob:
    """Its one chunk holds the thresholds in the first row, and then each run's probabilities past them."""

    cell: Cell
    rarest: float
    groups: int
    seed: int
    chunks: ClassVar[int] = 1

    @property
    def upper(self) -> bool:
        return self.cell.statistic.tail != "left"

    @property
    def core_seconds(self) -> float:
        draws = splitting.rough_draws(self.rarest, CHUNKS * self.groups)
        return core_seconds(prepare([self.cell]), draws)

    def identity(self) -> bytes:
        text = f"{self.cell} {self.rarest} {self.groups} {self.seed} {self.cell.simulation.revision}"
        return text.encode() + first_outputs(prepare([self.cell]), self.seed)

    def compute(self, chunk: int) -> np.ndarray:
        key = [self.seed, Experiment((self.cell,), 0).stream()]
        levels = splitting.plan(self.cell, self.upper, [*key, CHUNKS], probability=self.rarest * _OVERSHOOT)
        runs = [
            splitting.run(self.cell, self.upper, levels, self.groups, [*key, run]) for run in range(CHUNKS)
        ]
        return np.array([[level.threshold * (1 if self.upper else -1) for level in levels], *runs])


def far_estimate(
    job: TailJob, result: np.ndarray, levels: np.ndarray, scale: Scale, error_levels: np.ndarray
) -> Estimate:
    """Return the quantiles, on `scale`, whose tail probabilities are `levels`."""
    # The first thresholds lie in the body of the law, where a tail's scale may not be defined.
    tail = result[0][:, result[0][1:].mean(axis=0) < 0.01]
    thresholds, runs = tail[0, ::-1], tail[1:, ::-1]
    probabilities = runs.mean(axis=0)
    if not 0 < probabilities[0] <= levels[0]:
        raise ValueError(f"the sampler did not reach a probability of {levels[0]:g} for {job.cell}")
    probits, wanted = normal.ppf(probabilities), normal.ppf(levels)
    curve = PchipInterpolator(probits, scale.forward(thresholds))
    # A run's quantile departs from the pooled one by its surplus of probability, over the density.
    surplus = np.array([np.interp(wanted, probits, run / probabilities - 1) for run in runs]).T
    per_surplus = curve(wanted, 1) * levels / normal.pdf(wanted)
    deviations = -surplus * per_surplus[:, None] / np.sqrt(CHUNKS * (CHUNKS - 1))
    return Estimate(
        job.cell,
        CHUNKS * job.groups * LANES,
        levels,
        curve(wanted),
        np.linalg.norm(deviations, axis=1),
        deviations[levels.searchsorted(error_levels)],
    )
