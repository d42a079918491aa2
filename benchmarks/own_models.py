from collections.abc import Iterator

from critvals.simulate.engine.cells import Cell

from .measure import Figure, best_seconds, on_demand
from .simulation import simulate

_FIXED = "fixed=[[t >= 100, t == 50] for t in range(200)]"


def figures() -> Iterator[Figure]:
    for label, call in [
        ("ADF, 4 lags", "'adf-t', lags=4"),
        ("ADF with AIC", "'adf-t', lags='aic'"),
        ("Engle-Granger, 1 lag", "'engle-granger-t', dim=2, lags=1"),
        ("KPSS, 4 lags", "'kpss', lags=4"),
        ("Johansen, dim 3, 1 lag", "'johansen-trace', dim=3, lags=1"),
        ("ARDL, 2 regressors, order 2", "'ardl-f', regressors=2, bound='upper', order=2"),
    ]:
        yield on_demand(f"two fixed columns of 200 values: {label}", f"{call}, {_FIXED}", 2)
    searched = "'ardl-f', regressors=3, bound='upper', nobs=196, order='aic', max_order=4"
    yield on_demand("a searched ARDL, 3 regressors, max_order=4, 200 values", searched, 20)

    cells = (Cell.of("ardl-f", regressors=3, bound="upper", nobs=196, order=order) for order in ("aic", 4))
    search, one = best_seconds(*(lambda cell=cell: simulate(cell, 20_000) for cell in cells))
    yield Figure("a draw with its 500 models against one with the largest alone", search / one, "×", most=5)
