"""The table of three t ratios whose lags a rule chooses, up to the default maximum."""

from collections.abc import Iterable, Iterator, Mapping

from critvals._numerics.lag_choice import long_series_lags
from critvals._numerics.terms import TREND_TERMS
from critvals._spec.lag_rules import TABULATED_RULES
from critvals._spec.parameters import Params
from critvals._statistics.unit_roots.gls import GLS_ALTERNATIVE
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import MILLION, Design, Piece, powers_of_nobs, shared_terms

_TESTS: tuple[tuple[str, Iterable[str], Iterable[str], Params], ...] = (
    ("adf-t", TREND_TERMS, TABULATED_RULES[:2], {}),
    ("dfgls", GLS_ALTERNATIVE, TABULATED_RULES, {}),
    ("engle-granger-t", TREND_TERMS, TABULATED_RULES[:2], {"dim": 2}),
)
_RANGE = "series of 30 values or more, at the default max_lags"


def _experiments(millions_by_length: Mapping[int, float]) -> Iterator[Experiment]:
    for length, millions in millions_by_length.items():
        most = int(long_series_lags(length))
        for name, trends, rules, case in _TESTS:
            cells = (
                Cell.of(name, trend=trend, nobs=length - most - 1, lags=rule, max_lags=most, **case)
                for trend in trends
                for rule in rules
            )
            yield Experiment(tuple(cells), round(millions * MILLION))


def _piece(lags_min: int, lags_max: int, basis: Basis) -> Piece:
    # A series of 30 values has at most 9 lags, which leave 20 rows.
    cells = Region(20, lags_min=lags_min, lags_max=lags_max)
    return Piece(cells._replace(length_factor=12), basis, cells)


def _pieces(cell: Cell) -> list[Piece]:
    # In short series the quantiles jump whenever the maximum steps up, so each maximum has its own surface.
    short = [
        _piece(most, most, Basis(powers_of_nobs(degree), 10, offset=-10))
        for most, degree in ((9, 1), (10, 3), (11, 2))
    ]
    terms = shared_terms((0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (0, 0, 1), (1, 0, 1))
    return [*short, _piece(12, MILLION, Basis(terms, 50))]


DESIGN = Design(
    coverage={
        "adf-t": f"Lag rules: {_RANGE}",
        "dfgls": f"Lag rules: {_RANGE}",
        "engle-granger-t": f"Lag rules: dim 2, {_RANGE}",
    },
    # The maximum steps up after 31, 48, 70, 100 and 137 values.
    experiments=list(
        _experiments(
            dict.fromkeys((30, 31, 32, 34, 37, 42, 48, 49, 54, 61, 70, 71, 83, 100, 101, 137, 138), 2.5)
            | {185: 2, 250: 1.5, 380: 1.5, 700: 1, 2000: 1}
        )
    ),
    pieces=_pieces,
    checks=list(_experiments(dict.fromkeys((30, 33, 45, 50, 77, 118), 2.5) | {300: 2, 1200: 1})),
    tolerance=0.001,
    on_demand_checks=[
        Cell.of("adf-t", nobs=45, lags="aic", max_lags=4),
        Cell.of("ng-perron-mza", nobs=60, lags="maic"),
        Cell.of("hegy-f-seasonal", period=4, dummies=True, nobs=50, lags="bic", max_lags=6),
        Cell.of("zivot-andrews", nobs=50, lags="aic", max_lags=5),
    ],
    borrows_limit=True,
)
