"""Far-tail probabilities by multilevel splitting. Any kernel serves: the statistic is a black box.

A tail is reached through thresholds, each about a seventh as likely as the last. Markov chains wander among
the shocks whose score is past one threshold, and the share of their visits that are also past the next
estimates that step's probability. Those visits then start the next chains.

A move blends the shocks with fresh ones so that they stay standard normal (preconditioned Crank-Nicolson),
and is undone if the score falls back. A pilot fixes the thresholds and the moves; given those, a run's
product of shares is unbiased however slowly the chains mix. Independent runs give its standard error.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._laws.scales import BIAS_UNIT, HALF_ANGLE

from ..engine.cells import Cell
from ..engine.draws import prepare
from ..engine.lanes import LANES, aligned_blocks, as_lanes, copy_lanes, if_less
from ..engine.machine_code import entry_point
from ..engine.normals import fill_normal, seeded_state
from ..engine.threads import stop_if_abandoned

_SHARE = 0.15
_ACCEPTANCE = 0.28
_PILOT_GROUPS, _TUNING_MOVES = 16, 12
# A level's moves renew about this multiple of the shocks' variance, within bounds on their number.
_RENEWAL, _FEWEST_MOVES, _MOST_MOVES = 8.0, 16, 400
# What a level costs a chain, in plain draws.
_LEVEL_COST = 400
# Chains move in blocks that fit a core's second cache.
_BLOCK_BYTES = 2**17


class Level(NamedTuple):
    """Chains take `moves` steps of size `step` past the last threshold, and count visits past this one."""

    threshold: float
    step: float
    moves: int


class _Chains:
    """Scores are the statistic, with its sign turned for the lower tail."""

    def __init__(self, cell: Cell, upper: bool, groups: int, key: Sequence[int]) -> None:
        self.kernel, self.sign = prepare([cell]), 1.0 if upper else -1.0
        self.half_angle = cell.simulation.scale == HALF_ANGLE
        rows = self.kernel.shocks + self.kernel.shocks % 2
        self.block = min(groups, _BLOCK_BYTES // (8 * LANES * rows) + 1)
        self.shocks, self.kept = aligned_blocks(groups, rows), aligned_blocks(groups, rows)
        self.proposal, self.out = (
            aligned_blocks(self.block, rows),
            aligned_blocks(self.block, self.kernel.outputs),
        )
        self.scores, self.kept_scores, self.visits = np.full((3, groups, LANES), -np.inf)
        self.state, self.rng = seeded_state(key), np.random.default_rng([*key, 1])
        self.floor = -np.inf

    def move(self, level: Level) -> float:
        """Run a level's moves, and return the share accepted.

        Each chain counts its visits past the threshold, and keeps one of them at random.
        """
        self.visits[:], accepted = 0, 0
        for start in range(0, len(self.shocks), self.block):
            part = slice(start, start + self.block)
            shocks, scores, kept, kept_scores, visits = (
                array[part] for array in (self.shocks, self.scores, self.kept, self.kept_scores, self.visits)
            )
            proposal, out = self.proposal[: len(shocks)], self.out[: len(shocks)]
            noise, values = proposal.reshape(-1, LANES), out[:, self.kernel.rows[0]]
            for uniforms in self.rng.random((level.moves, *scores.shape)):
                stop_if_abandoned()
                fill_normal(self.state, noise)
                _blend(shocks, level.step, proposal)
                self.kernel.function(proposal, out, *self.kernel.arguments)
                accepted += _accept(values, self.sign, self.half_angle, self.floor, proposal, shocks, scores)
                _visit(shocks, scores, level.threshold, uniforms, visits, kept, kept_scores)
        return accepted / (level.moves * self.scores.size)

    def advance(self, level: Level) -> float:
        """Restart the chains from their visits past the threshold, and return those visits' share."""
        self.move(level)
        totals, count = self.visits.cumsum(), self.visits.size
        if totals[-1]:
            parents = totals.searchsorted(
                (np.arange(count) + self.rng.random()) * totals[-1] / count, "right"
            )
            copy_lanes(self.kept, parents, self.shocks)
            self.scores.flat[:], self.floor = self.kept_scores.flat[parents], level.threshold
        return float(totals[-1] / (count * level.moves))


def rough_draws(probability: float, groups: int) -> int:
    """Return about how many plain draws cost as much as taking these groups of chains to `probability`."""
    return round(math.log(probability) / math.log(_SHARE) * _LEVEL_COST * groups * LANES)


def plan(
    cell: Cell, upper: bool, key: Sequence[int], *, score: float = math.inf, probability: float
) -> list[Level]:
    """Plan the levels up to `score`. They end short of it once they are about as rare as `probability`."""
    chains = _Chains(cell, upper, _PILOT_GROUPS, key)
    levels, step, reached = list[Level](), 1.0, 1.0
    while reached > probability and chains.floor < score:
        seen = []
        for _ in range(_TUNING_MOVES):
            step = min(step * math.exp(2 * (chains.move(Level(math.inf, step, 1)) - _ACCEPTANCE)), 1)
            seen.append(chains.scores.copy())
        threshold = min(float(np.quantile(seen[_TUNING_MOVES // 3 :], 1 - _SHARE)), score)
        levels.append(Level(threshold, step, int(np.clip(_RENEWAL / step**2, _FEWEST_MOVES, _MOST_MOVES))))
        reached *= chains.advance(levels[-1])
    return levels


def run(cell: Cell, upper: bool, levels: Sequence[Level], groups: int, key: Sequence[int]) -> np.ndarray:
    """Return an unbiased estimate of the probability past each threshold, from `groups` groups of chains."""
    chains, shares = _Chains(cell, upper, groups, key), np.zeros(len(levels))
    for place, level in enumerate(levels):
        shares[place] = chains.advance(level)
        if not shares[place]:
            break
    return shares.cumprod()


@entry_point
def _blend(all_shocks: np.ndarray, step: float, all_noise: np.ndarray) -> None:
    rest = math.sqrt(1 - step * step)
    for group in range(len(all_shocks)):
        shocks, noise = as_lanes(all_shocks[group]), as_lanes(all_noise[group])
        for row in range(len(shocks)):
            noise[row] = rest * shocks[row] + step * noise[row]


@entry_point
def _accept(
    values: np.ndarray,
    sign: float,
    half_angle: bool,
    floor: float,
    proposal: np.ndarray,
    shocks: np.ndarray,
    scores: np.ndarray,
) -> int:
    accepted, proposed = 0, np.empty(scores.shape)
    for group in range(len(shocks)):
        for lane in range(LANES):
            value = values[group, lane]
            score = sign * (2 * BIAS_UNIT * value / (1 - value * value) if half_angle else value)
            proposed[group, lane] = score
            if score > floor:
                scores[group, lane] = score
                accepted += 1
        new, old, tried = as_lanes(proposal[group]), as_lanes(shocks[group]), as_lanes(proposed)[group]
        for row in range(len(old)):
            old[row] = if_less(floor, tried, new[row], old[row])
    return accepted


@entry_point
def _visit(
    shocks: np.ndarray,
    scores: np.ndarray,
    threshold: float,
    uniforms: np.ndarray,
    visits: np.ndarray,
    kept: np.ndarray,
    kept_scores: np.ndarray,
) -> None:
    """This is reservoir sampling: the k-th visit replaces the kept one with probability 1/k."""
    for group in range(len(shocks)):
        for lane in range(LANES):
            if scores[group, lane] > threshold:
                visits[group, lane] += 1
                if uniforms[group, lane] * visits[group, lane] < 1:
                    kept_scores[group, lane] = scores[group, lane]
                    for row in range(shocks.shape[1]):
                        kept[group, row, lane] = shocks[group, row, lane]
