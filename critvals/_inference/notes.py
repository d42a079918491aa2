"""Notes for a result whose data, or whose sample size, contradict what its p-value assumes."""

import contextlib
from collections.abc import Iterator, Sequence

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import column_in_words
from critvals._numerics.autocorrelation import lags_needed
from critvals._numerics.designs import dense
from critvals._numerics.regression import residuals_of
from critvals._numerics.terms import Terms
from critvals._numerics.variance import unstable, variance_changes
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import has_rule, searched_option
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._spec.test import Resampling
from critvals._words import counted

_BEYOND_WINDOW = Note(
    "autocorrelation",
    "the residuals' serial correlation is too strong for a Bartlett window, so the test rejects too often: "
    "try method='bootstrap'",
)


def autocorrelation_note(cure: str) -> Note:
    text = "the residuals are autocorrelated, which the p-value does not allow for"
    return Note("autocorrelation", f"{text}: try {cure}")


def notes_on_fits(
    fits: Sequence[Fit], resampling: Resampling | None = None, fixed_names: tuple[str, ...] = ()
) -> list[list[Note]]:
    """The notes of each of several fits of one regression."""
    first, scheme = fits[0], resampling.scheme if resampling else None
    shared = [*autocorrelation_notes(first, scheme), *_unstable_variance(first, scheme)]
    return [
        [
            *notes_on_search(fit.test.entry, fit.law),
            *_dropped_columns(fit, fixed_names),
            *_search_was_cut(fit),
            *shared,
            *fit.test.cautions(fit, scheme),
        ]
        for fit in fits
    ]


def autocorrelation_notes(fit: Fit, scheme: str | None) -> Iterator[Note]:
    test = fit.test
    if has_rule(fit.options) or (scheme and test.model_chooses_lags):
        return
    # Data that allow the test may yet be too regular for a longer regression.
    with contextlib.suppress(ValueError):
        if not (regression := test.autoregression(fit)):
            return
        if (needed := lags_needed(regression, fit.data.shape[1])) == regression.lags:
            return
        if cure := test.cure(fit, needed):
            yield autocorrelation_note(cure)
        elif test.beyond_window:
            u = residuals_of(regression.target, dense(regression.fixed, len(regression.target)))
            if u[1:] @ u[:-1] / (u @ u) / test.beyond_window > 1:
                yield _BEYOND_WINDOW


def _unstable_variance(fit: Fit, scheme: str | None) -> Iterator[Note]:
    if scheme == "wild" or fit.test.any_regressors or fit.test.any_shocks:
        return
    if unstable(variance_changes(fit.data.T, fit.settings.get("period", 1))):
        yield fit.test.variance_note(scheme)


def _dropped_columns(fit: Fit, names: tuple[str, ...]) -> Iterator[Note]:
    if (fixed := fit.settings.get("fixed")) is None:
        return
    rows = fit.test.rows_of_terms(fit)
    for column in np.flatnonzero(~Terms.of(fit.settings).kept(rows)).tolist():
        why = "adds nothing to the other terms" if fixed[-rows:, column].any() else "is zero"
        text = f"{column_in_words(column, names)} of fixed was dropped: it {why} in the regression's rows"
        yield Note("dropped-column", text)


def _search_was_cut(fit: Fit) -> Iterator[Note]:
    if (search := fit.search) and search.was_cut:
        cut = f"max_{searched_option(fit.options)} was cut from {search.asked_maximum} to {search.maximum}"
        yield Note("search-cut", f"{cut}, as longer lags are collinear in these data")


def notes_on_search(statistic: Statistic, params: Params) -> Iterator[Note]:
    """A rule overfits where the longest regression has few rows to spare, and its law pays for that."""
    if not ((choice := statistic.lag_choice) and has_rule(params)):
        return
    most, width = params[choice.maximum], choice.width(params)
    spare = params["nobs"] - choice.columns(params) - most * width
    # Each lag costs a row too.
    fewer = max((spare + (width + 1) * most) // (4 * width + 4), choice.least)
    if spare <= most * width and fewer < most:
        left = f"{choice.maximum}={most} leaves {counted(spare, 'degree')} of freedom"
        yield Note("low-power", f"{left}, so the test has little power: try {choice.maximum}={fewer}")
