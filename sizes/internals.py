"""All that the studies take from inside critvals, because the public way is too slow or there is none."""

import contextlib
import math
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import critvals
from critvals._inference.bootstrap import bootstrap_of
from critvals._inference.compute import compute, on_data, parse_options
from critvals._inference.notes import notes_on_data
from critvals._inference.run_test import law_or_limit
from critvals._lookup.convolved import unit_route
from critvals._spec.identity import spelled
from critvals._spec.panel import unit_cases
from critvals._spec.parameters import REQUIRED, Parameter
from critvals._spec.statistic import core
from critvals._statistics import STATISTICS
from critvals._statistics.breaks.bai_perron import LONG_FOR_SEVERAL as LONG_FOR_SEVERAL
from critvals._statistics.breaks.wald import LONG_FOR_ONE_BREAK as LONG_FOR_ONE_BREAK

from .samples import Options

_cells, _draws, _runner = core("engine.cells"), core("engine.draws"), core("engine.runner")
LEVELS, _SEED = core("checks.validate").PROBABILITIES, core("checks.validate").SEED
TESTS = tuple(name for name, entry in STATISTICS.items() if entry.on_data)
PANELS = tuple(name for name, entry in STATISTICS.items() if entry.panel)


class Fit(NamedTuple):
    """The parts of `run_test`, so that the samples that share a law can look it up once."""

    statistic: float
    # Fits with equal keys have the same law.
    key: tuple[str, ...]
    # From the method and its settings, it gives the law and the notes on that law.
    law: Callable[[Options], tuple[critvals.Distribution, list[str]]]
    notes: Callable[[], list[str]]


def fit(name: str, data: np.ndarray, options: Options) -> Fit:
    entry, data = STATISTICS[name], data.reshape(len(data), -1)
    options = parse_options(entry, options)
    if entry.same_law_as:
        # The first step of a sequence is the test of its null.
        (data, options), *_ = on_data(entry).function(data, options)
        entry = entry.same_law_as
    found = compute(entry, data, options)
    return Fit(
        found.statistic,
        tuple(spelled(found.params, found.params)),
        lambda route: law_or_limit(entry, found, route),
        lambda: notes_on_data(entry, data, options, found),
    )


def subject_of(name: str) -> str:
    """The package under `_statistics` that holds the test."""
    entry, modules = STATISTICS[name], [one for one in sys.modules if one.startswith("critvals._statistics.")]
    return next(one for one in modules if entry in getattr(sys.modules[one], "STATISTICS", ())).split(".")[2]


def takes_several(name: str) -> bool:
    return on_data(STATISTICS[name]).joint


def needs_balance(name: str) -> bool:
    panel = STATISTICS[name].panel
    return bool(panel and panel.balanced)


def schemes_of(name: str) -> tuple[str, ...]:
    """The schemes of the test's bootstrap. There are none if it has no bootstrap."""
    recipe = bootstrap_of(STATISTICS[name])
    return recipe.schemes if recipe else ()


def examples_of(parameter: Parameter) -> list[Any]:
    """Values that it takes, other than its default."""
    found = []
    for value in parameter.choices or (4 if parameter.name == "period" else 2, 4, 1, 0.2, -5, [14], True):
        with contextlib.suppress(ValueError):
            found += [value] * (parameter.parse(value) != parameter.default)
    return found if parameter.choices else found[:1]


def required_options(name: str) -> Options:
    """An example for each option that has no default."""
    required = (one for one in STATISTICS[name].options if one.default is REQUIRED)
    return {one.name: value for one in required for value in examples_of(one)[:1]}


def shares_below(name: str, params: Options, values: np.ndarray, reps: int) -> tuple[np.ndarray, int]:
    """The share of the kernel's fresh draws that lie below each value, and the number of draws."""
    experiment = _cells.Experiment((_cells.Cell.of(name, **params),), reps)
    thresholds = core("engine.tallies").Thresholds.at(
        experiment, _draws.prepare(experiment.cells), values[None]
    )
    (counts,) = _runner.run([_runner.Job(experiment, thresholds, _SEED)], f"checking {name}")
    return counts.sum(axis=0)[0] / _runner.draws_made(reps), _runner.draws_made(reps)


def _drawn(cell: Any, count: int, key: list[int]) -> np.ndarray:
    kernel = _draws.prepare([cell])
    blocks = _draws.draw(kernel, key, math.ceil(count / core("engine.lanes").LANES))
    return np.concatenate([block[:, kernel.rows[0]].flatten() for block in blocks])[:count]


def fresh_panels(name: str, params: Options, count: int, chunk: int) -> np.ndarray:
    """The statistic of so many panels, on draws that no law has seen."""
    entry = STATISTICS[name]
    panel = entry.panel
    assert panel
    if entry.simulation:
        return _drawn(_cells.Cell(entry, params), count, [_SEED, chunk])
    total = np.zeros(count)
    for place, (copies, own) in enumerate(unit_cases(params)):
        cell = _cells.Cell.of(panel.unit, **own)
        values = _drawn(cell, count * copies, [_SEED, chunk, place])
        if panel.of_pvalues:
            route = unit_route(panel.unit, cell.params, copies, "auto", None)
            values = -2 * critvals.distribution(cell.name, **cell.params, **route).log_pvalue(values)
        total += values.reshape(count, copies).sum(axis=1)
    shift, factor = panel.of_mean(params) if panel.of_mean else (0, params["units"])
    return shift + factor * total / params["units"]
