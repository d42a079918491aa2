"""The table of the CUSUM tests. Those of recursive residuals hold for any design."""

from collections.abc import Iterable, Iterator

from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, WITHOUT_LAGS, Design, Piece, shared_terms

_RECURSIVE = ("recursive-cusum", "cusum-squares")
_LEAST_NOBS = 20


def _experiments(sizes: Iterable[int], millions: int) -> Iterator[Experiment]:
    for nobs in sizes:
        yield Experiment(
            tuple(Cell.of(name, nobs=nobs) for name in ("ols-cusum", *_RECURSIVE)), millions * MILLION
        )
        yield Experiment((Cell.of("ols-cusum", trend="ct", nobs=nobs),), millions * MILLION)


def _pieces(cell: Cell) -> list[Piece]:
    powers = shared_terms((0, 0), (0.5, 0), (1, 0), (1.5, 0), (2, 0))
    basis = Basis(powers, _LEAST_NOBS, log_slope=-0.5 if cell.name == "cusum-squares" else 0.0)
    return [Piece(Region(_LEAST_NOBS), basis, WITHOUT_LAGS)]


DESIGN = Design(
    coverage={
        "ols-cusum": f"trends c and ct without regressors; nobs from {_LEAST_NOBS} to the limit",
        **dict.fromkeys(_RECURSIVE, f"any design with {_LEAST_NOBS - 1} recursive residuals or more"),
    },
    experiments=list(_experiments((18, 20, 23, 27, 33, 42, 55, 80, 130, 230, 500, 1500, 6000), 5)),
    pieces=_pieces,
    checks=[*_experiments((21, 30, 65, 340), 4), *_experiments((10_000,), 2)],
    tolerance=0.001,
    on_demand_checks=[Cell.of("recursive-cusum", nobs=12), Cell.of("ols-cusum", trend="ctt", nobs=30)],
)
