"""Notes for a result whose data, or whose sample size, contradict what its p-value assumes."""

import contextlib

import numpy as np

from critvals._numerics.arrays import column_in_words
from critvals._numerics.autocorrelation import lags_needed
from critvals._numerics.designs import dense
from critvals._numerics.regression import residuals_of
from critvals._numerics.shared import Shared, once
from critvals._numerics.terms import Terms
from critvals._numerics.variance import unstable, variance_changes
from critvals._spec.lag_rules import has_rule, searched_option
from critvals._spec.parameters import Params
from critvals._spec.short_run import ShortRun
from critvals._spec.statistic import OnData, Statistic

from .compute import Computed, in_safe_units, on_data
from .deterministic import deterministic_notes

_BEYOND_WINDOW = (
    "the residuals' serial correlation is too strong for a Bartlett window, so the test rejects too often: "
    "try method='bootstrap'"
)


def autocorrelation_note(cure: str) -> str:
    return f"the residuals are autocorrelated, which the p-value does not allow for: try {cure}"


def variance_note(statistic: Statistic, scheme: str | None = None) -> str:
    cure = "scheme='wild'" if scheme else "method='bootstrap'"
    if not on_data(statistic).bootstrap:
        cure = f"logarithms, a shorter sample, or a test that has {cure}"
    return f"the residuals' variance is unstable, which the p-value does not allow for: try {cure}"


def notes_on_data(
    statistic: Statistic,
    data: np.ndarray,
    options: Params,
    computed: Computed,
    scheme: str | None = None,
    names: tuple[str, ...] = (),
    fixed_names: tuple[str, ...] = (),
    shared: Shared | None = None,
) -> list[str]:
    """`scheme` is that of the bootstrap, if the law is one."""
    shared = {} if shared is None else shared
    test, settings = on_data(statistic), {**computed.settings, **computed.details, "scheme": scheme}
    data, notes = in_safe_units(statistic, data), notes_on_search(statistic, computed.params)
    notes += _dropped_columns(test, data, settings, fixed_names)
    if (most := settings.get("maximum", 0)) < (asked := settings.get("asked_maximum", 0)):
        cut = f"max_{searched_option(options)} was cut from {asked} to {most}"
        notes.append(f"{cut}, as longer lags are collinear in these data")
    if misplaced := once(shared, "deterministic", lambda: deterministic_notes(statistic, data, names)):
        # The other checks would only see the same column again.
        return notes + misplaced
    if (short_run := test.short_run) and not (
        has_rule(options) or (scheme and test.bootstrap and test.bootstrap.own_lags)
    ):
        notes += once(shared, "autocorrelation", lambda: _autocorrelation(short_run, data, settings))
    if scheme != "wild" and not (test.any_regressors or test.any_shocks):
        scores = once(shared, "variance", lambda: variance_changes(data.T, settings.get("period", 1)))
        notes += [variance_note(statistic, scheme)] * bool(unstable(scores))
    return [*notes, *test.cautions(data, settings)]


def _autocorrelation(short_run: ShortRun, data: np.ndarray, settings: Params) -> list[str]:
    # Data that allow the test may yet be too regular for a longer regression.
    with contextlib.suppress(ValueError):
        regression = short_run.regression(data, settings)
        needed = lags_needed(regression, data.shape[1])
        if needed == regression.lags:
            return []
        if cure := short_run.cure(data, settings, needed):
            return [autocorrelation_note(cure)]
        if short_run.beyond_window:
            u = residuals_of(regression.target, dense(regression.fixed, len(regression.target)))
            return [_BEYOND_WINDOW] * bool(u[1:] @ u[:-1] / (u @ u) / short_run.beyond_window > 1)
    return []


def _dropped_columns(test: OnData, data: np.ndarray, settings: Params, names: tuple[str, ...]) -> list[str]:
    if "fixed" not in settings:
        return []
    rows, notes = test.rows_of_terms(data, settings), []
    for column in np.flatnonzero(~Terms.of(settings).kept(rows)).tolist():
        why = "adds nothing to the other terms" if settings["fixed"][-rows:, column].any() else "is zero"
        notes.append(
            f"{column_in_words(column, names)} of fixed was dropped: it {why} in the regression's rows"
        )
    return notes


def notes_on_search(statistic: Statistic, params: Params) -> list[str]:
    """A rule overfits where the longest regression has few rows to spare, and its law pays for that."""
    if not ((choice := statistic.lag_choice) and has_rule(params)):
        return []
    most, width = params[choice.maximum], choice.width(params)
    spare = params["nobs"] - choice.columns(params) - most * width
    # Each lag costs a row too.
    fewer = max((spare + (width + 1) * most) // (4 * width + 4), choice.least)
    if spare > most * width or fewer >= most:
        return []
    return [
        f"{choice.maximum}={most} leaves {spare} degree{'s' * (spare != 1)} of freedom, so the test has "
        f"little power: try {choice.maximum}={fewer}"
    ]
