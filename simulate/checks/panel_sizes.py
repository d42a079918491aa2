"""How often the panel tests reject a true null. ``make sizes`` runs this.

The arguments, if any, are the parts to run: independent, factor, unruly.
"""

import math
import sys
import zlib
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from joblib import Parallel, delayed
from scipy.signal import lfilter

import critvals
from critvals._lookup.convolved import unit_route
from critvals._spec.panel import unit_cases
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics import STATISTICS

from ..engine.cells import Cell
from ..engine.draws import draw, prepare
from ..engine.lanes import LANES

Shocks: TypeAlias = Callable[[np.random.Generator, int, int], np.ndarray]

NAMES = tuple(name for name, entry in STATISTICS.items() if entry.panel)
SIZES, FACTOR_SIZES = (0.048, 0.052), (0.035, 0.07)
SAMPLES, REPS = 2000, 399
_CHUNK, _SEED = 8000, 1987
# Units, the values of each, lags, and thousands of panels. A range gives each unit another length.
INDEPENDENT: list[tuple[int, int | range, int | str, int]] = [
    (2, 10, 0, 1000),
    (5, 15, 0, 1000),
    (5, 15, 1, 1000),
    (5, 15, "aic", 1000),
    (10, 20, 1, 1000),
    (20, range(15, 55, 2), "bic", 400),
    (30, 50, "aic", 400),
    (210, 250, 2, 200),
    (300, 260, "aic", 200),
    (400, 110, "aic", 200),
    (1000, 10, 0, 400),
    (1000, 40, "bic", 200),
    (1000, 1000, 1, 120),
]
SHAPES = (5, 15), (10, 30), (30, 50)


def _draws(cell: Cell, count: int, key: list[int]) -> np.ndarray:
    kernel = prepare([cell])
    blocks = draw(kernel, key, math.ceil(count / LANES))
    return np.concatenate([block[:, kernel.rows[0]].flatten() for block in blocks])[:count]


def fresh_panels(statistic: Statistic, params: Params, count: int, chunk: int) -> np.ndarray:
    """The statistic of so many panels, on draws that no law has seen."""
    panel = statistic.panel
    assert panel
    if statistic.simulation:
        return _draws(Cell(statistic, params), count, [_SEED, chunk])
    total = np.zeros(count)
    for place, (copies, own) in enumerate(unit_cases(params)):
        cell = Cell.of(panel.unit, **own)
        values = _draws(cell, count * copies, [_SEED, chunk, place])
        if panel.of_pvalues:
            route = unit_route(panel.unit, cell.params, copies, "auto", None)
            values = -2 * critvals.distribution(cell.name, **cell.params, **route).log_pvalue(values)
        total += values.reshape(count, copies).sum(axis=1)
    shift, factor = panel.of_mean(params) if panel.of_mean else (0, params["units"])
    return shift + factor * total / params["units"]


def _lags_for(name: str, lags: int | str) -> int | str:
    return "auto" if name == "hadri" and isinstance(lags, str) else lags


def _law_on(name: str, units: int, values: int | range, lags: int | str) -> critvals.Distribution | None:
    """The one that `run_test` takes for such data, if the test allows them."""
    lengths, panel = np.broadcast_to(values, units), STATISTICS[name].panel
    assert panel
    if panel.balanced and np.ptp(lengths):
        return None
    walks = np.random.default_rng(0).standard_normal((lengths.max(), units)).cumsum(axis=0)
    walks[np.arange(len(walks))[:, None] >= lengths] = np.nan
    return critvals.run_test(name, walks, lags=_lags_for(name, lags)).distribution


def independent() -> bool:
    print(f"Percent of independent panels rejected\n| units × values | lags | panels | {' | '.join(NAMES)} |")
    passed = True
    for units, values, lags, thousands in INDEPENDENT:
        sizes = []
        for name in NAMES:
            if not (law := _law_on(name, units, values, lags)):
                sizes.append("")
                continue
            drawn = Parallel(-1, prefer="threads")(
                delayed(fresh_panels)(STATISTICS[name], dict(law.params), _CHUNK, chunk)
                for chunk in range(1000 * thousands // _CHUNK)
            )
            size = np.mean(law.pvalue(np.concatenate(drawn)) <= 0.05)
            passed &= bool(SIZES[0] <= size <= SIZES[1])
            sizes.append(f"{100 * size:.2f}")
        lengths = values if isinstance(values, int) else f"{values[0]} to {values[-1]}"
        print(f"| {units:,} × {lengths} | {lags} | {thousands:,},000 | {' | '.join(sizes)} |", flush=True)
    return passed


def normal(rng: np.random.Generator, values: int, units: int) -> np.ndarray:
    return rng.standard_normal((values, units))


def with_factor(rng: np.random.Generator, values: int, units: int) -> np.ndarray:
    """Each unit has its own loading and its own variance. Their shocks' correlation is about a half."""
    own = normal(rng, values, units) * np.sqrt(rng.uniform(0.5, 1.5, units))
    return own + normal(rng, values, 1) * rng.uniform(0.5, 1.5, units)


def falling(rng: np.random.Generator, values: int, units: int) -> np.ndarray:
    return normal(rng, values, units) * np.where(np.arange(values) < 0.3 * values, 3, 1)[:, None]


def autoregressive(rng: np.random.Generator, values: int, units: int) -> np.ndarray:
    return np.asarray(lfilter([1], [1, -0.3], normal(rng, values + 20, units), axis=0))[20:]


UNRULY: list[tuple[Shocks, int, int, int | str]] = [
    (with_factor, 10, 20, "aic"),
    (normal, 20, 40, 0),
    (normal, 60, 15, 0),
    (falling, 20, 40, 0),
    (autoregressive, 20, 40, 0),
    (autoregressive, 20, 40, "aic"),
]


def _rates(
    name: str, shocks: Shocks, units: int, values: int, options: dict[str, Any], samples: int
) -> np.ndarray:
    """The shares rejected by the law and by the bootstrap, and the share in which the first has a note."""
    rng, found = np.random.default_rng(zlib.crc32(f"{name} {shocks.__name__} {units}".encode())), []
    for seed in range(samples):
        data = shocks(rng, values, units)
        data = data if name == "hadri" else data.cumsum(axis=0)
        usual = critvals.run_test(name, data, **options)
        drawn = critvals.run_test(name, data, method="bootstrap", reps=REPS, seed=seed, **options)
        found.append((usual.pvalue <= 0.05, drawn.pvalue <= 0.05, bool(usual.notes)))
    return np.mean(found, axis=0)


def _row(shocks: Shocks, units: int, values: int, lags: int | str, samples: int) -> dict[str, np.ndarray]:
    rates = Parallel(-1)(
        delayed(_rates)(name, shocks, units, values, {"lags": _lags_for(name, lags)}, samples)
        for name in NAMES
    )
    cells = (f"{100 * law:.1f}/{100 * drawn:.1f}/{100 * noted:.0f}" for law, drawn, noted in rates)
    print(f"| {shocks.__name__} | {units} × {values} | {lags} | {' | '.join(cells)} |", flush=True)
    return dict(zip(NAMES, rates, strict=True))


def _heading() -> None:
    print(
        f"Percent rejected by the law/by the bootstrap/noted\n| shocks | panel | lags | {' | '.join(NAMES)} |"
    )


def factor() -> bool:
    _heading()
    rows = [_row(with_factor, *shape, 0, SAMPLES) for shape in SHAPES]
    held = [rate for row in rows for rate in (row["cips"][0], *(rates[1] for rates in row.values()))]
    return all(FACTOR_SIZES[0] <= rate <= FACTOR_SIZES[1] for rate in held)


def unruly() -> bool:
    """These figures have no target."""
    _heading()
    for shocks, units, values, lags in UNRULY:
        _row(shocks, units, values, lags, SAMPLES // 4)
    return True


if __name__ == "__main__":
    parts = [
        part for part in (independent, factor, unruly) if part.__name__ in sys.argv[1:] or not sys.argv[1:]
    ]
    outcomes = [part() for part in parts]
    sys.exit(0 if all(outcomes) else 1)
