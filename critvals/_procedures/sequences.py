"""What the sequences of ADF tests share: their options, their one series, and the facts of their reports."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from critvals._data.options import MissingValues
from critvals._data.samples import Sample, as_sample
from critvals._inference.compute import on_data
from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.lag_choice import long_series_lags
from critvals._numerics.regression import mean_is_clear, residuals_of
from critvals._report.result import Result
from critvals._report.wording import method_in_words, rule_in_words
from critvals._statistics.unit_roots.dickey_fuller import ADF_T

_OF_ADF = {option.name: option for option in on_data(ADF_T).options}
LAG_OPTIONS = (replace(_OF_ADF["lags"], default="aic"), _OF_ADF["max_lags"])
# The t ratio of the mean change beyond which a series trends: the normal law's 1% value.
_CLEAR_DRIFT = 2.58


def sample_with(y: Any, fixed: Any, missing: MissingValues) -> Sample:
    return as_sample(y, None, {} if fixed is None else {"fixed": fixed}, missing)


def drifts(sample: Sample) -> bool:
    """Whether the mean change, beyond what any fixed columns explain, is far from zero."""
    changes = np.diff(in_moderate_units(sample.matrix)[:, 0])
    if "fixed" in sample.options:
        changes = residuals_of(changes, np.diff(sample.options["fixed"], axis=0))
    return mean_is_clear(changes, int(long_series_lags(len(changes))), _CLEAR_DRIFT)


def lags_in_words(test: Result) -> str:
    return rule_in_words(test.name, test.settings).removeprefix(", ") or str(test.lags)


def methods_in_words(tests: Iterable[tuple[str, Result]]) -> str:
    """Each test comes with what to call it."""
    names: dict[str, dict[str, None]] = {}
    for name, test in tests:
        names.setdefault(method_in_words(test.distribution, test.settings, test.details), {})[name] = None
    return "; ".join(f"{' and '.join(own)}: {method}" for method, own in names.items())


def own_notes(test: Result, sample: Sample) -> list[str]:
    return [note for note in test.notes if note not in sample.notes]


def extrapolated_in_words(tests: Iterable[Result]) -> str:
    far = [f"{test.pvalue:#.4g}" for test in tests if test._extrapolated]
    return f"{', '.join(far)}: extrapolated beyond the simulated range" * bool(far)
