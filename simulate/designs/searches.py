"""The table of Engle-Granger, Zivot-Andrews and the ADF tests of deterministic terms, with AIC or BIC."""

from collections.abc import Iterable, Iterator, Mapping

from critvals._numerics.terms import TREND_TERMS
from critvals._spec.parameters import Params
from critvals._statistics.unit_roots.zivot_andrews import BREAK_POWERS
from critvals._surface import Basis, Region

from ..engine.cells import Cell, Experiment
from . import ALL_CELLS, MILLION, Piece, coarse_design, shared_terms
from .default_search import RULES, searching

Tests = Iterable[tuple[str, Params]]

_OF_TERMS = [
    (f"adf-{suffix}", {"trend": trend})
    for trend, suffixes in (("c", ("const-t", "phi1")), ("ct", ("const-t", "trend-t", "phi2", "phi3")))
    for suffix in suffixes
]
# The tests in each list share their draws.
_SMOOTH: list[Tests] = [
    _OF_TERMS,
    *([("engle-granger-t", {"dim": dim, "trend": trend}) for trend in TREND_TERMS] for dim in range(3, 7)),
]
_WITH_A_BREAK = [[("zivot-andrews", {"model": model})] for model in BREAK_POWERS]


def _experiments(groups: Iterable[Tests], millions_by_length: Mapping[int, float]) -> Iterator[Experiment]:
    for tests in groups:
        for length, millions in millions_by_length.items():
            cells = (searching(name, length, rule, **case) for name, case in tests for rule in RULES)
            yield Experiment(tuple(cells), round(millions * MILLION))


def _pieces(cell: Cell) -> list[Piece]:
    # A series of 30 values has at most 9 lags, which leave 20 rows.
    region = Region(20, lags_min=9, lags_max=MILLION, length_factor=12)
    if cell.name == "zivot-andrews":
        # Rounding 0.15·nobs down lets in more dates. Most draws choose no lag, and have all the rows.
        smooth = [(power, 0) for power in (0, 0.5, 1, 1.5, 2, 3, 4, 5)]
        terms = shared_terms(
            *smooth, (0, 0, 1), (1, 0, 1), (2, 0, 1), (0, 0, 2), (1, 1), (2, 1), (3, 1), (1, 2)
        )
        return [
            Piece(
                region,
                Basis(terms, 10, lag_weight=-1, cycle_step=3, cycle_length=20, cycle_lag_weight=1),
                ALL_CELLS,
            )
        ]
    # AIC's effect on a residual test levels off in short series, while the last degrees of freedom run out.
    terms = shared_terms(*((power, 0) for power in range(6)), *((power, 0, 1) for power in range(4)))
    offset = 20 if cell.name == "engle-granger-t" else 0
    return [Piece(region, Basis(terms, 10 + offset, offset, lag_weight=-1), ALL_CELLS)]


_RANGE = "series of 30 values or more, at the default max_lags"

DESIGN = coarse_design(
    coverage={
        **{name: f"AIC and BIC: {_RANGE}" for name, _ in _OF_TERMS},
        "engle-granger-t": f"AIC and BIC: dim 3 to 6, {_RANGE}",
        "zivot-andrews": f"AIC and BIC: trim 0.15, {_RANGE}",
    },
    experiments=[
        *_experiments(
            _SMOOTH,
            dict.fromkeys((30, 31, 32, 34, 37, 42, 48), 2)
            | dict.fromkeys((49, 57, 70, 71, 100), 1.5)
            | dict.fromkeys((83, 101, 137, 186, 350, 750), 1),
        ),
        *_experiments(
            _WITH_A_BREAK,
            dict.fromkeys((30, 31, 32, 33, 34, 35, 37, 38, 40, 41, 42, 44, 46, 47, 48), 2)
            | dict.fromkeys((49, 51, 54, 55, 58, 60, 61, 65, 67, 70, 71, 74, 80, 81, 88, 94, 100), 1.5)
            | dict.fromkeys((101, 114, 120, 137, 141, 160, 186, 240, 381, 700, 1600), 1),
        ),
    ],
    pieces=_pieces,
    checks=[
        *_experiments(_SMOOTH, {33: 2, 45: 2, 78: 1.5}),
        *_experiments(_SMOOTH[::2], {245: 1.5}),
        *_experiments(_SMOOTH[-1:], {1300: 1}),
        *_experiments(_WITH_A_BREAK, dict.fromkeys((36, 43, 50, 63, 107, 203), 2)),
        *_experiments(_WITH_A_BREAK[:1], {3000: 1}),
    ],
)
