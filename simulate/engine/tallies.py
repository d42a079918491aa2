"""Ways to count draws in constant memory. Counts are integers, so they merge in any order."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from critvals._laws.scales import ARSINH, BIAS_UNIT, HALF_ANGLE, LOG, SCALES

from .cells import Experiment
from .draws import draw, first_outputs
from .elementary import arsinh, log
from .kernel import Kernel
from .lanes import LANES, as_lanes, sqrt, to_single, typed_by_lane
from .machine_code import entry_point
from .shocks import Source

BINS = 1024
# Draws that are not numbers are counted after the last bin.
UNDEFINED = BINS
_PILOT_GROUPS = 128

_SCALES = list(SCALES.values())
_LOG, _HALF_ANGLE, _ARSINH = map(_SCALES.index, (LOG, HALF_ANGLE, ARSINH))


class Tally(Protocol):
    def empty(self) -> np.ndarray: ...
    def add(self, block: np.ndarray, counts: np.ndarray) -> None: ...
    def fingerprint(self) -> bytes: ...


def _layout(experiment: Experiment, kernel: Kernel) -> tuple[np.ndarray, np.ndarray]:
    """Return each cell's output row and the number of its scale."""
    scales = [_SCALES.index(cell.simulation.scale) for cell in experiment.cells]
    return np.array(kernel.rows, dtype=np.int64), np.array(scales, dtype=np.int64)


@dataclass(frozen=True)
class Histogram:
    """Bins equally spaced in arsinh((value − centre)/spread): fine in the middle, wide in the tails."""

    rows: np.ndarray
    scales: np.ndarray
    centre: np.ndarray
    spread: np.ndarray
    bin_width: np.ndarray

    @classmethod
    def from_pilot(
        cls, experiment: Experiment, kernel: Kernel, key: list[int], source: Source
    ) -> "Histogram":
        """Fix the edges from a small run whose draws are not counted."""
        rows, scales = _layout(experiment, kernel)
        values = np.concatenate([block[:, rows] for block in draw(kernel, key, _PILOT_GROUPS, source)])
        values = values.transpose(1, 0, 2).reshape(len(rows), -1)
        with np.errstate(invalid="ignore", divide="ignore"):
            values[scales == _LOG] = np.log(values[scales == _LOG])
        stretched = (scales == _HALF_ANGLE) | (scales == _ARSINH)
        values[stretched] = np.arcsinh(values[stretched])
        values[~np.isfinite(values)] = np.nan
        least, lower, centre, upper, most = np.nanquantile(values, [0, 0.25, 0.5, 0.75, 1], axis=1)
        # Twenty times as far as the pilot went holds the outermost quantile even of a Cauchy law.
        reach = np.arcsinh(20 * np.maximum(most - centre, centre - least) / (upper - lower))
        return cls(rows, scales, *np.array([centre, upper - lower, 2 * reach / BINS], dtype=np.float32))

    def empty(self) -> np.ndarray:
        return np.zeros((len(self.rows), BINS + 1), dtype=np.uint32)

    def add(self, block: np.ndarray, counts: np.ndarray) -> None:
        _add_to_histogram(block, self.rows, self.scales, self.centre, self.spread, self.bin_width, counts)

    def fingerprint(self) -> bytes:
        # The edges come from the kernel's own draws, so they change whenever its results do.
        return np.stack([self.centre, self.spread, self.bin_width]).tobytes()

    def quantiles(self, cell: int, counts: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
        """Return quantiles on the cell's scale, with the draws spread evenly inside each bin."""
        cumulative = np.cumsum(counts[:BINS], dtype=np.int64)
        ranks = probabilities * cumulative[-1]
        bins = np.searchsorted(cumulative, ranks)
        position = bins + 1 - (cumulative[bins] - ranks) / counts[bins] - BINS / 2
        return self.centre[cell] + self.spread[cell] * np.sinh(position * self.bin_width[cell])


@entry_point
def _add_to_histogram(
    block: np.ndarray,
    rows: np.ndarray,
    scales: np.ndarray,
    centre: np.ndarray,
    spread: np.ndarray,
    bin_width: np.ndarray,
    counts: np.ndarray,
) -> None:
    outputs = as_lanes(block)
    positions = typed_by_lane((len(block), len(rows)), np.float32)
    lanes = as_lanes(positions)
    for cell in range(len(rows)):
        per_spread, per_width = 1 / spread[cell], 1 / bin_width[cell]
        for group in range(len(block)):
            value = to_single(outputs[group, rows[cell]])
            if scales[cell] == _LOG:
                # The series for log turns NaN and negative numbers into numbers; this product restores NaN.
                value = log(value) + 0.0 * sqrt(value)
            elif scales[cell] == _HALF_ANGLE or scales[cell] == _ARSINH:
                value = arsinh(value) + 0.0 * value
            lanes[group, cell] = arsinh((value - centre[cell]) * per_spread) * per_width + (
                0.0 * value + BINS / 2
            )
    for cell in range(len(rows)):
        for group in range(len(block)):
            for lane in range(LANES):
                position = positions[group, cell, lane]
                inside = 0.0 if position < 0 else BINS - 1.0 if position > BINS - 1 else position
                counts[cell, np.uint32(inside) if position == position else UNDEFINED] += 1


@dataclass(frozen=True)
class Thresholds:
    """Draws of the statistic itself at or below given values: no bins, and no scale."""

    rows: np.ndarray
    scales: np.ndarray
    values: np.ndarray
    kernel_sample: bytes

    @classmethod
    def at(cls, experiment: Experiment, kernel: Kernel, values: np.ndarray) -> "Thresholds":
        return cls(*_layout(experiment, kernel), values, first_outputs(kernel, 0))

    def empty(self) -> np.ndarray:
        return np.zeros(self.values.shape, dtype=np.uint32)

    def add(self, block: np.ndarray, counts: np.ndarray) -> None:
        _add_below(block, self.rows, self.scales, self.values, counts)

    def fingerprint(self) -> bytes:
        return self.values.tobytes() + self.kernel_sample


@entry_point
def _add_below(
    block: np.ndarray, rows: np.ndarray, scales: np.ndarray, values: np.ndarray, counts: np.ndarray
) -> None:
    outputs = as_lanes(block)
    draws = np.empty((len(block), LANES))
    lanes, flat = as_lanes(draws), draws.ravel()
    for cell in range(len(rows)):
        for group in range(len(block)):
            value = outputs[group, rows[cell]]
            lanes[group] = (
                2 * BIAS_UNIT * value / (1.0 - value * value) if scales[cell] == _HALF_ANGLE else value
            )
        for place in range(values.shape[1]):
            threshold, below = values[cell, place], 0
            for i in range(len(flat)):
                below += flat[i] <= threshold
            counts[cell, place] += below
