"""The table of Saikkonen and Lütkepohl's limit with one trend break."""

from collections.abc import Iterable

from critvals._statistics.cointegration.saikkonen_lutkepohl import TABULATED_BREAKS

from ..engine.cells import Cell, Experiment
from . import MILLION, coarse_design, limit_only

_NAME = "saikkonen-lutkepohl"


def _experiments(places: Iterable[float], millions: int) -> list[Experiment]:
    return [
        Experiment(
            tuple(Cell.of(_NAME, dim=dim, trend="ct", breaks=[place]) for dim in range(1, 13)),
            millions * MILLION,
        )
        for place in places
    ]


DESIGN = coarse_design(
    coverage={_NAME: "Also the limit with one break, for dim up to 12"},
    experiments=_experiments(TABULATED_BREAKS, 3),
    pieces=lambda cell: [limit_only()],
    checks=_experiments((0.01, 0.037, 0.075, 0.25, 0.55, 0.875), 2),
    borrows_limit=False,
)
