from collections.abc import Iterator

import numpy as np

import critvals
from critvals.simulate.engine.cells import Cell

from .measure import Figure, best_seconds, on_demand
from .simulation import at_equal_precision, simulate


def numpy_traces(rng: np.random.Generator, draws: int, dim: int, nobs: int) -> np.ndarray:
    """Johansen's trace with a constant and no drift, a batch at a time."""
    shocks = rng.standard_normal((draws, nobs + 1, dim))
    levels, changes = shocks.cumsum(axis=1)[:, :-1], shocks[:, 1:]
    levels, changes = (part - part.mean(axis=1, keepdims=True) for part in (levels, changes))
    s11, s10, s00 = levels.mT @ levels, levels.mT @ changes, changes.mT @ changes
    roots = np.linalg.eigvals(np.linalg.solve(s11, s10 @ np.linalg.solve(s00, s10.mT))).real
    return -nobs * np.log1p(-roots).sum(axis=1)


def figures() -> Iterator[Figure]:
    rng, reps, draws = np.random.default_rng(0), 200_000, 5000
    cell = Cell.of("johansen-trace", dim=5, nobs=400, drift=False)
    rate = np.mean(numpy_traces(rng, draws, 5, 400) > critvals.critical_value(cell.name, **cell.params))
    np.testing.assert_allclose(rate, 0.05, atol=4 * np.sqrt(0.05 * 0.95 / draws))
    peer = {"batched NumPy": lambda: numpy_traces(rng, draws, 5, 400)}
    yield from at_equal_precision("Johansen, 5 × 400", cell, reps, peer, draws, 30)

    # Four times the rows and twice the dimension multiply nobs·dim² + dim³ by a little under 16.
    small, large = best_seconds(
        *(
            lambda dim=dim, nobs=nobs: simulate(Cell.of("johansen-trace", dim=dim, nobs=nobs), 10_000)
            for dim, nobs in ((10, 200), (20, 800))
        ),
        rounds=3,
    )
    yield Figure("cost of dim 20 with 800 rows against dim 10 with 200", large / small, "×", most=15.6)

    for label, call, most in [
        (
            "Johansen on demand, dim 4, 200 rows, 2 lags",
            "'johansen-trace', dim=4, nobs=200, lags=2, method='simulate'",
            5,
        ),
        (
            "Saikkonen-Lütkepohl on demand, dim 11, five breaks",
            "'saikkonen-lutkepohl', dim=11, trend='ct', breaks=[0.15, 0.3, 0.5, 0.7, 0.85]",
            20,
        ),
    ]:
        yield on_demand(label, call, most)
