"""From the sketches of a user's statistic to a surface, whose scale and terms the draws must choose."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from critvals._custom.laws import entry_for_the_core
from critvals._custom.probe import Probe, discrete, require_finite
from critvals._laws.scales import IDENTITY, LOG, Scale
from critvals._surface import ANY_LAGS, ERROR_LEVELS, Basis, Region, Surface

from ..building.fit import MOST_UNDEFINED, Estimate, estimate_from, measured_levels, regress
from ..engine.cells import Cell
from .draws import NullDraws, require_time
from .sketch import counts_below, draws_in, quantiles_of
from .workers import run_all

# Those on which bases are compared.
_LEVELS = np.array([0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99])
_MOST_POWERS = 7
# A search that leaves out a share of the dates, rounded down, makes quantiles follow the remainder.
_TRIMS = ((1, 2), (1, 3), (1, 4), (1, 5), (1, 10), (3, 10), (1, 20), (3, 20))
# Beside Akaike's 2 for each term: for picking one trim of many, and for roots, which few statistics need.
_PRICE_OF_A_TRIM, _PRICE_OF_ROOTS = 4, 3
# For a statistic that grows or shrinks as nobs to these powers.
_GROWTHS = (0.5, 1, 2)


class Drawn(NamedTuple):
    """One sample size of one case."""

    probe: Probe
    sketches: np.ndarray
    levels: np.ndarray
    quantiles: np.ndarray

    @classmethod
    def of(cls, work: NullDraws, sketches: np.ndarray) -> "Drawn":
        assert isinstance(work.lent, Probe)
        reps, label = work.chunks * work.draws_a_chunk, work.lent.label
        require_finite(reps - draws_in(sketches), reps, label, MOST_UNDEFINED * reps)
        quantiles = quantiles_of(sketches, levels := measured_levels(reps))
        for tied in quantiles[1:][np.diff(quantiles) <= 0][:1]:
            raise discrete(label, tied, np.ptp(levels[quantiles == tied]))
        return cls(work.lent, sketches, levels, quantiles)

    def shares_below(self, x: np.ndarray) -> np.ndarray:
        return counts_below(self.sketches, x).sum(axis=0) / draws_in(self.sketches)

    def on(self, scale: Scale) -> Estimate:
        reps, cell = draws_in(self.sketches), Cell(entry_for_the_core(self.probe), {"nobs": self.probe.nobs})
        shares = counts_below(self.sketches, self.quantiles[self.levels.searchsorted(ERROR_LEVELS)]) / reps
        return estimate_from(cell, reps, self.levels, scale.forward(self.quantiles), shares)


def scale_for(data: Sequence[Drawn]) -> Scale:
    """The logarithm, for a positive statistic that it makes more symmetric."""
    if min(one.sketches[:, 0, 0].min() for one in data) <= 0:
        return IDENTITY

    def lopsidedness(scale: Scale) -> float:
        ends = (scale.forward(one.quantiles[[0, len(one.levels) // 2, -1]]) for one in data)
        return sum(abs(math.log((last - median) / (median - first))) for first, median, last in ends)

    # A nearly normal law gains nothing, and would get a p-value of 0 below zero.
    return LOG if lopsidedness(LOG) + 0.5 * len(data) < lopsidedness(IDENTITY) else IDENTITY


def _bases(least: int, most_terms: int, scale: Scale, may_grow: bool) -> Iterator[Basis]:
    """Polynomials in 1/nobs or its root."""
    growths = [(0.0, 0.0)]
    if may_grow and scale == LOG:
        growths += [(0.0, sign * growth) for growth in _GROWTHS for sign in (1, -1)]
    if may_grow:
        growths += [(-growth, 0.0) for growth in _GROWTHS]
    for (first, log_slope), step in itertools.product(growths, (1, 0.5)):
        for count in range(1, min(_MOST_POWERS, most_terms) + 1):
            powers = [(first + step * place, 0, 0) for place in range(count)]
            yield Basis(np.array(powers, dtype=float), least, log_slope=log_slope)


def _with_trims(basis: Basis) -> Iterator[Basis]:
    first = basis.powers[0, 0]
    for (step, length), fading in itertools.product(_TRIMS, ((1,), (0.5, 1), (1, 1.5))):
        rows = [(*row, 0, ANY_LAGS) for row in basis.powers] + [
            (first + a, 0, 0, 1, ANY_LAGS) for a in fading
        ]
        yield basis._replace(powers=np.array(rows), cycle_step=step, cycle_length=length)


def _best_basis(data: Sequence[Estimate], scale: Scale, may_grow: bool) -> Basis:
    sizes, places = [one.cell["nobs"] for one in data], data[0].levels.searchsorted(_LEVELS)
    quantiles = np.array([one.quantiles[places] for one in data]).T
    weights = 1 / np.array([one.standard_errors[places] for one in data]).T

    def criterion(basis: Basis) -> float:
        design = weights[:, :, None] * np.array([basis.terms(nobs, 0) for nobs in sizes])
        targets = (weights * (quantiles - [basis.known_part(nobs) for nobs in sizes]))[:, :, None]
        misfit = np.square(targets - design @ (np.linalg.pinv(design, rcond=1e-10) @ targets)).sum()
        price = _PRICE_OF_A_TRIM * bool(basis.cycle_step) + _PRICE_OF_ROOTS * np.ptp(
            basis.powers[:, 0] % 1
        ).astype(bool)
        return misfit / len(_LEVELS) + 2 * len(basis.powers) + price

    if len(sizes) == 1:
        return Basis(np.zeros((1, 3)))
    smooth = sorted(_bases(min(sizes), len(sizes), scale, may_grow), key=criterion)
    # A few terms more than are needed may have been standing in for a remainder.
    shorter = [one._replace(powers=one.powers[:count]) for one in smooth[:2] for count in range(2, 6)]
    trimmed = [one for basis in shorter for one in _with_trims(basis) if 2 * len(one.powers) <= len(sizes)]
    best = min([smooth[0], *trimmed], key=criterion)
    return _with_next_power(best) if len(best.powers) < len(sizes) else best


def _with_next_power(basis: Basis) -> Basis:
    """A term too small to be chosen is still an error. Fitted, it shows in the standard errors."""
    smooth = basis.powers[basis.powers[:, 3] == 0] if basis.cycle_step else basis.powers
    row = smooth[-1].copy()
    row[0] += smooth[-1, 0] - smooth[-2, 0] if len(smooth) > 1 else 1
    return basis._replace(powers=np.vstack([basis.powers, row]))


def fit(data: Sequence[Drawn], region: Region, may_grow: bool) -> Surface:
    scale = scale_for(data)
    estimates = [one.on(scale) for one in data]
    basis = _best_basis(estimates, scale, may_grow)
    # Far below the closest two quantiles, which a heavy tail makes tiny beside the range.
    largest_term = max(basis.terms(one.probe.nobs, 0).max() for one in data)
    closest = min(np.diff(one.quantiles).min() for one in estimates) / largest_term
    finest = max(np.abs(one.quantiles).max() for one in estimates) * 2.0**-48
    resolution = 2.0 ** math.floor(math.log2(max(closest / 4096, finest)))
    return regress(estimates, region, basis, scale, ERROR_LEVELS, resolution)


def simulate(probe: Probe, reps: int, seed: int) -> Surface:
    require_time(probe, reps, probe.label)
    (found,) = run_all([(probe, partial(NullDraws.of, probe, reps, seed, 0))], probe.label)
    return fit([Drawn.of(*found)], Region(probe.nobs, probe.nobs), may_grow=False)
