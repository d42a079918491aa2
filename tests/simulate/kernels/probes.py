"""A few cells of every statistic that has a kernel, and their values at each revision.

`python -m tests.simulate.kernels.probes` records new cells and revisions. It never overwrites a record.
"""

import contextlib
import json
from pathlib import Path

import numpy as np

from critvals._spec.parameters import REQUIRED
from critvals._statistics import STATISTICS
from critvals.simulate.engine.cells import Cell
from critvals.simulate.engine.draws import prepare
from critvals.simulate.engine.lanes import LANES
from sizes.internals import examples_of

RECORD = Path(__file__).with_name("revisions.json")
SIMULATED = [name for name, entry in STATISTICS.items() if entry.simulation]
# Every cell has these, if its statistic takes them. Any other required parameter gets an example.
_COMMON = {"dim": 3, "max_breaks": 2, "regressors": 2, "bound": "upper", "nobs": 40, "units": 3}
# A step, a cycle, and two columns that only some lags leave any use.
_TIME = np.arange(44)
_OWN = np.column_stack([_TIME >= 20, _TIME % 5 - 2, _TIME == 2, _TIME >= 4]).astype(float)
# A cell's name has the hash of X, and the last bit of a cosine depends on the system.
_DESIGN = np.column_stack([np.ones(44), np.cos(_TIME).round(9), np.sqrt(_TIME)])
_VARIANTS = [
    {},
    *({"trend": trend} for trend in ("n", "ct", "crt")),
    {"lags": 2},
    *({"lags": rule, "max_lags": 3} for rule in ("aic", "maic")),
    {"dummies": True},
    {"model": "both"},
    {"order": 2},
    {"bound": "lower"},
    {"exog": 1, "trend": "rc"},
    {"breaks": [0.4], "trend": "ct"},
    {"harmonics": [2], "lags": 3, "trend": "ct", "nobs": 43},
    {"shift_dates": [9], "break_dates": [25], "trend": "ct", "lags": 2},
    {"shift_dates": [20], "estimate_shifts": 2, "lags": 1},
    {"estimate_shifts": 1, "estimate_breaks": 2, "trend": "ct"},
    {"breaks": [0.4], "trend": "ct", "nobs": None},
    {"nobs": None},
    *({"lags": rule, "max_lags": 3} for rule in ("hqic", "t-stat")),
    {"drift": 0.5, "lags": 1},
    {"period": 4, "dummies": True, "trend": "rc", "lags": 1},
    {"order": (2, 0, 3)},
    {"order": "aic", "bound": "lower"},
    *(
        {"fixed": _OWN, "nobs": None} | own
        for own in ({}, {"lags": 2}, {"lags": "aic", "max_lags": 3}, {"order": "bic", "trend": "rc"})
    ),
    *(
        {"break_dates": [14, 27]} | own | lags
        for own in ({}, {"model": "trend"}, {"model": "both"}, {"trend": "rc"}, {"trend": "crt", "exog": 1})
        for lags in ({}, {"lags": 2}, {"lags": "aic", "max_lags": 2})
    ),
    {
        "break_dates": [30],
        "trend": "crt",
        "fixed": _OWN,
        "nobs": None,
        "lags": 1,
        "period": 4,
        "dummies": True,
    },
    {"X": _DESIGN, "nobs": None},
    *({"count": 2} | own for own in ({}, {"model": "both", "lags": 2}, {"trend": "ct", "trim": 0.2})),
    *({"model": model, "lags": 1} for model in ("trend", "regime", "regime-trend")),
    {"asymmetric": [1], "order": 2},
    {"asymmetric": [2], "order": (2, 0, 3), "bound": "lower", "trend": "n"},
    {"asymmetric": [1], "order": "aic", "max_order": 3},
    {"min_window": 9, "lags": 1},
    *({"X": _DESIGN, "nobs": None, "stable": 1} | own for own in ({}, {"hac": True})),
]


def probe_cells(name):
    """Each valid variant gives a cell. So does each example of a parameter that no variant names."""
    statistic, cells, common, variants = STATISTICS[name], [], {}, list(_VARIANTS)
    for one in statistic.parameters:
        examples = [_COMMON[one.name]] if one.name in _COMMON else examples_of(one)
        if one.name in _COMMON or one.default is REQUIRED:
            common[one.name] = examples[0]
        if not any(one.name in variant for variant in _VARIANTS):
            variants += [{one.name: value} for value in examples]
    for variant in variants:
        with contextlib.suppress(ValueError):
            cells.append(Cell.of(name, **common | variant))
    assert cells, f"no variant is valid for {name} with {common}"
    smooth_from = getattr(statistic.simulation.load_kernel(), "smooth_from", lambda params: None)
    return [cell for cell in dict.fromkeys(cells) if cell.get("nobs", None) or not smooth_from(cell.params)]


def run_kernel(cell):
    """Its shocks [row, lane] and its values [lane], from a stream that NumPy never changes."""
    kernel = prepare([cell])
    shocks = np.random.RandomState(0).standard_normal((1, kernel.shocks, LANES))
    out = np.empty((1, kernel.outputs, LANES))
    kernel.function(shocks, out, *kernel.arguments)
    return shocks[0], out[0, kernel.rows[0]]


def fingerprints(name):
    revision = STATISTICS[name].simulation.revision
    return {f"{cell}, revision {revision}": np.abs(run_kernel(cell)[1]).mean() for cell in probe_cells(name)}


if __name__ == "__main__":
    current = {key: value for name in SIMULATED for key, value in fingerprints(name).items()}
    RECORD.write_text(json.dumps(current | json.loads(RECORD.read_text()), indent=0) + "\n")
