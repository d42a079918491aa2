"""The table of Gregory and Hansen's statistics without lags."""

import itertools
import math
from collections.abc import Iterable, Iterator

from critvals._statistics.cointegration.gregory_hansen import MODELS, changing
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, WITHOUT_LAGS, Design, Piece, shared_terms

_NAMES = tuple(f"gregory-hansen-{suffix}" for suffix in ("t", "zt", "za"))
_CASES = [{"model": model, "dim": dim} for model, dim in itertools.product(MODELS, range(2, 6))]
_SHORTEST = 30


def _least_length(case: dict[str, object]) -> int:
    """In a shorter series the trim would leave a regime fewer values than coefficients."""
    return math.ceil(changing(case) * 20 / 3)


def _experiments(lengths: Iterable[int], millions: float, every: int = 1) -> Iterator[Experiment]:
    for length, case in itertools.product(lengths, _CASES[::every]):
        if length >= _least_length(case):
            cells = (Cell.of(name, nobs=length - 1, **case) for name in _NAMES)
            yield Experiment(tuple(cells), round(millions * MILLION))


def _pieces(cell: Cell) -> list[Piece]:
    least = max(_SHORTEST, _least_length(cell.params)) - 1
    powers = shared_terms((0, 0), (0.5, 0), (1, 0), (1.5, 0), (2, 0), (1, 1), (2, 1))
    # Rounding 3/20 of the series' length down lets in more dates.
    basis = Basis(powers, least, cycle_step=3, cycle_length=20, cycle_offset=1)
    return [Piece(Region(least), basis, WITHOUT_LAGS)]


DESIGN = Design(
    coverage=dict.fromkeys(
        _NAMES,
        f"dim up to 5; trim 0.15; lags 0; from {_SHORTEST} values, or 7 for each coefficient that changes, "
        "to the limit",
    ),
    experiments=[
        *_experiments((28, 30, 33, 34, 39, 40, 46, 47, 53, 60), 1.2),
        *_experiments((66, 80, 99, 127, 186, 260), 0.8),
        *_experiments((400, 800), 0.5),
        *_experiments((1600,), 0.4),
    ],
    pieces=_pieces,
    checks=[*_experiments((31, 43, 100), 1.5), *_experiments((500,), 1.2, every=5)],
    tolerance=0.001,
    on_demand_checks=[
        Cell.of(_NAMES[0], dim=2, model="regime", nobs=40, lags="aic", max_lags=3),
        Cell.of(_NAMES[1], dim=6, nobs=29, lags=2),
    ],
)
