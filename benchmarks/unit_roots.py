from collections.abc import Iterator

import numpy as np
from arch.unitroot import ZivotAndrews
from statsmodels.tsa.stattools import adfuller

import critvals
from critvals.simulate.engine.cells import Cell

from .measure import Figure, best_seconds, on_demand, speedup
from .simulation import simulate


def figures() -> Iterator[Figure]:
    y = np.random.default_rng(0).standard_normal(250).cumsum()
    ours, theirs = best_seconds(
        lambda: critvals.run_test("adf-t", y, lags="aic", method="textbook"), lambda: adfuller(y), calls=20
    )
    yield speedup("run_test('adf-t') with AIC on 250 values, against adfuller", ours, theirs, 1)

    rng, reps, draws = np.random.default_rng(0), 400_000, 30
    for model, trend in ("intercept", "c"), ("both", "ct"):
        ours, theirs = best_seconds(
            lambda model=model: simulate(Cell.of("zivot-andrews", model=model, nobs=250), reps),
            lambda trend=trend: [
                ZivotAndrews(rng.standard_normal(251).cumsum(), lags=0, trend=trend).stat
                for _ in range(draws)
            ],
        )
        yield speedup(
            f"Zivot-Andrews draws, 250 rows, {model}, against arch", ours / reps, theirs / draws, 1000
        )

    yield on_demand(
        "Kapetanios on demand, both, 1,000 rows, 10 breaks",
        "'kapetanios', model='both', max_breaks=10, nobs=1000",
        30,
    )
    yield on_demand(
        "HEGY on demand, period 52, dummies, 520 rows, all 79 laws",
        "'hegy-f-all', period=52, dummies=True, nobs=520",
        30,
    )
    walk = rng.standard_normal(5000).cumsum()
    (seconds,) = best_seconds(
        lambda: critvals.run_test("kapetanios", walk, model="both", max_breaks=5, lags=0, method="textbook")
    )
    yield Figure("run_test('kapetanios'), both, five breaks, 5,000 values", seconds, "s", most=1)
