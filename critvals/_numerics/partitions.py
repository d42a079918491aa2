"""A regression whose coefficients all change at some dates: how well each choice of dates fits.

A date is the first row of a new regime.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from critvals._errors import PicklesAsBuiltIn

from .arrays import column_in_words, in_unit_range
from .regression import least_squares
from .stretches import eliminate, running_moments

# In a regime, a regressor must keep more than this share of its squares once those before it are removed.
_COLLINEAR = 1e-12


class CollinearRegime(PicklesAsBuiltIn, ValueError):
    """A law knows columns and rows by position. Whoever has their names puts them in the error."""

    def __init__(self, column: int, width: int, first: int, last: int, cure: str) -> None:
        self.column, self.width, self.first, self.last, self.cure = column, width, first, last, cure
        super().__init__(self.in_words(("",) * width, lambda row: f"row {row}"))

    def in_words(self, names: tuple[str, ...], label: Callable[[int], str]) -> str:
        """`names` are those of the last columns. The others are deterministic terms."""
        place = self.column - self.width + len(names)
        regressor = f"{column_in_words(place, names)} of the regressors" if place >= 0 else "the trend"
        return (
            f"{regressor} is constant, or collinear with the other terms, from {label(self.first)} to "
            f"{label(self.last)}, so its coefficient there cannot be estimated: {self.cure}"
        )


def basis_of(design: np.ndarray, start: int = 0) -> np.ndarray:
    """Orthonormal columns, of which the first j span the design's first j. Its rows count from `start`."""
    rows, width = design.shape
    basis, triangle = np.linalg.qr(in_unit_range(design))
    for column in np.flatnonzero(np.abs(np.diag(triangle)) <= 1e-13 * np.sqrt(rows))[:1].tolist():
        raise CollinearRegime(column, width, start, start + rows - 1, "leave it out")
    return basis


def require_full_rank(
    design: np.ndarray, starts: Sequence[int], rows: int, cure: str, first: int = 0
) -> None:
    """In each stretch of so many rows from one of the `starts`. The design's own rows count from `first`."""
    width, at = design.shape[1], np.asarray(starts)
    moments = running_moments(basis_of(design, first).T)
    pivots = np.einsum("iis->is", eliminate(moments[:, :, at + rows] - moments[:, :, at], width))
    for column, place in np.argwhere(~(pivots > _COLLINEAR))[:1].tolist():
        raise CollinearRegime(column, width, first + starts[place], first + starts[place] + rows - 1, cure)


def by_regime(design: np.ndarray, dates: Sequence[int]) -> np.ndarray:
    """Its columns once for each regime, with zeros in the other regimes' rows."""
    time = np.arange(len(design))[:, None]
    edges = pairwise([0, *dates, len(design)])
    return np.hstack([design * ((start <= time) & (time < stop)) for start, stop in edges])


class Partitions:
    """Sums of squares are shares of that without a break."""

    def __init__(self, y: np.ndarray, design: np.ndarray) -> None:
        self.rows, self.width = design.shape
        self.basis = basis_of(design)
        residuals = least_squares(y, self.basis).residuals
        self.residuals = residuals / np.linalg.norm(residuals)
        self.moments = running_moments(np.vstack([self.basis.T, self.residuals]))

    def _squares(self, moments: np.ndarray) -> np.ndarray:
        """The result is infinite where the regressors are collinear."""
        pivots = np.einsum("iis->is", eliminate(moments, self.width))
        return np.where((pivots[:-1] > _COLLINEAR).all(axis=0), pivots[-1].clip(0), np.inf)

    def split(self, start: int, stop: int, shortest: int) -> np.ndarray:
        """Of these rows, for each date that leaves `shortest` rows either side."""
        inner = self.moments[:, :, start + shortest : stop - shortest + 1]
        first, last = self.moments[:, :, start, None], self.moments[:, :, stop, None]
        return self._squares(inner - first) + self._squares(last - inner)

    def squares(self, dates: Sequence[int]) -> float:
        """With all their digits, which running sums lose at a huge break. It raises at an exact fit."""
        return least_squares(self.residuals, by_regime(self.basis, dates)).squares

    def best(self, most: int, shortest: int) -> list[tuple[int, ...]]:
        """The dates that fit best, for each number of breaks from 0 to `most`: Bai and Perron's recursion."""
        n, h = self.rows, shortest
        if most < 2:
            return [(), (h + int(self.split(0, n, h).argmin()),)][: most + 1]
        # [breaks, t]: the least sum for the first t rows, and the last date of that partition.
        least, latest = np.full((most + 1, n + 1), np.inf), np.zeros((most + 1, n + 1), dtype=int)
        least[0, h:] = self._squares(self.moments[:, :, h:].copy())
        for stop in (*range(2 * h, n - h + 1), n):
            starts = slice(h, stop - h + 1)
            last = self._squares(self.moments[:, :, stop, None] - self.moments[:, :, starts])
            totals = least[:-1, starts] + last
            least[1:, stop], latest[1:, stop] = totals.min(axis=1), h + totals.argmin(axis=1)
        found = []
        for count in range(most + 1):
            edges = [n]
            for breaks in range(count, 0, -1):
                edges.insert(0, int(latest[breaks, edges[0]]))
            found.append(tuple(edges[:-1]))
        return found
