"""The table of the limits of Bai and Perron's tests for up to five breaks."""

from ..engine.cells import Cell
from . import MILLION, Design
from .wald import MOST_COEFFICIENTS, from_grids, on_grids

_OPTIONS = {"bai-perron-f": "count", "bai-perron-udmax": "max_breaks"}


def _limits(df: int) -> list[Cell]:
    return [Cell.of(name, df=df, **{key: breaks}) for name, key in _OPTIONS.items() for breaks in range(1, 6)]


DESIGN = Design(
    coverage={
        name: f"the limit for trim 0.15 and df up to {MOST_COEFFICIENTS}; {key} up to 5"
        for name, key in _OPTIONS.items()
    },
    experiments=[on_grids(_limits(df), 4) for df in range(1, MOST_COEFFICIENTS + 1)],
    pieces=from_grids,
    checks=[],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of("bai-perron-f", nobs=30, count=3),
        Cell.of("bai-perron-udmax", trend="ct", nobs=50, trim=0.1),
    ],
    limit_checks=[
        (Cell.of("bai-perron-f", df=1, count=5), 4 * MILLION),
        (Cell.of("bai-perron-f", df=5, count=2), 4 * MILLION),
        (Cell.of("bai-perron-udmax", df=3), 4 * MILLION),
    ],
)
