"""The table of the bubble tests without lags.

The default window is rounded down, and each further row of it lowers the quantiles by a visible step. So
every window has a surface of its own, through its shortest, middle and longest series.
"""

import itertools
from collections.abc import Iterable

import numpy as np

from critvals._statistics.unit_roots.bubbles import default_window
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, Design, Piece

_NAMES = ("sadf", "gsadf")
_SHORTEST, _LONGEST = 20, 2000
# The rows of the series that share a window.
_SIZES = [
    [length - 1 for length in lengths]
    for _, lengths in itertools.groupby(range(_SHORTEST, _LONGEST + 1), default_window)
]


def _experiment(sizes: Iterable[int], millions: float) -> Experiment:
    return Experiment(
        tuple(Cell.of(name, nobs=nobs) for nobs in sizes for name in _NAMES), round(millions * MILLION)
    )


def _windows(above: int, up_to: int, millions: float) -> Experiment:
    own = (sizes for sizes in _SIZES if above < sizes[-1] <= up_to)
    return _experiment((sizes[place] for sizes in own for place in (0, len(sizes) // 2, -1)), millions)


def _pieces(cell: Cell) -> list[Piece]:
    powers, regions = np.array([(0, 0, 0), (0.5, 0, 0)]), (Region(sizes[0], sizes[-1]) for sizes in _SIZES)
    return [Piece(region, Basis(powers, region.nobs_min), region) for region in regions]


DESIGN = Design(
    coverage=dict.fromkeys(
        _NAMES, f"the default window; lags 0; series of {_SHORTEST} to {_LONGEST:,} values"
    ),
    experiments=[_windows(0, 200, 6), _windows(200, 700, 2), _windows(700, _LONGEST, 1.1)],
    pieces=_pieces,
    checks=[
        _experiment((20, 29, 30, 47, 99, 150), 4),
        _experiment((240, 399, 555), 2),
        _experiment((800, 1300), 0.8),
        _experiment((1950,), 0.8),
    ],
    tolerance=0.001,
    on_demand_checks=[Cell.of("gsadf", nobs=28, lags=1), Cell.of("sadf", nobs=120, lags=2, min_window=12)],
)
