"""The table of Perron's limit with one break."""

import math

from critvals._statistics.unit_roots.perron import TABULATED_BREAKS
from critvals._statistics.unit_roots.zivot_andrews import BREAK_POWERS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, WITHOUT_LAGS, Design, Piece, powers_of_nobs

_NAME = "perron"
_LIMITS = [
    Cell.of(_NAME, model=model, breaks=[place]) for model in BREAK_POWERS for place in TABULATED_BREAKS
]
# Each has a whole number of rows before every break.
_MILLIONS = {100: 1, 300: 2, 1200: 3}

DESIGN = Design(
    coverage={_NAME: "the limit with one break, from 0.05 to 0.95 of the sample"},
    experiments=[
        Experiment((Cell(limit.statistic, limit.params | {"nobs": nobs}),), millions * MILLION)
        for limit in _LIMITS
        for nobs, millions in _MILLIONS.items()
    ],
    pieces=lambda cell: [Piece(Region(math.inf), Basis(powers_of_nobs(2), min(_MILLIONS)), WITHOUT_LAGS)],
    checks=[],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of(_NAME, nobs=29, break_dates=[12]),
        Cell.of(_NAME, model="both", nobs=60, lags="aic", max_lags=4, break_dates=[20, 45]),
    ],
    limit_checks=[
        (Cell.of(_NAME, model=model, breaks=[place]), 6 * MILLION)
        for model, place in (("intercept", 0.35), ("trend", 0.075), ("both", 0.5), ("both", 0.875))
    ],
)
