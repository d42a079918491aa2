"""The table of the bounds tests whose orders AIC or BIC has chosen."""

from collections.abc import Iterable, Iterator

from critvals._statistics.cointegration.ardl import search_fades
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, Piece, powers_of_nobs, shared_terms, wide_design
from .ardl_lags import F_AND_T, columns_of
from .default_search import RULES

# The models to compare multiply with each regressor, so there are no more than five.
_SEARCHES = [(count, most) for count in range(6) for most in range(1, 5)]
# Rows beyond the columns of the largest model, of which the deterministic terms take up to two.
_SPARE = 4


def _millions(count: int, most: int) -> float:
    models = most * (most + 1) ** count
    return 0.5 if models < 1000 else 0.35 if models < 5000 else 0.25


def _experiments(
    spares: Iterable[int], searches: Iterable[tuple[int, int]], effort: float
) -> Iterator[Experiment]:
    for count, most in searches:
        for spare in spares:
            for bound in "lower", "upper":
                case = {"regressors": count, "bound": bound, "nobs": columns_of(count, most) + spare}
                cells = (
                    Cell.of(name, trend=trend, order=rule, max_order=most, **case)
                    for name, trend in F_AND_T
                    for rule in RULES
                )
                yield Experiment(tuple(cells), round(effort * _millions(count, most) * MILLION))


def _pieces(cell: Cell) -> list[Piece]:
    columns = columns_of(cell["regressors"], cell["max_order"])
    short = Basis(powers_of_nobs(4), _SPARE + 1, 1 - columns)
    # A search that fades does so as 1/√nobs.
    fades = search_fades(cell.params)
    long = Basis(shared_terms(*((power, 0) for power in (0, *[0.5] * fades, 1, 2, 3, 4))), 23, 8 - columns)
    return [
        Piece(Region(columns + _SPARE, columns + 14), short, Region(0, columns + 21)),
        Piece(Region(columns + 15, 2.0**62), long, Region(columns + 11, 2.0**62), fades),
    ]


DESIGN = wide_design(
    coverage=dict.fromkeys(
        ("ardl-f", "ardl-t"),
        f"Also AIC and BIC with max_order up to 4 for up to 5 regressors, "
        f"with {_SPARE} rows more than those columns",
    ),
    experiments=list(_experiments((_SPARE, 5, 6, 8, 11, 15, 21, 30, 46, 80, 200), _SEARCHES, 1)),
    pieces=_pieces,
    checks=[
        *_experiments((7, 37), ((0, 3), (1, 4), (2, 2), (3, 4)), 1.2),
        *_experiments((10,), ((4, 4), (5, 2)), 1.2),
        *_experiments((600,), ((1, 4), (3, 2)), 0.8),
    ],
)
