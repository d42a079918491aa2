import tracemalloc
from collections.abc import Iterator

import numpy as np

from critvals._statistics.unit_roots.bubbles import default_window
from critvals.simulate.engine.cells import Cell
from sizes.internals import fitted

from .measure import Figure, best_seconds, on_demand, speedup
from .simulation import simulate


def gsadf_in_numpy(y: np.ndarray) -> float:
    """The baseline: one draw at a time, with all its stretches at once from running sums."""
    level, change = y[:-1] - y.mean(), np.diff(y)
    starts, stops = np.triu_indices(len(y), default_window(len(y)))
    columns = np.ones(len(level)), level, change, level * level, level * change, change * change
    n, x, d, xx, xd, dd = (
        sums[stops] - sums[starts] for sums in np.cumsum(np.pad(columns, ((0, 0), (1, 0))), 1)
    )
    xx, xd, dd = xx - x * x / n, xd - x * d / n, dd - d * d / n
    return float(np.max(xd * np.sqrt((n - 2) / (xx * dd - xd * xd))))


def _peak_bytes(name: str, data: np.ndarray, **options: object) -> int:
    tracemalloc.start()
    fitted(name, data, options)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def figures() -> Iterator[Figure]:
    rng, reps, draws = np.random.default_rng(0), 20_000, 200
    walks = rng.standard_normal((2000, 3)).cumsum(axis=0)
    assert np.isclose(gsadf_in_numpy(walks[:400, 0]), fitted("gsadf", walks[:400, :1], {}).statistic)
    ours, theirs = best_seconds(
        lambda: simulate(Cell.of("gsadf", nobs=399), reps),
        lambda: [gsadf_in_numpy(rng.standard_normal(400).cumsum()) for _ in range(draws)],
    )
    yield speedup("gsadf draws, 400 values, against NumPy", ours / reps, theirs / draws, 100)

    design = "X=__import__('numpy').random.default_rng(0).standard_normal((200, 3))"
    yield on_demand("sup-wald on demand, a 200 × 3 design", f"'sup-wald', {design}", 2)
    for name, own in ("lumsdaine-papell", ""), ("lee-strazicich", ", count=2"):
        for lags in 0, 4:
            arguments = f"'{name}', model='both', nobs={99 - lags}, lags={lags}{own}"
            yield on_demand(f"{name} on demand, two breaks, 100 values, {lags} lags", arguments, 30)

    noise = np.diff(walks, axis=0, prepend=0)
    for columns in 1, 3:
        (seconds,) = best_seconds(lambda q=columns: fitted("bai-perron-f", noise[:, :q], {"count": 5}))
        yield Figure(f"Bai-Perron dating, five breaks, 2,000 × {columns}", seconds, "s", most=1)

    for name, data, options in (
        ("sup-wald", noise, {}),
        ("bai-perron-udmax", noise, {}),
        ("recursive-cusum", noise, {}),
        ("gsadf", walks[:, :1], {}),
        ("lumsdaine-papell", walks[:, :1], {}),
        ("lee-strazicich", walks[:, :1], {"count": 2}),
        ("gregory-hansen-t", walks, {"model": "regime", "lags": 2}),
    ):
        short, long = (_peak_bytes(name, data[:rows], **options) for rows in (500, 2000))
        yield Figure(f"{name} on data: memory at four times the length", long / short, "×", most=4.5)
