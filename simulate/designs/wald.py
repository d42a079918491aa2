"""The table of the limits of the Wald tests for one break, and of the test for one more."""

import math

from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, WITHOUT_LAGS, Design, Piece, shared_terms

MOST_COEFFICIENTS = 10
_NAMES = ("sup-wald", "ave-wald", "exp-wald")
# Each has a whole number of steps in 15% of it.
_GRIDS = (80, 160, 320, 640)


def on_grids(limits: list[Cell], millions: float) -> Experiment:
    cells = (Cell(cell.statistic, cell.params | {"nobs": steps}) for cell in limits for steps in _GRIDS)
    return Experiment(tuple(cells), round(millions * MILLION))


def from_grids(cell: Cell) -> list[Piece]:
    """A grid misses a maximum by 1/√steps, and a mean by 1/steps."""
    powers = (0, 1) if cell.name in _NAMES[1:] else (0, 0.5, 1)
    return [Piece(Region(math.inf), Basis(shared_terms(*((a, 0) for a in powers)), _GRIDS[0]), WITHOUT_LAGS)]


def _limits(df: int) -> list[Cell]:
    sequential = (Cell.of("bai-perron-sequential", df=df, count=count) for count in range(5))
    return [*(Cell.of(name, df=df) for name in _NAMES), *sequential]


_RANGE = f"the limit for trim 0.15 and df up to {MOST_COEFFICIENTS}"

DESIGN = Design(
    coverage=dict.fromkeys(_NAMES, _RANGE) | {"bai-perron-sequential": f"{_RANGE}; count up to 4"},
    experiments=[on_grids(_limits(df), 2.5) for df in range(1, MOST_COEFFICIENTS + 1)],
    pieces=from_grids,
    checks=[],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of("sup-wald", nobs=30),
        Cell.of("ave-wald", trend="ct", nobs=45, trim=0.1),
        Cell.of("exp-wald", trend="ctt", nobs=30),
        Cell.of("bai-perron-sequential", trend="ct", nobs=60, break_dates=[14, 45]),
    ],
    # The test suite compares the other limits with their exact laws.
    limit_checks=[(Cell.of("exp-wald", df=df), 4 * MILLION) for df in (1, 4)],
)
