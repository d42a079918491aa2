"""The table of Saikkonen and Lütkepohl's limit without trend breaks."""

from ..engine.cells import Cell, Experiment
from . import MILLION, Design, limit_only

_NAME = "saikkonen-lutkepohl"


def _experiments(millions: int) -> list[Experiment]:
    return [
        Experiment(tuple(Cell.of(_NAME, dim=dim, trend=trend) for dim in range(1, 21)), millions * MILLION)
        for trend in ("c", "ct")
    ]


DESIGN = Design(
    coverage={_NAME: "dim up to 20, without trend breaks"},
    experiments=_experiments(4),
    pieces=lambda cell: [limit_only()],
    checks=_experiments(2),
    tolerance=0.001,
    on_demand_checks=[
        Cell.of(_NAME, dim=3, trend="ct", breaks=(0.2, 0.5, 0.679)),
        Cell.of(_NAME, dim=2, trend="ct", nobs=48, lags=1, estimate_breaks=1),
    ],
)
