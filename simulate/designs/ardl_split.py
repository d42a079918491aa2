"""The table of the bounds tests with regressors that are split into their rises and falls."""

import math
from collections.abc import Iterator

from critvals._surface import Basis, Region

from ..engine.cells import Cell
from . import WITHOUT_LAGS, Piece, powers_of_nobs, wide_design
from .ardl_lags import F_AND_T, LONGEST, columns_of
from .fixed_lags import experiments

# The regressors, and those among them that are split.
_MODELS = (1, (1,)), (2, (1,)), (2, (1, 2)), (3, (1,))
_ORDERS, _LEAST = range(3), 30


def _groups(nobs: int, order: int) -> Iterator[list[Cell]]:
    for count, split in _MODELS:
        for bound in "lower", "upper":
            own = {"regressors": count, "asymmetric": split, "bound": bound, "nobs": nobs, "order": order}
            yield [Cell.of(name, trend=trend, **own) for name, trend in F_AND_T]


def _pieces(cell: Cell) -> list[Piece]:
    # Between the rows and the degrees of freedom.
    offset = -0.8 * columns_of(cell["regressors"] + len(cell["asymmetric"]), cell["order"])
    basis = Basis(powers_of_nobs(3), _LEAST + offset, offset)
    return [Piece(Region(_LEAST, LONGEST if cell["order"] else math.inf), basis, WITHOUT_LAGS)]


DESIGN = wide_design(
    coverage=dict.fromkeys(
        ("ardl-f", "ardl-t"),
        f"Also asymmetric, for one of up to 3 regressors or both of 2: order up to {_ORDERS[-1]}, "
        f"and nobs from {_LEAST} to the limit",
    ),
    experiments=experiments(_groups, dict.fromkeys((29, 34, 43, 60, 100, 200, 600), 0.5), _ORDERS),
    pieces=_pieces,
    checks=[*experiments(_groups, {31: 0.5, 75: 0.5}, _ORDERS), *experiments(_groups, {900: 0.4}, [1])],
    on_demand_checks=[
        Cell.of("ardl-f", regressors=2, asymmetric=[2], bound="upper", nobs=40, order="aic", max_order=2)
    ],
    borrows_limit=False,
)
