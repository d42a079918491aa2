"""The table of Kapetanios' statistic."""

from collections.abc import Iterable, Iterator

from critvals._statistics.unit_roots.zivot_andrews import BREAK_POWERS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, WITHOUT_LAGS, Design, Piece, shared_terms

_NAME = "kapetanios"
_LEAST_NOBS, _BREAKS = 100, range(1, 9)


def _experiments(sizes: Iterable[int], millions: float) -> Iterator[Experiment]:
    for nobs in sizes:
        for model in BREAK_POWERS:
            cells = (Cell.of(_NAME, model=model, max_breaks=breaks, nobs=nobs) for breaks in _BREAKS)
            yield Experiment(tuple(cells), round(millions * MILLION))


def _pieces(cell: Cell) -> list[Piece]:
    powers = shared_terms((0, 0), (0.5, 0), (1, 0), (1.5, 0), (2, 0), (1, 1), (1.5, 1), (2, 1), (2, 2))
    # Rounding 0.05·nobs = nobs/20 down lets the breaks come closer together.
    return [
        Piece(Region(_LEAST_NOBS), Basis(powers, _LEAST_NOBS, cycle_step=1, cycle_length=20), WITHOUT_LAGS)
    ]


DESIGN = Design(
    coverage={_NAME: "trim 0.05; 1 to 8 breaks; nobs from 100 to the limit; lags 0"},
    experiments=[
        *_experiments((99, 100, 106, 112, 118, 120, 131, 139, 160, 179, 210, 260, 319), 2),
        *_experiments((460, 719, 1200), 1.5),
        *_experiments((2400, 5000), 1),
    ],
    pieces=_pieces,
    checks=[*_experiments((101, 119, 147, 249), 2), *_experiments((599,), 1.5), *_experiments((3500,), 1)],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of(_NAME, model="both", max_breaks=10, nobs=80),
        Cell.of(_NAME, model="trend", max_breaks=3, trim=0.15, nobs=60, lags=2),
    ],
)
