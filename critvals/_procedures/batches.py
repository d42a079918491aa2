"""Many tests on samples of one length, in the compiled kernels."""

from collections.abc import Sequence

import numpy as np

from critvals._distribution.distribution import Distribution
from critvals._inference.deterministic import plainly_deterministic
from critvals._inference.notes import autocorrelation_note, notes_on_search
from critvals._inference.textbook import Textbook
from critvals._notes import Note
from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.variance import unstable, variance_changes
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._spec.settling import settle
from critvals._spec.statistic import core
from critvals._spec.test import A_RULE, Test

from .many import Columns, fill_from_law, only_sets


def suits_kernel(test: Test, options: Params) -> bool:
    """Other options change the null walk or the terms, and a kernel would add them to the data."""
    simulation = test.entry.simulation
    return bool(simulation and simulation.takes_data) and only_sets(
        test, options, ("trend", "lags", "max_lags")
    )


def fill_by_kernel(
    found: Columns,
    rows: np.ndarray,
    test: Test,
    series: np.ndarray,
    tests: np.ndarray,
    options: Params,
    method: Textbook,
    notes: Sequence[Note] = (),
) -> Distribution | None:
    """Fill those of the `rows` that the kernel can be trusted with, and return their law.

    `series` has one a row. For each of the `rows`, `tests` lists its series, y first.
    """
    statistic, params = test.entry, settle(test, series[tests[0]].T, options).law
    batch = core("batch").run_batch(statistic, params, series, tests)
    if tests.shape[1] > 1:
        # The plain form has a note for these.
        batch.trusted[plainly_deterministic(series)[tests].any(axis=1)] = False
    if not batch.trusted.any():
        return None
    rows, tests, values, lags, autocorrelated = (one[batch.trusted] for one in (rows, tests, *batch[:3]))
    law = method.look_up(statistic, statistic.in_the_limit(params) if method.in_the_limit else params)
    fill_from_law(found, rows, values, law)
    found["lags"][rows], found["nobs"][rows] = lags, series.shape[1] - 1 - lags
    notes = [*notes, *notes_on_search(statistic, params)]
    each = np.empty((2, 2), dtype=object)
    for autocorrelation, first in enumerate(([], [autocorrelation_note(A_RULE)])):
        for variance, second in enumerate(([], [test.variance_note()])):
            each[autocorrelation, variance] = (*notes, *first, *second, *method.notes(options))
    changing = unstable(variance_changes(in_moderate_units(series.T).T)[tests])
    found["note"][rows] = each[(autocorrelated & (not has_rule(options))).astype(int), changing.astype(int)]
    return law
