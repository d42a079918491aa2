"""The laws for users' own models reject 5 ± 0.15% of the plain forms' draws. ``make sizes`` runs this.

Each case that has a bootstrap also runs it, on longer samples. The arguments, if any, are names to run.
"""

import sys
import zlib
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from joblib import Parallel, delayed

import critvals
from critvals._inference.compute import on_data, parse_options, settle
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._statistics import find

from . import null_samples as null
from .every_size import rejections
from .null_samples import Case
from .unruly_shocks import SHOCKS

DRAWS, MARGIN = 200_000, 0.0015
BOOTSTRAP_ROWS, BOOTSTRAP_SAMPLES, BOOTSTRAP_SIZES = 250, 4000, (0.035, 0.07)
# In the options, this stands for the columns of `step_and_impulse`.
DUMMIES = "step and impulse"


def step_and_impulse(rows: int) -> np.ndarray:
    return np.column_stack([np.arange(rows) >= rows // 2, np.arange(rows) == rows // 4]).astype(float)


def _at_its_drift(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    shocks[:, -1] += 1000 if options["drift"] is True else options["drift"]
    return shocks.cumsum(axis=0)


def _walk_beside_noise(shocks: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    return np.column_stack([shocks[:, 0].cumsum(), shocks[:, 1:]])


def _cases() -> Iterator[Case]:
    fixed, seasons = {"fixed": DUMMIES}, {"period": 4, "dummies": True}
    yield Case("adf-t", null.walks, 30, 1, fixed | {"lags": 1})
    yield Case("adf-t", null.walks, 100, 1, fixed | {"lags": "aic", "trend": "ct", "max_lags": 4})
    yield Case("adf-phi3", null.walks, 30, 1, fixed | {"trend": "ct"})
    yield Case("adf-t", _at_its_drift, 30, 1, {"drift": True})
    yield Case("adf-t", _at_its_drift, 30, 1, {"drift": True, "lags": 2})
    yield Case("adf-t", _at_its_drift, 30, 1, {"drift": 0.5})
    yield from (Case("adf-t", null.walks, 30, 1, {"lags": rule}) for rule in ("t-stat", "hqic", "maic"))
    yield Case("dfgls", null.walks, 50, 1, {"lags": "t-stat"})
    yield Case("pp-const-t", null.walks, 30, 1, {"lags": 3})
    yield Case("pp-phi3", null.walks, 30, 1, {"lags": 3, "trend": "ct"})
    yield Case("engle-granger-t", null.walks, 30, 2, fixed)
    yield Case("kpss", null.noise, 30, 1, fixed | {"lags": 2})
    yield Case("johansen-trace", null.walks, 30, 2, seasons | {"trend": "rc", "lags": 1})
    yield Case("johansen-max", _at_its_drift, 30, 2, fixed | {"drift": True})
    yield Case("johansen-trace", null.walks, 30, 2, {"trend": "rc", "lags": "aic", "max_lags": 2})
    yield Case("saikkonen-lutkepohl", null.walks, 30, 2, {"lags": "aic", "max_lags": 2})
    yield Case("ardl-f", null.walks, 30, 3, {"order": (2, 0, 3)})
    yield Case("ardl-f", null.walks, 30, 3, {"order": "aic", "max_order": 3})
    yield Case("ardl-t", _walk_beside_noise, 50, 3, fixed | {"order": "bic", "bound": "lower"})
    yield Case("ardl-f-regressors", null.walks, 30, 3, {"order": 1})


CASES = list(_cases())


def options_of(case: Case, rows: int) -> dict[str, Any]:
    return case.options | ({"fixed": step_and_impulse(rows)} if "fixed" in case.options else {})


def size_of_law(case: Case, draws: int = DRAWS, reps: int | None = None) -> float:
    """As `compute` does, but the options are settled once for each choice of a rule."""
    rng, statistic = np.random.default_rng(zlib.crc32(str(case).encode())), find(case.name)
    options, first = parse_options(statistic, options_of(case, case.rows)), case.sample(rng)
    (params, settings), choice = settle(statistic, first, options), statistic.lag_choice

    @cache
    def settings_at(chosen: Any) -> dict[str, Any]:
        assert choice
        return settle(statistic, first, options | {choice.option: chosen, choice.maximum: None})[1]

    def value(data: np.ndarray) -> float:
        own = settings_at(choice.function(data, settings)) if choice and has_rule(options) else settings
        return float(on_data(statistic).function(data, own))

    values = np.array([value(case.sample(rng)) for _ in range(draws)])
    return rejections(critvals.distribution(case.name, reps=reps, **params), values) / draws


def size_of_bootstrap(case: Case, kind: str, samples: int = BOOTSTRAP_SAMPLES) -> float:
    rng, rejected = np.random.default_rng(zlib.crc32(f"{case} {kind}".encode())), 0
    options = options_of(case, BOOTSTRAP_ROWS) | Params(method="bootstrap", reps=199)
    for seed in range(samples):
        shocks = SHOCKS[kind](rng, (BOOTSTRAP_ROWS, case.columns))
        # A drift is given in standard deviations.
        data = case.null(shocks / shocks.std(), case.options)
        rejected += critvals.run_test(case.name, data, **options, seed=seed).pvalue <= 0.05
    return rejected / samples


def _line(case: Case) -> str:
    size = size_of_law(case) if case in CASES else None
    resampled = [
        size_of_bootstrap(case, kind) for kind in ("normal", "falls") if on_data(find(case.name)).bootstrap
    ]
    held = size is None or abs(size - 0.05) <= MARGIN
    held &= all(BOOTSTRAP_SIZES[0] <= rate <= BOOTSTRAP_SIZES[1] for rate in resampled)
    figures = f"{'' if size is None else f'{size:.2%}':5} {' '.join(f'{rate:.1%}' for rate in resampled):9}"
    return f"{'ok  ' if held else 'FAIL'} {figures} {case}"


# Their laws are only limits, which `every_size` checks.
_BOOTSTRAP_ONLY = [
    Case("johansen-exogeneity", null.walks, BOOTSTRAP_ROWS, 3, {"rank": 1, "lags": 1, "variables": (2,)}),
    Case("johansen-trend", null.walks, BOOTSTRAP_ROWS, 3, {"rank": 1, "lags": 1}),
]


if __name__ == "__main__":
    print(f"Rejected at 5%: by the law of {DRAWS:,} samples, and by the bootstrap of {BOOTSTRAP_SAMPLES:,}")
    print(f"samples of {BOOTSTRAP_ROWS} values, with normal shocks and with a variance that falls.")
    chosen = [case for case in (*CASES, *_BOOTSTRAP_ONLY) if not sys.argv[1:] or case.name in sys.argv[1:]]
    failed = False
    for line in Parallel(-1, return_as="generator")(map(delayed(_line), chosen)):
        print(line, flush=True)
        failed |= line.startswith("FAIL")
    sys.exit(failed)
