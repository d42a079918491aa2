"""A design says what to simulate for one table file, which surfaces to fit, and how to check them.

Each module is named for its family and offers ``DESIGN``.
"""

import importlib
import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from critvals import _statistics
from critvals._spec.statistic import SAMPLED
from critvals._storage.layout import five_columns
from critvals._surface import ANY_LAGS, Basis, Region, point_of

from ..engine.cells import Cell, Experiment

MILLION = 1_000_000
# The everyday laws are tabulated from so many values on.
SHORTEST_SERIES = 12
# Sample sizes for systems whose limit is simulated directly, and others to check them on.
SYSTEM_SIZES = (18, 20, 22, 25, 29, 34, 40, 47, 55, 63, 70, 80, 95, 120, 160, 250, 450)
SYSTEM_CHECK_SIZES = (26, 36, 51, 66, 81, 140, 700)
# The far tails are sampled, not counted, and have designs of another kind.
FAMILIES = tuple(family for family in _statistics.FAMILIES if family not in SAMPLED)


class Piece(NamedTuple):
    """One surface of a case."""

    region: Region
    basis: Basis
    # Usually wider than `region`, so that its edges lie inside the data.
    fitted_on: Region
    # Whether it takes the limit too, whatever lags that is filed under.
    with_limit: bool = False

    def takes(self, cell: Cell) -> bool:
        nobs, lags = point_of(cell.params)
        return self.fitted_on.contains(nobs, lags) or (self.with_limit and nobs == math.inf)


WITHOUT_LAGS = Region(0)
ALL_CELLS = Region(0, lags_max=MILLION)
# Schwert's rule counts the values of the series, and a region only the rows. This factor makes up for that.
ABOVE_SCHWERT = 12.4


def bands(region: Region, basis: Basis, cuts: Sequence[float], overlap: float) -> list[Piece]:
    """Split a surface at the given values of lags/nobs. Each part is fitted `overlap` beyond its cuts."""
    return [
        Piece(
            region._replace(ratio_from=low, ratio_below=high),
            basis._replace(lag_unit=max(1 / high, basis.lag_unit)),
            ALL_CELLS._replace(ratio_from=low - overlap, ratio_below=high + overlap),
        )
        for low, high in itertools.pairwise([0.0, *cuts, math.inf])
    ]


@dataclass(frozen=True)
class Design:
    # The covered range of each statistic, in words.
    coverage: Mapping[str, str]
    experiments: Sequence[Experiment]
    # The surfaces of the case that a cell belongs to.
    pieces: Callable[[Cell], Iterable[Piece]]
    # Covered cells to test on fresh draws, and how far from 0.05 a 5% test may reject there.
    checks: Sequence[Experiment]
    tolerance: float
    # Cells that the table does not cover, to test simulation on demand.
    on_demand_checks: Sequence[Cell]
    # Cells whose exact law is fitted, in a table that has no experiments.
    exact_cells: Sequence[Cell] = ()
    # Covered cells to test against their exact law, which has no noise of its own.
    exact_checks: Sequence[Cell] = ()
    # Limits that no kernel can draw, to test against a fresh extrapolation with so many draws.
    limit_checks: Sequence[tuple[Cell, int]] = ()
    # The largest standard error allowed for the 5% critical value of a cell.
    precision: Sequence[tuple[Cell, float]] = ()
    # Whether the surfaces take their limit from the statistic's own table, where it has one.
    borrows_limit: bool = False
    # They also take that table's law without lags at these sizes.
    borrowed_sizes: Sequence[int] = ()
    # Of its draws' quantiles, a coarse table keeps those at COARSE_LEVELS alone.
    coarse: bool = False
    # A wide one has the many laws of short samples and searches, each of which can have only so many draws.
    wide: bool = False


coarse_design = partial(Design, tolerance=0.001, on_demand_checks=(), borrows_limit=True, coarse=True)
wide_design = partial(coarse_design, tolerance=0.002, wide=True)


def design_of(family: str) -> Design:
    if family not in FAMILIES:
        raise ValueError(f"unknown family {family!r}: use {', '.join(FAMILIES)}")
    design: Design = importlib.import_module(f"{__name__}.{family.replace('-', '_')}").DESIGN
    return design


def powers_of_nobs(degree: int) -> np.ndarray:
    return np.array([(a, 0, 0) for a in range(degree + 1)], dtype=float)


def in_nobs(least: int, degree: int) -> Piece:
    """Return a polynomial in 1/nobs from `least` rows to the limit, without lags."""
    return Piece(Region(least), Basis(powers_of_nobs(degree), least), WITHOUT_LAGS)


def limit_only() -> Piece:
    return Piece(Region(math.inf), Basis(powers_of_nobs(0)), Region(math.inf))


def as_drawn(region: Region, lags: Iterable[int]) -> Piece:
    """Keep the quantiles of each of these lags as they were drawn, for a region of a single size."""
    own = sorted(lags)
    region = region._replace(lags_min=own[0], lags_max=own[-1])
    return Piece(region, Basis(terms_for_each_lag(own, [0])), region)


def of_length(least: float, most: float = math.inf) -> Region:
    """A series has nobs + lags + 1 values, or nobs + max_lags + 1."""
    return ALL_CELLS._replace(rows_per_lag=-1, spare_min=least - 1, spare_max=most - 1)


def least_nobs(variables: int) -> int:
    """Return the size at which the tables of systems begin."""
    return 20 + 5 * variables


def fitted_at(nobs: int | None, counts: Iterable[int]) -> list[int]:
    """Return the numbers of variables whose surfaces reach down to this sample size, or nearly."""
    return [count for count in counts if nobs is None or nobs >= 0.85 * least_nobs(count)]


def covered_at(nobs: int | None, counts: Iterable[int]) -> list[int]:
    return [count for count in counts if nobs is None or nobs >= least_nobs(count)]


def powers_of_nobs_and_lags(degree: int, parity_degree: int, nobs_degree: float = math.inf) -> np.ndarray:
    """Return terms in 1/nobs and lags/nobs up to a total degree, with 1/nobs itself up to `nobs_degree`.

    Quantiles zigzag with the parity of the lags by an amount of order 1/nobs, so every term that
    alternates in sign carries that factor.
    """
    smooth = [(a, b, 0) for a in range(degree + 1) for b in range(degree + 1 - a)]
    alternating = [(a, b, 1) for a in range(1, parity_degree + 1) for b in range(parity_degree + 1 - a)]
    return np.array([term for term in smooth + alternating if term[0] <= nobs_degree], dtype=float)


def shared_terms(*powers: tuple[float, ...]) -> np.ndarray:
    """Return terms for all lags, from their powers of 1/nobs, the remainder, and perhaps lags/nobs."""
    return np.array([(a, sum(b), 0, d, ANY_LAGS) for a, d, *b in powers], dtype=float)


def with_remainder(shared: np.ndarray, lags: Iterable[int] = ()) -> np.ndarray:
    """Add the terms that a trim's rounding needs in a short series: for all lags, and for each of these."""
    own = [(1, 0, 0, 1, lag) for lag in lags]
    return np.vstack([five_columns(shared), shared_terms((1, 1), (1, 1, 1)), *own])


def with_own_terms(shared: np.ndarray, lags: Iterable[int], powers: Sequence[float]) -> np.ndarray:
    """Return terms for all lags, and then those of `terms_for_each_lag`."""
    return np.vstack([five_columns(shared), terms_for_each_lag(lags, powers)])


def terms_for_each_lag(lags: Iterable[int], powers: Sequence[float]) -> np.ndarray:
    """Return powers of 1/nobs with their own coefficient at each lag, for laws not smooth in the lags."""
    return np.array([(a, 0, 0, 0, lag) for lag in lags for a in powers], dtype=float)
