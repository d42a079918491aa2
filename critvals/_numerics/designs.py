"""The columns of a regression, described without copying them, so that a long one need never be built.

A design is a list of pieces that all end at the same date: series, tables, and `Lags` of either.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

# Up to here the whole matrix is cheap.
LONG = 10_000
# The values in a block of rows that fits the processor's cache.
_BLOCK = 2**16


class Lags(NamedTuple):
    """Every column of the table at the first of the lags, then at the second, and so on."""

    table: np.ndarray
    lags: Sequence[int]


Piece: TypeAlias = np.ndarray | Lags
Design: TypeAlias = Sequence[Piece]


def _tables_and_lags(design: Design) -> Iterator[tuple[np.ndarray, int]]:
    for piece in design:
        table, lags = piece if isinstance(piece, Lags) else (piece, [0])
        yield from ((table, lag) for lag in lags)


def _width(table: np.ndarray) -> int:
    return table.shape[1] if table.ndim > 1 else 1


def _slices(design: Design, rows: int) -> list[np.ndarray]:
    return [table[len(table) - rows - lag : len(table) - lag] for table, lag in _tables_and_lags(design)]


def width_of(design: Design) -> int:
    return sum(_width(table) for table, _ in _tables_and_lags(design))


def most_rows(design: Design) -> int:
    return min(len(table) - lag for table, lag in _tables_and_lags(design))


def dense(design: Design, rows: int) -> np.ndarray:
    """The last `rows` rows, as one matrix."""
    return np.column_stack([np.empty((rows, 0)), *_slices(design, rows)])


def fitted(design: Design, rows: int, slopes: np.ndarray) -> np.ndarray:
    """dense(design, rows) @ slopes."""
    tables, total = _slices(design, rows), np.zeros((rows, *slopes.shape[1:]))
    own_slopes = np.split(slopes, np.cumsum([_width(table) for table in tables], dtype=int))
    for start in range(0, rows, _BLOCK // 4):
        part = slice(start, start + _BLOCK // 4)
        for table, own in zip(tables, own_slopes, strict=False):
            total[part] += table[part] @ own if table.ndim > 1 else np.multiply.outer(table[part], own[0])
    return total


def condensed(rows: int, *designs: Design) -> list[np.ndarray]:
    """A matrix for each design, with the inner products of its last `rows` rows, and those between them.

    Least squares depends on nothing else but the number of rows. Short designs come as they are, and long
    ones from R of a QR decomposition, which unlike the products themselves loses no digits.
    """
    widths = [width_of(design) for design in designs]
    if rows <= max(LONG, 2 * sum(widths)):
        return [dense(design, rows) for design in designs]
    from scipy.fft import dct

    triangle = _triangle([piece for design in designs for piece in design], rows)
    # A rotation spreads each column over its rows, as data are: checks for collinearity go by the largest.
    return np.split(dct(triangle, norm="ortho", axis=0), np.cumsum(widths[:-1], dtype=int), axis=1)


class _Source(NamedTuple):
    """A table, and the range of the lags at which a design reads it."""

    table: np.ndarray
    shortest: int
    longest: int

    def dates(self, stride: int) -> int:
        """How many dates `stride` successive rows of the design read."""
        return self.longest - self.shortest + stride

    def windows(self, rows: int, stride: int) -> np.ndarray:
        """[window, date, column]: the values behind each run of `stride` rows."""
        table = self.table.reshape(len(self.table), -1)[len(self.table) - rows - self.longest :]
        views = sliding_window_view(table, self.dates(stride), axis=0)
        return views[::stride][: rows // stride].swapaxes(1, 2)


def _triangle(design: Design, rows: int) -> np.ndarray:
    """Successive rows of lags hold nearly the same values, and one window holds those of `stride` rows.

    Every row of a given place in its window is then a choice of columns from the windows. So the windows'
    own triangle can stand in for them, at a cost that grows with the number of lags and not with its square.
    """
    reads = [(table, lag) for table, lag in _tables_and_lags(design) if _width(table)]
    sources: dict[int, _Source] = {}
    for table, lag in reads:
        _, shortest, longest = sources.get(id(table), (table, lag, lag))
        sources[id(table)] = _Source(table, min(shortest, lag), max(longest, lag))

    def widths(stride: int) -> list[int]:
        return [source.dates(stride) * _width(source.table) for source in sources.values()]

    def work(stride: int) -> float:
        return sum(widths(stride)) * (rows / stride * sum(widths(stride)) + stride * width**2)

    width = width_of(design)
    stride = min((2**power for power in range(8)), key=work)
    starts = dict(zip(sources, np.cumsum([0, *widths(stride)]).tolist(), strict=False))
    # The first rows, which do not fill a window.
    rest = rows % stride
    views = [source.windows(rows - rest, stride) for source in sources.values()]
    of_windows = _stacked_triangle(_blocks(views), sum(widths(stride)))

    def columns(place: int) -> Iterator[int]:
        for table, lag in reads:
            first = starts[id(table)] + (sources[id(table)].longest - lag + place) * _width(table)
            yield from range(first, first + _width(table))

    first_rows = np.column_stack([table[:rest] for table in _slices(design, rows)])
    chosen = (of_windows[:, list(columns(place))] for place in range(stride))
    return _stacked_triangle(itertools.chain([first_rows], chosen), width)


def _blocks(views: list[np.ndarray]) -> Iterator[np.ndarray]:
    """The windows of all sources side by side, a few rows at a time."""
    count = max(_BLOCK // sum(view[0].size for view in views), 512)
    for start in range(0, len(views[0]), count):
        parts = [view[start : start + count].transpose(1, 2, 0) for view in views]
        block = np.empty((sum(part[..., 0].size for part in parts), parts[0].shape[2]))
        # The transpose is in LAPACK's order.
        yield np.concatenate([part.reshape(-1, part.shape[2]) for part in parts], out=block).T


def _stacked_triangle(blocks: Iterable[np.ndarray], width: int) -> np.ndarray:
    """R of the blocks, one below the other. It overwrites them."""
    from scipy.linalg.lapack import dtpqrt

    triangle, panel = np.zeros((width, width), order="F"), min(max(width // 12, 4), 32, width)
    for block in filter(len, blocks):
        triangle = dtpqrt(0, panel, triangle, block, overwrite_a=True, overwrite_b=True)[0]
    return triangle
