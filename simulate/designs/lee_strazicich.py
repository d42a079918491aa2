"""The table of Lee and Strazicich's statistic with one break."""

from collections.abc import Iterable, Iterator

from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, WITHOUT_LAGS, Design, Piece, shared_terms

_NAME = "lee-strazicich"
_LEAST_NOBS = 29


def _experiments(lengths: Iterable[int], millions: float) -> Iterator[Experiment]:
    for length in lengths:
        for model in "intercept", "both":
            yield Experiment((Cell.of(_NAME, model=model, nobs=length - 1),), round(millions * MILLION))


def _pieces(cell: Cell) -> list[Piece]:
    powers = shared_terms((0, 0), (0.5, 0), (1, 0), (1.5, 0), (2, 0), (1, 1), (2, 1))
    # Rounding a tenth of the series' length down lets in more dates.
    basis = Basis(powers, _LEAST_NOBS, cycle_step=1, cycle_length=10, cycle_offset=1)
    return [Piece(Region(_LEAST_NOBS), basis, WITHOUT_LAGS)]


DESIGN = Design(
    coverage={_NAME: f"count 1; trim 0.1; nobs from {_LEAST_NOBS} to the limit; lags 0"},
    experiments=[
        *_experiments((28, 30, 34, 39, 40, 45, 49, 60, 69, 80, 109, 150, 239, 400), 4),
        *_experiments((900, 2000, 6000), 2),
    ],
    pieces=_pieces,
    checks=[*_experiments((30, 37, 59, 100, 305), 3), *_experiments((4000,), 1.5)],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of(_NAME, model="both", nobs=40, lags=5),
        Cell.of(_NAME, count=2, nobs=29),
        Cell.of("lumsdaine-papell", model="both", nobs=29),
    ],
)
