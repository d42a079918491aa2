"""Many tests on samples of one length, in the compiled kernels."""

from collections.abc import Sequence

import numpy as np

from critvals._distribution.distribution import Distribution
from critvals._inference.asked_limit import asks_for_limit, limit_notes, without_nobs
from critvals._inference.compute import settle
from critvals._inference.deterministic import plainly_deterministic
from critvals._inference.laws import law_on
from critvals._inference.notes import autocorrelation_note, notes_on_search, variance_note
from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.variance import unstable, variance_changes
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._spec.short_run import A_RULE
from critvals._spec.statistic import Statistic, core

from .many import Columns, fill_from_law, only_sets


def suits_kernel(statistic: Statistic, options: Params) -> bool:
    """Other options change the null walk or the terms, and a kernel would add them to the data."""
    takes_data = bool(statistic.simulation and statistic.simulation.takes_data)
    return takes_data and only_sets(statistic, options, ("trend", "lags", "max_lags"))


def fill_by_kernel(
    found: Columns,
    rows: np.ndarray,
    statistic: Statistic,
    series: np.ndarray,
    tests: np.ndarray,
    options: Params,
    route: Params,
    notes: Sequence[str] = (),
) -> Distribution | None:
    """Fill those of the `rows` that the kernel can be trusted with, and return their law.

    `series` has one a row. For each of the `rows`, `tests` lists its series, y first.
    """
    params, _ = settle(statistic, series[tests[0]].T, options)
    batch = core("batch").run_batch(statistic, params, series, tests)
    if tests.shape[1] > 1:
        # The plain form has a note for these.
        batch.trusted[plainly_deterministic(series)[tests].any(axis=1)] = False
    if not batch.trusted.any():
        return None
    rows, tests, values, lags, autocorrelated = (one[batch.trusted] for one in (rows, tests, *batch[:3]))
    law = law_on(statistic, without_nobs(statistic, params) if asks_for_limit(route) else params, route)
    fill_from_law(found, rows, values, law)
    found["lags"][rows], found["nobs"][rows] = lags, series.shape[1] - 1 - lags
    notes = [*notes, *notes_on_search(statistic, params)]
    # [autocorrelated, unstable]
    wordings = np.array(
        [
            [
                "; ".join([*notes, *first, *second, *limit_notes(route, options)])
                for second in ([], [variance_note(statistic)])
            ]
            for first in ([], [autocorrelation_note(A_RULE)])
        ],
        dtype=object,
    )
    changing = unstable(variance_changes(in_moderate_units(series.T).T)[tests])
    found["note"][rows] = wordings[
        (autocorrelated & (not has_rule(options))).astype(int), changing.astype(int)
    ]
    return law
