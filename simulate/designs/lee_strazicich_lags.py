"""The table of Lee and Strazicich's statistic with one break and lags, and in the shortest samples."""

from collections.abc import Iterable, Iterator

from critvals._surface import Basis

from ..engine.cells import Cell, Experiment
from . import (
    MILLION,
    SHORTEST_SERIES,
    Piece,
    as_drawn,
    of_length,
    powers_of_nobs_and_lags,
    shared_terms,
    wide_design,
    with_own_terms,
    with_remainder,
)

_NAME, _MOST_LAGS = "lee-strazicich", 8
_SHORT = range(SHORTEST_SERIES, 30)


def _lags(length: int) -> range:
    return range(min((length - 6) // 3, _MOST_LAGS) + 1)


def _experiments(lengths: Iterable[int], millions: float, every: int = 1) -> Iterator[Experiment]:
    for turn, length in enumerate(lengths):
        for model in "intercept", "both":
            for lags in _lags(length)[turn % every :: every]:
                cell = Cell.of(_NAME, model=model, nobs=length - lags - 1, lags=lags)
                yield Experiment((cell,), round(millions * MILLION))


def _pieces(cell: Cell) -> list[Piece]:
    # Rounding a tenth of the series' length down lets in more dates, unless the lags take their rows.
    cycle = {"cycle_step": 1, "cycle_length": 10, "cycle_offset": 1, "cycle_lag_weight": 1}
    short = with_own_terms(with_remainder(powers_of_nobs_and_lags(4, 3, 2), range(4)), range(4), [2])
    of_nobs = (0, 0), (0.5, 0), (1, 0), (1.5, 0), (1, 0, 1)
    shared = with_remainder(shared_terms(*of_nobs, *((0, 0, power) for power in range(1, 5))))
    long = with_own_terms(shared, range(1, _MOST_LAGS + 1), [1])
    return [
        *(as_drawn(of_length(length, length), _lags(length)) for length in _SHORT),
        Piece(
            of_length(30, 59)._replace(lags_max=_MOST_LAGS),
            Basis(short, 20, lag_unit=3, **cycle),
            of_length(30, 69),
        ),
        Piece(of_length(60)._replace(lags_max=_MOST_LAGS), Basis(long, 50, 1, 1, 6, **cycle), of_length(49)),
    ]


DESIGN = wide_design(
    coverage={_NAME: f"Also lags up to {_MOST_LAGS}, from {SHORTEST_SERIES} values and 6 + 3·lags"},
    experiments=[
        *_experiments(_SHORT, 0.8),
        *_experiments((30, 32, 35, 39, 40, 45, 49, 60, 69), 0.4),
        *_experiments((80, 109, 150, 239), 0.3),
        *_experiments((500, 700), 0.2, every=2),
    ],
    pieces=_pieces,
    checks=[*_experiments((12, 21, 31, 43, 54, 76, 100), 0.6, every=3), *_experiments((1500,), 0.3, every=7)],
)
