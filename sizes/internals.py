"""All that the studies take from inside critvals, because the public way is too slow or there is none."""

import contextlib
import math
import sys
from functools import cache
from typing import Any

import numpy as np

import critvals
from critvals._inference.methods import method_for, options_under
from critvals._inference.notes import notes_on_fits
from critvals._inference.request import Request
from critvals._lookup.convolved import unit_route
from critvals._numerics.partitions import Partitions
from critvals._procedures.papers.ardl_symmetry import symmetry
from critvals._spec.fit import Fit
from critvals._spec.identity import spelled
from critvals._spec.panel import unit_cases
from critvals._spec.parameters import REQUIRED, Parameter
from critvals._spec.statistic import Statistic, core
from critvals._spec.test import Resampling, StepwiseTest
from critvals._statistics import STATISTICS, find
from critvals._statistics.breaks.bai_perron import LONG_FOR_SEVERAL as LONG_FOR_SEVERAL
from critvals._statistics.breaks.scores import LONG_FOR_SCORES as LONG_FOR_SCORES
from critvals._statistics.breaks.stability import LONG_FOR_ONE_BREAK as LONG_FOR_ONE_BREAK

from .samples import Options

_cells, _draws, _runner = core("engine.cells"), core("engine.draws"), core("engine.runner")
LEVELS, _SEED = core("checks.validate").PROBABILITIES, core("checks.validate").SEED
TESTS = tuple(name for name, entry in STATISTICS.items() if entry.test and not entry.panel)
# Those that have a bootstrap, and take any further columns as regressors that stay as they are.
OF_ONE_SERIES = tuple(
    name
    for name in TESTS
    if (test := STATISTICS[name].on_data).has_bootstrap and (test.any_regressors or not test.joint)
)
PANELS = tuple(name for name, entry in STATISTICS.items() if entry.panel and not entry.panel.joint)
PANELS_OF_SYSTEMS = tuple(name for name, entry in STATISTICS.items() if entry.panel and entry.panel.joint)


def fitted(name: str | Statistic, data: np.ndarray, options: Options, method: str = "textbook") -> Fit:
    """Run a test as it is under this method, without looking up its law, which many samples may share."""
    test, data = find(name).on_data, np.reshape(data, (len(data), -1))
    if isinstance(test, StepwiseTest):
        # The first step of a sequence is the test of its null.
        (data, options), *_ = test.plain_form(data, test.parse(options))
        test = test.step
    return test.fit(data, options_under(method_for(test, Request(method=method), options), test, options))


def without_lags(name: str) -> Options:
    """The option that turns off "auto", if that is the test's default."""
    entry = STATISTICS.get(name)
    options = (one for one in (entry.options if entry else ()) if one.default == "auto")
    return {one.name: int(name in ("toda-yamamoto", "bauer-maynard")) for one in options}


def squares_at(fit: Fit, choices: np.ndarray) -> np.ndarray:
    """The sum of squares of a search for breaks, for each row of dates."""
    y = np.tile(fit.data[:, 0], (len(choices), 1))
    return Partitions(y, fit.settings["design"], fit.settings["stable"]).squares(choices)


def symmetry_pvalues(data: np.ndarray, reps: int, seed: int, **options: object) -> list[float]:
    """Those of `ardl_table`'s test of its first regressor, with and without the bootstrap."""
    fit = fitted("ardl-f", data, {"asymmetric": 1} | options, "bootstrap")
    return [symmetry(fit, 1, resampling)[1] for resampling in (Resampling("wild", reps, seed), None)]


def law_key(fit: Fit) -> tuple[str, ...]:
    """Fits with equal keys have the same law."""
    return tuple(spelled(fit.law, fit.law))


def law_of(fit: Fit, method: Options) -> tuple[critvals.Distribution, list[critvals.Note]]:
    return method_for(fit.test, Request.of(**method), fit.options).laws([fit])[0]


def notes_on(fit: Fit) -> list[critvals.Note]:
    return notes_on_fits([fit])[0]


def stated_null(name: str) -> str:
    return STATISTICS[name].about.null


@cache
def subject_of(name: str) -> str:
    """The package under `_statistics` that holds the test."""
    entry, modules = STATISTICS[name], [one for one in sys.modules if one.startswith("critvals._statistics.")]
    return next(one for one in modules if entry in getattr(sys.modules[one], "STATISTICS", ())).split(".")[2]


def takes_several(name: str) -> bool:
    return STATISTICS[name].on_data.joint


def needs_balance(name: str) -> bool:
    """Whether its law without data does."""
    panel = STATISTICS[name].panel
    return bool(panel and panel.entry.simulation)


def schemes_of(name: str) -> tuple[str, ...]:
    """The schemes of the test's bootstrap. There are none if it has no bootstrap."""
    test = STATISTICS[name].on_data
    return test.schemes if test.has_bootstrap else ()


def examples_of(parameter: Parameter) -> list[Any]:
    """Values that it takes, other than its default."""
    found = []
    for value in parameter.choices or (4 if parameter.name == "period" else 2, 4, 1, 0.2, -5, [14], True):
        with contextlib.suppress(ValueError):
            if parameter.parse(value) != parameter.default:
                found.append(value)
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
